"""The cluster stages."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Literal

from attrs import field, frozen
from attrs.validators import ge, gt, le

from cams_cluster.agglomerate import Edge, average_linkage, edge
from cams_cluster.links import conflicts_between
from cams_cluster.wording import best_wording
from cams_core import Claim, Cluster, Clustering, Disagreement, Run

Group = Sequence[Claim]

_CONFIRMED = 0.5


def _disagreements(claims: Sequence[Claim], run: Run) -> list[Disagreement]:
    known = {claim.id for claim in claims}
    valid = []
    for found in run.component("conflicts").find(claims, run):
        if len(known.intersection(found.claim_ids)) == 2:
            valid.append(found)
        else:
            run.drop("the disagreement does not name two claims", str(found.claim_ids))
    return valid


def _clustering(
    groups: Iterable[Group], claims: Sequence[Claim], disagreements: Sequence[Disagreement]
) -> Clustering:
    """Numbers the groups in reading order, words them and links them."""
    position = {claim.id: index for index, claim in enumerate(claims)}
    disputed = {key for found in disagreements for key in found.claim_ids}
    ordered = sorted(sorted(position[claim.id] for claim in group) for group in groups)
    clusters = []
    for number, indexes in enumerate(ordered, 1):
        members = [claims[index] for index in indexes]
        claim_ids = tuple(claim.id for claim in members)
        clusters.append(Cluster(f"g{number}", best_wording(members, disputed), claim_ids))
    return Clustering(tuple(clusters), conflicts_between(clusters, disagreements))


def _repeats(claims: Sequence[Claim], disagreements: Sequence[Disagreement]) -> list[Group]:
    """Claims with one wording, sorted by it so that the order of documents cannot matter."""
    wording = {claim.id: " ".join(claim.text.casefold().split()) for claim in claims}
    # The same words can disagree, as "today" does in two reports of different dates.
    alone = {
        key
        for found in disagreements
        if len({wording[key] for key in found.claim_ids}) == 1
        for key in found.claim_ids
    }
    groups = defaultdict(list)
    for claim in sorted(claims, key=lambda c: (c.text, c.span.doc_id, c.span.char_start)):
        place = (claim.span.doc_id, claim.span.char_start, claim.id) if claim.id in alone else ()
        groups[wording[claim.id], place].append(claim)
    return list(groups.values())


class NoMerging:
    def cluster(self, claims: Sequence[Claim], run: Run) -> Clustering:
        return _clustering(([claim] for claim in claims), claims, _disagreements(claims, run))


@frozen(kw_only=True)
class LinkageOptions:
    threshold: float = field(default=0.5, validator=[gt(0), le(1)])
    """Two groups merge while the mean score of their pairs is at least this."""
    link_by: Literal["matcher", "cosine"] = "matcher"
    """What a pair's score is. With "cosine", the matcher only confirms or bars each pair."""
    neighbors: int = field(default=10, validator=ge(1))
    """How many of its nearest claims are a claim's candidates."""
    min_cosine: float = field(default=0.4, validator=[ge(-1), le(1)])
    """A neighbour that is further away than this is not a candidate."""


@frozen
class Linkage:
    options: LinkageOptions

    def cluster(self, claims: Sequence[Claim], run: Run) -> Clustering:
        disagreements = _disagreements(claims, run)
        repeats = _repeats(claims, disagreements)
        item = {claim.id: index for index, group in enumerate(repeats) for claim in group}
        apart = [edge(*(item[key] for key in found.claim_ids)) for found in disagreements]
        merged = self._merge(repeats, apart, run) if repeats else []
        groups = ([claim for index in items for claim in repeats[index]] for items in merged)
        return _clustering(groups, claims, disagreements)

    def _merge(self, repeats: Sequence[Group], apart: Sequence[Edge], run: Run) -> list[list[int]]:
        texts = [group[0].text for group in repeats]
        vectors = run.embed(texts)

        def cosine(one: int, other: int) -> float:
            return float(vectors[one] @ vectors[other])

        def score(pairs: Sequence[Edge]) -> list[float]:
            matches = run.match([(texts[one], texts[other]) for one, other in pairs])
            scored = zip(pairs, matches, strict=True)
            if self.options.link_by == "cosine":
                return [cosine(*pair) * (match >= _CONFIRMED) for pair, match in scored]
            return matches

        indexes, _ = run.neighbors(vectors, self.options.neighbors)
        candidates = [
            edge(one, other)
            for one, row in enumerate(indexes.tolist())
            for other in row
            if other >= 0 and cosine(one, other) >= self.options.min_cosine
        ]
        return average_linkage(len(texts), candidates, apart, score, self.options.threshold)
