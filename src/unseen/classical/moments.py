"""The sums of which Hill numbers are made, in a subset of the units and in the limit."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import poch, xlog1py, xlogy

from unseen._types import Array, Real

_STEP = 0.25


def mean_power(n: int, r: Array, units: float, q: float, expanded_from: int) -> Array:
    """`E[X^q]`, where `X` of a feature's `r` units fall in a random subset; `E[X log X]` at 1."""

    def power(x: Array) -> Array:
        return np.asarray(xlogy(x, x) if q == 1 else x ** float(q))

    if units == n:
        return power(r)
    mean = r * units / n
    variance = mean * (1 - r / n) * (n - units) / (n - 1)
    third = variance * (n - 2 * r) * (n - 2 * units) / (n * max(n - 2, 1))
    bend = mean ** (q - 2.0) * (1 if q == 1 else q * (q - 1))
    result = power(mean) + bend * (
        variance / 2 + (q - 2) * (third / (6 * mean) + (q - 3) * variance**2 / (8 * mean**2))
    )
    is_small = mean < expanded_from
    small, top = r[is_small, None], mean[is_small].max(initial=0)
    reach = min(units, small.max(initial=0), top + 8 * math.sqrt(top) + 12)
    x = np.maximum(small + units - n, 0) + np.arange(reach + 1)
    rise = (
        np.maximum(small - x, 0)
        * np.maximum(units - x, 0)
        / ((x + 1) * (n - small - units + x + 1))
    )
    with np.errstate(divide="ignore"):
        logs = np.hstack([np.zeros_like(small), np.cumsum(np.log(rise[:, :-1]), axis=1)])
    pmf = np.exp(logs - logs.max(axis=1, keepdims=True))
    result[is_small] = (pmf * power(x)).sum(axis=1) / pmf.sum(axis=1)
    return np.asarray(result)


def seen_power(n: int, r: Array, q: float) -> Array:
    """The first `n` terms of Chao and Jost's (2015) series for `p^q`, summed on paper."""
    return np.asarray(r / n * poch(r - q + 1, q - 1) / poch(n - q + 1, q - 1))


def unseen_series(n: int, chance: Array, q: float) -> Array:
    """The rest of that series, without its factor `sin(pi q) / pi`, as an integral over log u.

    At order 1 it is the sum over j >= 1 of `A^j / (n - 1 + j)`. The published closed form
    multiplies a vanishing difference by `A^-n`, and overflows.
    """
    u, chance = np.exp(np.arange(-80, 4, _STEP)) / (n + 1 - q), chance[:, None]
    terms = u * np.exp((q - 1 - n) * u) * (-np.expm1(-u)) ** (q - 1)
    terms = (1 - chance) * terms / (chance * np.exp(-u) - np.expm1(-u))
    return np.asarray(_STEP * (terms.sum(axis=1) + terms[:, 0] / math.expm1(q * _STEP)))


def last_step(r: Real) -> Array:
    """`r + r (r - 1) log(1 - 1/r)`, which falls from 1 to 1/2."""
    series = 1 / 2 + (1 / 6 + (1 / 12 + 1 / (20 * r)) / r) / r
    return np.where(r < 1000, r + xlog1py(r * (r - 1.0), -1 / r), series)
