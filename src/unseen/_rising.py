"""Rising factorials `(x)_m` and their ratios, in logarithms and without cancellation.

Differences of `gammaln` lose every digit when `x` or `m` is near 1e9, or when the two bases of a
ratio nearly agree. Here Stirling's series is differenced on paper, so that only `log1p` is left.
"""

from __future__ import annotations

import numpy as np
from scipy.special import gammaln

from unseen._types import Array, Real

_STIRLING_FROM = 8  # Four terms of the series then leave an error near 1e-11.
_GAMMALN_UP_TO = 1e3


def log_rising(x: Real, m: Real) -> Array:
    """`log (x)_m`, for `x > 0` and `m >= 0`."""
    x = np.asarray(x, float)
    large = x > _GAMMALN_UP_TO
    if not large.any():
        return np.asarray(gammaln(x + m) - gammaln(x))
    z = np.maximum(x, _GAMMALN_UP_TO)
    series = (z - 0.5) * np.log1p(m / z) + m * (np.log(z + m) - 1 - 1 / (12 * z * (z + m)))
    return np.asarray(
        series if large.all() else np.where(large, series, gammaln(x + m) - gammaln(x))
    )


def log_choose(n: Real, k: Real) -> Array:
    """`log C(n, k)` for real `n >= k`."""
    fewer = np.minimum(k, n - k)
    return np.asarray(log_rising(n - fewer + 1, fewer) - gammaln(fewer + 1))


def log_rising_ratio(top: Real, bottom: Real, m: Real, *, gap: Real) -> Array:
    """`log((top)_m / (bottom)_m)`. `gap` is `top - bottom`, which the caller knows exactly."""
    return gap * log_rising_slope(np.minimum(top, bottom), np.abs(gap), m)


def log_rising_slope(x: Real, gap: Real, m: Real) -> Array:
    """`log((x + gap)_m / (x)_m) / gap`, which is `psi(x + m) - psi(x)` at `gap = 0`."""
    x, m = np.asarray(x, float), np.asarray(m, float)
    gap = np.maximum(gap, 1e-100)  # The limit at zero, to every digit, without a branch.
    head: Real = 0.0
    if (x < _STIRLING_FROM).any():
        steps = np.arange(_STIRLING_FROM)
        terms = np.log1p(np.asarray(gap)[..., None] / (x[..., None] + steps))
        if (m % 1).any():  # Both ends move up, which costs twice as much.
            terms = terms - np.log1p(np.asarray(gap)[..., None] / ((x + m)[..., None] + steps))
        else:
            terms, m = terms * (steps < m[..., None]), np.maximum(m - _STIRLING_FROM, 0)
        head, x = terms.sum(axis=-1), x + _STIRLING_FROM
    end = x + m
    main = (
        gap * np.log1p(m / (x + gap))
        + m * np.log1p(gap / end)
        - (x - 0.5) * np.log1p(gap / x * m / (end + gap))
    )
    return np.asarray((head + main) / gap + (_series_slope(end, gap) - _series_slope(x, gap)))


def _series_slope(x: Array, gap: Real) -> Array:
    """The divided difference of `1/(12 x) - 1/(360 x^3) + 1/(1260 x^5) - 1/(1680 x^7)`."""
    u, v = 1 / x, 1 / (x + gap)
    both, square = u + v, v * v
    h2 = u * both + square
    h4 = u * u * h2 + both * v * square
    h6 = u * u * h4 + both * v * square * square
    return -u * v * (1 / 12 - h2 / 360 + h4 / 1260 - h6 / 1680)
