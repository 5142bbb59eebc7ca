"""What the default fit knows: the weighted points, and the allowances that real surveys need."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from unseen._types import Array
from unseen.data import as_spectrum
from unseen.errors import ParameterError
from unseen.inference.calibrated.allowances import FARTHEST, Allowances
from unseen.inference.calibrated.singletons import are_gone
from unseen.models.capped import capped
from unseen.models.counts import Counts
from unseen.models.state import State

_ALL_BUT_SURE = 0.9999


@dataclass(frozen=True, eq=False, kw_only=True)
class CalibratedState(State):
    """Each point comes from a fit to the frequencies up to its entry in `windows`."""

    windows: Array
    allowances: Allowances
    singletons: str

    @property
    def window(self) -> int:
        return int(self.windows.max())

    @property
    def dispersion(self) -> float:
        return self.allowances.dispersion

    def count(self, log_factor: Array, *, ahead: float = 0) -> Counts:
        return self.exact_count(log_factor, ahead=ahead).merged()

    def exact_count(self, log_factor: Array, *, ahead: float) -> Counts:
        law, growth = self._bare(log_factor, ahead)
        return self.allowances.widen(law, growth, ahead / self.n)

    def draw_counts(self, log_factor: Array, *, ahead: float, rng: np.random.Generator) -> Array:
        law, growth = self._bare(log_factor, ahead)
        return self.allowances.draw(law, growth, ahead / self.n, rng)

    def model_error(self, ahead: float) -> float:
        return float(self.allowances.model_error(ahead / self.n))

    def with_seen(self, log_gain: Array, ahead: float) -> Counts:
        """Distrusted singletons give way to the real ones that the other frequencies imply."""
        if self.singletons != "distrusted":
            return super().with_seen(log_gain, ahead)
        assert self.data is not None
        log_both = np.logaddexp(self.log_d(1.0), log_gain)
        # Giants to come add only to the part of the count that is to come.
        to_come = self.weights @ -np.expm1(self.log_d(1.0) - log_both)
        allowances = replace(self.allowances, giants=self.allowances.giants * to_come)
        law = replace(self, allowances=allowances).count(log_both, ahead=ahead)
        law = replace(law, offset=self.k - self.data.n_singletons)
        if ahead > self.n or are_gone(as_spectrum(self.data)):
            return law
        # Errors only add, so at most every singleton is real. Far ahead that limit is out of reach.
        new = self.new_features(ahead).ppf(_ALL_BUT_SURE) if ahead else 0
        return capped(law, self.data.n_singletons + new)

    def beta(self, r: Array) -> tuple[Array, Array]:
        """A fit to the rare features says nothing of those past its window: Jeffreys' prior."""
        inside, (hits, misses) = r <= self.windows[:, None], super().beta(r)
        return np.where(inside, hits, r + 0.5), np.where(inside, misses, self.n - r + 0.5)

    def whole_spectrum(self, quantity: str) -> State:
        raise ParameterError(
            f"the default fit describes only the rare features, and so not {quantity}. "
            'Fit one of the paper\'s models, such as model="gamma-ibp"'
        )

    def fitted(self) -> State:
        return self.at(np.flatnonzero(self.windows == self.window))

    def _bare(self, log_factor: Array, ahead: float) -> tuple[Counts, Array]:
        """The model's own law, and at each of its points the power by which features grow."""
        law = super().exact_count(log_factor, ahead=ahead)
        if not ahead:
            return law, np.zeros_like(law.means)
        ahead = min(ahead, FARTHEST * self.n)
        slowing = np.log1p(ahead / (self.n + self.s)) / math.log1p(ahead / self.n)
        return law, (1 - (1 - self.alpha) * slowing)[log_factor < math.inf]
