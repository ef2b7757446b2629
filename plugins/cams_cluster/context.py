"""Weighs a match by what the matcher cannot see: the claims' sources, quotes and rivals.

A source seldom states a fact twice. So a claim's best match in another source is likelier to be
right than its second best, and two claims of one source are likelier to be two facts.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

from cams_cluster.agglomerate import Edge
from cams_cluster.graph import Graph
from cams_cluster.logistic import Logistic, Models, Row, fitted_or
from cams_cluster.rarity import rarity_in
from cams_core import Run
from cams_core.language import terms

NAME = "linkage"
UNTRAINED: Models = {
    "context": Logistic(
        -1.5,
        {"match": 1.0, "one_source": -2.0, "rival": -0.3, "lesser_rival": -0.2, "quoted": 3.0},
    )
}

PLAUSIBLE = 0.08
"""No context saves a pair that the matcher scores below this."""
_LEAST, _MOST = 0.03, 0.999
_PRIOR_WEIGHT = 1.5
"""Keeps one word shared by two short quotes from looking like full agreement."""


def context_model(run: Run) -> Logistic:
    return fitted_or(UNTRAINED, NAME, run)["context"]


def _logit(match: float) -> float:
    bounded = min(max(match, _LEAST), _MOST)
    return math.log(bounded / (1 - bounded))


class Context:
    def __init__(self, graph: Graph, run: Run) -> None:
        self._graph = graph
        self._rarity = rarity_in(run)
        self._sources = [{claim.span.doc_id for claim in group} for group in graph.items]
        # What an extractor restored, such as a speaker's name, is common to many claims.
        self._quoted = [terms(group[0].text) & terms(group[0].span.quote) for group in graph.items]
        self._offers: dict[int, list[tuple[float, int]]] = defaultdict(list)
        matches = graph.matches(graph.candidates)
        for (one, other), match in zip(graph.candidates, matches, strict=True):
            self._offers[one].append((match, other))
            self._offers[other].append((match, one))
        for offers in self._offers.values():
            offers.sort(reverse=True)

    def _rival(self, item: int, partner: int) -> float:
        """The item's best match among the other claims of its partner's sources."""
        rivals = (
            match
            for match, other in self._offers[item]
            if other != partner and not self._sources[other].isdisjoint(self._sources[partner])
        )
        return _logit(next(rivals, 0.0))

    def _weight(self, stems: frozenset[str]) -> float:
        return math.fsum(map(self._rarity.of, stems))

    def features(self, pair: Edge, match: float) -> Row:
        one, other = pair
        lesser_rival, rival = sorted((self._rival(one, other), self._rival(other, one)))
        ours, theirs = self._quoted[one], self._quoted[other]
        sizes = (self._weight(ours) + _PRIOR_WEIGHT) * (self._weight(theirs) + _PRIOR_WEIGHT)
        return {
            "match": _logit(match),
            "one_source": float(not self._sources[one].isdisjoint(self._sources[other])),
            "rival": rival,
            "lesser_rival": lesser_rival,
            "quoted": self._weight(ours & theirs) / math.sqrt(sizes),
        }

    def scores(self, model: Logistic, pairs: Sequence[Edge]) -> list[float]:
        return [
            model(self.features(pair, match)) if match >= PLAUSIBLE else match
            for pair, match in zip(pairs, self._graph.matches(pairs), strict=True)
        ]
