"""Average linkage on a sparse graph, with pairs that must stay apart."""

import heapq
from collections.abc import Callable, Iterable, Sequence
from itertools import product

from attrs import define, field

Edge = tuple[int, int]
"""Two items, the lower first."""
Scorer = Callable[[Sequence[Edge]], Sequence[float]]

_SAMPLE = 4
"""Before a merge, this many items of each group are scored against those of the other."""


def edge(one: int, other: int) -> Edge:
    return (one, other) if one < other else (other, one)


@define
class _Link:
    """What is known of the pairs between two groups."""

    total: float = 0.0
    count: int = 0
    barred: bool = False

    @property
    def mean(self) -> float:
        return self.total / self.count


@define
class _Group:
    items: list[int]
    links: dict[int, _Link] = field(factory=dict)


class _Agglomeration:
    def __init__(self, count: int, score: Scorer, threshold: float) -> None:
        self.groups = {item: _Group([item]) for item in range(count)}
        self._score = score
        self._threshold = threshold
        self._scored: set[Edge] = set()
        self._queue: list[tuple[float, Edge]] = []

    def link(self, one: int, other: int) -> _Link:
        link = self.groups[one].links.setdefault(other, _Link())
        return self.groups[other].links.setdefault(one, link)

    def learn(self, pairs: Sequence[Edge], between: Sequence[Edge]) -> None:
        """Scores pairs of items. `between` names the two groups of each pair."""
        self._scored.update(pairs)
        for groups, score in zip(between, self._score(pairs), strict=True):
            self._add(groups, _Link(score, 1, barred=score <= 0))

    def _add(self, groups: Edge, more: _Link) -> None:
        link = self.link(*groups)
        link.total += more.total
        link.count += more.count
        link.barred |= more.barred
        if not link.barred and link.mean >= self._threshold:
            heapq.heappush(self._queue, (-link.mean, groups))

    def _merge(self, groups: Edge) -> None:
        # Moving the group with fewer links keeps the total work near linear.
        kept, moved = sorted(groups, key=lambda group: -len(self.groups[group].links))
        gone = self.groups.pop(moved)
        self.groups[kept].items += gone.items
        for neighbor, link in gone.links.items():
            del self.groups[neighbor].links[moved]
            if neighbor != kept:
                self._add(edge(kept, neighbor), link)

    def merge_all(self) -> None:
        while self._queue:
            priority, groups = heapq.heappop(self._queue)
            if not all(group in self.groups for group in groups):
                continue
            link = self.link(*groups)
            if link.barred or link.mean != -priority:
                continue
            samples = product(*(self.groups[group].items[:_SAMPLE] for group in groups))
            if unscored := sorted({edge(*pair) for pair in samples} - self._scored):
                self.learn(unscored, [groups] * len(unscored))
            else:
                self._merge(groups)


def average_linkage(
    count: int, candidates: Iterable[Edge], apart: Iterable[Edge], score: Scorer, threshold: float
) -> list[list[int]]:
    """Groups of the items `range(count)`, merged best first while the mean score is `threshold`.

    Only groups that a candidate joins are tried. A pair that is `apart`, or that scores 0, bars
    every merge that would put it in one group.
    """
    state = _Agglomeration(count, score, threshold)
    barred = set(apart)
    for pair in sorted(barred):
        state.link(*pair).barred = True
    pairs = sorted(set(candidates) - barred)
    state.learn(pairs, pairs)
    state.merge_all()
    return [group.items for group in state.groups.values()]
