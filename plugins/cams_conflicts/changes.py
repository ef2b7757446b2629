"""Tells a change over time from a conflict, and which side is the later."""

from cams_conflicts.slots import Filler, Slot
from cams_core import Evidence
from cams_core.language import Value, find_values, finite_verbs, lexicon, reporting_terms, term
from cams_core.text import words


def _advance(a: Value, b: Value) -> float:
    """Positive if `b` is the later time, and 0 if the words do not tell."""
    known = [(x, y) for x, y in zip(a.date, b.date, strict=True) if x and y]
    if a.date[0] and b.date[0]:
        return next((y - x for x, y in known if x != y), 0)
    # Days of the week or year come round, so only near ones have an order.
    cycle = {"weekday": 7, "time": 24 * 60}.get(a.kind, 12 * 31)
    days = sum((y - x) * size for (x, y), size in zip(known, (31, 1), strict=False))
    ahead = (days if a.kind == "date" else b.amount - a.amount) % cycle / cycle
    return 1 if 0 < ahead < 1 / 3 else -1 if ahead > 2 / 3 else 0


def _of_the_present(text: str) -> bool:
    """Whether it says how things stand, which may alter, and not what happened."""
    verbs = [verb for at in finite_verbs(text) for verb in words(text[at:])[:1]]
    tags = {lexicon().get(verb) for verb in verbs if term(verb) not in reporting_terms()}
    return bool(tags) and tags.isdisjoint(("VBD", "VBN"))


def _has_moved(own: Filler, other: Filler) -> bool:
    """Whether one side alone says that the figure has risen or fallen, away from the other's."""
    ours, theirs = (
        [v for v in find_values(f.claim.text[: f.start]) if v.unit == "change"]
        for f in (own, other)
    )
    if theirs or not (ours and own.value and other.value and _of_the_present(own.claim.text)):
        return False
    directly = len(words(own.claim.text[ours[-1].end : own.start])) == 1
    return directly and ours[-1].amount * (own.value.amount - other.value.amount) > 0


def timed(slot: Slot, sources: Evidence) -> tuple[str, float]:
    """The kind of link, and for a change a number that is positive if side `b` is the later."""
    one, other = (sources.document[filler.source] for filler in (slot.a, slot.b))
    first, second = ((document.date or "")[:10] for document in (one, other))
    written = (first < second) - (second < first) if first and second else 0
    if slot.times and slot.times.a.value and slot.times.b.value:
        return "change", _advance(slot.times.a.value, slot.times.b.value) or written
    if written and sources.origin[one.id] == sources.origin[other.id]:
        return "revision", written
    corrected = one.source and one.source == other.source
    aged = slot.is_one_persons_age and first[:4] != second[:4]
    if written and (
        corrected or aged or all(_of_the_present(f.claim.text) for f in (slot.a, slot.b))
    ):
        return "change", written
    moved = _has_moved(slot.b, slot.a) - _has_moved(slot.a, slot.b)
    if moved and slot.kind == "figure" and moved * written >= 0:
        return "change", moved
    return slot.kind, 1
