"""Compares the values of whole texts."""

from collections.abc import Collection, Iterable, Sequence

from attrs import evolve

from cams_core.language.agreement import comparable, compatible, supports
from cams_core.language.rules import find_values
from cams_core.language.values import FIGURES, TIMES, Kind, Value
from cams_core.text.tokens import words


def _as_count(value: Value) -> Value:
    written = value.amount / value.scale
    return evolve(value, kind="count", unit="", scale=1, amount=written, low=written, high=written)


def _is_backed(value: Value, known: Sequence[Value], vocabulary: Collection[str]) -> bool:
    if value.kind == "name" and all(word in vocabulary for word in value.words):
        return True
    if any(supports(other, value) for other in known):
        return True
    if value.kind == "date":
        # The parts may stand apart: "in 2019 ... on May 4".
        dates = [other.date for other in known if other.kind == "date" and compatible(other, value)]
        return all(any(date[i] for date in dates) for i, part in enumerate(value.date) if part)
    # One side may leave the unit to be understood: "was 12" and "12 years".
    return value.kind in FIGURES and any(
        supports(_as_count(other), _as_count(value))
        for other in known
        if other.kind in FIGURES and {other.kind, value.kind} & {"count", "age"}
        if not comparable(other, value) and "ordinal" not in (other.kind, value.kind)
    )


def missing_values(
    text: str, evidence: str | Iterable[str], kinds: Collection[Kind] = FIGURES | TIMES
) -> list[Value]:
    """The values of `text`, of these kinds, that no value of the evidence `supports`."""
    sources = [evidence] if isinstance(evidence, str) else list(evidence)
    wanted = [value for value in find_values(text) if value.kind in kinds]
    if not wanted:
        return []
    known = [value for source in sources for value in find_values(source)]
    vocabulary = {word for source in sources for word in words(source)}
    return [value for value in wanted if not _is_backed(value, known, vocabulary)]


def _unmatched(text: str, other: str, kinds: Collection[Kind]) -> list[Value]:
    theirs, vocabulary = find_values(other), set(words(other))
    return [
        value
        for value in find_values(text)
        if value.kind in kinds and not any(compatible(value, rival) for rival in theirs)
        if value.kind != "name" or not vocabulary.issuperset(value.words)
    ]


def clashes(
    a: str, b: str, kinds: Collection[Kind] = FIGURES | TIMES | {"direction"}
) -> list[tuple[Value, Value]]:
    """Pairs of comparable values, one of each text, that have no compatible value in the other.

    A clash shows that the texts do not state the same fact. It is a conflict only if they speak
    of the same thing, which this does not judge: "3 dead" clashes with "11 injured".
    """
    ours, theirs = _unmatched(a, b, kinds), _unmatched(b, a, kinds)
    return [(x, y) for x in ours for y in theirs if comparable(x, y)]
