"""Finds the places in which two claims say different things."""

import re
from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from itertools import product

import numpy as np
from attrs import frozen

from cams_conflicts.causes import cause_in
from cams_conflicts.readings import Range, Reading
from cams_core.language import FIGURES, TIMES, Value, comparable, compatible, term
from cams_core.protocols import Floats
from cams_core.text import words

KINDS = ("figure", "date", "name", "direction", "negation", "cause", "wording")

SUPPOSED = re.compile(r"(?i)\b(?:if|whether|would|could|might|may(?! \d)|should|perhaps|maybe)\b")
VOICED = re.compile(r"\b(?:I|[Yy]ou|[Mm]y|me)\b|[?!\"“”]")
_CHANGING = ("date", "direction")
_MOST_VALUES = 12
"""A claim with more is a table or a list, whose slots its wording does not tell apart."""
_LONGEST_PHRASE = 3
_SPEAKS_AFTER = re.compile(
    r"(?:,[^,]{0,60},)?\s(?:has\s|also\s)?(?:said|says|told|tells|added|wrote|reports|reported)\b"
)
_SPEAKS_BEFORE = re.compile(r"(?i)\b(?:according to|told|tells|said|says)\s(?:the\s)?$")
_ONE_OF_MANY = re.compile(
    r"(?:,[^,]{0,80},)?\s(?:is|was|are|were|did) (?:an?|one of|among|not|also)\b"
)
"""What can be true of several people at once: "is a lawyer", "was not present"."""
_LABEL = re.compile(
    r"(?i)\b(bed|room|ward|floor|gate|platform|pier|route|highway|flight|line|section|article|"
    r"clause|rule|chapter|page|table|figure|exhibit|form|phase|stage|category|version|model)\s$"
)
_SCOPE_WORDS = 5
_CLAUSE_END = re.compile(r"[,;:.]|\s(?:but|because|although|while)\s|$")


@frozen(eq=False)
class Filler:
    """What one claim has in a slot."""

    reading: Reading
    start: int
    end: int
    value: Value | None = None

    @property
    def text(self) -> str:
        return self.reading.text[self.start : self.end]

    @property
    def key(self) -> tuple[str, int]:
        return self.reading.claim.id, self.start

    def holds(self, where: Range) -> bool:
        return where[0] < self.end and self.start < where[1]


@frozen(eq=False)
class Slot:
    """A place that two claims fill differently. It may or may not be the same place in both."""

    kind: str
    a: Filler
    b: Filler
    cosine: float

    @property
    def sides(self) -> tuple[tuple[Filler, Filler], tuple[Filler, Filler]]:
        return (self.a, self.b), (self.b, self.a)

    @property
    def dispute(self) -> Hashable:
        """The same wherever two sources repeat these two figures, dates or names."""
        return frozenset(
            (filler.reading.source, identity(filler.value))
            if filler.value and self.kind in ("figure", "date", "name")
            else filler.key
            for filler in (self.a, self.b)
        )


def kind_of(value: Value) -> str:
    return "figure" if value.kind in FIGURES else "date" if value.kind in TIMES else value.kind


def sort_of(value: Value) -> tuple[str, str]:
    """Values of one sort can rival each other. A bare number may be an age."""
    return "count" if value.kind == "age" else value.kind, value.unit


def identity(value: Value) -> Hashable:
    upper = value.high if value.bound == "range" else value.amount
    return sort_of(value), value.amount, upper, value.date, value.words[-1:]


def _is_speaker(value: Value, text: str) -> bool:
    before = text[max(value.start - 20, 0) : value.start]
    return bool(_SPEAKS_AFTER.match(text, value.end) or _SPEAKS_BEFORE.search(before))


@lru_cache(maxsize=2**10)
def unmatched(ours: Reading, theirs: Reading) -> Sequence[Value]:
    """The values of one claim that the other does not have."""
    stated = {identity(value) for value in ours.values}
    # In "103 patients and 100 controls", the 100 is not the other claim's 103 rounded.
    spare = [other for other in theirs.values if identity(other) not in stated]
    return [
        value
        for value in ours.values
        if not any(identity(value) == identity(other) for other in theirs.values)
        if not any(compatible(value, other) for other in spare)
        if value.kind != "name"
        or (set(words(theirs.text)).isdisjoint(value.words) and not _is_speaker(value, ours.text))
    ]


def _filler(reading: Reading, value: Value) -> Filler:
    return Filler(reading, value.start, value.end, value)


def _at_other_times(a: Reading, b: Reading) -> bool:
    agreed = [compatible(x, y) for x in a.times for y in b.times if comparable(x, y)]
    return bool(agreed) and not any(agreed)


def _company(filler: Filler) -> set[tuple[str, str]]:
    before = words(filler.reading.text[: filler.start])[-2:]
    after = [word for word in words(filler.reading.text[filler.end :])[:1] if term(word)]
    return {("before", " ".join(before)), *(("after", word) for word in after)}


def _in_step(slot: Slot) -> bool:
    """Whether two names stand in the same place, as in "the Hilltop ward", "the Mill ward"."""
    return slot.kind == "name" and bool(_company(slot.a) & _company(slot.b) - {("before", "")})


def _asserts(reading: Reading, value: Value) -> bool:
    """Whether it is said outright: "did not rise" and "could rise" both allow "fell"."""
    negated = any(v.kind == "negation" and v.start < value.start for v in reading.values)
    return not negated and not SUPPOSED.search(reading.text, 0, value.start)


def _label(reading: Reading, value: Value) -> str:
    """The word that makes a number a name, as in "Bed 12". It rivals only another bed."""
    match = _LABEL.search(reading.text[: value.start]) if value.kind == "count" else None
    return match[1].casefold() if match else ""


def value_slots(a: Reading, b: Reading, cosine: float) -> list[Slot]:
    if max(len(a.values), len(b.values)) > _MOST_VALUES or "?" in (a.text[-1], b.text[-1]):
        return []
    slots = [
        Slot(kind_of(x), _filler(a, x), _filler(b, y), cosine)
        for x, y in product(unmatched(a, b), unmatched(b, a))
        if comparable(x, y) and not compatible(x, y) and _label(a, x) == _label(b, y)
        if x.kind != "direction" or (_asserts(a, x) and _asserts(b, y))
        if x.kind != "name"
        or not any(_ONE_OF_MANY.match(r.text, v.end) for r, v in ((a, x), (b, y)))
    ]
    # Figures for two days, or for two parties, are two facts. A day does not change an age.
    varying = [s for s in slots if s.kind == "figure" and s.a.value and s.a.value.kind != "age"]
    if varying and _at_other_times(a, b):
        return [slot for slot in slots if slot not in varying and slot.kind not in _CHANGING]
    if any(slot.kind == "figure" for slot in slots) and any(map(_in_step, slots)):
        return []
    return slots


def cause(reading: Reading) -> Filler | None:
    found = cause_in(reading.text)
    return Filler(reading, *found) if found else None


def _odd_phrase(ours: Reading, theirs: Reading, closeness: Floats) -> Filler | None:
    """The words around the one that is furthest in meaning from all of the other claim."""
    valued = [_filler(ours, value) for value in ours.values if value.kind != "direction"]
    free = [
        index
        for index, stem in enumerate(ours.stems)
        if stem not in theirs.stems and not any(f.holds(ours.ranges[index]) for f in valued)
    ]
    if not free:
        return None
    first = last = min(free, key=lambda index: closeness[index])
    for _ in range(_LONGEST_PHRASE - 1):
        if last + 1 in free and ours.tokens[last + 1] == ours.tokens[last] + 1:
            last += 1
        elif first - 1 in free and ours.tokens[first - 1] == ours.tokens[first] - 1:
            first -= 1
    return Filler(ours, ours.ranges[first][0], ours.ranges[last][1])


def _denials(a: Reading, b: Reading, cosine: float, grid: Floats) -> Iterator[Slot]:
    """Each negation of `a`, against the word of `b` that is most like one that it negates."""
    for value in unmatched(a, b):
        limit = next(_CLAUSE_END.finditer(a.text, value.end)).start()
        scope = [index for index, (start, _) in enumerate(a.ranges) if value.end <= start < limit]
        if value.kind == "negation" and (scope := scope[:_SCOPE_WORDS]):
            # The nearer to the negation, the likelier a word is what it denies.
            likeness = grid[scope] - 0.05 * np.arange(len(scope))[:, None]
            ours, theirs = np.unravel_index(likeness.argmax(), likeness.shape)
            denied = Filler(a, value.start, a.ranges[scope[ours]][1], value)
            yield Slot("negation", denied, Filler(b, *b.ranges[theirs]), cosine)


def phrase_slots(a: Reading, b: Reading, cosine: float, grid: Floats) -> Iterator[Slot]:
    """`grid` has the cosine of each content word of `a` with each of `b`."""
    if "?" in a.text + b.text or all(SUPPOSED.search(reading.text) for reading in (a, b)):
        return
    yield from _denials(a, b, cosine, grid)
    yield from _denials(b, a, cosine, grid.T)
    causes = cause(a), cause(b)
    if not any(causes) and VOICED.search(f"{a.text} {b.text}"):
        return  # Two people's turns of phrase differ without being in conflict.
    if any(causes):
        ours = causes[0] or _odd_phrase(a, b, grid.max(axis=1))
        theirs = causes[1] or _odd_phrase(b, a, grid.max(axis=0))
    else:
        ours, theirs = _odd_phrase(a, b, grid.max(axis=1)), _odd_phrase(b, a, grid.max(axis=0))
    if ours and theirs and ours.text.casefold() != theirs.text.casefold():
        yield Slot("cause" if any(causes) else "wording", ours, theirs, cosine)
