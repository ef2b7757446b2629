"""Spans as sets of words, so that no tokenizer is favoured."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence

from cams_core import Span, Topic
from cams_core.storage import GoldSpan, gold_evidence

WordSet = frozenset[tuple[str, int]]


class Words:
    def __init__(self, topic: Topic) -> None:
        self._edges = {}
        for document in topic.documents:
            found = [match.span() for match in re.finditer(r"\w+", document.text)]
            self._edges[document.id] = [start for start, _ in found], [end for _, end in found]

    def of(self, span: Span | GoldSpan) -> WordSet:
        starts, ends = self._edges[span.doc_id]
        ranges = span.ranges if isinstance(span, GoldSpan) else [(span.char_start, span.char_end)]
        return frozenset(
            (span.doc_id, number)
            for start, end in ranges
            for number in range(bisect_right(ends, start), bisect_left(starts, end))
        )

    def half_cited(self, gold: Iterable[GoldSpan], citations: Iterable[Span]) -> list[GoldSpan]:
        seen = frozenset().union(*map(self.of, citations))
        return [span for span in gold if 2 * len(self.of(span) & seen) >= len(self.of(span)) > 0]


def iou(a: WordSet, b: WordSet) -> float:
    return len(a & b) / len(a | b) if a or b else 0.0


def covered(topic: Topic, spans: Sequence[Span], key: str = "evidence") -> tuple[int, int]:
    """How many facts have half of a gold span inside `spans`, and how many there are."""
    words, facts = Words(topic), gold_evidence(topic, key)
    return sum(bool(words.half_cited(gold, spans)) for gold in facts), len(facts)
