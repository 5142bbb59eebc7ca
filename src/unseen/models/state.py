"""What is known after `n` units: weighted `(alpha, s)` points and a mixing law.

A model is one point before any data. Empirical Bayes is one point after them, and quadrature and
MCMC are many. All of them answer questions through this one class.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from unseen._types import Array, Real
from unseen.data import Abundance, Data, Incidence, Spectrum, as_spectrum
from unseen.data.lengths import Lengths
from unseen.data.spectrum import arrays
from unseen.errors import DataError
from unseen.models import factors
from unseen.models.counts import Counts
from unseen.models.mixing import Likelihood, Mixing

MAX_LISTED = 20_000_000
_UNMERGED = 2000

Holder = TypeVar("Holder")


def log_scale(alpha: Array, s: Array, *, finite: bool) -> Array:
    """The mass per unit of what is mixed over: each of `N` features brings `-alpha / theta`."""
    return -np.log1p(s / -alpha) if finite else np.zeros_like(alpha)


def exposure(alpha: Array, s: Array, n: int, *, finite: bool) -> tuple[Array, Real]:
    """The `factor` and the `log_escape` by which the first `n` units thin a mixing law."""
    if not finite:
        return np.exp(factors.log_g(alpha, s, n)), 0.0
    log_escape = factors.log_escape(alpha, s, n)
    return -np.expm1(log_escape), log_escape


def log_efpf(
    alpha: Array, s: Array, data: Spectrum, log_prob: Likelihood, *, finite: bool
) -> Array:
    """`P(K_n = k)` times each feature's chance of its own units (Theorem 2, solved for V)."""
    factor, log_escape = exposure(alpha, s, data.n_units, finite=finite)
    log_g = np.log(factor) - log_scale(alpha, s, finite=finite)
    patterns = factors.log_patterns(alpha, s, data) - data.n_features * log_g
    return np.asarray(patterns + log_prob(data.n_features, factor, log_escape))


@dataclass(frozen=True)
class Family:
    """A mixing law, on `N` if the family is finite and otherwise on the mass."""

    mixing: Mixing
    finite: bool

    def log_efpf(self, alpha: Array, s: Array, data: Spectrum) -> Array:
        return log_efpf(alpha, s, data, self.mixing.log_prob, finite=self.finite)

    def prior(self, alpha: Array, s: Array, weights: Array) -> State:
        return State(alpha, s, weights, self.mixing, log_scale(alpha, s, finite=self.finite))

    def posterior(self, alpha: Array, s: Array, weights: Array, data: Data) -> State:
        seen = exposure(alpha, s, data.n_units, finite=self.finite)
        mixing = self.mixing.given(data.n_features, *seen)
        return replace(self.prior(alpha, s, weights), mixing=mixing, data=data)


@dataclass(frozen=True, eq=False)
class State:
    """At each point, a count's mean is the mixing law times `exp(log_scale)` times a factor."""

    alpha: Array
    s: Array
    weights: Array
    mixing: Mixing
    log_scale: Array
    data: Data | None = None

    @property
    def n(self) -> int:
        return self.data.n_units if self.data else 0

    @property
    def k(self) -> int:
        return self.data.n_features if self.data else 0

    @property
    def window(self) -> int:
        """The highest frequency that the state describes."""
        return self.n

    @property
    def dispersion(self) -> float:
        return 1.0

    @property
    def prob_finite(self) -> float:
        return float(self.weights[self.alpha < 0].sum() / self.weights.sum())

    def log_gain(self, m: Real, *, after: float = 0) -> Array:
        """The log factor of new features in `m` units that follow the data and `after` more."""
        return factors.log_gain(self.alpha, self.s, self.n + after, m)

    def log_remaining(self) -> Array:
        """The log factor of all the unseen features."""
        return factors.log_remaining(self.alpha, self.s, self.n)

    def log_d(self, r: Real) -> Array:
        """The log factor of the features in exactly `r` of the units surveyed."""
        return factors.log_d(self.alpha, self.s, self.n, r)

    def count(self, log_factor: Array, *, ahead: float = 0) -> Counts:
        """The law of a count with this log mean per unit of mass, merged if it has many parts."""
        law = self.exact_count(log_factor, ahead=ahead)
        return law.merged() if self.s.size > _UNMERGED else law

    def exact_count(self, log_factor: Array, *, ahead: float) -> Counts:
        return self.mixing.thinned(self.weights, self.log_scale + log_factor)

    def draw_counts(self, log_factor: Array, *, ahead: float, rng: np.random.Generator) -> Array:
        """One draw of a finite count at each point, in the order of the points."""
        return self.exact_count(log_factor, ahead=ahead).draw_each(rng)

    def model_error(self, ahead: float) -> float:
        """The relative error of the model itself, this many units past the data."""
        return 0.0

    def new_features(self, m: float, *, after: int = 0) -> Counts:
        """New features in `m` units that follow the data and `after` more."""
        log_gain = self.log_gain(m, after=after)
        return self.count(log_gain, ahead=m + after)

    def totals(self, sizes: Array) -> Iterator[Counts]:
        """`total` for several finite sizes, which share most of the work."""
        for block in np.array_split(sizes, sizes.size // 32 + 1):
            log_gains = self.log_gain(block[:, None])
            yield from map(self.with_seen, log_gains, block)

    def with_seen(self, log_gain: Array, ahead: float) -> Counts:
        """The law of the features in the data and of new ones with this log factor, together."""
        return replace(self.count(log_gain, ahead=ahead), offset=self.k)

    @cached_property
    def unseen(self) -> Counts:
        return self.count(self.log_remaining(), ahead=np.inf)

    def total(self, m: float) -> Counts:
        """All the features in the data and `m` more units, which may be infinitely many."""
        if m == np.inf:
            return self.with_seen(self.log_remaining(), m)
        return self.with_seen(self.log_gain(m), m)

    def at(self, points: NDArray[np.intp]) -> Self:
        """The state if only these points were possible."""

        def narrowed(holder: Holder) -> Holder:
            arrays = {k: v[points] for k, v in vars(holder).items() if isinstance(v, np.ndarray)}
            return replace(holder, **arrays)  # type: ignore[type-var]

        weights = self.weights[points] / self.weights[points].sum()
        return replace(narrowed(self), weights=weights, mixing=narrowed(self.mixing))

    def resampled(self, size: int) -> Self:
        """The state as `size` equally likely points, spread evenly through the weights."""
        if self.s.size == 1:
            return self
        order = np.argsort(self.alpha, kind="stable")  # Else ties fall differently by processor.
        ranks = np.searchsorted(np.cumsum(self.weights[order]), (np.arange(size) + 0.5) / size)
        return replace(self.at(order[ranks]), weights=np.full(size, 1 / size))

    def seen(self) -> tuple[list[str], Array]:
        """The label and the frequency of each seen feature."""
        if isinstance(self.data, Incidence | Abundance) and self.data.feature_labels is not None:
            return list(self.data.feature_labels), self.data.frequencies.astype(float)
        if isinstance(self.data, Lengths):
            raise DataError("a fit to a tree gives lengths, not features. Fit without it for this")
        if self.k > MAX_LISTED:
            raise DataError(f"{self.k:,} features are too many to list one by one")
        r, f = arrays(as_spectrum(self.data)) if self.data else (np.empty(0), np.empty(0))
        return [f"seen {i}" for i in range(1, self.k + 1)], np.repeat(r, f.astype(int))

    def beta(self, r: Array) -> tuple[Array, Array]:
        """The beta law of the probability of a feature seen `r` times, by point (Theorem 4)."""
        return r - self.alpha[:, None], self.n - r + self.s[:, None]

    def whole_spectrum(self, quantity: str) -> State:
        """This state, for a quantity that needs a model of every frequency."""
        return self
