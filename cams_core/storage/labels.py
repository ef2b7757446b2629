"""Reads the labels that a topic holds for training and evaluation."""

from typing import TypeVar

from attrs import frozen

from cams_core.data.errors import InputError
from cams_core.data.handoffs import Topic
from cams_core.storage.serialize import structure

T = TypeVar("T")


@frozen
class GoldSpan:
    """Labelled words of one document: several `pieces`, or one range."""

    doc_id: str
    pieces: tuple[tuple[int, int], ...] = ()
    char_start: int = 0
    char_end: int = 0

    @property
    def ranges(self) -> tuple[tuple[int, int], ...]:
        return self.pieces or ((self.char_start, self.char_end),)

    @property
    def size(self) -> int:
        return sum(end - start for start, end in self.ranges)

    def shared(self, doc_id: str, start: int, end: int) -> int:
        """How many of its characters lie in this range."""
        inside = (min(end, last) - max(start, first) for first, last in self.ranges)
        return sum(size for size in inside if size > 0 and doc_id == self.doc_id)


def label(topic: Topic, key: str, shape: type[T]) -> T | None:
    """One of the topic's `extras` as `shape`, or `None` if it is missing or empty."""
    if not topic.extras.get(key):
        return None
    try:
        return structure(topic.extras[key], shape)
    except ValueError as error:
        raise InputError(f"Topic '{topic.id}': `{key}` is malformed: {error}.") from error


def gold_evidence(topic: Topic, key: str = "evidence") -> list[list[GoldSpan]]:
    """The gold spans of each statement or key point, or nothing if the topic has none."""
    evidence = label(topic, key, list[list[GoldSpan]]) or []
    where = f"Topic '{topic.id}': `{key}`"
    if key == "evidence" and evidence and len(topic.statements) not in (0, len(evidence)):
        raise InputError(f"{where} must have one list of spans for each statement.")
    lengths = {document.id: len(document.text) for document in topic.documents}
    for span in (span for spans in evidence for span in spans):
        if span.doc_id not in lengths:
            raise InputError(f"{where} names the unknown document '{span.doc_id}'.")
        if not span.size or not all(0 <= a <= b <= lengths[span.doc_id] for a, b in span.ranges):
            raise InputError(f"{where} has empty `pieces`, or some outside '{span.doc_id}'.")
    return evidence
