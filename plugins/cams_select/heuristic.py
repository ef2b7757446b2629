"""The selector that needs no training."""

from collections.abc import Sequence

import numpy as np

from cams_core import Run
from cams_core.protocols import Floats


class Heuristic:
    def score(self, features: Floats, names: Sequence[str], run: Run) -> Floats:
        column = dict(zip(names, features.T, strict=True))
        evidence = (
            -1.0
            + 0.7 * np.log(column["sources"].clip(min=1))
            + 1.2 / (1 + column["first_rank"].clip(min=0) / 4)
            + 0.3 * column["centrality_in_topic"]
            + 0.2 * column["word_spread_in_topic"]
            - 0.4 * column["personal"]
            - 0.6 * column["question"]
        )
        return np.asarray(0.5 + np.tanh(evidence / 2) / 2, dtype=np.float32)
