"""Any SciPy distribution as the mixing law, by summing or integrating over it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import logsumexp

from unseen._types import Array, Real
from unseen._validate import MAX_COUNT
from unseen.errors import DataError, ParameterError
from unseen.models.continuous import Cells
from unseen.models.counts import Counts, counts, log_negative_binomial
from unseen.models.distribution import Distribution
from unseen.models.mixing import Mixing, binomials, log_binomial

_LEAST_MASS = 1e-30
_NEGLIGIBLE = 40.0
_SCAN = 512
_NODES = 2048
_ENUMERATED = 20_000  # Up to this many values of N are each summed; more are summed in strides.


def is_discrete(prior: Any) -> bool:
    kinds = {kind.__name__ for kind in type(getattr(prior, "dist", prior)).__mro__}
    return bool(kinds & {"rv_discrete", "DiscreteDistribution"})


def support(name: str, prior: Any) -> tuple[float, float]:
    try:
        low, high = map(float, prior.support())
    except (AttributeError, TypeError):
        low = high = math.nan
    if math.isnan(low):
        raise ParameterError(
            f"{name} must be a SciPy distribution with valid parameters, such as "
            f"scipy.stats.gamma(2, scale=10); got {prior!r}"
        )
    return low, high


def checked(prior: Any) -> ScipyPrior:
    if support("prior", prior)[0] < 0:
        raise ParameterError("a prior on N or on the mass cannot reach below 0; truncate it")
    mixing = ScipyPrior(prior)
    total = math.exp(logsumexp(mixing.atoms[1]))
    if abs(total - 1) > 1e-3:
        raise ParameterError(
            f"the prior adds up to {total:.4g} over the values from 0 to 1e15, not to 1. "
            "Choose one with lighter tails and, for N, whole values"
        )
    return mixing


@dataclass(frozen=True, eq=False)
class ScipyPrior(Mixing):
    """The prior, times the likelihood of having seen `k` features at this `factor`."""

    prior: Any
    k: int = 0
    factor: float = 0.0
    escaped: float = 0.0

    def thinned(self, weights: Array, log_factor: Array) -> Counts:
        values, shares = self._posterior
        if is_discrete(self.prior):
            return binomials(shares, values - self.k, log_factor - self.escaped)
        return counts(Counts, shares, values * np.exp(log_factor), np.inf)

    def log_prob(self, k: int, factor: Array, log_escape: Real) -> Array:
        def one(rate: float, escaped: float) -> float:
            updated = replace(self, k=k, factor=rate, escaped=escaped)
            return float(logsumexp(updated.atoms[1]))

        with np.errstate(divide="ignore"):
            return np.asarray(np.vectorize(one)(factor, log_escape))

    def given(self, k: int, factor: Array, log_escape: Real) -> ScipyPrior:
        result = replace(self, k=k, factor=factor.item(), escaped=np.asarray(log_escape).item())
        if np.isneginf(result.atoms[1]).all():
            raise DataError(f"the prior rules out seeing {k:,} features; widen it")
        return result

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        values, shares = self._posterior
        drawn = rng.choice(values, size, p=shares)
        if is_discrete(self.prior):
            return np.asarray((drawn - self.k) * math.exp(min(-self.escaped, 600)))
        return np.asarray(drawn)

    def scaled(self, weights: Array, factor: Array) -> Distribution:
        values, shares = self._posterior
        widths = np.gradient(values) if values.size > 1 else np.zeros(1)
        return Cells(shares, values * factor, np.minimum(widths, 2 * values) * factor)

    @cached_property
    def _posterior(self) -> tuple[Array, Array]:
        values, logs = self.atoms
        keep = logs > logs.max() - _NEGLIGIBLE
        return values[keep], np.exp(logs[keep] - logsumexp(logs[keep]))

    @cached_property
    def atoms(self) -> tuple[Array, Array]:
        """Values and log weights, found by zooming in on where the posterior lies."""
        listed = getattr(getattr(self.prior, "dist", self.prior), "xk", None)
        low, high = support("prior", self.prior)
        if listed is not None:
            values = np.asarray(listed, float) + (low - min(listed))
            return values, self._log_density(values)
        discrete = is_discrete(self.prior)
        low, high = max(low, self.k if discrete else _LEAST_MASS), min(high, MAX_COUNT)
        for _ in range(12):
            values, widths = _spread(low, max(low, high), _SCAN, discrete)
            logs = self._log_density(values) + np.log(widths)
            alive = np.flatnonzero(logs >= logs.max() - _NEGLIGIBLE)
            low = values[alive[0] - 1] if alive[0] else low
            high = values[alive[-1] + 1] if alive[-1] + 1 < values.size else high
            if alive[-1] - alive[0] > values.size / 3 or (discrete and high - low < _SCAN):
                break
        values, widths = _spread(low, max(low, high), _ENUMERATED if discrete else _NODES, discrete)
        logs = self._log_density(values) + np.log(widths)
        if low == _LEAST_MASS and self.k == 0:  # Vague gamma priors keep most of their weight here.
            return np.append(low, values), np.append(self.prior.logcdf(low), logs)
        return values, logs

    def _log_density(self, values: Array) -> Array:
        with np.errstate(all="ignore"):
            if is_discrete(self.prior):
                logs = self.prior.logpmf(values)
                logs = logs + log_binomial(self.k, values, self.factor, self.escaped)
            else:
                logs = self.prior.logpdf(values)
                logs = logs + log_negative_binomial(self.k, values * self.factor, np.inf)
        return np.where(np.isfinite(logs), logs, -np.inf)


def _spread(low: float, high: float, size: int, discrete: bool) -> tuple[Array, Array]:
    """Nodes over a range that may span many decades, and the width that each stands for."""
    if not discrete:
        # Cosine spacing crowds the ends, where a density may jump or diverge.
        angle, length = np.pi * (np.arange(size) + 0.5) / size, math.log(high / low)
        values = low * np.exp(length * (1 - np.cos(angle)) / 2)
        return values, values * length * np.sin(angle) * np.pi / (2 * size)
    if high - low < size:
        values = np.arange(low, high + 1)
    else:
        values = np.unique(np.clip(np.round(np.geomspace(low + 1, high + 1, size)) - 1, low, high))
    return values, np.diff(
        np.concatenate([[low - 0.5], (values[1:] + values[:-1]) / 2, [high + 0.5]])
    )
