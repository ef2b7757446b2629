"""The systems that a study can name as `baseline`."""
