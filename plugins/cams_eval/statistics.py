"""The paired bootstrap over topics, and Holm's correction."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import frozen

Parts = Any
"""An array or list with a (part, whole) for each topic, in one order for every system."""


@frozen
class Estimate:
    value: float
    low: float
    high: float
    """The ends of the 95% percentile interval."""


def _ratio(parts: Parts, weights: Any) -> Any:
    totals = weights @ np.asarray(parts, dtype=float)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(totals[..., 1] > 0, totals[..., 0] / totals[..., 1], np.nan)


def _estimate(values: Any) -> Estimate | None:
    if np.isnan(values[0]) or np.isnan(values[1:]).all():
        return None
    return Estimate(float(values[0]), *map(float, np.nanpercentile(values[1:], [2.5, 97.5])))


class Bootstrap:
    """Every system is scored on the same resamples of the topics, which is what pairs them."""

    def __init__(self, topics: int, resamples: int = 1000, seed: int = 0) -> None:
        drawn = np.random.default_rng(seed).multinomial(topics, [1 / topics] * topics, resamples)
        self._weights = np.vstack([np.ones(topics), drawn])

    def estimate(self, parts: Parts) -> Estimate | None:
        """`None` if no topic counts towards it."""
        return _estimate(_ratio(parts, self._weights))

    def difference(self, parts: Parts, other: Parts) -> tuple[Estimate, float] | None:
        """`parts` less `other`, with its two-sided p-value.

        The p-value is Student's, from the bootstrap's standard error. One that counted resamples
        could not fall below 0.002, so no test would survive correction in a family of over 25.
        """
        from scipy.stats import t

        values = _ratio(parts, self._weights) - _ratio(other, self._weights)
        if (estimate := _estimate(values)) is None:
            return None
        topics = sum(a[1] > 0 or b[1] > 0 for a, b in zip(parts, other, strict=True))
        if topics < 2 or abs(estimate.value) < 1e-12:
            return estimate, 1.0
        error = max(np.nanstd(values[1:]) * np.sqrt(topics / (topics - 1)), 1e-12)
        return estimate, float(2 * t.sf(abs(estimate.value) / error, topics - 1))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm-Bonferroni adjusted p-values, in the order given."""
    adjusted, highest = [1.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - rank) * p_values[index])
        adjusted[index] = min(highest, 1.0)
    return adjusted
