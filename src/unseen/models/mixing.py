"""Mixing laws on `N` or on the mass. Every count in the paper is one of these, thinned.

`factor` is the expected count per unit of what is mixed over: a chance for `N`, a rate for the
mass. `log_escape` is the log chance that one of `N` features is in none of the units, which is
`log(1 - factor)` with all its digits.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.special import xlogy

from unseen._rising import log_choose
from unseen._types import Array, Real
from unseen.errors import DataError
from unseen.models.continuous import Cells, Gammas
from unseen.models.counts import Binomials, Counts, counts, gamma_draws, log_negative_binomial
from unseen.models.distribution import Distribution

Likelihood: TypeAlias = Callable[[int, Array, Real], Array]


def log_binomial(k: Real, total: Real, factor: Real, log_escape: Real) -> Array:
    hits = np.minimum(k, total)
    value = log_choose(total, hits) + xlogy(hits, factor) + (total - hits) * log_escape
    return np.where(np.less_equal(k, total), value, -np.inf)


class Mixing(ABC):
    @abstractmethod
    def thinned(self, weights: Array, log_factor: Array) -> Counts:
        """The law of the count, over weighted factors."""

    @abstractmethod
    def log_prob(self, k: int, factor: Array, log_escape: Real) -> Array:
        """The log probability of seeing `k` features, for each factor."""

    @abstractmethod
    def given(self, k: int, factor: Array, log_escape: Real) -> Mixing:
        """The law for the features still unseen, after seeing `k` (Ghilotti et al., eq. 9)."""

    @abstractmethod
    def draw(self, size: int, rng: np.random.Generator) -> Array:
        """Draws of what is mixed over, which times a factor give an expected count."""

    def scaled(self, weights: Array, factor: Array) -> Distribution:
        """The law of the mass times the factor. Laws on `N` have none."""
        raise NotImplementedError

    def score(self, k: int, factor: Array, log_escape: Real) -> Array:
        """The derivative of `log_prob` in `log(factor)`, where it has a closed form."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Gamma(Mixing):
    """A gamma law on the mass, or on the Poisson mean of `N`. An infinite shape fixes it."""

    shape: Real
    mean: Real

    def thinned(self, weights: Array, log_factor: Array) -> Counts:
        return counts(Counts, weights, self.mean * np.exp(log_factor), self.shape)

    def log_prob(self, k: int, factor: Array, log_escape: Real) -> Array:
        return log_negative_binomial(k, self.mean * factor, self.shape)

    def given(self, k: int, factor: Array, log_escape: Real) -> Gamma:
        learned = (1 + k / self.shape) / (1 + self.mean * factor / self.shape)
        return Gamma(self.shape + k, self.mean * learned)

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        return gamma_draws(self.mean, self.shape, size, rng)

    def scaled(self, weights: Array, factor: Array) -> Distribution:
        means, shapes = np.broadcast_arrays(self.mean * factor, self.shape)
        if np.isinf(shapes).all():
            return Cells(weights, means, np.zeros_like(means))
        return Gammas(weights, means, shapes)

    def score(self, k: int, factor: Array, log_escape: Real) -> Array:
        return np.asarray(k - self.given(k, factor, log_escape).mean * factor)


@dataclass(frozen=True, eq=False)
class Known(Mixing):
    """A known `N`. Once units are seen, chances are relative to having escaped them."""

    total: Real
    escaped: Real = 0.0

    def thinned(self, weights: Array, log_factor: Array) -> Counts:
        return binomials(weights, self.total, log_factor - self.escaped)

    def log_prob(self, k: int, factor: Array, log_escape: Real) -> Array:
        return log_binomial(k, self.total, factor, log_escape)

    def given(self, k: int, factor: Array, log_escape: Real) -> Known:
        if np.any(k > self.total):
            raise DataError(f"{k:,} features were seen, but N is {self.total:,.0f}; raise N")
        return Known(self.total - k, log_escape)

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        return np.broadcast_to(self.total * np.exp(np.minimum(-self.escaped, 600)), size)

    def score(self, k: int, factor: Array, log_escape: Real) -> Array:
        return np.asarray(k - (self.total - k) * factor * np.exp(np.minimum(-log_escape, 600)))


def binomials(weights: Real, totals: Real, log_chance: Array) -> Counts:
    chance = np.exp(log_chance)
    # Rounding must not make "every unseen feature" a hair less than all of them.
    return counts(Binomials, weights, totals * np.where(chance > 1 - 1e-12, 1, chance), totals)
