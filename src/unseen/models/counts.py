"""Laws of counts: mixtures of Poisson, negative binomial or binomial laws."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainc, gammainc, gammaincc, gammaln, logsumexp, ndtri, xlog1py, xlogy

from unseen._rising import log_choose, log_rising_ratio
from unseen._types import Array, Real
from unseen.models.distribution import Distribution, mixture_moments

_POISSON_FROM = 1e30  # A negative binomial of this size is Poisson to every digit.
_WHOLE_UP_TO = 2.0**52
_PROBIT_STEP = 0.25


def log_negative_binomial(k: Real, mean: Real, size: Real) -> Array:
    """The log probability of `k`. An infinite `size` gives the Poisson law."""
    if np.all(np.isinf(size)):
        return np.asarray(xlogy(k, mean) - mean - gammaln(k + 1))
    size = np.minimum(size, _POISSON_FROM)
    ways = log_rising_ratio(size, 1.0, k, gap=size - 1)
    return np.asarray(ways + xlogy(k, mean / (size + mean)) - size * np.log1p(mean / size))


def gamma_draws(mean: Real, shape: Real, size: int, rng: np.random.Generator) -> Array:
    shape = np.minimum(shape, _POISSON_FROM)
    return rng.gamma(shape, mean / shape, size)


@dataclass(frozen=True, repr=False, eq=False)
class Counts(Distribution):
    """`offset` plus a mixture of negative binomial laws, with `unbounded` left at infinity.

    The weights add up to `1 - unbounded`. A component of infinite size is Poisson.
    """

    weights: Array
    means: Array
    sizes: Array
    offset: int = 0
    unbounded: float = 0.0

    def mean(self) -> float:
        return math.inf if self.unbounded else self.offset + float(self.weights @ self.means)

    def var(self) -> float:
        if self.unbounded:
            return math.inf
        return mixture_moments(self.weights, self.means, self._variances())[1]

    def merged(self) -> Counts:
        """Nearly the same law from some 40 components, which makes quantiles quick."""
        return self if self.weights.size <= 64 else self.pooled(self.groups())

    def groups(self) -> NDArray[np.intp]:
        """Each component's group of neighbouring means.

        The groups are even on the probit scale, so the tails stay as fine as the middle. None spans
        more than a factor of `e` in its means, which one component could not stand for.
        """
        order = np.argsort(self.means, kind="stable")
        weights, group = self.weights[order], np.empty_like(order)
        rank = ndtri(np.clip((np.cumsum(weights) - weights / 2) / weights.sum(), 1e-7, 1 - 1e-7))
        steps = np.floor(rank / _PROBIT_STEP) + np.floor(np.log1p(self.means[order]))
        group[order] = np.cumsum(np.diff(steps, prepend=-np.inf) > 0) - 1
        return group

    def pooled(self, group: NDArray[np.intp]) -> Counts:
        """A component for each group, with its mean and variance."""
        total = np.bincount(group, self.weights)
        mean = np.bincount(group, self.weights * self.means) / total
        excess = self.means**2 / self.sizes + (self.means - mean[group]) ** 2
        excess = np.bincount(group, self.weights * excess) / total
        sizes = np.divide(mean**2, excess, out=np.full_like(mean, np.inf), where=excess > 0)
        return replace(self, weights=total, means=mean, sizes=np.maximum(sizes, 1e-300))

    def draw_each(self, rng: np.random.Generator) -> Array:
        """One draw from each component."""
        return np.asarray(self._component_draw(np.arange(self.weights.size), rng))

    def _variances(self) -> Array:
        return np.asarray(self.means + self.means**2 / self.sizes)

    def _component_logpmf(self, k: Array) -> Array:
        return log_negative_binomial(k, self.means, self.sizes)

    def _component_tail(self, k: Array, *, upper: bool) -> Array:
        poisson = self.sizes > 1e12 * (self.means + 1)
        if poisson.all():
            return np.asarray((gammainc if upper else gammaincc)(k + 1, self.means))
        size = np.minimum(self.sizes, 1e12 * (self.means + 1))
        # Whichever of the two complementary shares is the smaller holds its digits.
        direct = self.means < size
        share = np.minimum(self.means, size) / (self.means + size)
        tail = betainc(np.where(direct, k + 1, size), np.where(direct, size, k + 1), share)
        return np.asarray(np.where(direct == upper, tail, 1 - tail))

    def _component_draw(self, i: Any, rng: np.random.Generator) -> Any:
        rate = gamma_draws(self.means[i], self.sizes[i], i.size, rng)
        return np.where(rate < _WHOLE_UP_TO, rng.poisson(np.minimum(rate, _WHOLE_UP_TO)), rate)

    def _largest(self) -> float:
        return math.inf if self.unbounded or self.means.any() else 0

    def _scalar(self, value: float) -> float:
        return int(value) if math.isfinite(value) else math.inf

    def _tail(self, x: Array, *, upper: bool) -> Array:
        k = np.floor(x) - self.offset
        inside = (k >= 0) & np.isfinite(k)
        tail = self._component_tail(np.where(inside, k, 0)[:, None], upper=upper) @ self.weights
        return np.asarray(
            np.where(inside, np.minimum(tail + upper * self.unbounded, 1), (k < 0) == upper)
        )

    def _cdf(self, x: Array) -> Array:
        return self._tail(x, upper=False)

    def _sf(self, x: Array) -> Array:
        return self._tail(x, upper=True)

    def _logpmf(self, k: Array) -> Array:
        k = k - self.offset
        inside = (k >= 0) & (k == np.floor(k)) & np.isfinite(k)
        with np.errstate(divide="ignore"):
            elsewhere = np.where(k == np.inf, np.log(self.unbounded), -np.inf)
            if not self.weights.size:
                return elsewhere
            each = self._component_logpmf(np.where(inside, k, 0)[:, None]) + np.log(self.weights)
            return np.where(inside, logsumexp(each, axis=1), elsewhere)

    def _ppf(self, q: Array) -> Array:
        result = np.full(q.shape, float(self._largest()))
        finite = q < 1 - self.unbounded
        if finite.any():
            result[finite] = self._search(q[finite])
        return np.asarray(result + self.offset)

    def _search(self, q: Array) -> Array:
        """Close in on each quantile from a lognormal guess, by secants on the probit scale."""
        mass = 1 - self.unbounded
        goal = ndtri(np.clip(q / mass, 1e-300, 1))
        logs = np.log1p(self.means)
        centre, spread = mixture_moments(
            self.weights / mass, logs, np.log1p(self._variances() / (1 + self.means) ** 2)
        )
        slope = np.full(q.shape, math.sqrt(spread) + 1e-12)
        guess = centre + slope * np.clip(goal, -8, 8)
        low, high = np.full(q.shape, -1.0), np.full(q.shape, np.inf)
        for step in range(10_000):
            k = np.clip(np.floor(np.expm1(np.minimum(guess, 700))), low + 1, high - 1).clip(0)
            pair = np.stack([k, k + np.maximum(1, np.floor(1e-3 * slope * k))])
            cdf = self._component_tail(pair[..., None], upper=False) @ self.weights
            reached = cdf >= q * (1 - 1e-14)
            low = np.maximum(low, np.where(reached, -1, pair).max(axis=0))
            high = np.minimum(high, np.where(reached, pair, np.inf).min(axis=0))
            if np.all((high - low <= 1) | (low > high * (1 - 1e-15)) | (low > 1e300)):
                break
            probit, place = ndtri(np.clip(cdf / mass, 1e-300, 1 - 1e-16)), np.log1p(pair)
            rise = np.maximum(probit[1] - probit[0], 1e-300)
            jump = np.clip((goal - probit[0]) * (place[1] - place[0]), -3 * rise, 3 * rise) / rise
            guess = place[0] + jump
            if step > 3:  # Flat stretches defeat the secant; halving always ends.
                middle = np.where(np.isinf(high), 2 * low + 2, (low + high) / 2)
                guess = np.log1p(np.maximum(middle, 0)) if step % 2 else guess
        return high

    def _draw(self, size: int, rng: np.random.Generator) -> Any:
        i = rng.choice(self.weights.size + 1, size, p=np.append(self.weights, self.unbounded))
        finite = i < self.weights.size
        draws = np.full(size, np.inf)
        draws[finite] = self.offset + self._component_draw(i[finite], rng)
        return draws if self.unbounded or np.any(draws > _WHOLE_UP_TO) else draws.astype(np.int64)


@dataclass(frozen=True, repr=False, eq=False)
class Binomials(Counts):
    """A mixture of binomial laws, whose `sizes` are the numbers of trials."""

    def merged(self) -> Counts:
        return self

    def _chances(self) -> Array:
        return np.minimum(self.means / np.maximum(self.sizes, 1), 1)

    def _variances(self) -> Array:
        return np.asarray(self.means * (1 - self._chances()))

    def _component_logpmf(self, k: Array) -> Array:
        p, hits = self._chances(), np.minimum(k, self.sizes)
        value = log_choose(self.sizes, hits) + xlogy(hits, p) + xlog1py(self.sizes - hits, -p)
        return np.where(k <= self.sizes, value, -np.inf)

    def _component_tail(self, k: Array, *, upper: bool) -> Array:
        more = betainc(k + 1, np.maximum(self.sizes - k, 1), self._chances()) * (k < self.sizes)
        return np.asarray(more if upper else 1 - more)

    def _component_draw(self, i: Any, rng: np.random.Generator) -> Any:
        return rng.binomial(self.sizes[i].astype(np.int64), self._chances()[i])

    def _largest(self) -> float:
        return float(self.sizes.max())


def counts(kind: type[Counts], weights: Real, means: Real, sizes: Real) -> Counts:
    """A mixture from arrays that broadcast; components of infinite mean are the unbounded part."""
    w, mean, size = (np.ravel(a) for a in np.broadcast_arrays(weights, means, sizes))
    w = w / w.sum()
    keep = np.isfinite(mean) & (w > 0)
    unbounded = min(float(w[np.isinf(mean)].sum()), 1.0) if keep.any() else 1.0
    return kind(w[keep], mean[keep], size[keep].astype(float), unbounded=unbounded)
