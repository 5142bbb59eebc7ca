"""A count of features, as the length that they add up to."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from unseen._types import Array
from unseen.models.counts import Counts
from unseen.models.distribution import Distribution


@dataclass(frozen=True, repr=False, eq=False)
class Stretched(Distribution):
    """`start` plus `length` times the count, each value of which but 0 is spread over its step."""

    count: Counts
    length: float
    start: float

    @classmethod
    def of(cls, law: Counts, length: float) -> Stretched:
        return cls(replace(law, offset=0), length, law.offset * length)

    def mean(self) -> float:
        return self.start + self.length * self.count.mean()

    def var(self) -> float:
        return float(self.length**2 * (self.count.var() + self.count.sf(0) / 12))

    def _steps(self, x: Array) -> tuple[Array, Array]:
        """The nearest count, and how far through its step `x` is."""
        place = np.minimum((x - self.start) / self.length, 1e300) + 0.5
        nearest = np.where(place < 0.5 - 1e-9, -1, np.floor(place))
        return nearest, np.where(nearest > 0, place - nearest, 1)

    def _cdf(self, x: Array) -> Array:
        nearest, part = self._steps(x)
        return np.asarray(self.count.cdf(nearest) - (1 - part) * self.count.pmf(nearest))

    def _pdf(self, x: Array) -> Array:
        nearest, _ = self._steps(x)
        return np.asarray(self.count.pmf(nearest) * (nearest > 0) / self.length)

    def _ppf(self, q: Array) -> Array:
        k = self.count.ppf(q)
        inside = np.where(np.isfinite(k), k, 0)
        below, upto = self.count.cdf([inside - 1, inside])
        part = np.clip((q - below) / np.maximum(upto - below, 1e-300), 0, 1)
        return np.asarray(self.start + self.length * (k + (inside > 0) * (part - 0.5)))

    def _draw(self, size: int, rng: np.random.Generator) -> Array:
        k = self.count.rvs(size, rng=rng)
        return np.asarray(self.start + self.length * (k + (k > 0) * rng.uniform(-0.5, 0.5, size)))
