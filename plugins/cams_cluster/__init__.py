"""The cluster stage, its matcher and the default neighbour search."""

from collections.abc import Sequence
from typing import Any

from cams_core import Claim, Cluster, Clustering, Component, Run, hookimpl


class Singletons:
    def cluster(self, claims: Sequence[Claim], run: Run) -> Clustering:
        numbered = enumerate(claims, 1)
        return Clustering(tuple(Cluster(f"g{n}", c.text, (c.id,)) for n, c in numbered))


class Cosine:
    def match(self, pairs: Sequence[tuple[str, str]], run: Run) -> list[float]:
        left, right = run.embed([a for a, _ in pairs]), run.embed([b for _, b in pairs])
        return list((left * right).sum(axis=1).clip(0, 1) ** 3)


class Exact:
    def search(self, vectors: Any, k: int, run: Run) -> Any:
        import numpy as np

        cosines = vectors @ vectors.T
        np.fill_diagonal(cosines, -2)
        indexes = np.argsort(-cosines, axis=1, kind="stable")[:, : min(k, len(vectors) - 1)]
        return indexes, np.take_along_axis(cosines, indexes, axis=1)


@hookimpl
def cams_clusterers() -> list[Component]:
    return [Component(name, lambda _: Singletons(), "No merging.") for name in ("linkage", "none")]


@hookimpl
def cams_matchers() -> list[Component]:
    return [Component("learned", lambda _: Cosine())]


@hookimpl
def cams_neighbor_searches() -> list[Component]:
    return [Component("numpy", lambda _: Exact())]
