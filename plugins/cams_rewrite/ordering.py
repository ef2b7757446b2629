"""Puts points in an order in which they can be read as one account."""

from collections import Counter
from collections.abc import Sequence

from cams_core import Run
from cams_rewrite.points import Places, Point

_NEAR = 3
"""Claims this close in a source belong to one passage, and stay together."""
_RELATED = 0.4
_DEPTH_WEIGHT = 0.25


def _spine(points: Sequence[Point], places: Places) -> list[Point]:
    """The points of the document that covers the most, in its order."""
    members = {point: places.evidence.members(point.cluster_id) for point in points}
    cover: Counter[str] = Counter()
    for point, claims in members.items():
        for doc_id, number in {c.span.doc_id: places.number(c) for c in claims[::-1]}.items():
            # A document whose opening was selected can open the summary.
            cover[doc_id] += 1 + 3 * (number == 0) + (point is points[0])
    main = cover.most_common(1)[0][0]
    numbers = {
        point: min(places.number(claim) for claim in claims if claim.span.doc_id == main)
        for point, claims in members.items()
        if any(claim.span.doc_id == main for claim in claims)
    }
    return sorted(numbers, key=numbers.__getitem__)


def _follows(first: Point, second: Point, places: Places, within: int) -> bool:
    return (places.gap(first, second) or within + 1) <= within


def _told(points: Sequence[Point], places: Places, run: Run) -> list[Point]:
    """Each point outside the spine goes after its neighbour in its source, or its nearest kin."""
    order = _spine(points, places)
    rest = sorted((p for p in points if p not in order), key=lambda p: places.number(p.claim))
    texts = [places.evidence.cluster[point.cluster_id].text for point in points]
    vector = dict(zip(points, run.embed(texts), strict=True)) if rest else {}
    for point in rest:
        near = [(gap, -i) for i, p in enumerate(order) if (gap := places.gap(p, point))]
        if near and min(near)[0] <= _NEAR:
            index = -min(near)[1]
        else:
            depth = places.depth(point.claim)
            fit = [
                max(float(vector[point] @ vector[placed]), _RELATED)
                - _DEPTH_WEIGHT * abs(depth - places.depth(placed.claim))
                for placed in order
            ]
            # Nothing may come before what led up to it in its own source.
            earliest = max((-i for _, i in near), default=0)
            index = max(range(earliest, len(order)), key=fit.__getitem__)
        while index + 1 < len(order) and _follows(order[index], order[index + 1], places, 1):
            index += 1
        order.insert(index + 1, point)
    return order


def by_time(points: Sequence[Point], places: Places, run: Run) -> list[Point]:
    """By the day on which each point was first reported, and within a day as the sources tell it."""
    evidence = places.evidence
    days: dict[str, list[Point]] = {}
    for point in points:
        dates = (evidence.document[c.span.doc_id].date for c in evidence.members(point.cluster_id))
        days.setdefault(min(filter(None, dates), default="")[:10], []).append(point)
    return [point for day in sorted(days) for point in _told(days[day], places, run)]
