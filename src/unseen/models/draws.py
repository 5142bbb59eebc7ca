"""The law of a quantity that is known by simulation."""

from __future__ import annotations

from typing import Any

import numpy as np

from unseen._types import Array
from unseen.models.distribution import Distribution

DRAWS = 4096
_SURPLUS = 15


class Draws(Distribution):
    """Equally likely values. Integers make it a count, which has a `pmf`."""

    def __init__(self, values: Array) -> None:
        self._values = np.sort(values)
        self._counts = values.dtype.kind == "i"

    def mean(self) -> float:
        return float(self._values.mean())

    def var(self) -> float:
        return float(self._values.var())

    def _scalar(self, value: float) -> float:
        return int(value) if self._counts else float(value)

    def _cdf(self, x: Array) -> Array:
        return np.searchsorted(self._values, x, "right") / self._values.size

    def _ppf(self, q: Array) -> Array:
        # The margin keeps a level such as (1 - 0.95) / 2 from rounding up past its own rank.
        ranks = np.ceil(q * self._values.size - 1e-9).astype(int) - 1
        return np.asarray(self._values[np.maximum(ranks, 0)], float)

    def _logpmf(self, k: Array) -> Array:
        if not self._counts:
            return super()._logpmf(k)
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(self._cdf(k) - self._cdf(np.nextafter(k, -np.inf))))

    def _pdf(self, x: Array) -> Array:
        return super()._pdf(x) if self._counts else self._slope(x)

    def _slope(self, x: Array) -> Array:
        """The slope of the cdf over a fifth of the middle half."""
        lower, upper = self.interval(0.5)
        step = (upper - lower) / 10
        if step == 0:
            return np.where(x == lower, np.inf, 0)
        return np.asarray((self._cdf(x + step) - self._cdf(x - step)) / (2 * step))

    def _draw(self, size: int, rng: np.random.Generator) -> Any:
        return rng.choice(self._values, size)


def rising_counts(law: Distribution, rng: np.random.Generator, size: int = DRAWS) -> Array:
    """`size` counts that stand evenly through a law, so that they keep its quantiles closely."""
    draws = np.sort(law.rvs(size * _SURPLUS, rng=rng))[_SURPLUS // 2 :: _SURPLUS]
    return np.asarray(np.minimum(draws, 1e18), np.int64)


def scattered(mean: Array, most: Array | int, rng: np.random.Generator) -> Array:
    """Binomial counts up to `most`."""
    return np.asarray(rng.binomial(most, np.clip(mean / np.maximum(most, 1), 0, 1)))
