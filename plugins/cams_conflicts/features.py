"""Describes a slot by numbers: first without NLI, for the screen, and then with it."""

import re
from collections.abc import Sequence
from math import log, log1p

import numpy as np

from cams_conflicts.slots import KINDS, SUPPOSED, VOICED, Filler, Slot, cause, kind_of, unmatched
from cams_conflicts.surroundings import Surroundings
from cams_conflicts.swap import questions, reconciled
from cams_core import Run
from cams_core.language import FIGURES, TIMES, comparable, compatible
from cams_core.protocols import Floats

Features = dict[str, float]

_OTHER_TIME = re.compile(
    r"(?i)\b(?:last (?:year|month|week|season)|earlier|previous(?:ly)?|ago|former(?:ly)?|"
    r"initial(?:ly)?|original(?:ly)?|another|other|separate|additional|further|alone|expected|estimate)\b"
)
_NAMED = re.compile(r"\s[A-Z][a-z]+\.? $")
_RUNNING = re.compile(r"(?i)\b(?:as of|so far|to date|still|by (?:\w+day|then|now)|now|latest)\b")


def _side(ours: Filler, theirs: Filler, grid: Floats) -> Features:
    """How well the other claim matches the words around our slot."""
    reading = ours.reading
    # What a negation governs is what the other claim has to match.
    negation = any(f.value and f.value.kind == "negation" for f in (ours, theirs))
    inside = np.array([ours.holds(where) for where in reading.ranges])
    usable = np.array([negation or not theirs.holds(where) for where in theirs.reading.ranges])
    same = np.array([stem in theirs.reading.stems for stem in reading.stems])
    match = np.where(same, 1.0, (grid * usable).max(axis=1))
    position = np.arange(len(inside))
    first = sum(end <= ours.start for _, end in reading.ranges)
    after = first + inside.sum()
    distance = np.maximum(first - position, position - after + 1).clip(0)
    weights = reading.weights * (negation | ~inside)
    near = weights * 0.7**distance

    def mean(values: Floats, by: Floats) -> float:
        return float(values @ by / by.sum()) if by.any() else 0.0

    return {
        "all": mean(match, weights),
        "near": mean(match, near),
        "shared": mean(same.astype(np.float32), near),
        "next": float(match[after : after + 2].max(initial=0.0)) if after < len(match) else 0.6,
        "previous": float(match[max(first - 2, 0) : first].max(initial=0.0)) if first else 0.6,
        "odd": float(((1 - match) * near).max()),
        "filler": float(grid[inside][:, ~usable].max(initial=0.0)),
    }


def _context(ours: Filler, theirs: Filler, slot: Slot, around: Surroundings) -> Features:
    source, text = theirs.reading.source, ours.reading.text
    confirmed = around.confirmed(ours, source)
    return {
        "mentioned": around.mentioned(ours, source),
        "confirmed": confirmed / slot.cosine,
        "outdone": around.closest(ours, source) - slot.cosine,
        "alternatives": log1p(around.alternatives(ours, source)),
        "personal": bool(VOICED.search(text)),
        "unsure": bool(SUPPOSED.search(text)),
        "other_time": bool(_OTHER_TIME.search(text)),
        "running": bool(_RUNNING.search(text)),
        "quoted": ours.text.casefold() in ours.reading.claim.span.quote.casefold(),
        "dated": any(time != ours.value for time in ours.reading.times),
        "central": around.centrality[ours.reading],
        "crowded": sum(comparable(v, ours.value) for v in ours.reading.values) if ours.value else 1,
        "subject": slot.kind == "name" and ours.start <= ours.reading.ranges[0][0],
    }


def _other_values(slot: Slot) -> Features:
    """What else the claims differ in: two dates or two names tell of two different facts."""
    ours, theirs = (
        [v for v in unmatched(one.reading, other.reading) if not one.holds((v.start, v.end))]
        for one, other in slot.sides
    )
    clashing = {kind_of(x) for x in ours for y in theirs if comparable(x, y)}
    agreed = [
        x.kind for x in slot.a.reading.values for y in slot.b.reading.values if compatible(x, y)
    ]
    return {
        **{f"other_{kind}": kind in clashing for kind in ("figure", "date", "name", "direction")},
        "other_negation": any(value.kind == "negation" for value in (*ours, *theirs)),
        "same_figure": not (FIGURES | TIMES).isdisjoint(agreed),
        "same_name": "name" in agreed,
    }


def _figures(slot: Slot) -> Features:
    a, b = slot.a.value, slot.b.value
    if slot.kind != "figure" or not a or not b:
        return dict.fromkeys(("ratio", "count", "age", "ordinal", "small", "label"), 0.0)
    least, most = sorted((abs(a.amount), abs(b.amount)))
    return {
        "ratio": min(max(log((most + 1e-9) / (least + 1e-9) / 3), 0), 4),
        "count": "count" in (a.kind, b.kind),
        "age": "age" in (a.kind, b.kind),
        "ordinal": a.kind == "ordinal",
        "small": any(v.amount == v.scale for v in (a, b)),
        "label": any(_NAMED.search(f.reading.text[: f.start]) for f in (slot.a, slot.b)),
    }


def _frame(filler: Filler) -> str:
    """What introduces the slot: the word before it, or for any title, the same mark."""
    before = filler.reading.text[: filler.start].split()[-3:]
    kept = [word for word in before if word.casefold() not in ("a", "an", "the")]
    titled = filler.value and filler.value.kind == "name" and before and before[-1].istitle()
    return "title" if titled and before[-1] != "The" else "".join(kept[-1:]).casefold()


def _extremes(one: Features, other: Features) -> Features:
    return {
        f"{name}_{pick.__name__}": float(pick(one[name], other[name]))
        for name in one
        for pick in (min, max)
    }


def screen_features(slot: Slot, around: Surroundings, run: Run) -> Features:
    grid = slot.a.reading.vectors(run) @ slot.b.reading.vectors(run).T
    sides = [
        _side(ours, theirs, oriented) | _context(ours, theirs, slot, around)
        for (ours, theirs), oriented in zip(slot.sides, (grid, grid.T), strict=True)
    ]
    return {
        **{kind: slot.kind == kind for kind in KINDS},
        "cosine": slot.cosine,
        "framed": len({_frame(filler) for filler in (slot.a, slot.b)}) == 1
        and bool(_frame(slot.a)),
        "two_causes": slot.kind == "cause"
        and bool(cause(slot.a.reading) and cause(slot.b.reading)),
        **_extremes(*sides),
        **_other_values(slot),
        **_figures(slot),
    }


def swap_features(slots: Sequence[Slot], run: Run) -> list[Features]:
    """Whether the claims contradict as they stand, and agree once the slot is swapped."""
    asked = [questions(slot) for slot in slots]
    run.entail([pair for pairs in asked for pair in pairs])
    similarities = run.similarity([reconciled(slot) for slot in slots])
    rows = []
    for answers, similarity in zip(map(run.entail, asked), similarities, strict=True):
        sides = [
            {
                "contradicts": stated.contradiction,
                "entails": stated.entailment,
                "swapped_contradicts": swapped.contradiction,
                "swapped_entails": swapped.entailment,
                "resolved": stated.contradiction - swapped.contradiction,
            }
            for stated, swapped in zip(answers[:2], answers[2:], strict=True)
        ]
        rows.append(_extremes(*sides) | {"swapped_similarity": similarity})
    return rows
