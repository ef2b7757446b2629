"""The same-fact judgment."""

import math
from collections.abc import Sequence

from cams_core import Run
from cams_core.protocols import Pair
from cams_core.text import words


class HeuristicMatcher:
    def match(self, pairs: Sequence[Pair], run: Run) -> list[float]:
        from cams_cluster.features import cheap_features

        ordered = [(min(pair), max(pair)) for pair in pairs]
        wordy = [pair for pair in ordered if all(map(words, pair))]
        scores = {}
        for pair, row in zip(wordy, cheap_features(wordy, run), strict=True):
            margin = (row["cosine"] + row["aligned_least"] + row["aligned_most"]) / 3 - 0.68
            scores[pair] = 1 / (1 + math.exp(-18 * margin))
        return [scores.get(pair, 0.0) for pair in ordered]
