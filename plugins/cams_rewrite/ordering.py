"""Puts points in an order in which they can be read as one account."""

from collections.abc import Sequence
from itertools import product

from cams_core import Evidence, Run, Standing
from cams_core.language import terms
from cams_rewrite.points import Point

_BESIDE = 2


def opening(points: Sequence[Point], standing: Standing) -> list[Point]:
    """Each account of one event opens with its main point, and the best of those leads.

    Otherwise the best point does, with the points that stand right beside it in its paragraph:
    taken from between them, it would leave "Nobody agreed" after some other sentence.
    """
    evidence, passages = standing.evidence, standing.passages
    firsts = set({claim.span.doc_id: claim for claim in reversed(evidence.claims)}.values())
    accounts = len(set(evidence.origin.values())) > 1 and standing.one_matter
    if not points or (accounts and not firsts.isdisjoint(point.claim for point in points)):
        return [point for point in points if point.claim in firsts][:1]
    holder = {own: point for point in points for own in passages.touching(point.claim.span)}
    run = {points[0]}
    for start, step in product(passages.touching(points[0].claim.span)[:1], (-1, 1)):
        for distance in range(1, _BESIDE + 1):
            beside = passages.neighbour(start, step * distance)
            if beside is None or beside.block != start.block or beside not in holder:
                break
            if step < 0 and terms(beside.line).isdisjoint(terms(start.line)):
                break  # The main point waits only for a sentence that it takes up.
            run.add(holder[beside])
    return sorted(run, key=lambda point: (point.claim.span.char_start, point.cluster_id))


def by_time(
    first: Sequence[Point], points: Sequence[Point], evidence: Evidence, apart: bool, run: Run
) -> list[Point]:
    """`first`, then each source's points in its order, and later days' after those.

    Unless the sources are to be kept `apart`, a point from another goes after its nearest kin.
    """
    if len(points) < 2:
        return list(points)
    lead, rest = first[0], [point for point in points if point not in first]
    vector = dict(zip(points, run.embed([point.claim.text for point in points]), strict=True))
    sources = list(dict.fromkeys(point.claim.span.doc_id for point in (lead, *points)))
    rest.sort(key=lambda p: (sources.index(p.claim.span.doc_id), p.claim.span.char_start))

    def day(point: Point) -> str:
        members = evidence.members(point.cluster_id)
        return min((evidence.document[claim.span.doc_id].date or "")[:10] for claim in members)

    order = list(first)
    for point in rest:
        own = [i for i, p in enumerate(order) if p.claim.span.doc_id == point.claim.span.doc_id]
        places = range(max([len(first) - 1, *own]), len(order))
        kin = max(places, key=lambda index: float(vector[point] @ vector[order[index]]))
        follows = apart or point.claim.span.doc_id == sources[0]
        order.insert(len(order) if follows else kin + 1, point)
    later = sorted(order[len(first) :], key=lambda point: max(day(point), day(lead)))
    return order if apart else [*first, *later]
