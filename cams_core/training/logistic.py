"""Logistic models over named features: scored, fitted, and stored as JSON."""

import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path

from attrs import asdict, frozen

from cams_core.data.errors import ConfigError
from cams_core.runtime.run import Run

Row = dict[str, float]
Example = tuple[Row, bool]

_FILE = "weights.json"
_FORMAT_VERSION = 2
_PRIOR_STRENGTH = 3.0


def sigmoid(logit: float) -> float:
    return 0.5 + 0.5 * math.tanh(logit / 2)


@frozen
class Logistic:
    bias: float
    weights: Mapping[str, float]

    def __call__(self, row: Row) -> float:
        return sigmoid(self.bias + sum(weight * row[name] for name, weight in self.weights.items()))

    def refitted(self, examples: Sequence[Example]) -> "Logistic":
        """A ridge fit that is drawn to these weights, so that a few examples do no harm."""
        import numpy as np
        from scipy.optimize import minimize

        if not examples:
            return self
        table = np.array([[1.0, *(row[name] for name in self.weights)] for row, _ in examples])
        labels = np.array([label for _, label in examples], dtype=float)
        prior = np.array([self.bias, *self.weights.values()])
        pull = _PRIOR_STRENGTH * table.var(axis=0).clip(min=0.01)

        def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
            logits, moved = table @ weights, weights - prior
            misfit = np.logaddexp(0, logits).sum() - labels @ logits
            errors = 0.5 + 0.5 * np.tanh(logits / 2) - labels
            return misfit + pull @ moved**2 / 2, table.T @ errors + pull * moved

        bias, *weights = minimize(loss, prior, jac=True).x.round(3).tolist()
        return Logistic(bias, dict(zip(self.weights, weights, strict=True)))


def save(model: Logistic, directory: Path) -> None:
    text = json.dumps({"format_version": _FORMAT_VERSION, "model": asdict(model)}, indent=2)
    (directory / _FILE).write_text(text + "\n", encoding="utf-8")


def _parse(text: str) -> Logistic:
    stored = json.loads(text)
    if stored["format_version"] > _FORMAT_VERSION:
        raise ConfigError("A learned model needs a newer CAMS. Upgrade, or run `cams train` again.")
    model = stored["model"]
    return Logistic(float(model["bias"]), {k: float(w) for k, w in model["weights"].items()})


def fitted_or(untrained: Logistic, name: str, run: Run) -> Logistic:
    """The user's model `name`, or `untrained` if there is none with today's features."""
    fitted = run.fitted(name, features=untrained.weights)
    if fitted is None:
        return untrained
    model = fitted.load(_FILE, _parse)
    fitted.require_features(model.weights, untrained.weights)
    return model
