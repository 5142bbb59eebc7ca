"""How the new features of two groups divide into shared and unique ones.

Each feature has a rate in the two groups together, and a preference: the log odds that an
occurrence falls in the first. Among rare features the rates follow Engen's extended negative
binomial, and the preferences a logistic law, but for a part that is confined to one group. Each
group's own fit says how many features it gains; this model says only which. docs/methods.md gives
the reasoning.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit, exprel, gammaln, logit, softmax

from unseen._rising import log_choose
from unseen._types import Array
from unseen.data.overlap import Paired
from unseen.inference.common.quadrature import LogDensity, Range, integrate_crossed
from unseen.models.draws import scattered

# The most occurrences of the features that are fitted. Only commoner ones show strong preferences.
_FOR_RATES, _FOR_PREFERENCES = 8, 16
# Parts of the features, equally likely at first.
_CONFINED = np.array([0, 0.02, 0.1, 0.25])[:, None]
# The model's own error in the log odds of sharing, at endless effort: its median, and its scale
# below and above. Groups often share far more than their rare features show, and seldom far less.
_MISFIT = (0.4, 0.5, 1.5)

# Frequencies are rounded down to these, between which the chance of crossing hardly changes.
_CLASSES = np.array([1, 2, 3, 4, 5, 7, 10, 15, 30])
_POINTS = 64  # Of the posterior.
_OFFSETS = np.linspace(-12, 12, 49)  # The preferences that are summed over, about their middle.
_ORDERS = (4, 5, 6, 6, 6, 8, 8, 12)
_TINY = 1e-12


class Gains(NamedTuple):
    """Joint draws of what further effort adds. Each field but `both` has a part for each group.

    Attributes:
        new: The features new to the group.
        crossed: Those of them that the other group has already shown.
        both: The features new to both groups.
        chances: The probability that the group gains a feature which the other alone has shown,
            by that feature's `frequency_class`.
    """

    new: Array
    crossed: Array
    both: Array
    chances: Array


def frequency_class(frequencies: Array) -> Array:
    return np.searchsorted(_CLASSES, frequencies, "right") - 1


@dataclass(frozen=True, eq=False)
class Sharing:
    """Equally likely points of the posterior, one to a row.

    Attributes:
        alpha: With `s`, the law of the rates, which are expected counts in the two surveys: their
            intensity is proportional to `rate^(-1 - alpha) exp(-s rate)`.
        singletons: The features expected to be seen once in all, which sets its scale.
        preferences: A grid of log odds.
        weights: Their probabilities.
        unique: For each group, the features that it alone has shown, by `frequency_class`.
    """

    n_units: tuple[int, int]
    alpha: Array
    s: Array
    singletons: Array
    preferences: Array
    weights: Array
    unique: Array

    def gains(self, new: Array, more: list[int], rng: np.random.Generator) -> Gains:
        """Divide `new`: for each group, draws of its new features in `more` units."""
        growth = np.divide(more, self.n_units)
        size = new.shape[1]
        point, new = np.arange(size) % self.alpha.size, rng.permuted(new, axis=1)
        misfit = np.clip(rng.standard_t(4, size), -20, 20)
        misfit = _MISFIT[0] + misfit * np.where(misfit < 0, *_MISFIT[1:])
        errors = np.outer(growth / (1 + growth), misfit)
        alone, in_both = self._unseen(growth)
        crossed, chances = np.zeros_like(new), []
        for side, waiting in enumerate(self.unique[::-1]):
            odds = self._crossing_logits(side, growth[side])[point] + errors[side, :, None]
            each = given_total(np.exp(odds), waiting, (alone[side] + in_both)[point], new[side])
            most = np.minimum(new[side], waiting.sum())
            crossed[side] = scattered(each @ waiting, most, rng)
            chances.append(each.mean(axis=0))
        affinity = (in_both / np.sqrt(alone.prod(axis=0)))[point] * np.exp(errors[growth.argmax()])
        rest = new - crossed
        both = scattered(_common(rest, affinity), rest.min(axis=0), rng)
        return Gains(new, crossed, both, np.array(chances))

    @cached_property
    def _shares(self) -> Array:
        """The part of a feature's rate that falls in each group, at each preference."""
        return np.asarray(expit([self.preferences, -self.preferences]))

    def _unseen(self, growth: Array) -> tuple[Array, Array]:
        """Of the features seen in neither group: those expected in each alone, and in both."""

        def found(effort: Array) -> Array:
            log = np.log1p(effort / (1 + self.s))
            each = self.singletons * (1 + self.s) * log * exprel(self.alpha * log)
            return np.asarray((self.weights * each).sum(axis=1))

        efforts = self._shares * growth[:, None]
        first, second, either = found(efforts[0]), found(efforts[1]), found(efforts.sum(axis=0))
        alone = np.maximum([either - second, either - first], _TINY)
        return alone, np.maximum(first + second - either, _TINY)

    def _crossing_logits(self, side: int, growth: float) -> Array:
        """That a feature seen `r` times, all in the other group, turns up: points by classes.

        Its rate is `Gamma(r - alpha, 1 + s)`, and each occurrence weighs on its preference.
        """
        r = _CLASSES[:, None, None]
        exposure = np.log1p(self._shares[side] * growth / (1 + self.s))
        given = self.weights * self._shares[1 - side] ** r + 1e-300
        chances = (given * -np.expm1((self.alpha - r) * exposure)).sum(axis=-1) / given.sum(axis=-1)
        return np.asarray(logit(np.clip(chances.T, _TINY, 1 - _TINY)))


def fit_sharing(pair: Paired, rng: np.random.Generator) -> Sharing:
    """The posterior from the features seen a few times in all.

    The likelihood factorises: the totals tell of the rates, and their splits of the preferences.
    """
    (first, second), side = pair.frequencies, min(_FOR_PREFERENCES, sum(pair.n_units)) + 1
    total = first + second
    rare = total < side
    table = np.bincount(total[rare] * side + first[rare], minlength=side**2).reshape(side, side)
    preferences = math.log(first.sum(dtype=float) / second.sum(dtype=float)) + _OFFSETS
    alpha, s, singletons = _fit_rates(table.sum(axis=1)[1 : _FOR_RATES + 1], rng)[..., None]
    unique = [np.bincount(frequency_class(pair.only(i)), minlength=_CLASSES.size) for i in (0, 1)]
    return Sharing(
        n_units=pair.n_units,
        alpha=alpha,
        s=s,
        singletons=singletons,
        preferences=preferences,
        weights=_fit_preferences(table, pair.n_units, preferences, rng),
        unique=np.array(unique),
    )


def _fit_rates(f: Array, rng: np.random.Generator) -> Array:
    """Points of `alpha`, `s` and the expected singletons, from the pooled `f_1 ... f_R`."""
    r = np.arange(1, f.size + 1)

    def spectrum(x: Array, y: Array) -> Array:
        """At `x = log(1 - alpha)` and `y = log s`."""
        logs = gammaln(np.exp(x)[..., None] + (r - 1)) - gammaln(r + 1)
        return np.asarray(softmax(logs - r * np.log1p(np.exp(y))[..., None], axis=-1))

    def log_density(x: Array, y: Array) -> Array:
        prior = -np.log1p(((x - 0.1) / 0.5) ** 2) - (y + 2) ** 2 / 8
        return np.asarray(np.log(spectrum(x, y)) @ f + prior)

    x, y = _points(log_density, (-9.0, 5.0), (-9.0, 7.0), rng)
    return np.stack([-np.expm1(x), np.exp(y), spectrum(x, y)[:, 0] * max(f.sum(), 0.5)])


def _fit_preferences(
    table: Array, n_units: tuple[int, int], preferences: Array, rng: np.random.Generator
) -> Array:
    """Points of the preferences' law. `table[r, i]` were seen `r` times, `i` in the first."""
    r, first = np.nonzero(table)
    chances, counts = split_chances(r, first, n_units, preferences).T, table[r, first]
    alone = (first == 0) | (first == r)
    edges = (_OFFSETS[1:] + _OFFSETS[:-1]) / 2

    def weights(x: Array, y: Array) -> Array:
        """The logistic law with centre `x` and scale `exp(y)`; its tails fill the end cells."""
        below = expit((edges - x[..., None]) / np.exp(y)[..., None])
        return np.asarray(np.diff(below, prepend=0, append=1))

    def log_likelihoods(x: Array, y: Array) -> Array:
        """With each part of the features confined, half to either group."""
        free, confined = weights(x, y) @ chances + 1e-300, chances[[0, -1]].mean(axis=0)
        in_one = np.log(free[..., None, alone] + _CONFINED / (1 - _CONFINED) * confined[alone])
        in_both = np.log(free[..., None, ~alone]) @ counts[~alone]
        not_confined = counts.sum() * np.log1p(-_CONFINED[:, 0])
        return np.asarray(in_one @ counts[alone] + in_both + not_confined)

    def log_density(x: Array, y: Array) -> Array:
        leeway = np.hypot(1, np.exp(y))
        prior = -((x / leeway) ** 2) / 2 - np.log(leeway) - 2.5 * np.log1p((y + 0.3) ** 2 / 4)
        return np.asarray(np.logaddexp.reduce(log_likelihoods(x, y), axis=-1) + prior)

    x, y = _points(log_density, (-30.0, 30.0), (-2.5, 6.0), rng)
    logs = log_likelihoods(x, y)
    confined = _CONFINED[(logs + rng.gumbel(size=logs.shape)).argmax(axis=1)]  # A weighted choice.
    law = (1 - confined) * weights(x, y)
    law[:, [0, -1]] += confined / 2
    return np.asarray(law)


def split_chances(r: Array, first: Array, n_units: tuple[int, int], preferences: Array) -> Array:
    """That `first` of a feature's `r` occurrences are in the first group, at each preference.

    This is Fisher's noncentral hypergeometric law, as a unit holds a feature once at most.
    """
    i = np.arange(r.max(initial=0) + 1)
    ours, theirs = (np.where(i <= n, log_choose(n, np.minimum(i, n)), -np.inf) for n in n_units)
    rest = i[:, None] - i
    ways = np.where(rest >= 0, ours + theirs[rest] + i * math.log(n_units[1] / n_units[0]), -np.inf)
    middle = preferences.mean()  # Taken out of the powers, so that they cannot overflow.
    ways = softmax(ways + i * middle, axis=1)
    powers = np.exp(np.outer(i, preferences - middle))
    return np.asarray(ways[r, first, None] * powers[first] / (ways @ powers)[r])


def given_total(odds: Array, sizes: Array, others: Array, total: Array) -> Array:
    """Each class's chance, given the total of the classes and of about `others` unseen features.

    One factor multiplies all the odds, and its square the unseen features: their number is the
    less sure, so it takes up more of a surprise in the total.
    """
    factor = np.zeros(total.size)
    for _ in range(200):
        missed = 1 / (1 + odds * factor[:, None])
        short = total - (1 - missed) @ sizes - others * factor**2
        if np.all(short <= 1e-4 * total):
            break
        # The classes' sum is concave in the factor, so steps along its tangent never overshoot.
        slope = (odds * missed**2) @ sizes + 2 * others * factor
        root = np.sqrt(slope**2 + 4 * others * np.maximum(short, 0))
        factor = factor + 2 * short / np.maximum(slope + root, 1e-300)
    return np.asarray(1 - missed)


def _points(log_density: LogDensity, xs: Range, ys: Range, rng: np.random.Generator) -> Array:
    def table(x: Array, y: Array) -> tuple[Array, Array]:
        values = log_density(x.T, y)[None]
        return values, values

    start, limits = np.array([[0.0, -1.0]]), np.array([xs, ys])
    [(grid, _)] = integrate_crossed(table, start, limits, orders=_ORDERS, tolerance=0.25)
    ranks = (np.arange(_POINTS) + 0.5) / _POINTS
    chosen = rng.permutation(np.searchsorted(np.cumsum(grid.weights), ranks))
    return np.stack([grid.x[chosen], grid.y[chosen]])


def _common(counts: Array, affinity: Array) -> Array:
    """The `x` with `x^2 = affinity^2 (first - x) (second - x)`: the part common to two counts."""
    first, second = counts.astype(float)
    product = first * second
    root = np.sqrt((first - second) ** 2 + 4 * product / affinity**2)
    return np.asarray(2 * product / np.maximum(first + second + root, _TINY))
