"""Small helpers for the words of a report."""

import re

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def inert(text: str) -> str:
    """Text on one line, which can neither drive a terminal nor reverse what follows it."""
    return _CONTROL.sub("\ufffd", re.sub(r"\s+", " ", text))
