"""The Claude backend."""
