"""The paired bootstrap over topics, and Holm's correction."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import t

Parts = Any
"""A (part, whole) for each topic, in one order for every system."""


class Estimate(NamedTuple):
    """A value, and the ends of its 95% percentile interval."""

    value: float
    low: float
    high: float


def _estimate(values: Any) -> Estimate:
    return Estimate(float(values[0]), *map(float, np.nanpercentile(values, [2.5, 97.5])))


class Bootstrap:
    """Every system is scored on the same resamples of the topics, which is what pairs them."""

    def __init__(self, topics: int, resamples: int = 1000, seed: int = 0) -> None:
        drawn = np.random.default_rng(seed).multinomial(topics, [1 / topics] * topics, resamples)
        self._weights = np.vstack([np.ones(topics), drawn])

    def _ratios(self, parts: Parts) -> Any:
        part, whole = (self._weights @ np.asarray(parts, dtype=float)).T
        return part / np.where(whole > 0, whole, np.nan)

    def estimate(self, parts: Parts) -> Estimate | None:
        """`None` if no topic counts towards it."""
        return _estimate(self._ratios(parts)) if any(whole for _, whole in parts) else None

    def difference(self, parts: Parts, other: Parts) -> tuple[Estimate, float]:
        """`parts` less `other`, with its two-sided p-value.

        The p-value is Student's, from the bootstrap's standard error. One that counted resamples
        could not fall below 0.002, so no test would survive correction in a family of over 25.
        """
        values = self._ratios(parts) - self._ratios(other)
        topics = sum(a[1] > 0 or b[1] > 0 for a, b in zip(parts, other, strict=True))
        if topics < 2 or abs(values[0]) < 1e-12:
            return _estimate(values), 1.0
        error = max(np.nanstd(values) * np.sqrt(topics / (topics - 1)), 1e-12)
        return _estimate(values), float(2 * t.sf(abs(values[0]) / error, topics - 1))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm-Bonferroni adjusted p-values, in the order given."""
    stepped = np.maximum.accumulate(np.sort(p_values) * np.arange(len(p_values), 0, -1))
    return list(map(float, stepped.clip(max=1)[np.argsort(np.argsort(p_values))]))
