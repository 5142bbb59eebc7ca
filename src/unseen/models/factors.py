"""The factors by which `alpha` and `theta` thin the mass, for every `alpha < 1`.

They are written in `s = theta + alpha > 0`, since `theta` may be negative and `theta + alpha`
would cancel. None needs a sum over units or features.
"""

from __future__ import annotations

import numpy as np
from scipy.special import exprel

from unseen._rising import log_rising, log_rising_ratio, log_rising_slope
from unseen._types import Array, Real
from unseen.data import Spectrum
from unseen.data.spectrum import arrays

_BLOCK = 2_000_000  # Array cells at a time, which bounds memory for any spectrum.


def log_rate(alpha: Real, s: Real, n: Real) -> Array:
    """`log((s)_n / (theta + 1)_n)`: new features in unit `n + 1`, per unit of mass."""
    return log_rising_ratio(s, s + (1 - alpha), n, gap=alpha - 1)


def log_g(alpha: Real, s: Real, n: Real) -> Array:
    """`log g_n`: features in `n >= 1` units, per unit of mass (Ghilotti et al., eq. 2)."""
    return np.asarray(np.log1p(s * _growth(alpha, s + 1, n - 1)))


def log_gain(alpha: Real, s: Real, n: float, m: Real) -> Array:
    """`log(g_{n+m} - g_n)`: new features in `m` units after `n`, per unit of mass."""
    with np.errstate(divide="ignore"):
        if n == 0:
            return np.asarray(np.log(m > 0, dtype=float) + log_g(alpha, s, np.maximum(m, 1)))
        return log_rate(alpha, s, n) + np.log((s + n - alpha) * _growth(alpha, s + n, m))


def log_remaining(alpha: Real, s: Real, n: float) -> Array:
    """`log(g_inf - g_n)`, which is infinite unless `alpha < 0`."""
    negative = np.minimum(alpha, -1e-300)
    finite = log_rate(alpha, s, n) + np.log(s + n - negative) - np.log(-negative)
    return np.where(np.less(alpha, 0), finite, np.inf)


def log_escape(alpha: Real, s: Real, n: Real) -> Array:
    """`log((s)_n / (theta)_n)`: that one of finitely many features is in none of `n` units."""
    return log_rising_ratio(s, s - alpha, n, gap=alpha)


def log_d(alpha: Real, s: Real, n: float, r: Real) -> Array:
    """`log d_r`: features in exactly `r` of `n` units, per unit of mass.

    `C(n, r) (1 - alpha)_{r-1} (s)_{n-r} / (theta + 1)_{n-1}`, as three ratios of like terms.
    """
    return np.asarray(
        np.log(n / r)
        + log_rising_ratio(1 - alpha, 1.0, r - 1, gap=-alpha)
        + log_rate(alpha, s, n - r)
        + log_rising_ratio(n - r + 1, s + (1 - alpha) + (n - r), r - 1, gap=alpha - s)
    )


def log_diversity(alpha: Array, s: Array) -> Array:
    """`log` of the alpha-diversity per unit of mass, for `alpha >= 0` (Proposition 2)."""
    return np.asarray(log_rising(s, 1 - alpha) - np.log(np.where(alpha > 0, alpha, 1)))


def log_patterns(alpha: Real, s: Real, data: Spectrum) -> Array:
    """`log` of the product over features of `(1 - alpha)_{r-1} (s)_{n-r} / (theta + 1)_{n-1}`."""
    r, f = arrays(data)
    n, rows, shapes = data.n_units, np.asarray(1 - alpha)[..., None], np.asarray(s)[..., None]
    total = data.n_features * log_rate(alpha, s, n - 1)
    step = max(_BLOCK // max(rows.size, shapes.size), 1)
    if r.size and r[-1] <= min(4 * r.size, step):
        # Few frequencies are missing, so one logarithm for each is quicker than log-gammas.
        above, j = np.cumsum(np.bincount(r.astype(int), f)[:1:-1])[::-1], np.arange(r[-1] - 1)
        return np.asarray(total + np.log(rows + j) @ above - np.log(shapes + (n - 2 - j)) @ above)
    for start in range(0, r.size, step):
        part = slice(start, start + step)
        total = total + log_rising(rows, r[part] - 1) @ f[part]
        total = total - log_rising(shapes + (n - r[part]), r[part] - 1) @ f[part]
    return np.asarray(total)


def _growth(alpha: Real, x: Real, m: Real) -> Array:
    """`((x)_m / (x - alpha)_m - 1) / alpha`, smooth through `alpha = 0`."""
    slope = log_rising_slope(np.minimum(x, x - alpha), np.abs(alpha), m)
    return np.asarray(slope * exprel(alpha * slope))
