"""Maximum likelihood for `alpha` and `theta`, with an optimum on the boundary named as such."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import digamma

from unseen._types import Array, Real
from unseen.data import Spectrum
from unseen.errors import DataError
from unseen.inference.paper.optimise import maximise
from unseen.models.mixing import Gamma, Known, Likelihood
from unseen.models.state import Family, exposure, log_efpf

# The search is over x = log(-alpha) for finite families, else log(1 - alpha), and y = log s.
# The edges of each box stand for the limits.
_FINITE_BOX = np.log([[1e-8, 1e-9], [1e6, 1e22]])
_INFINITE_BOX = np.log([[1e-10, 1e-9], [1, 1e22]])

AT_ZERO = "alpha = 0, where the number of features grows as log n"
UNBOUNDED = "alpha -> 0 with N -> infinity, which is the IBP at alpha = 0"
EVEN = "alpha -> -infinity, where all features are equally common"
UNSHARED = "theta -> infinity or alpha -> 1, where units share no feature"
SHARED = "theta -> -alpha, where every feature is in every unit"
COMPLETE = "N equal to the number of features seen"


@dataclass(frozen=True)
class Optimum:
    """`size` is the fitted `N`, or the mass where `alpha >= 0`."""

    alpha: float
    s: float
    deviance: float
    boundary: str | None
    converged: bool
    size: float = math.nan


def fit_ibp(data: Spectrum, box: Array = _INFINITE_BOX) -> Optimum:
    """The IBP, whose best mass is `k / g_n`."""

    def profiled(k: int, factor: Array, log_escape: Real) -> Array:
        return Gamma(math.inf, k / factor).log_prob(k, factor, log_escape)

    if data.n_singletons == data.n_features:
        # The likelihood then rises with s for ever, and too flatly to climb.
        box = np.array([box[1], box[1]])
    best = _search(data, profiled, box, finite=False)
    return replace(best, size=data.n_features / _exposure(best, data)[0].item())


def fit_bb(data: Spectrum) -> Optimum:
    """The beta Bernoulli, with `N` as a real number; its limit where there is no maximum."""

    def profiled(k: int, factor: Array, log_escape: Real) -> Array:
        return Known(_best_total(k, log_escape)).log_prob(k, factor, log_escape)

    best = _search(data, profiled, _FINITE_BOX, finite=True)
    if best.alpha > -1e-4 or data.n_singletons == data.n_features:
        limit = fit_ibp(data, _INFINITE_BOX * [[0, 1], [0, 1]])
        if limit.deviance <= best.deviance + 1e-6 + 1e-13 * abs(best.deviance):
            return replace(limit, boundary=UNBOUNDED)
    total = _best_total(data.n_features, _exposure(best, data)[1]).item()
    boundary = best.boundary or (COMPLETE if total == data.n_features else None)
    return replace(best, size=total, boundary=boundary)


def fit_family(data: Spectrum, family: Family) -> Optimum:
    """A model whose mixing law is given, by its own EFPF."""
    box = _FINITE_BOX if family.finite else _INFINITE_BOX
    best = _search(data, family.mixing.log_prob, box, finite=family.finite)
    if math.isinf(best.deviance):
        raise DataError(f"the prior rules out the {data.n_features:,} features seen; widen it")
    return best


def _search(data: Spectrum, log_prob: Likelihood, box: Array, *, finite: bool) -> Optimum:
    def to_alpha(x: Array) -> Array:
        return -np.exp(x) if finite else 0.0 - np.expm1(x)

    def objective(x: Array, y: Array) -> Array:
        return log_efpf(to_alpha(x), np.exp(y), data, log_prob, finite=finite)

    xs = np.linspace(-4, 5, 7) if finite else np.array([0, -0.2, -0.5, -1, -2, -4])
    ys = np.linspace(-2, math.log(data.n_units) + 7, 12)
    xs, ys = (np.unique(np.clip(grid, *ends)) for grid, ends in zip((xs, ys), box.T, strict=True))
    (x, y), value, converged = maximise(objective, box, xs, ys)
    alpha, s = float(to_alpha(x)), math.exp(y)
    limits = {
        UNSHARED: data.n_singletons == data.n_features and s > 1e4 * (1 - alpha) * data.n_units,
        SHARED: data.counts.get(data.n_units) == data.n_features,
        EVEN: alpha < -1e4,
        AT_ZERO: alpha == 0,
    }
    boundary = next((name for name, hit in limits.items() if hit), None)
    return Optimum(alpha, s, -2 * value, boundary, converged)


def _exposure(best: Optimum, data: Spectrum) -> tuple[Array, Real]:
    return exposure(np.array(best.alpha), np.array(best.s), data.n_units, finite=best.alpha < 0)


def _best_total(k: int, log_escape: Real) -> Array:
    """The `N >= k` that solves `psi(N + 1) - psi(N - k + 1) = -log_escape`.

    Write `exp(psi(z)) = z - 1/2 + e(z)`. As `e` is small and flat, iterating on it converges fast.
    """

    def e(z: Array) -> Array:
        return np.asarray(np.where(z < 1e3, np.exp(digamma(z)) - z + 0.5, 1 / (24 * z)))

    odds = np.expm1(np.minimum(-log_escape, 600))
    z = np.maximum(0.5 + k / odds, 1)
    for _ in range(4):
        shift = e(z)
        z = np.maximum(0.5 - shift + (k + e(z + k) - shift) / odds, 1)
    return np.asarray(z - 1 + k)
