"""How likely a slot is to hold a conflict, by numbers that need no model but the embeddings."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from math import log, tanh

from attrs import frozen

from cams_conflicts.pairs import IndexPair
from cams_conflicts.slots import Filler, Slot, rival_values, slots_of
from cams_core import Claim, Run
from cams_core.language import (
    comparable,
    compatible,
    find_values,
    gives_cause,
    reporting_terms,
    stands_alone,
    term,
    terms,
)
from cams_core.text import token_ranges

Features = dict[str, float]

NAME, FILE = "conflicts", "weights.json"
WEIGHTS = {
    # Set by hand. A slot's kind stands in for the intercept.
    "figure": 0.5,
    "date": 0.0,
    "name": -1.0,
    "direction": 0.0,
    "negation": 2.0,
    "cause": 3.5,
    "wording": 0.5,
    "cosine": 3.0,
    "lead": 3.0,
    "behind": -2.0,
    "choice": -1.2,
    "others": -1.5,
    "near": 4.0,
    "mentioned": -1.0,
    "confirmed": -1.5,
    "crowded": -1.0,
    "apart": -2.0,
    "length": -1.2,
    "voiced": -1.0,
    "explains": 1.0,
}

_COUNTERPARTS = 4
_LONG_SOURCE = 40
_FADING = 0.7


@frozen(eq=False)
class Suspect:
    slot: Slot
    features: Features

    def prior(self, weights: Mapping[str, float]) -> float:
        return 0.5 + 0.5 * tanh(sum(weights[name] * x for name, x in self.features.items()) / 2)


def weights_of(run: Run) -> Mapping[str, float]:
    """The user's, if `cams train` has fitted any."""
    if fitted := run.fitted(NAME, features=WEIGHTS):
        return fitted.load(FILE, _parse)
    return WEIGHTS


def _parse(text: str) -> Mapping[str, float]:
    stored = json.loads(text)
    return {name: float(stored[name]) for name in WEIGHTS}


class Screen:
    def __init__(self, claims: Sequence[Claim], run: Run) -> None:
        self._claims, self._run = claims, run
        self._vectors = run.embed([claim.text for claim in claims])
        self._row = {claim.id: row for row, claim in enumerate(claims)}
        self._rows: dict[str, list[int]] = defaultdict(list)
        for row, claim in enumerate(claims):
            self._rows[claim.span.doc_id].append(row)
        self._counterparts = cache(self._nearest_in)
        self._said = cache(lambda source: terms(run.documents[source].text))
        self._stems = cache(self._weighed)

    def _nearest_in(self, source: str, claim_id: str) -> list[tuple[float, str]]:
        rows = self._rows[source]
        cosines = self._vectors[rows] @ self._vectors[self._row[claim_id]]
        best = (-cosines).argsort(kind="stable")[:_COUNTERPARTS]
        return [(float(cosines[at]), self._claims[rows[at]].text) for at in best]

    def _weighed(self, text: str) -> list[tuple[int, str, float]]:
        """Each content word's offset, stem and rarity."""
        stems = ((start, term(text[start:end])) for start, end in token_ranges(text))
        weight, reporting = self._run.passages.weight, reporting_terms()
        return [(at, stem, weight([stem])) for at, stem in stems if stem and stem not in reporting]

    def _near(self, ours: Filler, theirs: Filler) -> float:
        """The share of the words around our value that they have too, the closest counting most."""
        stems, shared = self._stems(ours.claim.text), terms(theirs.claim.text)
        sides = (
            [s for s in stems[::-1] if s[0] < ours.start],
            [s for s in stems if s[0] >= ours.end],
        )
        near = [(s, w * _FADING**step) for side in sides for step, (_, s, w) in enumerate(side)]
        return sum(w for stem, w in near if stem in shared) / (sum(w for _, w in near) or 1)

    def _side(self, ours: Filler, theirs: Filler, cosine: float) -> Features:
        text, counterparts = ours.claim.text, self._counterparts(theirs.source, ours.claim.id)
        features = {
            # Among many claims one is near by chance, unless it is far ahead of the next.
            "choice": log(min(len(self._rows[theirs.source]), _LONG_SOURCE)),
            "lead": cosine - counterparts[:2][-1][0],
            "behind": counterparts[0][0] - cosine,
        }
        if not (value := ours.value):
            return features | {
                "length": log(len(self._stems(text)) + 1),
                "voiced": not stands_alone(text) or '"' in text or "“" in text,
                "explains": gives_cause(text),
            }
        agreeing = (c for c, own in counterparts for v in find_values(own) if compatible(value, v))
        return features | {
            "confirmed": max(agreeing, default=0.0) / cosine,
            "crowded": log(sum(comparable(value, other) for other in find_values(text)) or 1),
        }

    def _features(self, slot: Slot, rivals: Sequence[Slot], cosine: float) -> Features:
        one, other = (self._side(*side, cosine) for side in slot.sides)
        features = {name: max(one[name], other[name]) for name in one}
        own = slot.a.value, slot.b.value
        others = {s.kind for s in rivals if s.a.value not in own and s.b.value not in own}
        features |= {slot.kind: 1, "cosine": cosine, "others": len(others - {"date"})}
        if slot.a.value and slot.b.value:
            features["near"] = sum(self._near(*side) for side in slot.sides) / 2
            features["mentioned"] = sum(
                terms(a.text) <= self._said(b.source) for a, b in slot.sides
            )
            least, most = sorted((abs(slot.a.value.amount), abs(slot.b.value.amount)))
            if slot.kind == "figure" and least:
                features["apart"] = min(max(log(most / least) - 1, 0), 3)
        return features

    def suspects(self, pairs: Mapping[IndexPair, float]) -> Iterator[Suspect]:
        for (i, j), cosine in pairs.items():
            a, b = self._claims[i], self._claims[j]
            # A source that holds both sentences, as two versions of a contract may, means both.
            ends = (a, b.span.doc_id), (b, a.span.doc_id)
            if all(self._counterparts(source, own.id)[0][1] != own.text for own, source in ends):
                rivals = rival_values(a, b)
                for slot in slots_of(a, b, rivals):
                    yield Suspect(slot, self._features(slot, rivals, cosine))
