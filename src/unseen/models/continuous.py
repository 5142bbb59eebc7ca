"""Laws of continuous quantities: the mass, the alpha-diversity and the parameters."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc, gammaincinv, gammaln, xlogy

from unseen._types import Array
from unseen.models.distribution import Distribution, mixture_moments


@dataclass(frozen=True, repr=False, eq=False)
class _Mixture(Distribution):
    weights: Array
    means: Array

    def mean(self) -> float:
        return float(self.weights @ self.means)

    def _ppf(self, q: Array) -> Array:
        each = self._component_ppf(q[:, None])
        low, high = each.min(axis=1), each.max(axis=1)
        low = np.where((q == 1) | (low == high), high, low)
        for _ in range(80):
            # Halving the logarithm too copes with components that are decades apart.
            middle = np.where(
                low > 0, np.sqrt(np.abs(low)) * np.sqrt(np.abs(high)), (low + high) / 2
            )
            reached = self._cdf(middle) >= q
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
            if np.allclose(low, high, rtol=1e-12, atol=0):
                break
        return np.asarray(np.clip(high, each.min(axis=1), each.max(axis=1)))

    @abstractmethod
    def _component_ppf(self, q: Array) -> Array: ...

    def _pick(self, size: int, rng: np.random.Generator) -> np.typing.NDArray[np.int64]:
        return rng.choice(self.weights.size, size, p=self.weights)


@dataclass(frozen=True, repr=False, eq=False)
class Gammas(_Mixture):
    """A mixture of gamma laws."""

    shapes: Array

    def var(self) -> float:
        return mixture_moments(self.weights, self.means, self.means**2 / self.shapes)[1]

    def _cdf(self, x: Array) -> Array:
        scaled = np.maximum(x, 0)[:, None] * self.shapes / self.means
        return np.asarray(np.minimum(gammainc(self.shapes, scaled) @ self.weights, 1))

    def _pdf(self, x: Array) -> Array:
        inside, rate = (x > 0) & np.isfinite(x), self.shapes / self.means
        scaled = np.where(inside, x, 1)[:, None] * rate
        density = rate * np.exp(xlogy(self.shapes - 1, scaled) - scaled - gammaln(self.shapes))
        return np.where(inside, density @ self.weights, 0)

    def _component_ppf(self, q: Array) -> Array:
        return np.asarray(gammaincinv(self.shapes, q) * self.means / self.shapes)

    def _draw(self, size: int, rng: np.random.Generator) -> Array:
        i = self._pick(size, rng)
        return rng.gamma(self.shapes[i], self.means[i] / self.shapes[i])


@dataclass(frozen=True, repr=False, eq=False)
class Cells(_Mixture):
    """Quadrature nodes or draws, each spread evenly over its cell. A width of 0 is a point."""

    widths: Array

    def var(self) -> float:
        return mixture_moments(self.weights, self.means, np.zeros(1))[1]

    def _position(self, x: Array) -> Array:
        offset = x[:, None] - self.means
        spread = offset / np.where(self.widths > 0, self.widths, 1) + 0.5
        return np.where(self.widths > 0, spread, offset >= 0)

    def _cdf(self, x: Array) -> Array:
        return np.asarray(np.minimum(np.clip(self._position(x), 0, 1) @ self.weights, 1))

    def _pdf(self, x: Array) -> Array:
        # Cells overlap unevenly, so the density is a slope over a fifth of the middle half.
        lower, upper = self.interval(0.5)
        step = (upper - lower) / 10
        if step == 0:
            return np.where(x == lower, np.inf, 0)
        return np.asarray((self._cdf(x + step) - self._cdf(x - step)) / (2 * step))

    def _component_ppf(self, q: Array) -> Array:
        return self.means + (q - 0.5) * self.widths

    def _draw(self, size: int, rng: np.random.Generator) -> Array:
        i = self._pick(size, rng)
        return self.means[i] + rng.uniform(-0.5, 0.5, size) * self.widths[i]
