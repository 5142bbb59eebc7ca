"""Adaptive quadrature of a density on a plane, however narrow, curved or heavy-tailed.

The integral is nested: each row of constant `y` finds its own peak in `x`, so the nodes follow a
curved ridge. Along both axes Gauss-Legendre nodes are spread by `sinh`, which makes them dense at
the peak and still reaches far tails.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from unseen._rising import Array

LogDensity: TypeAlias = Callable[[Array, Array], Array]
Range: TypeAlias = tuple[float, float]

_NEGLIGIBLE = 18.0  # Density below e^-18 of the peak is left out.
_SHOULDER = 2.0  # Under log 9, so that a Cauchy spike between two points never looks resolved.
_SCAN = np.linspace(0, 1, 13)


@dataclass(frozen=True)
class Grid:
    """Nodes with weights that add up to one, the widths of their cells, and the error left."""

    x: Array
    y: Array
    weights: Array
    x_widths: Array
    y_widths: Array
    error: float

    @classmethod
    def average(cls, grids: list[Grid], shares: list[float]) -> Grid:
        names = ("x", "y", "weights", "x_widths", "y_widths")
        x, y, weights, dx, dy = (np.concatenate([getattr(g, n) for g in grids]) for n in names)
        weights = weights * np.repeat(shares, [grid.x.size for grid in grids])
        return cls(x, y, weights, dx, dy, max(grid.error for grid in grids))


class _Peak(NamedTuple):
    centre: Array
    scale: Array
    log_mass: Array


def integrate(
    log_density: LogDensity,
    xs: Range,
    ys: Range,
    *,
    orders: tuple[int, ...],
    tolerance: float,
    cut: float | None = None,
) -> Grid:
    """Raise the order (nodes in half an axis) until two successive grids agree within `tolerance`.

    They are compared on the mean and spread of both coordinates, in standard deviations, and on
    the probability on each side of `x = cut`, which no cell straddles.
    """

    def marginal(y: Array) -> Array:
        return _find_peak(lambda x: log_density(x, y.T), xs, y.size).log_mass[None, :]

    y_peak = _find_peak(marginal, ys, 1)
    y_ends = _find_ends(marginal, ys, y_peak)
    previous = None
    for order in orders:
        y, y_widths = (row.T for row in _nodes(y_peak, y_ends, order, None))
        along = functools.partial(_along, log_density, y)
        peak = _find_peak(along, xs, y.size)
        x, x_widths = _nodes(peak, _find_ends(along, xs, peak), order, cut)
        values = along(x)
        weights = np.exp(values - values.max()) * x_widths * y_widths
        keep = weights > 1e-9 * weights.max()
        columns = (np.broadcast_to(a, x.shape)[keep] for a in (x, y, weights, x_widths, y_widths))
        x, y, weights, x_widths, y_widths = columns
        weights = weights / weights.sum()
        current = _moments(x, y, weights, cut)
        scales = np.array([current[1], current[1], current[3], current[3], 1])
        error = np.inf if previous is None else np.max(np.abs(current - previous) / scales)
        if error <= tolerance:
            break
        previous = current
    return Grid(x, y, weights, x_widths, y_widths, float(error))


def _along(log_density: LogDensity, y: Array, x: Array) -> Array:
    return log_density(x, y)


def _moments(x: Array, y: Array, weights: Array, cut: float | None) -> Array:
    mean_x, mean_y = weights @ x, weights @ y
    sd_x, sd_y = np.sqrt(weights @ (x - mean_x) ** 2), np.sqrt(weights @ (y - mean_y) ** 2)
    beyond = 0 if cut is None else weights @ (x > cut)
    return np.array([mean_x, sd_x + 1e-300, mean_y, sd_y + 1e-300, beyond])


def _find_peak(f: Callable[[Array], Array], limits: Range, rows: int) -> _Peak:
    """Zoom each row in on its highest point, until the scan resolves the peak's width."""
    low, high = np.full((rows, 1), limits[0]), np.full((rows, 1), limits[1])
    for _ in range(20):
        points = low + (high - low) * _SCAN
        step = (high - low) * _SCAN[1]
        values = np.maximum(f(points), -1e300)
        top = values.max(axis=1, keepdims=True)
        centre = low + step * values.argmax(axis=1, keepdims=True)
        near = (values > top - _SHOULDER).sum(axis=1, keepdims=True)
        # Rows far below the best one carry no weight, however well they are resolved.
        relief = top - np.partition(values, -3, axis=1)[:, -3:-2]
        settled = (near >= 3) | (top + relief < top.max() - 2 * _NEGLIGIBLE)
        if settled.all():
            break
        reach = step * np.where(near > 1, 1.5, 1)
        low = np.where(settled, low, np.maximum(centre - reach, limits[0]))
        high = np.where(settled, high, np.minimum(centre + reach, limits[1]))
    area = np.exp(values - top).sum(axis=1, keepdims=True) * step
    return _Peak(centre, area / 2, (top + np.log(area))[:, 0])


def _find_ends(f: Callable[[Array], Array], limits: Range, peak: _Peak) -> Array:
    """For each row, where the density has died out on either side, on the `sinh` scale."""
    edges = np.arcsinh((np.array(limits) - peak.centre) / peak.scale)
    steps = np.array([1.6, 2.0, 2.5, 3.2, 4.2, 6.0, 9.0, np.inf])
    u = np.clip(np.concatenate([-steps[::-1], [0], steps]), edges[:, :1], edges[:, 1:])
    values = f(peak.centre + peak.scale * np.sinh(u)) + np.abs(u)
    alive = values >= values.max(axis=1, keepdims=True) - _NEGLIGIBLE
    first, last = alive.argmax(axis=1) - 1, u.shape[1] - alive[:, ::-1].argmax(axis=1)
    return np.take_along_axis(u, np.clip(np.stack([first, last], 1), 0, u.shape[1] - 1), axis=1)


def _nodes(peak: _Peak, ends: Array, order: int, cut: float | None) -> tuple[Array, Array]:
    """Two Gauss-Legendre panels a row, which meet at the cut if it is inside, else at the peak."""
    low, high = ends[:, :1], ends[:, 1:]
    joint = np.zeros_like(low) if cut is None else np.arcsinh((cut - peak.centre) / peak.scale)
    joint = np.where((low < joint) & (joint < high), joint, np.clip(0, low, high))
    t, w = _legendre(order)
    u = np.hstack([low + (joint - low) * t, joint + (high - joint) * t])
    du = np.hstack([(joint - low) * w, (high - joint) * w])
    return peak.centre + peak.scale * np.sinh(u), peak.scale * np.cosh(u) * du


@functools.cache
def _legendre(order: int) -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2
