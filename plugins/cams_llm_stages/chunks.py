"""Cuts a document into paragraph-aligned chunks, each with the text that leads up to it."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise

from attrs import frozen

from cams_core import Document
from cams_core.language import terms
from cams_core.text import sentence_spans, token_ranges

_NAMES = 8
_NAME_REACH = 4000
_CAPITALIZED = r"[A-Z\u00c0-\u00de][\w'\u2019-]{1,30}"
_LONGEST_TOKEN = 40
"""A longer run of letters, such as encoded data, counts as several tokens."""


@frozen
class Chunk:
    """Characters `start` to `end` are to be read. The overlap runs from `lead` to `start`."""

    source: "Chunker"
    lead: int
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.document.text[self.start : self.end].strip()

    @property
    def overlap(self) -> str:
        return self.source.document.text[self.lead : self.start].strip()

    def earlier_names(self) -> list[str]:
        """The last names before the overlap, which a pronoun may still stand for."""
        before = self.source.document.text[max(self.lead - _NAME_REACH, 0) : self.start]
        lower_case = set(re.findall(r"\b[a-z]+", before))
        runs = re.findall(rf"\b{_CAPITALIZED}(?: {_CAPITALIZED}){{0,4}}", before)
        names = [run for run in runs if terms(run) and run.lower() not in lower_case]
        latest = [name for name in dict.fromkeys(reversed(names)) if name not in self.overlap]
        # A first name and surname tell more than the capitalized word that opens a sentence.
        return sorted(latest, key=lambda name: " " not in name)[:_NAMES]

    def halves(self) -> list["Chunk"]:
        return self.source.halves(self)


def _last_between(cuts: Sequence[int], low: int, high: int) -> int | None:
    index = bisect_right(cuts, high) - 1
    return cuts[index] if index >= 0 and cuts[index] > low else None


class Chunker:
    """Positions are token numbers here, and characters in a `Chunk`."""

    def __init__(self, document: Document, size: int, overlap: int) -> None:
        self.document = document
        self._size, self._overlap = size, overlap
        text = document.text
        self._starts = [
            at for start, end in token_ranges(text) for at in range(start, end, _LONGEST_TOKEN)
        ]
        self._sentences: list[int] = []
        self._paragraphs: list[int] = []
        spans = sentence_spans(text)
        for (_, end), (start, _) in pairwise(spans):
            self._sentences.append(bisect_left(self._starts, end))
            if re.search("[\n\r\f\u2029]", text[end:start]):
                self._paragraphs.append(self._sentences[-1])

    def _chunk(self, first: int, last: int) -> Chunk:
        end = self._starts[last] if last < len(self._starts) else len(self.document.text)
        return Chunk(self, self._starts[max(first - self._overlap, 0)], self._starts[first], end)

    def chunks(self) -> list[Chunk]:
        """Each ends at a paragraph, or at a sentence where that would leave it mostly empty."""
        chunks, first, total = [], 0, len(self._starts)
        while first < total:
            room = self._size - min(self._overlap, first)
            limit = min(first + room, total)
            last = (
                (limit == total and total)
                or _last_between(self._paragraphs, first + room // 4, limit)
                or _last_between(self._sentences, first, limit)
                or limit
            )
            chunks.append(self._chunk(first, last))
            first = last
        return chunks

    def halves(self, chunk: Chunk) -> list[Chunk]:
        """Split at the sentence boundary nearest its middle. One sentence stays whole."""
        first, last = bisect_left(self._starts, chunk.start), bisect_left(self._starts, chunk.end)
        inside = slice(bisect_right(self._sentences, first), bisect_left(self._sentences, last))
        if not (cuts := self._sentences[inside]):
            return [chunk]
        cut = min(cuts, key=lambda cut: abs(2 * cut - first - last))
        return [self._chunk(first, cut), self._chunk(cut, last)]
