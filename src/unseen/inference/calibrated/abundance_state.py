"""What the default fit knows of counts of individuals, beyond what it knows of any units."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from unseen._types import Array, Real
from unseen.inference.calibrated.bend import Bends
from unseen.inference.calibrated.state import CalibratedState
from unseen.models.capped import capped
from unseen.models.counts import Binomials, Counts, counts
from unseen.models.state import State

_FEW = 10


@dataclass(frozen=True, eq=False, kw_only=True)
class AbundanceState(CalibratedState):
    """Units that are individuals, each of which brings one new feature at most."""

    def new_features(self, m: float, *, after: int = 0) -> Counts:
        return self._among(m, self.log_gain(m, after=after), m + after)

    def with_seen(self, log_gain: Array, ahead: float) -> Counts:
        if self.singletons == "distrusted" or ahead == math.inf:
            return super().with_seen(log_gain, ahead)
        return replace(self._among(ahead, log_gain, ahead), offset=self.k)

    def _among(self, m: float, log_gain: Array, ahead: float) -> Counts:
        """Poisson's law is an approximation, which needs more than a few individuals."""
        m = math.ceil(m)
        if not 0 < m <= _FEW:
            return capped(self.count(log_gain, ahead=ahead), m)
        law = self._bare(log_gain, ahead)[0].merged()
        return counts(Binomials, law.weights, np.minimum(law.means, m), m)


@dataclass(frozen=True, eq=False, kw_only=True)
class ClumpedState(AbundanceState):
    """Points fitted to the presences of a pooled table. `unclumped` describes its abundances."""

    unclumped: CalibratedState

    @property
    def window(self) -> int:
        return self.unclumped.window

    def fitted(self) -> State:
        return self.unclumped.fitted()


@dataclass(frozen=True, eq=False, kw_only=True)
class BentState(AbundanceState):
    """Each point is bent by its entry of `rows` in `bends`."""

    bends: Bends
    rows: Array

    def log_gain(self, m: Real, *, after: float = 0) -> Array:
        bend = self.bends.on_new(m / self.n, after / self.n)
        return super().log_gain(m, after=after) + bend[..., self.rows]

    def log_remaining(self) -> Array:
        return super().log_remaining() + self.bends.on_new(math.inf, 0)[self.rows]

    def log_d(self, r: Real) -> Array:
        return super().log_d(r) + self.bends.on_seen(r)[..., self.rows]

    def model_error(self, ahead: float) -> float:
        return math.sqrt(super().model_error(ahead) ** 2 + self.weights @ self._variances(ahead))

    def _bare(self, log_factor: Array, ahead: float) -> tuple[Counts, Array]:
        law, growth = super()._bare(log_factor, ahead)
        variances = self._variances(ahead)[log_factor < math.inf]
        # The fit gives the median of a lognormal factor, and the law wants its mean.
        means, spread = law.means * np.exp(variances / 2), 1 / law.sizes + np.expm1(variances)
        return replace(law, means=means, sizes=1 / spread), growth

    def _variances(self, ahead: float) -> Array:
        return np.asarray(np.minimum(self.bends.variances(ahead / self.n), 4)[self.rows])
