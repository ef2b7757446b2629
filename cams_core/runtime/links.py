"""Turns disagreements between claims into conflicts between clusters."""

from collections.abc import Iterable, Sequence

from cams_core.data.handoffs import Disagreement
from cams_core.data.records import CHANGES, Cluster, Conflict
from cams_core.text.tokens import words


def differing(link: Conflict | Disagreement) -> frozenset[tuple[str, ...]]:
    return frozenset(tuple(words(span.quote)) for span in link.differences)


def conflicts_between(
    clusters: Sequence[Cluster], disagreements: Iterable[Disagreement]
) -> tuple[Conflict, ...]:
    """One conflict for each disagreement, shown by its surest pair of claims, in reading order.

    A source that repeats its figure disagrees once: a link is left out if a surer one already
    disputes one of its clusters over the same words. A change keeps its earlier side first.
    """
    place = {key: index for index, cluster in enumerate(clusters) for key in cluster.claim_ids}
    links: dict[tuple[int, ...], Conflict] = {}
    disputed: set[tuple[int, frozenset[tuple[str, ...]]]] = set()
    for found in sorted(disagreements, key=lambda found: -found.score):
        in_order = sorted(found.claim_ids, key=place.__getitem__)
        ends = tuple(place[key] for key in in_order)
        disputes = {(end, differing(found)) for end in ends if found.differences}
        if ends[0] != ends[1] and ends not in links and not disputes & disputed:
            first, second = found.claim_ids if found.kind in CHANGES else in_order
            cluster_ids = clusters[place[first]].id, clusters[place[second]].id
            links[ends] = Conflict(
                cluster_ids, found.score, found.kind, (first, second), found.differences
            )
        disputed |= disputes
    return tuple(links[ends] for ends in sorted(links))
