"""The pieces into which a source sentence can be cut without leaving a phrase half said."""

import re
from itertools import pairwise

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from cams_attribute.tokens import Tokens

REPORTS = re.compile(r"sa(?:id|ys?|ying)|told|tells|according|reports?|reported|wr[io]tes?|added")

# The kinds of cut, the strongest first.
_EDGE, _COMMA, _MARK, _REPORT, _CONJUNCTION, _THAT, _RELATIVE, _LINK, _VERB, _PREPOSITION = range(
    10
)
_KIND_BEFORE = {
    word: kind
    for kind, words in {
        _CONJUNCTION: "and but or while",
        _THAT: "that",
        _RELATIVE: "who which whose where",
        _LINK: "after before when because as since if although though despite until",
        _PREPOSITION: "in on at with for from to by during including over",
    }.items()
    for word in words.split()
}
_OBJECTS = ("it", "him", "her", "them", "me", "us", "you", "there", "here")
_PAIRS = {"(": ")", "[": "]", "“": "”"}
_MOST_CUTS = 16
_LEAST_TOKENS = 3


@frozen(eq=False)
class Pieces:
    """Half-open ranges of tokens, with the kind of cut at each end."""

    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    opening: NDArray[np.int64]
    closing: NDArray[np.int64]


def _kind(tokens: Tokens, before: int, after: int) -> int | None:
    gap = tokens.text[tokens.ranges[before][1] : tokens.ranges[after][0]]
    previous, word = tokens.words[before].lower(), tokens.words[after]
    if not any(map(str.isspace, gap)) and "—" not in gap:
        return None
    if gap.strip() not in ("", "."):
        return _COMMA if "," in gap else _MARK
    if word in _KIND_BEFORE:
        return _KIND_BEFORE[word]
    if REPORTS.fullmatch(previous):
        return _REPORT
    return _VERB if tokens.is_verb[after] and not tokens.is_verb[before] else None


def _cuts(tokens: Tokens) -> list[tuple[int, int, int]]:
    """For each cut: its kind, where the piece before it ends, and where the next one starts."""
    places = np.flatnonzero(tokens.is_word).tolist() or [0]
    cuts = []
    for before, after in pairwise(places):
        if (kind := _kind(tokens, before, after)) is not None:
            joins = tokens.words[after] in ("and", "but", "or", "that")
            cuts.append((kind, before + 1, after + joins))
    strongest = sorted(sorted(cuts)[:_MOST_CUTS], key=lambda cut: cut[1])
    return [(_EDGE, 0, places[0]), *strongest, (_EDGE, places[-1] + 1, 0)]


def _can_end(tokens: Tokens, last: int) -> bool:
    word = tokens.words[last].lower()
    return word not in ("according", "saying") if tokens.terms[last] else word in _OBJECTS


def cut(tokens: Tokens) -> Pieces:
    """The whole sentence is always among the pieces."""
    cuts = _cuts(tokens)
    rows = [
        (start, end, opening, closing)
        for index, (opening, _, start) in enumerate(cuts)
        for closing, end, _ in cuts[index + 1 :]
        if end - start >= _LEAST_TOKENS or opening == closing == _EDGE
        if closing in (_EDGE, _COMMA) or _can_end(tokens, end - 1)
    ]
    return Pieces(*np.array(rows).T)


def balanced(text: str, start: int, end: int) -> tuple[int, int]:
    """The range with any bracket or quotation mark beside it that pairs with one inside."""
    for opener, closer in (*_PAIRS.items(), ('"', '"')):
        piece = text[start:end]
        unclosed = piece.count(opener) - piece.count(closer) or piece.count('"') % 2 * (
            opener == '"'
        )
        closes = re.compile(rf"[.,!?]?{re.escape(closer)}").match(text, end)
        if unclosed > 0 and closes:
            end = closes.end()
        elif unclosed and text[:start].endswith(opener):
            start -= 1
    return start, end
