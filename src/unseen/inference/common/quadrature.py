"""Adaptive quadrature of a density on a plane, however narrow, curved or heavy-tailed.

Along both axes Gauss-Legendre nodes are spread by `sinh`, which makes them dense at the peak and
still reaches far tails. `integrate` is nested: each row of constant `y` finds its own peak in `x`,
so the nodes follow a curved ridge. `integrate_crossed` gives every row the same `x`, which is far
quicker for a density whose costly terms depend on one coordinate each.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from unseen._types import Array, Real

LogDensity: TypeAlias = Callable[[Array, Array], Array]
Range: TypeAlias = tuple[float, float]

_NEGLIGIBLE = 18.0  # Density below e^-18 of the peak is left out.
_SHOULDER = 2.0  # Under log 9, so that a Cauchy spike between two points never looks resolved.
_SLIGHT = 1e-5  # Of the heaviest node, below which a crossed grid drops one.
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


def integrate_crossed(
    log_densities: Callable[[Array, Array], tuple[Array, Array]],
    starts: Array,
    limits: Array,
    *,
    orders: tuple[int, ...],
    tolerance: float,
) -> list[tuple[Grid, Array]]:
    """Several densities at once, each on a grid of its own whose cells do not straddle `x = 0`.

    `log_densities` takes a row of `x` and a row of `y` for each density, and gives their tables,
    with those of a by-product that is returned at each grid's nodes. `starts` has a guess of each
    one's `x` and `y`, and `limits` the range of each coordinate. Each grid is laid over the margins
    of the last, until two agree as in `integrate`. On a narrow, slanting ridge they never do.
    """
    size = len(starts)
    bounds = np.repeat(limits, size, axis=0)
    centre = np.clip(starts.T.reshape(-1, 1), bounds[:, :1] + 1, bounds[:, 1:] - 1)
    anchor, scale, ends, previous = centre, np.full_like(centre, 0.5), bounds, np.array(np.inf)
    cut = np.repeat([0, np.nan], size)[:, None]
    for order in orders:
        edges = np.arcsinh((ends - centre) / scale)
        nodes, widths = _nodes(_Peak(centre, scale, centre), edges, order, cut)
        values, extras = log_densities(nodes[:size], nodes[size:])
        weights = np.exp(values - values.max(axis=(1, 2), keepdims=True))
        weights *= widths[:size, :, None] * widths[size:, None, :]
        weights /= weights.sum(axis=(1, 2), keepdims=True)
        margins = np.vstack([weights.sum(axis=2), weights.sum(axis=1)])
        near = np.arcsinh(2 * (nodes - anchor))  # Far tails say little, and are slow to settle.
        mean = (margins * near).sum(axis=1, keepdims=True)
        spread = np.sqrt((margins * (near - mean) ** 2).sum(axis=1, keepdims=True)) + 1e-12
        current = np.hstack([mean, spread, (margins * (nodes > cut)).sum(axis=1, keepdims=True)])
        changes = np.abs(current - previous) / np.hstack([spread, spread, spread**0])
        errors = changes.reshape(2, size, -1).max(axis=(0, 2))
        if errors.max() <= tolerance:
            break
        previous = current
        centre, scale, ends = _refocus(nodes, widths, margins, bounds)
    grids = []
    for i, table in enumerate(weights):
        row, column = np.nonzero(table > _SLIGHT * table.max())
        kept, x, y = table[row, column], (i, row), (size + i, column)
        grid = Grid(nodes[x], nodes[y], kept / kept.sum(), widths[x], widths[y], float(errors[i]))
        grids.append((grid, extras[i, row, column]))
    return grids


def _refocus(nodes: Array, widths: Array, margins: Array, bounds: Array) -> tuple[Array, ...]:
    """Each margin's peak and its breadth, and the first nodes at which it has died out."""
    heights, rows = margins / widths, np.arange(len(nodes))[:, None]
    peak = heights.argmax(axis=1, keepdims=True)
    # A narrow ridge can slip between the nodes, so the ends err on the wide side.
    alive = margins > _SLIGHT**2
    first, last = alive.argmax(axis=1), nodes.shape[1] + 1 - alive[:, ::-1].argmax(axis=1)
    padded = np.hstack([bounds[:, :1], nodes, bounds[:, 1:]])
    return nodes[rows, peak], 0.5 / heights[rows, peak], padded[rows, np.stack([first, last], 1)]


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


def _nodes(peak: _Peak, ends: Array, order: int, cut: Real | None) -> tuple[Array, Array]:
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
