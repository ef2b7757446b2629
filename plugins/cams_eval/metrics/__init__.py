"""The metrics that a study can name."""
