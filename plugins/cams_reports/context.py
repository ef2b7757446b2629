"""Cuts a source into the paragraphs and highlights of the page.

The cutting is done here, in code points, so the browser never handles an offset.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from attrs import frozen

from cams_core import Document
from cams_reports.quotes import Quote

_LINE_BREAK = re.compile(r"[\r\n]\s*")
_WRAP_WIDTHS = range(50, 131)
_SHORT_LABELS = {"paragraph": "¶", "page": "p."}


@frozen
class Piece:
    text: str
    quotes: tuple[Quote, ...]
    """Those that cover it."""


@frozen
class Paragraph:
    label: str
    """For the margin; empty where the place is that of the paragraph before."""
    pieces: tuple[Piece, ...]


def _paragraph_starts(text: str) -> Iterator[int]:
    yield 0
    line_start = 0
    for gap in _LINE_BREAK.finditer(text):
        goes_on = text[gap.end() : gap.end() + 1].islower()
        wrapped = goes_on or gap.start() - line_start in _WRAP_WIDTHS
        blank_line = len(gap[0].rstrip(" \t").splitlines()) > 1
        listed = text.startswith(("- ", "* ", "•"), gap.end())
        if gap.end() < len(text) and (listed or blank_line or not wrapped):
            yield gap.end()
        line_start = gap.end()


def _margin_label(place: str) -> str:
    kind, _, number = place.partition(" ")
    return f"{_SHORT_LABELS.get(kind, kind)} {number}"


def paragraphs(document: Document, quotes: Iterable[Quote]) -> Iterator[Paragraph]:
    """Together, their pieces are exactly the document's text."""
    text = document.text
    starts = list(_paragraph_starts(text))
    opening = defaultdict(list)
    cuts = {*starts, len(text)}
    for quote in quotes:
        opening[quote.span.char_start].append(quote)
        cuts |= {quote.span.char_start, quote.span.char_end}
    ordered, previous = sorted(cuts), ""
    covering: list[Quote] = []
    for start, end in pairwise([*starts, len(text)]):
        pieces = []
        inside = ordered[bisect_left(ordered, start) : bisect_left(ordered, end) + 1]
        for left, right in pairwise(inside):
            covering = [q for q in covering if q.span.char_end > left] + opening[left]
            pieces.append(Piece(text[left:right], tuple(covering)))
        place = document.locate(start)
        yield Paragraph("" if place == previous else _margin_label(place), tuple(pieces))
        previous = place
