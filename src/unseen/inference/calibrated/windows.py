"""The posterior of `alpha` and `s` from a window of low frequencies, and how well it fits."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, xlogy

from unseen._rising import Array
from unseen.data import Spectrum
from unseen.inference.calibrated import lattice
from unseen.inference.common.quadrature import Grid, LogDensity, integrate

MISFIT = 0.01

_X = (-12.0, 12.0)  # log(1 - alpha)
_Y = (-14.0, 30.0)  # log s
_ORDERS = (8, 12, 18, 27, 40, 60)
_TOLERANCE = 0.02


@dataclass(frozen=True)
class Window:
    """A fit to the features of frequency `lowest` to `width`.

    `log_total` is the log of their `d_r` summed, over that of the lowest, at each node. `expected`
    is the spectrum of the likeliest node, and `tangents` the directions in which its logarithm
    moves with the three parameters.
    """

    lowest: int
    width: int
    grid: Grid
    log_total: Array
    observed: Array
    expected: Array
    tangents: Array
    deviance: float
    freedom: int

    @property
    def n_features(self) -> float:
        return float(self.observed.sum())

    def misfits(self, dispersion: float) -> bool:
        return self.freedom > 0 and chdtrc(self.freedom, self.deviance / dispersion) < MISFIT

    def relative_misfit(self, dispersion: float) -> float:
        """The root mean square of `observed / expected - 1` that chance does not explain."""
        if self.freedom <= 0:
            return 0.0
        excess = max(self.deviance - dispersion * self.freedom, 0)
        return math.sqrt(excess / max(self.n_features, 1))

    def shortfall(self, dispersion: float) -> float:
        """The standard errors by which the lowest count falls short of the fit: a score test."""
        root = np.sqrt(self.expected + 1e-9)
        basis, first = self.tangents * root[:, None], np.eye(1, root.size)[0]
        free = first - basis @ np.linalg.lstsq(basis, first, rcond=1e-10)[0]
        residuals = (self.expected - self.observed) / root
        return float(free @ residuals / math.sqrt(dispersion * (free @ free + 1e-9)))


def fit_window(
    data: Spectrum, lowest: int, width: int, temperature: float, log_prior: LogDensity
) -> Window:
    """Counts are multinomial, as `d_r`. The prior is of `log(1 - alpha), log s`."""
    n, r = data.n_units, np.arange(float(lowest), width)
    f = np.array([data.counts.get(i, 0) for i in range(lowest, width + 1)], float)
    seen = f.sum()

    def shape(x: Array, y: Array) -> tuple[Array, Array, Array]:
        """`log(d_r / d_lowest)` above the lowest by recurrence, its total, the log likelihood."""
        odds = (n - r) / (r + 1) / (np.exp(y)[..., None] + (n - r - 1))
        logs = np.cumsum(np.log(odds * (np.exp(x)[..., None] + (r - 1))), axis=-1)
        top = logs.max(axis=-1, initial=0)
        total = top + np.log(np.exp(-top) + np.exp(logs - top[..., None]).sum(axis=-1))
        return logs, total, logs @ f[1:] - seen * total

    def log_density(x: Array, y: Array) -> Array:
        return np.asarray(shape(x, y)[2] / temperature + log_prior(x, y))

    if data.kind == "abundance":
        grid, log_total, logs, best = lattice.posterior(f, lowest, n, temperature, log_prior)
    else:
        grid = integrate(log_density, _X, _Y, orders=_ORDERS, tolerance=_TOLERANCE, cut=0)
        logs, log_total, likelihood = shape(grid.x, grid.y)
        logs = logs[best := int(likelihood.argmax())]
    expected = seen * np.exp(np.append(0, logs) - log_total[best])
    evenness, s = math.exp(grid.x[best]), math.exp(grid.y[best])
    slopes = (evenness / (evenness + (r - 1)), s / (s + (n - r - 1)))
    tangents = np.column_stack([np.ones(f.size), *(np.append(0, np.cumsum(d)) for d in slopes)])
    return Window(
        lowest, width, grid, log_total, f, expected, tangents, *binned_deviance(f, expected)
    )


def binned_deviance(observed: Array, expected: Array) -> tuple[float, int]:
    """The deviance over bins of `r` that widen by 30% and hold 3 or more features; its freedom."""
    starts, filled = [0], np.zeros(2)
    for i, pair in enumerate(zip(observed, expected, strict=True)):
        if filled.max() >= 3 and i + 1 >= 1.3 * starts[-1]:
            starts.append(i)
            filled[:] = 0
        filled += pair
    if filled.max() < 3 and len(starts) > 1:
        starts.pop()
    seen, mean = np.add.reduceat(observed, starts), np.add.reduceat(expected, starts) + 1e-200
    return float(2 * (xlogy(seen, seen / mean) - seen + mean).sum()), len(starts) - 3
