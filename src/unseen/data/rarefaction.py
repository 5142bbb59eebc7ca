"""The accumulation curve averaged over every order of the units, exactly."""

from __future__ import annotations

import numpy as np

from unseen._rising import log_rising_ratio
from unseen._types import Array, Real
from unseen._validate import whole
from unseen.data.spectrum import Spectrum, arrays


def log_missed(n: Real, r: Real, units: Real) -> Array:
    """`log(C(n - r, units) / C(n, units))`: that a subset misses a feature of `r` in `n` units."""
    low = n - r - units + 1
    ratio = log_rising_ratio(np.maximum(low, 1), n - r + 1, r, gap=-units)
    return np.where(low >= 1, ratio, -np.inf)


def rarefy(data: Spectrum, units: Array) -> Array:
    """The mean number of features in a random subset of each size, up to `n_units`."""
    r, f = arrays(data)
    blocks = np.array_split(units, units.size * r.size // 100_000 + 1)
    return np.concatenate([-np.expm1(log_missed(data.n_units, r, b[:, None])) @ f for b in blocks])


def curve_sizes(n_units: int, up_to: int | None, points: int) -> Array:
    """About `points` sizes from 1 to `up_to`, `n_units` among them, dense where curves bend."""
    last = 3 * n_units if up_to is None else whole("up_to", up_to, least=1)
    if last <= whole("points", points, least=4, most=100_000):
        return np.arange(1.0, last + 1)
    spread = np.linspace(0, 1, points if last <= n_units else points // 2) ** 2
    behind = 1 + (min(n_units, last) - 1) * spread
    ahead = n_units + (last - n_units) * np.linspace(0, 1, points - spread.size + 1)[1:] ** 1.5
    return np.unique(np.round(np.append(behind, ahead)))
