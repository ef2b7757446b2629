"""Offers `cams check`."""
