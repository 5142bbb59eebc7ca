"""A count that cannot pass a limit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from unseen._types import Array
from unseen.models.counts import Counts


@dataclass(frozen=True, repr=False, eq=False)
class Capped(Counts):
    """`offset` plus the lesser of the mixture and `most`."""

    most: float = 0

    def mean(self) -> float:
        return self.offset + self._falling_moment(1)

    def var(self) -> float:
        if self._component_tail(np.array(self.most), upper=True) @ self.weights < 1e-12:
            return super().var()
        mean = self._falling_moment(1)
        return max(self._falling_moment(2) + mean - mean**2, 0)

    def _falling_moment(self, order: int) -> float:
        """`E[X]` or `E[X (X - 1)]`. Weighting by the count adds 1 to a component's size."""
        below = Counts(self.weights, self.means * (1 + order / self.sizes), self.sizes + order)
        whole = self.means**order * (1 + (order - 1) / self.sizes)
        inside = below._component_tail(np.array(max(self.most - order, 0)), upper=False)
        beyond = self._component_tail(np.array(self.most), upper=True)
        at_most = self.most * (self.most - 1) ** (order - 1)
        return float(self.weights @ (whole * inside * (self.most >= order) + at_most * beyond))

    def _tail(self, x: Array, *, upper: bool) -> Array:
        return np.where(x >= self.offset + self.most, not upper, super()._tail(x, upper=upper))

    def _logpmf(self, k: Array) -> Array:
        top = self.offset + self.most
        with np.errstate(divide="ignore"):
            rest = np.log(super()._tail(np.array([top - 1.0]), upper=True))
        return np.where(k < top, super()._logpmf(k), np.where(k == top, rest, -np.inf))

    def _ppf(self, q: Array) -> Array:
        return np.asarray(np.minimum(super()._ppf(q), self.offset + self.most))

    def _draw(self, size: int, rng: np.random.Generator) -> Any:
        return np.minimum(super()._draw(size, rng), int(self.offset + self.most))


def capped(law: Counts, most: float) -> Capped:
    """A finite law, with all that lies above `most` moved down to it."""
    return Capped(law.weights, law.means, law.sizes, offset=law.offset, most=most)
