"""Evaluation, export and the verification study."""
