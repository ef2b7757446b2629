"""Turns disagreements between claims into conflicts between clusters."""

from collections.abc import Sequence

from cams_core import Cluster, Conflict, Disagreement
from cams_core.text import words


def conflicts_between(
    clusters: Sequence[Cluster], disagreements: Sequence[Disagreement]
) -> tuple[Conflict, ...]:
    """One conflict for each disagreement, shown by its surest pair of claims, in reading order.

    A source that repeats its figure disagrees once: a link is left out if a surer one already
    disputes one of its clusters over the same words.
    """
    place = {key: index for index, cluster in enumerate(clusters) for key in cluster.claim_ids}
    links: dict[tuple[int, int], Conflict] = {}
    disputed: set[tuple[int, frozenset[tuple[str, ...]]]] = set()
    for found in sorted(disagreements, key=lambda found: -found.score):
        first, second = sorted(found.claim_ids, key=place.__getitem__)
        ends = place[first], place[second]
        differing = frozenset(tuple(words(span.quote)) for span in found.differences)
        disputes = {(end, differing) for end in ends if differing}
        if ends not in links and not disputes & disputed:
            cluster_ids = clusters[ends[0]].id, clusters[ends[1]].id
            links[ends] = Conflict(
                cluster_ids, found.score, found.kind, (first, second), found.differences
            )
        disputed |= disputes
    return tuple(links[ends] for ends in sorted(links))
