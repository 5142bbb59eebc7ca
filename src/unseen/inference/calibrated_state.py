"""What the default fit knows: the weighted points, and the allowances that real surveys need."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from unseen._rising import Array
from unseen.errors import ParameterError
from unseen.models.counts import Counts
from unseen.models.state import State


@dataclass(frozen=True, eq=False, kw_only=True)
class CalibratedState(State):
    """Each point comes from a fit to the frequencies up to its entry in `windows`."""

    windows: Array
    clumping: float
    drift: float

    @property
    def window(self) -> int:
        return int(self.windows.max())

    @property
    def dispersion(self) -> float:
        return self.clumping

    def count(self, log_factor: Array, *, ahead: float = 0) -> Counts:
        return self.exact_count(log_factor, ahead=ahead).merged()

    def exact_count(self, log_factor: Array, *, ahead: float) -> Counts:
        law = super().exact_count(log_factor, ahead=ahead)
        # The variance gains (dispersion - 1) * mean + (model_error * mean)^2.
        excess = (self.dispersion - 1) / np.maximum(law.means, 1e-100)
        return replace(law, sizes=1 / (1 / law.sizes + excess + self.model_error(ahead) ** 2))

    def model_error(self, ahead: float) -> float:
        return self.drift * (1 - self.n / max(self.n + ahead, 1)) ** 2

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
