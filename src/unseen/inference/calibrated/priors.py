"""The default analysis's prior on `x = log(1 - alpha)` and `y = log s`."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from unseen._types import Array
from unseen.data import Spectrum
from unseen.data.spectrum import arrays


class Prior(NamedTuple):
    """Cauchy on `x`, whose tails let very even communities through, and Student's t_3 on `y - x`.

    `y - x` is the log odds against a feature's recurring, and `turnover` is its centre. Where
    `alpha > 0`, a normal factor of spread `taper` thins the Cauchy's tail.
    """

    centre: float
    scale: float
    turnover: float
    taper: float = math.inf

    def log_density(self, x: Array, y: Array) -> Array:
        evenness = np.log1p(((x - self.centre) / self.scale) ** 2)
        odds = 2 * np.log1p((y - (x + self.turnover)) ** 2 / (3 * 1.5**2))
        return np.asarray(-evenness - (np.minimum(x, 0) / self.taper) ** 2 / 2 - odds)


OF_PRESENCES = Prior(centre=0.35, scale=0.3, turnover=1.25)
_TAPER = 0.7


def of_individuals(data: Spectrum) -> Prior:
    """No odds are usual for one individual, so they centre on those against two matching."""
    r, f = arrays(data)
    turnover = math.log(data.n_units**2 / (f @ (r * (r - 1)) + 1))
    return Prior(centre=0.1, scale=0.25, turnover=turnover, taper=_TAPER)
