"""The posterior of `alpha` and `s` from a window of low frequencies, and how well it fits."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import chdtrc, xlogy

from unseen._types import Array
from unseen.data import Spectrum
from unseen.inference.calibrated.priors import Prior
from unseen.inference.common.quadrature import Grid, integrate, integrate_crossed
from unseen.models import factors

MISFIT = 0.01

_X = (-8.0, 4.0)  # log(1 - alpha). At the top, the chances of features differ by a seventh.
_TOLERANCE = 0.05
_CROSSED_ORDERS = (11, 12, 14, 18, 24)
_ORDERS = (8, 12, 18, 27, 40, 60)


@dataclass(frozen=True)
class Window:
    """A fit to the `observed` counts of the frequencies from `lowest` up, among `n` units.

    `log_ratio` is the log of their `d_r` summed, over that of the lowest, at each node.
    """

    n: int
    lowest: int
    observed: Array
    prior: Prior
    grid: Grid
    log_ratio: Array

    @property
    def width(self) -> int:
        return self.lowest + self.observed.size - 1

    @property
    def n_features(self) -> float:
        return float(self.observed.sum())

    @property
    def deviance(self) -> float:
        return self._binned[0]

    @property
    def freedom(self) -> int:
        return self._binned[1]

    def misfits(self, dispersion: float) -> bool:
        return self.freedom > 0 and chdtrc(self.freedom, self.deviance / dispersion) < MISFIT

    def shortfall(self, dispersion: float) -> float:
        """The standard errors by which the lowest count falls short of the fit: a score test."""
        (x, y, expected), r = self._likeliest, np.arange(float(self.lowest), self.width)
        slopes = (1 / (1 + (r - 1) / math.exp(x)), 1 / (1 + (self.n - r - 1) / math.exp(y)))
        tangents = np.column_stack([np.ones(expected.size), *map(_running, slopes)])
        root = np.sqrt(expected + 1e-9)
        basis, first = tangents * root[:, None], np.eye(1, root.size)[0]
        free = first - basis @ np.linalg.lstsq(basis, first, rcond=1e-10)[0]
        residuals = (expected - self.observed) / root
        return float(free @ residuals / math.sqrt(dispersion * (free @ free + 1e-9)))

    @cached_property
    def _binned(self) -> tuple[float, int]:
        return binned_deviance(self.observed, self._likeliest[2])

    @cached_property
    def _likeliest(self) -> tuple[float, float, Array]:
        """The likeliest node, and the spectrum that it expects."""
        grid, r = self.grid, np.arange(float(self.lowest), self.width)
        density = np.log(grid.weights / (grid.x_widths * grid.y_widths))
        best = (density - self.prior.log_density(grid.x, grid.y)).argmax()
        x, y = grid.x[best], grid.y[best]
        logs = _log_shape(x, y, r, self.n) - self.log_ratio[best]
        return x, y, self.n_features * np.exp(logs)


def fit_windows(
    data: Spectrum, lowest: int, widths: list[int], temperature: float, prior: Prior
) -> list[Window]:
    """Counts are multinomial, as `d_r`.

    `d_r` is a factor in `alpha` times a factor in `s`, so its total over a window, at every pair
    of them, is a product of two matrices.
    """
    n, every = data.n_units, np.arange(lowest, max(widths) + 1)
    inside, r = every <= np.reshape(widths, (-1, 1, 1)), every[:-1].astype(float)
    f = inside * np.array([data.counts.get(i, 0) for i in every.tolist()], float)
    seen = f.sum(axis=2, keepdims=True)

    def log_densities(x: Array, y: Array) -> tuple[Array, Array]:
        a, b = _by_evenness(x, r) * inside, (_by_turnover(y, r, n) * inside).swapaxes(1, 2)
        top_a, top_b = a.max(axis=2, keepdims=True), b.max(axis=1, keepdims=True)
        total = (np.exp(a - top_a) * inside) @ np.exp(b - top_b)
        log_total = np.log(total + 1e-300) + top_a + top_b
        likelihood = a @ f.swapaxes(1, 2) + f @ b - seen * log_total
        return likelihood / temperature + prior.log_density(x[..., None], y[:, None]), log_total

    start = np.tile([prior.centre, prior.centre + prior.turnover], (len(widths), 1))
    limits = np.array([_X, _ys(n)])
    fits = integrate_crossed(
        log_densities, start, limits, orders=_CROSSED_ORDERS, tolerance=_TOLERANCE
    )
    windows = (
        Window(n, lowest, counts[0, : width - lowest + 1], prior, *fit)
        for width, counts, fit in zip(widths, f, fits, strict=True)
    )
    return [w if w.grid.error <= _TOLERANCE else along_ridge(w, temperature) for w in windows]


def log_totals(windows: list[Window], grid: Grid) -> Array:
    """The log of each window's `d_r` summed, at the nodes of the `grid` that joins theirs."""
    n, r = windows[0].n, np.arange(1.0, windows[0].lowest)
    log_first = math.log(n) + factors.log_rate(-np.expm1(grid.x), np.exp(grid.y), n - 1)
    ratios = np.concatenate([window.log_ratio for window in windows])
    return np.asarray(log_first + _log_shape(grid.x, grid.y, r, n)[:, -1] + ratios)


def along_ridge(window: Window, temperature: float) -> Window:
    """The same fit by the slower quadrature, which a very large or very even survey needs."""
    n, f, r = window.n, window.observed, np.arange(float(window.lowest), window.width)

    def likelihood(x: Array, y: Array) -> tuple[Array, Array]:
        logs = _log_shape(x, y, r, n)
        top = logs.max(axis=-1)
        log_total = top + np.log(np.exp(logs - top[..., None]).sum(axis=-1))
        return logs @ f - f.sum() * log_total, log_total

    def log_density(x: Array, y: Array) -> Array:
        return likelihood(x, y)[0] / temperature + window.prior.log_density(x, y)

    grid = integrate(log_density, _X, _ys(n), orders=_ORDERS, tolerance=_TOLERANCE, cut=0)
    return replace(window, grid=grid, log_ratio=likelihood(grid.x, grid.y)[1])


def _ys(n: int) -> tuple[float, float]:
    """The range of `log s`."""
    return -14.0, 20 + math.log(n)


def _log_shape(x: Array, y: Array, r: Array, n: int) -> Array:
    """`log(d_r / d_lowest)`, from the lowest frequency to one past the last of `r`."""
    return _by_evenness(x, r) + _by_turnover(y, r, n)


def _by_evenness(x: Array, r: Array) -> Array:
    """The part of `log(d_r / d_lowest)` that depends on `x`, by the recurrence of `d_r`."""
    return _running(np.log((np.exp(x)[..., None] + (r - 1)) / (r + 1)))


def _by_turnover(y: Array, r: Array, n: int) -> Array:
    return _running(np.log((n - r) / (np.exp(y)[..., None] + (n - r - 1))))


def _running(steps: Array) -> Array:
    """Sums along the last axis, from an empty one."""
    sums = np.zeros((*steps.shape[:-1], steps.shape[-1] + 1))
    np.cumsum(steps, axis=-1, out=sums[..., 1:])
    return sums


def binned_deviance(observed: Array, expected: Array) -> tuple[float, int]:
    """The deviance over bins of `r` that widen by 30% and hold 3 or more features; its freedom."""
    starts, held, due = [0], 0.0, 0.0
    for i, (seen, mean) in enumerate(zip(observed.tolist(), expected.tolist(), strict=True)):
        if max(held, due) >= 3 and i + 1 >= 1.3 * starts[-1]:
            starts.append(i)
            held = due = 0.0
        held, due = held + seen, due + mean
    if max(held, due) < 3 and len(starts) > 1:
        starts.pop()
    seen, mean = np.add.reduceat(observed, starts), np.add.reduceat(expected, starts) + 1e-200
    return float(2 * (xlogy(seen, seen / mean) - seen + mean).sum()), len(starts) - 3
