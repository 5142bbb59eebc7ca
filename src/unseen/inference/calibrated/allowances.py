"""How far a real count strays from the model's: clumps, outsize units and misfit.

A count is Poisson about its mean times two factors. One is lognormal with mean 1. The other is
what outsize units add to the effort, passed through the accumulation curve.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import exprel

from unseen._types import Array, Real
from unseen.models.counts import Counts

FARTHEST = 1000  # The misfit stops growing at this multiple of the effort.
_RAREST = 2.0**-8  # The giants' tail is cut off at this probability.
_TAILS = np.geomspace(0.5, _RAREST, 12)
_GIANT_EDGES = np.array([1, *_TAILS, _RAREST])
_GIANT_WEIGHTS = -np.diff([1, *_TAILS, 0])
# Gauss-Hermite nodes carry this share of the lognormal's variance, and gamma laws fill the gaps.
_IN_NODES = 0.7
_NORMAL_NODES, _NORMAL_WEIGHTS = np.polynomial.hermite_e.hermegauss(5)
_NORMAL_WEIGHTS /= _NORMAL_WEIGHTS.sum()


@dataclass(frozen=True, kw_only=True)
class Allowances:
    """`ahead` is everywhere the further effort as a multiple of that surveyed.

    Attributes:
        dispersion: The variance of a count over that of independent features, as measured.
        excess: Clumps add this multiple of a count's mean to its variance.
        giants: The further effort is over `1 + x` times its due with chance `1 / (2 + x / giants)`.
        drift: The model's relative error for each unit of `log(1 + ahead)`.
        bias: Its relative error at any effort, if clumped individuals were fitted as independent.
    """

    dispersion: float
    excess: float
    giants: float
    drift: float
    bias: float = 0

    def model_error(self, ahead: float, growth: Real = 0.0) -> Array:
        """Where the curve levels off (`growth < 0`), so does the error of extending it."""
        reach = _gain(min(ahead, FARTHEST), np.minimum(growth, 0))
        return np.asarray(np.hypot(self.drift * reach, self.bias))

    def widen(self, law: Counts, growth: Array, ahead: float) -> Counts:
        """The law with the allowances. Each component's yield grows as `effort^growth`."""
        if not law.weights.size:
            return law
        group = law.groups()
        pooled = law.pooled(group)
        weights, means = pooled.weights[:, None], pooled.means[:, None]
        growth = np.bincount(group, law.weights * growth) / pooled.weights
        spread = self._spread(pooled, growth, ahead)[:, None]
        if self.giants and 0 < ahead < math.inf:
            edges = np.log(self._surge(_GIANT_EDGES, growth[:, None], ahead))
            weights = weights * _GIANT_WEIGHTS
            means = means * np.exp((edges[:, 1:] + edges[:, :-1]) / 2)
            spread = spread + np.diff(edges) ** 2 / 4  # Enough for neighbouring steps to blend.
        nodes = np.exp(np.sqrt(_IN_NODES * np.log1p(spread))[..., None] * _NORMAL_NODES)
        nodes /= (nodes @ _NORMAL_WEIGHTS)[..., None]
        left = (1 + spread) / (nodes**2 @ _NORMAL_WEIGHTS) - 1
        return replace(
            law,
            weights=(weights[..., None] * _NORMAL_WEIGHTS).ravel(),
            means=(means[..., None] * nodes).ravel(),
            sizes=np.repeat(1 / np.maximum(left.ravel(), 1e-30), _NORMAL_NODES.size),
        )

    def draw(self, law: Counts, growth: Array, ahead: float, rng: np.random.Generator) -> Array:
        """A draw from each component of the law, with the allowances."""
        variance = np.log1p(self._spread(law, growth, ahead))
        means = law.means * rng.lognormal(-variance / 2, np.sqrt(variance))
        if 0 < ahead < math.inf:
            means *= self._surge(np.maximum(rng.random(means.size), _RAREST), growth, ahead)
        return replace(law, means=means, sizes=np.full(means.size, np.inf)).draw_each(rng)

    def _spread(self, law: Counts, growth: Array, ahead: float) -> Array:
        """The lognormal's squared coefficient of variation, with the uncertainty of the mass."""
        clumps = self.excess / np.maximum(law.means, 1e-6)
        return np.asarray(1 / law.sizes + clumps + self.model_error(ahead, growth) ** 2)

    def _surge(self, tail: Array, growth: Array, ahead: float) -> Array:
        """The factor on the new features that giants exceed with probability `tail`."""
        effort = ahead * (1 + self.giants * np.maximum(1 / tail - 2, 0))
        return np.asarray(_gain(effort, growth) / _gain(ahead, growth))


def _gain(ahead: Real, growth: Real) -> Array:
    """`((1 + ahead)^growth - 1) / growth`: new features, if their total grows by this power."""
    return np.asarray(np.log1p(ahead) * exprel(growth * np.log1p(ahead)))
