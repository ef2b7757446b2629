"""Searches a repeated vector once, then shares the answer out among its copies.

Reprinted articles give identical vectors. FAISS orders those as its heap happens to, while the
contract wants the lowest index first, so that every exact search gives the same clusters.
"""

from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Indexes = NDArray[np.int64]


def distinct_rows(vectors: Floats) -> tuple[Floats, Indexes]:
    """The distinct rows in order of appearance, and for each row which of them it is."""
    seen: dict[bytes, int] = {}
    keys = (blake2b(row.tobytes(), digest_size=16).digest() for row in vectors)
    group = np.array([seen.setdefault(key, len(seen)) for key in keys], dtype=np.int64)
    if len(seen) == len(vectors):
        return vectors, group
    return vectors[np.unique(group, return_index=True)[1]], group


def neighbors_of_all_rows(
    found: Indexes, cosines: Floats, group: Indexes, k: int
) -> tuple[Indexes, Floats]:
    """Each row's `k` nearest other rows, from each distinct row's nearest distinct rows."""
    width = k + 1
    # Index -1, FAISS's gap, reaches a last group that holds nothing but gaps.
    members = np.append(np.argsort(group, kind="stable"), np.full(width, -1))
    sizes = np.append(np.bincount(group), width)
    starts = np.cumsum(sizes) - sizes

    offered = sizes[found]
    taken = np.clip(width - (np.cumsum(offered, axis=1) - offered), 0, offered).ravel()
    offsets = np.arange(taken.sum()) - np.repeat(np.cumsum(taken) - taken, taken)
    indexes = members[np.repeat(starts[found].ravel(), taken) + offsets].reshape(-1, width)[group]
    scores = np.repeat(cosines.ravel(), taken).reshape(-1, width)[group]

    surplus = indexes == np.arange(len(group))[:, None]
    surplus[:, -1] |= ~surplus.any(axis=1)
    return indexes[~surplus].reshape(-1, k), scores[~surplus].reshape(-1, k).clip(-1, 1)
