"""The cluster stages."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Literal

from attrs import field, frozen
from attrs.validators import ge, gt, le

from cams_cluster import context
from cams_cluster.agglomerate import Scorer, average_linkage, edge
from cams_cluster.graph import Graph, Group, repeats_of
from cams_cluster.wording import best_wording
from cams_core import Claim, Cluster, Clustering, Disagreement, Run, conflicts_between
from cams_core.text import words
from cams_core.training import fitted_or

_JUDGED_SHARE = 1.0
"""The words of look-alikes that a model reads, for each word of the summary."""


def _clustering(
    groups: Iterable[Group],
    claims: Sequence[Claim],
    disagreements: Sequence[Disagreement],
    by_likeness: bool = False,
) -> Clustering:
    """Numbers the groups in reading order, words them and links them."""
    position = {claim.id: index for index, claim in enumerate(claims)}
    disputed = {key for found in disagreements for key in found.claim_ids}
    ordered = sorted(sorted(position[claim.id] for claim in group) for group in groups)
    clusters = []
    for number, indexes in enumerate(ordered, 1):
        members = [claims[index] for index in indexes]
        claim_ids = tuple(claim.id for claim in members)
        tentative = by_likeness and len({tuple(words(claim.text)) for claim in members}) > 1
        text = best_wording(members, disputed)
        clusters.append(Cluster(f"g{number}", text, claim_ids, tentative=tentative))
    return Clustering(tuple(clusters), conflicts_between(clusters, disagreements))


class NoMerging:
    def cluster(self, claims: Sequence[Claim], run: Run) -> Clustering:
        return _clustering(([claim] for claim in claims), claims, run.disagreements(claims))


@frozen(kw_only=True)
class LinkageOptions:
    threshold: float = field(default=0.5, validator=[gt(0), le(1)])
    """Two groups merge while the mean score of their pairs is at least this."""
    link_by: Literal["context", "matcher", "cosine"] = "context"
    """A pair's score: the matcher's weighed in context, the matcher's, or a cosine it confirms."""
    neighbors: int = field(default=10, validator=ge(1))
    """How many of its nearest claims are a claim's candidates."""
    min_cosine: float = field(default=0.35, validator=[ge(-1), le(1)])
    """A neighbour that is further away than this is not a candidate."""


@frozen
class Linkage:
    options: LinkageOptions

    def cluster(self, claims: Sequence[Claim], run: Run) -> Clustering:
        disagreements = run.disagreements(claims)
        repeats = repeats_of(claims, disagreements)
        item = {claim.id: index for index, group in enumerate(repeats) for claim in group}
        apart = [edge(*(item[key] for key in found.claim_ids)) for found in disagreements]
        thrifty = self.options.link_by == "context"
        judged_words = _JUDGED_SHARE * run.settings.words if thrifty else None
        graph = Graph(repeats, self.options.neighbors, self.options.min_cosine, run, judged_words)
        merged = average_linkage(
            len(repeats), graph.candidates, apart, self._scorer(graph, run), self.options.threshold
        )
        groups = ([claim for index in items for claim in repeats[index]] for items in merged)
        entailed = run.assembly.config.choice("matcher").use == "entailment"
        return _clustering(groups, claims, disagreements, by_likeness=not entailed)

    def _scorer(self, graph: Graph, run: Run) -> Scorer:
        if self.options.link_by == "matcher":
            return graph.matches
        if self.options.link_by == "cosine":
            return graph.confirmed_cosines
        return partial(
            context.Context(graph, run).scores, fitted_or(context.UNTRAINED, context.NAME, run)
        )
