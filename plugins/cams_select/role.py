"""How much a sentence reads like a ruling, finding, duty or decision, whatever its subject."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from cams_core import Run
from cams_core.language import terms
from cams_core.protocols import Floats

_EXAMPLES = Path(__file__).with_name("examples.txt")
_WORDING = 1.5
"""The weight of shared words, beside the cosine."""


def _likeness(texts: Sequence[str], examples: Sequence[str], run: Run) -> Floats:
    known = [terms(example) for example in examples]
    shared = [
        [len(own & other) / (max(len(own), 1) * len(other)) ** 0.5 for other in known]
        for own in map(terms, texts)
    ]
    return np.asarray(run.embed(texts) @ run.embed(examples).T + _WORDING * np.array(shared))


def outcome_scores(texts: Sequence[str], run: Run) -> Floats:
    """From about -1 to 1. A ridge regression, solved on the spot so that any embedder serves."""
    if not texts:
        return np.zeros(0, dtype=np.float32)
    lines = [line for line in _EXAMPLES.read_text("utf-8").splitlines() if line[0] in "+-"]
    examples = [line[2:] for line in lines]
    signs = np.array([1.0 if line[0] == "+" else -1.0 for line in lines])
    likeness = _likeness(examples, examples, run) + np.eye(len(lines))
    weights = np.linalg.solve(likeness, signs - signs.mean())
    return np.asarray(_likeness(texts, examples, run) @ weights, dtype=np.float32)
