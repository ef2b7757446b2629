"""Exact nearest neighbours, a block of rows at a time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from attrs import field, frozen
from attrs.validators import ge

from cams_core import Run

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from cams_core.protocols import Floats

_TIE_DECIMALS = 6
"""The last bits of a product depend on the shape of the block, and must not decide a tie."""


@frozen(kw_only=True)
class ExactSearchOptions:
    block_megabytes: int = field(default=32, validator=ge(1), metadata={"operational": True})
    """The size of the block of cosines that is held at one time."""


@frozen
class ExactSearch:
    options: ExactSearchOptions

    def search(self, vectors: Floats, k: int, run: Run) -> tuple[NDArray[np.int64], Floats]:
        """Of equally near rows, the one with the lower index comes first."""
        import numpy as np

        count = len(vectors)
        k = max(min(k, count - 1), 0)
        indexes = np.zeros((count, k), dtype=np.int64)
        cosines = np.zeros((count, k), dtype=np.float32)
        if not k:
            return indexes, cosines
        precise = np.asarray(vectors, dtype=np.float64)
        step = max(self.options.block_megabytes * 2**20 // (precise.itemsize * count), 1)
        for start in range(0, count, step):
            block = precise[start : start + step] @ precise.T
            for row, products in enumerate(block.round(_TIE_DECIMALS, out=block), start):
                products[row] = -np.inf
                near = np.flatnonzero(products >= np.partition(products, -k)[-k])
                indexes[row] = near[np.argsort(-products[near], kind="stable")[:k]]
                cosines[row] = products[indexes[row]]
        return indexes, cosines
