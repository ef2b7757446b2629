"""Small helpers for the words of a report."""

import re
from collections.abc import Iterable

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def cut_around(text: str, phrases: Iterable[str]) -> list[tuple[str, bool]]:
    """The text in pieces, each with whether it is one of the phrases, in whole words."""
    wanted = "|".join(re.escape(phrase) for phrase in phrases if phrase)
    pieces = re.split(rf"(?i)(?<!\w)({wanted})(?!\w)", text) if wanted else [text]
    return [(piece, index % 2 == 1) for index, piece in enumerate(pieces)]


def inert(text: str) -> str:
    """Text on one line, which can neither drive a terminal nor reverse what follows it."""
    return _CONTROL.sub("\ufffd", re.sub(r"\s+", " ", text))
