"""Reads the user's own copy of a corpus, in the format in which it was published."""
