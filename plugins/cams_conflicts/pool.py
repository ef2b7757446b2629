"""The pairs of claims that are worth comparing. Their number grows linearly with the claims."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import combinations

from cams_core import Claim, Run
from cams_core.protocols import Floats

_LONGEST_POSTING = 24
"""A key that more claims share says little about any two of them."""
_COPIES_KEPT = 2

IndexPair = tuple[int, int]


def distinct(claims: Sequence[Claim]) -> list[Claim]:
    """Each wording once a source, from two sources at most, lest copies crowd out all else."""
    sources: dict[str, dict[str, Claim]] = defaultdict(dict)
    for claim in claims:
        if len(sources[claim.text]) < _COPIES_KEPT:
            sources[claim.text].setdefault(claim.span.doc_id, claim)
    return [claim for held in sources.values() for claim in held.values()]


def nearest(vectors: Floats, k: int, run: Run) -> Iterator[IndexPair]:
    indexes, _ = run.neighbors(vectors, k)
    for one, row in enumerate(indexes.tolist()):
        yield from ((min(one, other), max(one, other)) for other in row if other >= 0)


def sharing(keys: Iterable[Iterable[Hashable]]) -> Iterator[IndexPair]:
    """The pairs of rows that share an uncommon key."""
    postings = defaultdict(list)
    for index, held in enumerate(keys):
        for key in set(held):
            postings[key].append(index)
    for posting in postings.values():
        if len(posting) <= _LONGEST_POSTING:
            yield from combinations(posting, 2)


def across_sources(
    pairs: Iterable[IndexPair], claims: Sequence[Claim], vectors: Floats
) -> dict[IndexPair, float]:
    """The cosine of each pair from two documents, the most similar first."""
    cosines = {
        (i, j): round(float(vectors[i] @ vectors[j]), 4)
        for i, j in set(pairs)
        if claims[i].span.doc_id != claims[j].span.doc_id and claims[i].text != claims[j].text
    }
    return dict(sorted(cosines.items(), key=lambda item: (-item[1], item[0])))
