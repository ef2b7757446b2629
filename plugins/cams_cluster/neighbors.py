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

_ROUGH_ERROR = 1e-4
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
        step = max(self.options.block_megabytes * 2**20 // (vectors.itemsize * count), 1)
        for start in range(0, count, step):
            for row, rough in enumerate(vectors[start : start + step] @ vectors.T, start):
                rough[row] = -np.inf
                near = np.flatnonzero(rough >= np.partition(rough, -k)[-k] - _ROUGH_ERROR)
                exact = (vectors[near] @ vectors[row].astype(np.float64)).round(_TIE_DECIMALS)
                order = np.argsort(-exact, kind="stable")[:k]
                indexes[row], cosines[row] = near[order], exact[order]
        return indexes, cosines
