"""One grid of `(alpha, s / n)` for every sample of individuals.

Where a feature's count is small beside `n`, the shape of `d_r` depends on `n` only through `s / n`.
So it is tabulated once, and a sample's likelihood is one product of a matrix and a vector.
"""

from __future__ import annotations

import functools
import math

import numpy as np

from unseen._rising import Array
from unseen.inference.common.quadrature import Grid, LogDensity

_RESOLVED = 500  # The likelihood of more features is tempered to that of so many.
_NEGLIGIBLE = 1e-4


def _axis(low: float, high: float, scale: float, step: float) -> tuple[Array, Array]:
    """The middles and widths of cells that meet at 0 and widen beyond `scale`."""
    first, last = (round(math.asinh(end / scale) / step) for end in (low, high))
    edges = scale * np.sinh(step * np.arange(first, last + 1))
    return (edges[1:] + edges[:-1]) / 2, np.diff(edges)


_AXES = _axis(-5, 5, 0.6, 0.12), _axis(-14, 10, 3, 0.12)  # log(1 - alpha) and log(s / n)
_X, _Z = (part.ravel() for part in np.meshgrid(*(middles for middles, _ in _AXES)))
_X_WIDTHS, _Z_WIDTHS = (part.ravel() for part in np.meshgrid(*(widths for _, widths in _AXES)))


def posterior(
    f: Array, lowest: int, n: int, temperature: float, log_prior: LogDensity
) -> tuple[Grid, Array, Array, int]:
    """The nodes that matter and their `log_total`; the likeliest one's `logs`, and its place."""
    logs, log_total = _shapes(lowest, f.size)
    likelihood, y = logs @ f[1:] - f.sum() * log_total, _Z + math.log(n)
    density = likelihood / max(temperature, f.sum() / _RESOLVED) + log_prior(_X, y)
    weights = np.exp(density - density.max()) * _X_WIDTHS * _Z_WIDTHS
    kept = np.flatnonzero(weights > _NEGLIGIBLE * weights.max())
    weights, best = weights[kept] / weights[kept].sum(), int(likelihood[kept].argmax())
    grid = Grid(_X[kept], y[kept], weights, _X_WIDTHS[kept], _Z_WIDTHS[kept], math.nan)
    return grid, log_total[kept], logs[kept[best]], best


@functools.lru_cache(maxsize=16)
def _shapes(lowest: int, size: int) -> tuple[Array, Array]:
    """`log(d_r / d_lowest)` above the lowest, and the log total: Engen's negative binomial."""
    r = np.arange(lowest, lowest + size - 1)
    ratios = (np.exp(_X)[:, None] + (r - 1)) / (r + 1) / (1 + np.exp(_Z))[:, None]
    logs = np.cumsum(np.log(ratios), axis=1)
    top = logs.max(axis=1, initial=0)
    return logs, top + np.log(np.exp(-top) + np.exp(logs - top[:, None]).sum(axis=1))
