"""Builds a FAISS index over the distinct vectors, and searches it."""

import logging
import math
from typing import Any

import faiss
import numpy as np
from numpy.typing import NDArray

from cams_core import BackendError, BackendUnavailableError, Run
from cams_faiss import FaissOptions
from cams_faiss.repeats import Floats, distinct_rows, neighbors_of_all_rows

logger = logging.getLogger("cams")

_GPU_LIMIT = 2048
"""The most neighbours, and the most probes, that FAISS takes on a GPU."""
_ROWS_TO_TRAIN_A_CELL = 39


def _pick_device(wanted: str) -> str:
    has_gpu = wanted != "cpu" and faiss.get_num_gpus() > 0
    if wanted == "gpu" and not has_gpu:
        raise BackendUnavailableError(
            'neighbors.device is "gpu", but FAISS sees no GPU. Install the faiss-gpu extra in '
            'place of faiss on a machine that has one, or use "auto".'
        )
    return "gpu" if has_gpu else "cpu"


class FaissSearch:
    def __init__(self, options: FaissOptions) -> None:
        self.options = options
        self.device = _pick_device(options.device)
        self._announced = False

    def search(self, vectors: Floats, k: int, run: Run) -> tuple[NDArray[np.int64], Floats]:
        k = max(min(k, len(vectors) - 1), 0)
        if not k:
            return np.zeros((len(vectors), 0), np.int64), np.zeros((len(vectors), 0), np.float32)
        if not self._announced:
            logger.info("FAISS searches on the %s.", self.device.upper())
            self._announced = True
        distinct, group = distinct_rows(np.ascontiguousarray(vectors, dtype=np.float32))
        wanted = min(k + 1, len(distinct))  # a row finds itself too
        device = self.device
        if device == "gpu" and max(wanted, self.options.probes) > _GPU_LIMIT:
            run.warn(f"FAISS used the CPU: a GPU takes at most {_GPU_LIMIT} neighbours or probes.")
            device = "cpu"
        try:
            kind, index = self._empty_index(*distinct.shape)
            if device == "gpu":
                index = faiss.index_cpu_to_all_gpus(index)
            index.train(distinct)
            index.add(distinct)
            cosines, found = index.search(distinct, wanted)
        except RuntimeError as error:
            raise BackendError(f"FAISS failed on the {device.upper()}: {error}") from error
        run.models["neighbors"] = f"faiss, {kind}, {device}"
        return neighbors_of_all_rows(found, cosines, group, k)

    def _empty_index(self, rows: int, width: int) -> tuple[str, Any]:
        cells = min(math.isqrt(rows), rows // _ROWS_TO_TRAIN_A_CELL)
        if self.options.index == "exact" or cells <= self.options.probes:
            return "exact", faiss.IndexFlatIP(width)
        index = faiss.index_factory(width, f"IVF{cells},Flat", faiss.METRIC_INNER_PRODUCT)
        index.nprobe = self.options.probes
        return "approximate", index
