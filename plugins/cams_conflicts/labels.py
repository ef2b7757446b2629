"""Reads the `conflicts` of a labelled topic: pairs of sides, each `{doc_ids, value}`."""

from collections.abc import Sequence

from attrs import frozen

from cams_conflicts.places import occurrences
from cams_conflicts.slots import Filler, Slot
from cams_conflicts.suspects import Suspect
from cams_core import InputError, Topic

_SHOWN_BY = 2
"""A figure recurs in claims that share nothing else. Only the most alike show the conflict."""


@frozen
class _Side:
    doc_ids: tuple[str, ...]
    value: str

    def stated_by(self, filler: Filler) -> bool:
        reading = filler.reading
        return reading.source in self.doc_ids and bool(occurrences(self.value, reading.text))

    def fills(self, filler: Filler) -> bool:
        return any(map(filler.holds, occurrences(self.value, filler.reading.text)))


def _conflicts(topic: Topic) -> list[tuple[_Side, _Side]]:
    try:
        return [
            (
                _Side(tuple(a["doc_ids"]), a["value"].strip()),
                _Side(tuple(b["doc_ids"]), b["value"].strip()),
            )
            for a, b in topic.extras["conflicts"]
        ]
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"In topic '{topic.id}', each of `conflicts` must be a pair of sides such as "
            '{"doc_ids": ["a.txt"], "value": "12"}.'
        ) from error


def _shows(slot: Slot, one: _Side, other: _Side) -> bool | None:
    for ours, theirs in slot.sides:
        if one.stated_by(ours) and other.stated_by(theirs):
            filled = one.fills(ours), other.fills(theirs)
            # What answers a denial or a cause is worded freely, so its place is not exact.
            return (any(filled) if slot.kind in ("negation", "cause") else all(filled)) or None
    return False


def labels_of(found: Sequence[Suspect], topic: Topic) -> list[bool | None]:
    """`None` where the claims do conflict, but other words or other claims show it better."""
    labels: list[bool | None] = [False] * len(found)
    for sides in _conflicts(topic):
        shown = [_shows(suspect.slot, *sides) for suspect in found]
        true = [index for index, shows in enumerate(shown) if shows]
        best = sorted(true, key=lambda index: -found[index].features["near_max"])[:_SHOWN_BY]
        for index, shows in enumerate(shown):
            if shows is not False:
                labels[index] = labels[index] or index in best or None
    return labels
