"""Checks of neighbour searches, against brute force."""

import tracemalloc
from typing import Any

import numpy as np

from cams_core.protocols import Floats
from cams_core.testing.subject import CannotRun, Check, Subject, require

_LEAST_RECALL = 0.9
_MANY = 6000


def _vectors(count: int) -> Floats:
    """Unit rows in groups of about ten, as claims about one fact are."""
    random = np.random.default_rng(count)
    centres = random.normal(size=(count // 10 + 1, 32))
    rows = centres[random.integers(len(centres), size=count)] + random.normal(0, 0.4, (count, 32))
    return np.asarray(rows / np.linalg.norm(rows, axis=1, keepdims=True), dtype=np.float32)


def _search(subject: Subject, vectors: Floats, k: int) -> Any:
    """The indexes, once they and their cosines have been found sound."""
    given = vectors.copy()
    found, cosines = subject.component.search(given, k, subject.start())
    count = len(vectors)
    wanted = (count, max(min(k, count - 1), 0))
    require(np.array_equal(given, vectors), "It changed the vectors")
    require(found.shape == cosines.shape == wanted, f"The shape is {found.shape}, not {wanted}")
    require(found.dtype.kind == "i", f"The indexes are {found.dtype}")
    require(((found >= -1) & (found < count)).all(), "An index is out of range")
    require((found != np.arange(count)[:, None]).all(), "A row is its own neighbour")
    real, ordered = found >= 0, np.sort(found, axis=1)
    require(not ((np.diff(ordered) == 0) & (ordered[:, 1:] >= 0)).any(), "A row is listed twice")
    true = np.einsum("nd,nkd->nk", vectors, vectors[found])
    require(np.allclose(cosines[real], true[real], atol=0.01), "Its scores are not the cosines")
    require((np.diff(np.where(real, cosines, -2)) <= 1e-5).all(), "The best is not first")
    return found


def _recall(subject: Subject, vectors: Floats, k: int) -> float:
    found = _search(subject, vectors, k)
    cosines = vectors @ vectors.T
    np.fill_diagonal(cosines, -2)
    bar = np.partition(cosines, -k, axis=1)[:, [-k]] - 1e-5
    return float(((np.take_along_axis(cosines, found, axis=1) >= bar) & (found >= 0)).mean())


def shape(subject: Subject) -> None:
    """Indexes and cosines are (n, min(k, n - 1)), best first, with no row as its own neighbour."""
    for count, k in ((0, 3), (1, 3), (2, 3), (4, 3), (30, 1), (30, 100)):
        _search(subject, _vectors(count), k)


def brute_force(subject: Subject) -> None:
    """It finds every true neighbour among 30 rows, and nine in ten among 1,500."""
    for count, least in ((30, 1), (1500, _LEAST_RECALL)):
        recall = _recall(subject, _vectors(count), 5)
        require(recall >= least, f"Among {count} rows it found {recall:.0%}")


def repeats(subject: Subject) -> None:
    """Identical rows find one another, and still not themselves."""
    recall = _recall(subject, np.tile(_vectors(4), (8, 1)), 3)
    require(recall == 1, f"It found {recall:.0%} of the copies")


def determinism(subject: Subject) -> None:
    """The same vectors give the same neighbours."""
    first, second = (_search(subject, _vectors(1500), 5) for _ in range(2))
    require(np.array_equal(first, second), "A second call gave other neighbours")


def sparse(subject: Subject) -> None:
    """It builds no matrix of all pairs. Only what Python and NumPy allocate can be seen."""
    if tracemalloc.is_tracing():
        raise CannotRun("Something else is tracing memory.")
    vectors, search, run = _vectors(_MANY), subject.component.search, subject.start()
    tracemalloc.start()
    try:
        search(vectors, 5, run)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    require(peak < 4 * _MANY**2, f"It held {peak // 2**20} MB for {_MANY} rows")


CHECKS: list[Check] = [shape, brute_force, repeats, determinism, sparse]
