"""The sparse graph of claims that may state one fact."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from cams_cluster.agglomerate import Edge, edge
from cams_cluster.matcher import looks_alike
from cams_core import Claim, Disagreement, Run
from cams_core.language import clashes
from cams_core.protocols import Pair
from cams_core.text import word_count

Group = Sequence[Claim]

_CONFIRMED = 0.5


def repeats_of(claims: Sequence[Claim], disagreements: Sequence[Disagreement]) -> list[Group]:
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


class Graph:
    """An item is a group of repeats. Its `candidates` are the edges to its nearest neighbours."""

    def __init__(
        self,
        items: Sequence[Group],
        neighbors: int,
        min_cosine: float,
        run: Run,
        judged_words: float | None = None,
    ) -> None:
        """Look-alikes cost a model call. With `judged_words`, so many of them are scored, and none
        within one source. The rest are left unmerged.
        """
        self.items = items
        self._judged_words = judged_words
        self._sources = [{claim.span.doc_id for claim in group} for group in items]
        self._run = run
        self._vectors = run.embed([group[0].text for group in items])
        self._matches: dict[Edge, float] = {}
        rows = run.neighbors(self._vectors, neighbors)[0].tolist() if len(items) > 1 else []
        near = {edge(one, other) for one, row in enumerate(rows) for other in row if other >= 0}
        self.candidates = sorted(pair for pair in near if self._cosine(pair) >= min_cosine)

    def _cosine(self, pair: Edge) -> float:
        return float(self._vectors[pair[0]] @ self._vectors[pair[1]])

    def texts(self, pairs: Sequence[Edge]) -> list[Pair]:
        return [(self.items[one][0].text, self.items[other][0].text) for one, other in pairs]

    def share_a_source(self, one: int, other: int) -> bool:
        return not self._sources[one].isdisjoint(self._sources[other])

    def _unaffordable(self, pairs: Sequence[Edge]) -> Iterator[Edge]:
        """The shortest are served first, as cheap measures tell the least about them."""
        if self._judged_words is None:
            return
        costs = [
            (sum(map(word_count, texts)), pair)
            for pair, texts in zip(pairs, self.texts(pairs), strict=True)
            if looks_alike(*texts) and not clashes(*texts)
        ]
        for size, pair in sorted(costs):
            if size > self._judged_words or self.share_a_source(*pair):
                yield pair
            else:
                self._judged_words -= size

    def matches(self, pairs: Sequence[Edge]) -> list[float]:
        new = [pair for pair in pairs if pair not in self._matches]
        self._matches.update(dict.fromkeys(self._unaffordable(new), 0.0))
        new = [pair for pair in new if pair not in self._matches]
        self._matches.update(zip(new, self._run.match(self.texts(new)), strict=True))
        return [self._matches[pair] for pair in pairs]

    def confirmed_cosines(self, pairs: Sequence[Edge]) -> list[float]:
        scored = zip(pairs, self.matches(pairs), strict=True)
        return [self._cosine(pair) if match >= _CONFIRMED else 0.0 for pair, match in scored]
