"""Finds the places in which two claims say different things."""

import re
from collections.abc import Hashable, Sequence

from attrs import frozen

from cams_core import Claim, Run, Span
from cams_core.language import (
    FIGURES,
    NAMES,
    TIMES,
    Value,
    clashes,
    compatible,
    find_values,
    gives_cause,
)
from cams_core.text import token_ranges

_VALUED = ("figure", "date", "name")
_MOST_VALUES = 12
"""A claim with more is a table or a list, whose slots its wording does not tell apart."""


def occurrences(words: str, text: str) -> list[tuple[int, int]]:
    pattern = r"\s+".join(map(re.escape, words.split()))
    verbatim = re.finditer(rf"(?<!\w)(?<!\d[.,]){pattern}(?!\w|[.,]\d)", text, re.IGNORECASE)
    if found := [match.span() for match in verbatim]:
        return found
    # An LLM may write "12" for "a dozen".
    wanted = [value for value in find_values(words) if value.text == words]
    return [(v.start, v.end) for v in find_values(text) if any(compatible(v, w) for w in wanted)]


@frozen(eq=False)
class Filler:
    """What one claim has in a slot."""

    claim: Claim
    start: int
    end: int
    value: Value | None = None

    @property
    def text(self) -> str:
        return self.claim.text[self.start : self.end]

    @property
    def source(self) -> str:
        return self.claim.span.doc_id

    @property
    def owner(self) -> Value | None:
        """The name that stands right beside it, as a person's does by an age."""
        names = (value for value in find_values(self.claim.text) if value.kind in NAMES)
        beside = (n for n in names if min(abs(self.start - n.end), abs(n.start - self.end)) <= 2)
        return next(beside, None)

    def span(self, run: Run) -> Span:
        """Where the claim's quote has these words, or else all of the quote."""
        quote = self.claim.span
        if not (found := occurrences(self.text, quote.quote)):
            return quote
        start, end = min(found, key=lambda at: abs(at[0] - self.start))
        return run.span(self.source, quote.char_start + start, quote.char_start + end)


@frozen(eq=False)
class Slot:
    """A place that two claims fill differently. It may or may not be the same place in both."""

    kind: str
    a: Filler
    b: Filler
    times: "Slot | None" = None
    """The two times for which two figures are given."""

    @property
    def sides(self) -> tuple[tuple[Filler, Filler], tuple[Filler, Filler]]:
        return (self.a, self.b), (self.b, self.a)

    @property
    def is_duty(self) -> bool:
        """Whether one side must and the other may."""
        return self.a.value is not None and self.a.value.unit == "duty"

    @property
    def is_one_persons_age(self) -> bool:
        ages = all(own.value and own.value.kind == "age" for own in (self.a, self.b))
        one, other = (own.owner if ages and not self.times else None for own in (self.a, self.b))
        return bool(one and other and compatible(one, other))

    @property
    def swaps(self) -> bool:
        """Whether each side's words can stand in the other's place."""
        return self.kind in _VALUED or self.is_duty

    @property
    def keys(self) -> set[Hashable]:
        """Slots that share one are one dispute: of two claims, or over two repeated values."""
        keys: set[Hashable] = {frozenset((self.a.claim.id, self.b.claim.id))}
        keys |= {(ours.claim.id, ours.start, theirs.source) for ours, theirs in self.sides}
        if self.kind in _VALUED:
            values = filter(None, (self.a.value, self.b.value))
            keys.add(frozenset((v.unit, v.amount, v.date, v.words[-1:]) for v in values))
        return keys


def rival_values(a: Claim, b: Claim) -> list[Slot]:
    return [
        Slot(
            "figure" if x.kind in FIGURES else "date" if x.kind in TIMES else x.kind,
            Filler(a, x.start, x.end, x),
            Filler(b, y.start, y.end, y),
        )
        for x, y in clashes(a.text, b.text, FIGURES | TIMES | NAMES | {"direction"})
    ]


def _unshared(kind: str, *claims: Claim) -> Slot:
    """Each claim without the words with which both begin and end."""
    ranges = {claim: token_ranges(claim.text) for claim in claims}
    a, b = ([claim.text[x:y].casefold() for x, y in own] for claim, own in ranges.items())
    spare = min(len(a), len(b)) - 1
    head = next((n for n in range(spare) if a[n] != b[n]), spare)
    tail = next((n for n in range(spare - head) if a[~n] != b[~n]), spare - head)
    ours, theirs = (Filler(claim, own[head][0], own[~tail][1]) for claim, own in ranges.items())
    return Slot(kind, ours, theirs)


def _denies(claim: Claim) -> bool:
    return any(value.kind == "negation" for value in find_values(claim.text))


def slots_of(a: Claim, b: Claim, rivals: Sequence[Slot]) -> list[Slot]:
    """`rivals` are their `rival_values`. Claims for two times differ only as a figure changes."""
    if any(len(find_values(c.text)) > _MOST_VALUES or c.text.endswith("?") for c in (a, b)):
        return []
    dates, figures = ([s for s in rivals if s.kind == kind] for kind in ("date", "figure"))
    if dates:
        return [Slot("figure", slot.a, slot.b, dates[0]) for slot in figures] or dates
    if figures:
        # In "18 have fallen ill" and "has risen to 57", the two verbs fill no one place.
        x, y = figures[0].a.start, figures[0].b.start
        rivals = [s for s in rivals if s.kind != "direction" or (s.a.start < x) == (s.b.start < y)]
    if gives_cause(a.text) and gives_cause(b.text):
        return [*rivals, _unshared("cause", a, b)]
    if _denies(a) != _denies(b) and not figures:
        return [*rivals, _unshared("negation", a, b)]
    return list(rivals) or [_unshared("wording", a, b)]
