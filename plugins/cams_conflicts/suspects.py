"""Gathers the slots of a topic that might hold a conflict."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

from attrs import frozen

from cams_conflicts import pool
from cams_conflicts.features import Features, screen_features
from cams_conflicts.readings import Reading, read
from cams_conflicts.slots import Slot, cause, phrase_slots, sort_of, value_slots
from cams_conflicts.surroundings import Surroundings
from cams_core import Claim, Run
from cams_core.language import FIGURES, TIMES
from cams_core.text import word_count

_MIN_COSINE = {"figure": 0.1, "date": 0.1, "name": 0.2, "direction": 0.15}
_MIN_PHRASE_COSINE = 0.3
_RIVALS = 4
"""How many rivals a value meets, and how many claims a claim's wording, the nearest first."""
_TRIES = 2
"""How often one dispute, or one pair of claims, may use the NLI budget."""


@frozen(eq=False)
class Suspect:
    slot: Slot
    features: Features


def _keys(reading: Reading) -> Iterator[Hashable]:
    """Claims with values of one sort meet, if these are few or they share a word."""
    if cause(reading):
        yield "cause"
    for value in reading.values:
        if value.kind in FIGURES | TIMES | {"direction"}:
            yield from ((sort_of(value), stem) for stem in ("", *reading.stems))


def _related(
    readings: Sequence[Reading], neighbors: int, run: Run
) -> list[tuple[Reading, Reading, float]]:
    """Pairs from two sources with their cosine, the most similar first."""
    claims = [reading.claim for reading in readings]
    vectors = run.embed([claim.text for claim in claims])
    pairs = [*pool.nearest(vectors, neighbors, run), *pool.sharing(map(_keys, readings))]
    return [
        (readings[i], readings[j], cosine)
        for (i, j), cosine in pool.across_sources(pairs, claims, vectors).items()
        if cosine >= min(_MIN_COSINE.values()) and readings[i].stems and readings[j].stems
    ]


def _slots(pairs: Sequence[tuple[Reading, Reading, float]], run: Run) -> list[Slot]:
    met: Counter[Hashable] = Counter()

    def admitted(*keys: Hashable) -> bool:
        if admit := min(met[key] for key in keys) < _RIVALS:
            met.update(keys)
        return admit

    slots, close = [], []
    for a, b, cosine in pairs:
        slots += [
            slot
            for slot in value_slots(a, b, cosine)
            if cosine >= _MIN_COSINE[slot.kind] and admitted(slot.a.key, slot.b.key)
        ]
        if (cosine >= _MIN_PHRASE_COSINE or (cause(a) and cause(b))) and admitted(a, b):
            close.append((a, b, cosine))
    # One batch for the embedder. Later calls are answered from the run's memory.
    wanted = [reading.text for a, b, _ in close for reading in (a, b)]
    wanted += [filler.reading.text for slot in slots for filler in (slot.a, slot.b)]
    run.embed_tokens(list(dict.fromkeys(wanted)))
    for a, b, cosine in close:
        slots += phrase_slots(a, b, cosine, a.vectors(run) @ b.vectors(run).T)
    return slots


def suspects(claims: Sequence[Claim], neighbors: int, run: Run) -> list[Suspect]:
    readings = read(pool.distinct(claims), run)
    if len({reading.source for reading in readings}) < 2:
        return []
    pairs = _related(readings, neighbors, run)
    around = Surroundings(readings, pairs, run)
    slots = (slot for slot in _slots(pairs, run) if not around.are_nested_places(slot))
    return [Suspect(slot, screen_features(slot, around, run)) for slot in slots]


def shortlist(
    found: Sequence[Suspect], priors: Sequence[float], *, floor: float, checks: int, words: int
) -> list[int]:
    """The numbers of the likeliest suspects, within the budget of `checks` for 1,000 words."""
    budget = max(checks * words // 1000, checks * 3 // 2)
    tries: Counter[Hashable] = Counter()
    kept = []
    for index in sorted(range(len(found)), key=lambda index: -priors[index]):
        slot = found[index].slot
        keys = slot.dispute, frozenset((slot.a.reading, slot.b.reading))
        if priors[index] >= floor and all(tries[key] < _TRIES for key in keys):
            tries.update(keys)
            kept.append(index)
    return kept[:budget]


def word_total(run: Run) -> int:
    return sum(word_count(document.text) for document in run.topic.documents)
