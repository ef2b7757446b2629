"""The pairs of claims that are worth comparing, from their sentence embeddings alone."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from cams_core import Claim, Run

IndexPair = tuple[int, int]

_COPIES_KEPT = 2


def distinct(claims: Iterable[Claim]) -> list[Claim]:
    """Each wording once a source, from two sources at most, lest copies crowd out all else."""
    sources: dict[str, dict[str, Claim]] = defaultdict(dict)
    for claim in claims:
        if len(sources[claim.text]) < _COPIES_KEPT:
            sources[claim.text].setdefault(claim.span.doc_id, claim)
    return [claim for held in sources.values() for claim in held.values()]


def nearest(
    claims: Sequence[Claim], k: int, run: Run, rows: Sequence[int] | None = None
) -> dict[IndexPair, float]:
    """The cosines of all claims, or those of `rows`, to their neighbours in other sources."""
    vectors = run.embed([claim.text for claim in claims])
    if rows is None:
        rows, (indexes, cosines) = range(len(claims)), run.neighbors(vectors, k)
    else:
        products = vectors[list(rows)] @ vectors.T
        indexes = (-products).argsort(kind="stable")[:, :k]
        cosines = products[[[at] for at in range(len(rows))], indexes]
    return {
        (min(i, j), max(i, j)): round(cosine, 4)
        for i, near, own in zip(rows, indexes.tolist(), cosines.tolist(), strict=True)
        for j, cosine in zip(near, own, strict=True)
        if j >= 0 and claims[i].span.doc_id != claims[j].span.doc_id
        if claims[i].text != claims[j].text
    }
