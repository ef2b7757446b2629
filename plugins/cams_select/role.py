"""How much a sentence reads like a ruling, finding, duty or decision, whatever its subject."""

import math
from collections.abc import Sequence
from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np
from attrs import frozen

from cams_core import Run
from cams_core.language import terms
from cams_core.protocols import Floats

_EXAMPLES = Path(__file__).with_name("examples.txt")
_WORDING = 3.0
"""The weight of shared words, beside the cosine."""


@frozen(eq=False)
class _Ridge:
    """A ridge regression over meaning and terms, solved on the spot so that any embedder serves."""

    direction: Floats
    term_weights: dict[str, float]

    @classmethod
    def fitted(cls, run: Run) -> "_Ridge":
        lines = [line for line in _EXAMPLES.read_text("utf-8").splitlines() if line[0] in "+-"]
        signs = np.array([1.0 if line[0] == "+" else -1.0 for line in lines])
        vectors, held = run.embed([line[2:] for line in lines]), [terms(x[2:]) for x in lines]
        vocabulary = sorted(frozenset().union(*held))
        wording = np.array(
            [[(stem in own) / len(own) ** 0.5 for stem in vocabulary] for own in held]
        )
        likeness = vectors @ vectors.T + _WORDING * wording @ wording.T + np.eye(len(lines))
        weights = np.linalg.solve(likeness, signs - signs.mean())
        by_term = (_WORDING * weights @ wording).tolist()
        return cls(weights @ vectors, dict(zip(vocabulary, by_term, strict=True)))

    def of_wording(self, stems: frozenset[str]) -> float:
        return math.fsum(self.term_weights.get(s, 0.0) for s in stems) / math.sqrt(len(stems) or 1)


_by_assembly: WeakKeyDictionary[object, _Ridge] = WeakKeyDictionary()


def outcome_scores(texts: Sequence[str], run: Run) -> Floats:
    """From about -1 to 1."""
    if not texts:
        return np.zeros(0, dtype=np.float32)
    if run.assembly not in _by_assembly:
        counted = run.counts.copy()  # A result must not show that its topic came first.
        _by_assembly[run.assembly] = _Ridge.fitted(run)
        run.counts &= counted
    ridge = _by_assembly[run.assembly]
    by_wording = [ridge.of_wording(terms(text)) for text in texts]
    return np.asarray(run.embed(texts) @ ridge.direction + by_wording, dtype=np.float32)
