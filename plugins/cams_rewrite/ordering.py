"""Puts points in an order in which they can be read as one account."""

from collections.abc import Sequence

from cams_core import Evidence, Run, Standing
from cams_rewrite.points import Point


def opening_first(points: Sequence[Point], standing: Standing) -> list[Point]:
    """Each account of one event opens with its main point, and the best of those leads."""
    evidence = standing.evidence
    firsts = set({claim.span.doc_id: claim for claim in reversed(evidence.claims)}.values())
    accounts = len(set(evidence.origin.values())) > 1 and standing.one_matter
    opening = [point for point in points if accounts and point.claim in firsts][:1]
    return list(dict.fromkeys([*opening, *points]))


def by_time(points: Sequence[Point], evidence: Evidence, apart: bool, run: Run) -> list[Point]:
    """The main point first. Then each source's points in its order, and later days' after those.

    Unless the sources are to be kept `apart`, a point from another goes after its nearest kin.
    """
    if len(points) < 2:
        return list(points)
    lead, *rest = points
    vector = dict(zip(points, run.embed([point.claim.text for point in points]), strict=True))
    sources = list(dict.fromkeys(point.claim.span.doc_id for point in points))
    rest.sort(key=lambda p: (sources.index(p.claim.span.doc_id), p.claim.span.char_start))

    def day(point: Point) -> str:
        members = evidence.members(point.cluster_id)
        return min((evidence.document[claim.span.doc_id].date or "")[:10] for claim in members)

    order = [lead]
    for point in rest:
        own = [i for i, p in enumerate(order) if p.claim.span.doc_id == point.claim.span.doc_id]
        places = range(max(own, default=0), len(order))
        kin = max(places, key=lambda index: float(vector[point] @ vector[order[index]]))
        follows = apart or point.claim.span.doc_id == sources[0]
        order.insert(len(order) if follows else kin + 1, point)
    return order if apart else [lead, *sorted(order[1:], key=lambda p: max(day(p), day(lead)))]
