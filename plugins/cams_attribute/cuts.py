"""Cuts a source sentence to the piece that states what a statement does."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from cams_core import Run
from cams_core.language import lexicon, split_parts, term
from cams_core.protocols import Floats
from cams_core.text import fold, token_ranges

Range = tuple[int, int]

_OTHER_LENGTH = 0.1
"""What a piece loses by being e times as long as the statement, or as short."""
_PAIRS = (("(", ")"), ("[", "]"), ("“", "”"), ('"', '"'))
_TINY = 1e-6


def _words(text: str, run: Run) -> tuple[list[Range], Floats]:
    """The range of each word, and its vector in this text."""
    ranges = token_ranges(text)
    kept = [number for number, (start, end) in enumerate(ranges) if fold(text[start:end])]
    return [ranges[number] for number in kept], run.embed_tokens([text])[0][kept]


def _cuts(text: str, words: list[Range]) -> Iterator[tuple[int, int]]:
    """At each mark and each new clause: the last word before it, and the first one after."""
    clauses = {text.find(part.text) for part in split_parts(text)[1:] if part.role == "clause"}
    # A word that only joins, before a clause or after a comma, belongs to neither side.
    joints = {
        (start, end)
        for (start, end), (following, _) in pairwise(words)
        if (following in clauses and not term(text[start:end]))
        or (text.endswith(", ", 0, start) and lexicon().get(text[start:end]) == "CC")
    }
    for last, first in pairwise(n for n, word in enumerate(words) if word not in joints):
        gap = text[words[last][1] : words[first][0]]
        marked = gap.strip() not in ("", ".") and (gap == "—" or any(map(str.isspace, gap)))
        if marked or words[first][0] in clauses:
            yield last, first


def _balanced(text: str, start: int, end: int) -> Range:
    """With any bracket or quotation mark beside the range that pairs with one inside."""
    for opener, closer in _PAIRS:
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


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + _TINY))


def best_piece(statement: str, text: str, run: Run) -> tuple[Range, float]:
    """The stretch between two cuts that best answers the statement's words, and how well."""
    (stated, ours), (words, theirs) = _words(statement, run), _words(text, run)
    if not stated or not words:
        return (0, len(text)), 0.0
    weights = np.array([run.passages.weight([term(statement[a:b])]) for a, b in stated])
    likeness, centre = ours @ theirs.T, _unit(ours.sum(axis=0))
    cuts = list(_cuts(text, words))
    lasts = [*(last for last, _ in cuts), len(words) - 1]
    fits: dict[Range, float] = {}
    for first in (0, *(first for _, first in cuts)):
        # Each of these has one value for each word at which the piece might end.
        answered = weights @ np.maximum.accumulate(likeness[:, first:], axis=1)
        cosine = _unit(theirs[first:].cumsum(axis=0)) @ centre
        ratio = (np.arange(len(cosine)) + 2) / (len(stated) + 1)
        fit = answered / (weights.sum() + _TINY) + cosine - _OTHER_LENGTH * abs(np.log(ratio))
        fits |= {(first, last): fit[last - first] for last in lasts if last >= first}
    first, last = max(fits, key=fits.__getitem__)
    return _balanced(text, words[first][0], words[last][1]), float(fits[first, last])
