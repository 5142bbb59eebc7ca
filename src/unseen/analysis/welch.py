"""Welch's comparison of means, where the members of a group may also share an error."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc, stdtr, stdtrit

from unseen._types import Array


class Mean(NamedTuple):
    """`doubt` is the sum of each estimated variance's square over its degrees of freedom."""

    value: float
    variance: float
    doubt: float

    @classmethod
    def of(cls, values: Array, shared_error: float = 0) -> Mean:
        own = float(values.var(ddof=1)) / values.size
        return cls(float(values.mean()), own + shared_error**2, own**2 / (values.size - 1))

    def less(self, other: Mean) -> Mean:
        return Mean(
            self.value - other.value, self.variance + other.variance, self.doubt + other.doubt
        )

    @property
    def freedom(self) -> float:
        """Satterthwaite's degrees of freedom."""
        return min(self.variance**2 / self.doubt, 1e9) if self.doubt else 1e9

    def interval(self, level: float) -> tuple[float, float]:
        half = float(stdtrit(self.freedom, (1 + level) / 2)) * math.sqrt(self.variance)
        return self.value - half, self.value + half

    def p_value(self) -> float:
        """Of the hypothesis that it is 0."""
        return 2 * float(stdtr(self.freedom, -abs(self.value) / math.sqrt(self.variance)))


def p_value(means: Sequence[Mean]) -> float:
    """That all are equal (Welch 1951)."""
    values, weights, freedom = np.array([(m.value, 1 / m.variance, m.freedom) for m in means]).T
    k, shares = len(means), weights / weights.sum()
    spread = np.sum((1 - shares) ** 2 / freedom) / (k**2 - 1)
    statistic = weights @ (values - shares @ values) ** 2 / (k - 1) / (1 + 2 * (k - 2) * spread)
    return float(fdtrc(k - 1, 1 / (3 * spread), statistic))


def holm(p_values: Sequence[float]) -> list[float]:
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(order.size, 0, -1))
    return list(np.minimum(adjusted, 1).tolist())
