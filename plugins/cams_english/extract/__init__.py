"""The extractors that cut English text into claims by rules."""
