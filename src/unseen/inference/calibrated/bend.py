"""A smooth bend in the model, for samples with so many rare features that its misfit shows.

With individuals as units, the model has `rate^-alpha exp(-rate s / n)` features for each step of
`log rate`, where a feature's count is Poisson at its rate. Here that is multiplied by `exp(bend)`,
and the bend is a Gaussian process in `log rate`. Few counts leave it flat, and many shape it.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, gammaln

from unseen._types import Array, Real

WINDOW = 15
MOST_CUTOFF = 1000  # Beyond this the features lie below the lowest rate.

_STEP = 0.3
_LOG_RATES = np.arange(-9, math.log(WINDOW) + 1.1, _STEP)
_RATES = np.exp(_LOG_RATES)
_LEVEL = 3.0  # The spread of the log mass, which is as good as unknown.
_MISFIT = 0.01
_MANY = 20_000  # From this many features, each freedom is tried even if a stiffer one fits.
_STEPS = 60
_SETTLED = 0.02
_HOPELESS = 20.0


class Freedom(NamedTuple):
    """The bend's standard deviation and length scale."""

    spread: float
    length: float


_FREEDOMS = (Freedom(1, 3), Freedom(3, 2), Freedom(9, 2))


class Bends(NamedTuple):
    """Rows of `alpha`, `cutoff = s / n`, and the likeliest bend there, with the log mass in it.

    Efforts are multiples of `n`, and may be columns.
    """

    alpha: Array
    cutoff: Array
    values: Array
    covariances: Array
    log_evidence: Array

    def log_singletons(self) -> Array:
        """The log of the singletons that the model has before it is bent."""
        return np.asarray(np.log(_features(self.alpha, self.cutoff) @ (_RATES * np.exp(-_RATES))))

    def on_new(self, more: Real, after: float) -> Array:
        """The log of the factor by which the bend multiplies the new features."""
        return self._log_mean(_log_found(more) - (1 + after) * _RATES)

    def on_seen(self, r: Real) -> Array:
        """The same for the features with `r` individuals."""
        return self._log_mean(np.asarray(r)[..., None] * _LOG_RATES - _RATES)

    def variances(self, more: float) -> Array:
        """Of the log of the expected new features, by the delta method."""
        logs = np.log(_features(self.alpha, self.cutoff)) + _log_found(more) - _RATES
        slopes = _shares(logs + self.values)
        variances = np.einsum("pi,pij,pj->p", slopes, self.covariances, slopes)
        return np.asarray(np.maximum(variances, 1e-15))

    def _log_mean(self, log_chances: Array) -> Array:
        shares = _shares(np.log(_features(self.alpha, self.cutoff)) + log_chances)
        return np.asarray(np.log((shares * np.exp(self.values)).sum(axis=-1)))


def fit(f: Array, alpha: Array, cutoff: Array) -> Bends | None:
    """Laplace's approximation from `f_1 ... f_WINDOW`.

    The rows repeat for each freedom tried. None if no freedom fits.
    """
    tried, misfit = [], math.inf
    for freedom in _FREEDOMS:
        if chdtrc(WINDOW, misfit) > _MISFIT and f.sum() < _MANY:
            break
        bends, least = _fit(f, alpha, cutoff, freedom)
        misfit = min(misfit, least)
        tried.append(bends)
    fits = chdtrc(WINDOW, misfit) > _MISFIT
    return Bends(*map(np.concatenate, zip(*tried, strict=True))) if fits else None


def _log_found(more: Real) -> Array:
    return np.asarray(np.log(-np.expm1(-np.maximum(more, 1e-30)[..., None] * _RATES)))


def _shares(logs: Array) -> Array:
    values = np.exp(logs - logs.max(axis=-1, keepdims=True))
    return np.asarray(values / values.sum(axis=-1, keepdims=True))


def _features(alpha: Array, cutoff: Array) -> Array:
    """The unbent features at each rate. The lowest stands for all below, by their individuals."""
    result: Array = np.exp(-alpha[:, None] * _LOG_RATES - np.minimum(cutoff[:, None] * _RATES, 200))
    result[:, 0] /= -np.expm1((alpha - 1) * _STEP)
    return result


@functools.cache
def _tables(length: float) -> tuple[Array, Array]:
    """The chance of each count at each rate, and the bend's correlations (Matern, order 5/2)."""
    r = np.arange(1, WINDOW + 1)[:, None]
    d = math.sqrt(5) * np.abs(_LOG_RATES[:, None] - _LOG_RATES) / length
    return np.exp(r * _LOG_RATES - _RATES - gammaln(r + 1)), (1 + d + d**2 / 3) * np.exp(-d)


def _fit(f: Array, alpha: Array, cutoff: Array, freedom: Freedom) -> tuple[Bends, float]:
    """Gauss-Newton steps on `log f_r`, for every row at once; and the best row's chi-square."""
    unbent, (poisson, correlations) = _features(alpha, cutoff), _tables(freedom.length)
    prior = freedom.spread**2 * correlations + _LEVEL**2
    level = np.log(f.sum() / (unbent @ poisson.sum(axis=0)))[:, None]
    bend, last, pace = np.zeros_like(unbent), np.zeros_like(unbent), np.ones_like(level)
    for _ in range(_STEPS):
        features = unbent * np.exp(level + bend)
        mean = features @ poisson.T
        slopes = poisson * features[:, None] / mean[..., None]
        reach = slopes @ prior
        total = reach @ slopes.swapaxes(1, 2)
        total[:, range(WINDOW), range(WINDOW)] += 2 / (mean + f)
        wanted = slopes @ bend[..., None] + (2 * (f - mean) / (f + mean))[..., None]
        pull = np.linalg.solve(total, wanted)
        change = (reach * pull).sum(axis=1) - bend
        misfit, size = (wanted * pull).sum(axis=(1, 2)), np.abs(change).max(axis=1)
        if size[misfit < misfit.min() + _HOPELESS].max() < _SETTLED:
            break
        # A step that turns back on the last one has overshot.
        turned = (change * last).sum(axis=1, keepdims=True) < 0
        pace, last = np.minimum(pace * np.where(turned, 0.5, 1.3), 1), change
        bend += change * np.minimum(pace, 1 / size[:, None])
    bend += change * (size < _SETTLED)[:, None]
    misfit[size > 10 * _SETTLED] += 1e3  # A row that has not settled gets no weight.
    volume = np.linalg.slogdet(total)[1] + np.log((mean + f) / 2).sum(axis=1)
    covariances = prior - reach.swapaxes(1, 2) @ np.linalg.solve(total, reach)
    return Bends(alpha, cutoff, level + bend, covariances, -(misfit + volume) / 2), misfit.min()
