"""Newton's method on a box in the plane.

Importing `scipy.optimize` takes longer than a whole analysis, and it evaluates one point at a
time. Here each stencil and each line search is a single array call.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from unseen._types import Array
from unseen.inference.common.quadrature import LogDensity

_H = 0.01
_OFFSETS = _H * np.arange(-2.0, 3)
_FIRST = np.array([1, -8, 0, 8, -1]) / (12 * _H)
_SECOND = np.array([-1, 16, -30, 16, -1]) / (12 * _H**2)
_STEPS = np.array([0, 1, 2, 4, 8, 1.4, 0.7, *0.5 ** np.arange(1, 4), 1 / 32, 1 / 256, 1 / 4096])
_LONGEST = 3.0
_ITERATIONS = 300
_UNFINISHED = 0.01  # A search that stops with more than this still to climb has failed.


class Maximum(NamedTuple):
    point: Array
    value: float
    converged: bool


def maximise(f: LogDensity, box: Array, xs: Array, ys: Array) -> Maximum:
    """The highest point within `box` (lower and upper corner), from the best of a grid."""
    values = f(xs[:, None], ys[None, :])
    i, j = np.unravel_index(values.argmax(), values.shape)
    point, best = np.array([xs[i], ys[j]]), values[i, j]
    promised = np.inf
    for _ in range(_ITERATIONS):
        stencil = f(point[0] + _OFFSETS[:, None], point[1] + _OFFSETS[None, :])
        if not np.isfinite(stencil).all():
            break
        stencil = stencil - stencil[2, 2]
        gradient = np.array([_FIRST @ stencil[:, 2], _FIRST @ stencil[2]])
        cross = _FIRST @ stencil @ _FIRST
        hessian = np.array([[_SECOND @ stencil[:, 2], cross], [cross, _SECOND @ stencil[2]]])
        free = np.where(gradient > 0, point < box[1], point > box[0])
        if not free.any():
            promised = 0
            break
        curvature, axes = np.linalg.eigh(hessian[np.ix_(free, free)])
        slopes = gradient[free] @ axes
        step = np.zeros(2)
        step[free] = axes @ (slopes / (np.maximum(abs(curvature), abs(slopes) / _LONGEST) + 1e-300))
        promised = gradient @ step / 2
        if promised < 5e-12:
            break
        # Steps along one axis alone get past a wall that would stop the Newton step.
        sides = np.diag(np.sign(gradient) * np.abs(step))
        trials = np.clip(point + np.vstack([_STEPS[:, None] * step, sides]), *box)
        values = f(trials[:, 0], trials[:, 1])
        point, best, gain = trials[values.argmax()], values.max(), values.max() - values[0]
        if gain <= 1e-9 + 1e-15 * abs(best):
            break
    # Differences of a large value are noisy, and promise gains that are not there.
    return Maximum(point, float(best), bool(promised <= _UNFINISHED + 1e-11 * abs(best)))
