"""The selector that needs no training."""

from collections.abc import Mapping, Sequence

import numpy as np

from cams_core import Run
from cams_core.protocols import Floats

_PLACES_TELL = 30
"""In a source with fewer claims, every sentence is near its opening or its close."""


def _as_retold(column: Mapping[str, Floats]) -> Floats:
    """Where sources tell one story, what they open with and repeat is what matters."""
    return np.asarray(
        1.5 / (1 + column["first_rank"].clip(min=0) / 4)
        + column["lead_similarity"]
        + 0.2 * (column["word_spread_in_topic"] + column["phrase_spread_in_topic"])
        + 0.3 * column["outcome"]
        + 0.2 * column["has_quotation"]
        - column["personal"] * column["dangling"]  # An "I" or "we" whose speaker is not named.
    )


def _as_told_once(column: Mapping[str, Floats]) -> Floats:
    """Elsewhere a sentence's role decides. Text with no sections sets out early and ends on it."""
    outcome, separate = column["outcome"], column["separate_works"]
    closing = 1 / (1 + column["last_rank"].clip(min=0) / 2)
    opening = 1 / (1 + column["first_rank"].clip(min=0))
    long = (column["shortest_source"] / _PLACES_TELL).clip(max=1)
    running = long * (1 - column["sectioned"]) * (1 - separate)
    return np.asarray(
        2 * outcome
        + column["section_outcome"]
        + 0.4 * column["measures"]
        + 0.4 * column["latest"]
        + separate * 3.5 / (1 + column["last_rank"].clip(min=0)) * (0.9 + outcome).clip(0, 1)
        + running * closing * (1 + 4 * outcome.clip(min=0))
        + running * (1.5 * (1 - column["position"]) + opening) * (0.7 + outcome).clip(0, 1)
    )


class Heuristic:
    def score(self, features: Floats, names: Sequence[str], run: Run) -> Floats:
        column = dict(zip(names, features.T, strict=True))
        retold = column["retold"]
        fragment = np.maximum(1 - column["words"] / 10, column["verbless"])
        evidence = (
            -1.5
            + retold * _as_retold(column)
            + (1 - retold) * _as_told_once(column)
            + 0.7 * np.log(column["sources"].clip(min=1))
            + 0.25 * column["centrality_in_topic"]
            + 5 * column["changed"]
            - 2.5 * column["changed"].max(initial=0)
            - 2 * fragment * (1 - 2 * column["outcome"]).clip(0, 1)
            - column["aside"]
            - 3 * column["question"]
        )
        return np.asarray(0.5 + np.tanh(evidence / 2) / 2, dtype=np.float32)
