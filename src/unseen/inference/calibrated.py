"""The default analysis: this project's own tempered posterior over finite and infinite richness.

docs/methods.md gives the reasoning, and docs/validation.md the evidence for each constant.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, xlogy

from unseen._rising import Array
from unseen.data import Data, Spectrum, as_spectrum
from unseen.errors import warn
from unseen.inference.calibrated_state import CalibratedState
from unseen.inference.quadrature import Grid, integrate
from unseen.models import factors
from unseen.models.mixing import Gamma

VALIDATED_UNITS = 8
VALIDATED_REACH = 4  # Hold-out tests predict up to this many times the units surveyed.

_X = (-12.0, 12.0)  # log(1 - alpha)
_Y = (-14.0, 30.0)  # log s
_ORDERS = (8, 12, 18, 27, 40, 60)
_TOLERANCE = 0.02
_WINDOWS = 3
_WIDEST = 1215
MISFIT = 0.01


@dataclass(frozen=True)
class Constants:
    first_window: int = 5
    prior_centre: float = 0.25
    prior_scale: float = 0.5
    drift: float = 0.25


CONSTANTS = Constants()


@dataclass(frozen=True)
class _Window:
    """The posterior from `f_1 ... f_R` alone, and the deviance of its best point."""

    width: int
    n_features: float
    grid: Grid
    log_total: Array
    deviance: float
    freedom: int

    def misfits(self, dispersion: float) -> bool:
        return self.freedom > 0 and chdtrc(self.freedom, self.deviance / dispersion) < MISFIT


def calibrate(data: Data, constants: Constants = CONSTANTS) -> tuple[CalibratedState, Grid]:
    spectrum = as_spectrum(data)
    dispersion = clumping(spectrum)
    first, *wider = _widths(spectrum, constants.first_window)
    windows = [_fit_window(spectrum, first, dispersion, constants)]
    if windows[0].misfits(dispersion):
        # Even the rarest features misfit, so the misfit itself is the measure of the noise.
        dispersion = windows[0].deviance / windows[0].freedom
        windows = [_fit_window(spectrum, first, dispersion, constants)]
    for width in wider:
        window = _fit_window(spectrum, width, dispersion, constants)
        if window.misfits(dispersion):
            break
        windows.append(window)
    _warn_of_doubts(spectrum)

    grid = Grid.average([window.grid for window in windows])
    nodes = [window.grid.x.size for window in windows]
    # An empty window gets half a feature, Jeffreys' prior, to keep the posterior proper.
    seen = np.repeat([window.n_features or 0.5 for window in windows], nodes)
    alpha, s = -np.expm1(grid.x), np.exp(grid.y)
    log_total = np.concatenate([window.log_total for window in windows])
    state = CalibratedState(
        alpha,
        s,
        grid.weights,
        Gamma(seen / dispersion, seen),
        log_scale=-log_total - factors.log_d(alpha, s, spectrum.n_units, 1.0),
        data=data,
        windows=np.repeat([float(window.width) for window in windows], nodes),
        clumping=dispersion,
        drift=constants.drift,
    )
    return state, grid


def clumping(data: Spectrum) -> float:
    """Variance over mean of the singletons per unit, which independent features keep at 1."""
    per_unit = data.singletons_per_unit
    if per_unit is None or not data.n_singletons:
        return 1.0
    return max(1.0, float(per_unit.var(ddof=1) / per_unit.mean()))


def _widths(data: Spectrum, first: int) -> list[int]:
    """The narrowest windows that hold any feature, each three times the last."""
    ladder = {min(first * 3**step, data.n_units, _WIDEST) for step in range(7)}
    rarest = next(iter(data.counts))
    return sorted(width for width in ladder if width >= rarest)[:_WINDOWS] or [first]


def _fit_window(data: Spectrum, width: int, dispersion: float, constants: Constants) -> _Window:
    n, r = data.n_units, np.arange(1.0, width)
    f = np.array([data.counts.get(i, 0) for i in range(1, width + 1)], float)
    at_least = np.cumsum(f[::-1])[::-1]

    def shape(x: Array, y: Array) -> tuple[Array, Array, Array]:
        """`log(d_r / d_1)` for `r >= 2` by recurrence, its log total, and the log likelihood."""
        odds = (n - r) / (r + 1) / (np.exp(y)[..., None] + (n - r - 1))
        logs = np.cumsum(np.log(odds * (np.exp(x)[..., None] + (r - 1))), axis=-1)
        top = logs.max(axis=-1, initial=0)
        total = top + np.log(np.exp(-top) + np.exp(logs - top[..., None]).sum(axis=-1))
        return logs, total, logs @ f[1:] - at_least[0] * total

    def log_density(x: Array, y: Array) -> Array:
        # Cauchy on log(1 - alpha); Student's t_3 on log(s / (1 - alpha)), the log odds against a
        # feature of one unit being in the next.
        evenness = np.log1p(((x - constants.prior_centre) / constants.prior_scale) ** 2)
        turnover = 2 * np.log1p(((y - x - 1) / 1.5) ** 2 / 3)
        return np.asarray(shape(x, y)[2] / dispersion - evenness - turnover)

    grid = integrate(log_density, _X, _Y, orders=_ORDERS, tolerance=_TOLERANCE, cut=0)
    logs, log_total, likelihood = shape(grid.x, grid.y)
    best = likelihood.argmax()
    expected = f.sum() * np.exp(np.append(0, logs[best]) - log_total[best])
    return _Window(width, f.sum(), grid, log_total, *binned_deviance(f, expected))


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


def _warn_of_doubts(data: Spectrum) -> None:
    features, units = data.nouns.features, data.nouns.units
    if data.singletons_per_unit is None and data.n_singletons:
        warn(
            "the singletons in each unit are unknown, so clumping could not be measured and the "
            "intervals may be too narrow. Give the full table if you have it"
        )
    if not data.n_singletons:
        warn(
            f"there are no singletons. Either the survey is nearly complete, or rare {features} "
            "were filtered out, and then the estimates are too low: use the unfiltered table"
        )
    elif _too_few_singletons(data):
        warn(
            f"singletons seem to have been filtered out: there are {data.n_singletons:,}, beside "
            f"{data.counts[2]:,} {features} seen twice. If so the estimates are too low: use the "
            "unfiltered table"
        )
    if data.n_units < VALIDATED_UNITS:
        warn(
            f"there are only {data.n_units} {units}, so the answer leans on the prior; the "
            f"intervals were validated from {VALIDATED_UNITS} up"
        )


def _too_few_singletons(data: Spectrum) -> bool:
    """Any community has `f1 >= 2 (n-2) f2^2 / (3 (n-1) f3)` in expectation (Cauchy-Schwarz)."""
    n, (f1, f2, f3) = data.n_units, (data.counts.get(r, 0) for r in (1, 2, 3))
    least = 2 * (n - 2) / (3 * (n - 1)) * (f2 - math.sqrt(f2)) ** 2 / (f3 + math.sqrt(f3) + 1)
    return f1 + 2 * math.sqrt(f1) < min(least, f2)
