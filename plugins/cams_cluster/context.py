"""Weighs a match by what the matcher cannot see: the claims' sources and rivals.

A source seldom states a fact twice. So a claim's best match in another source is likelier to be
right than its second best, and two claims of one source are likelier to be two facts.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

from cams_cluster.agglomerate import Edge
from cams_cluster.graph import Graph
from cams_core import Run
from cams_core.language import terms
from cams_core.training import Logistic, Row

NAME = "linkage"
UNTRAINED = Logistic(-0.2, {"match": 1.0, "one_source": -8.0, "rival": -0.3, "restored": -12.0})

PLAUSIBLE = 0.08
"""No context saves a pair that the matcher scores below this."""
_LEAST, _MOST = 0.2, 0.999


def _logit(match: float) -> float:
    bounded = min(max(match, _LEAST), _MOST)
    return math.log(bounded / (1 - bounded))


class Context:
    def __init__(self, graph: Graph, run: Run) -> None:
        self._graph, self._overlap = graph, run.passages.overlap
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
            if other != partner and self._graph.share_a_source(other, partner)
        )
        return _logit(next(rivals, 0.0))

    def features(self, pair: Edge, match: float) -> Row:
        one, other = pair
        claims = [self._graph.items[item][0] for item in pair]
        said = [terms(claim.text) for claim in claims]
        quoted = [terms(claim.text) & terms(claim.span.quote) for claim in claims]
        return {
            # What an extractor restored, such as a speaker's name, is common to many claims.
            "restored": self._overlap(*said) - self._overlap(*quoted),
            "match": _logit(match),
            "one_source": float(self._graph.share_a_source(one, other)),
            "rival": (self._rival(one, other) + self._rival(other, one)) / 2,
        }

    def scores(self, model: Logistic, pairs: Sequence[Edge]) -> list[float]:
        return [
            model(self.features(pair, match)) if match >= PLAUSIBLE else match
            for pair, match in zip(pairs, self._graph.matches(pairs), strict=True)
        ]
