"""Rarefaction and extrapolation (Chao et al. 2014), for a survey or its bootstrap copies."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import digamma, xlog1py, xlogy

from unseen._types import Array, Real
from unseen.data import Data, Spectrum, as_spectrum
from unseen.data.lengths import Lengths
from unseen.data.rarefaction import log_missed
from unseen.data.spectrum import arrays, require_enough
from unseen.errors import warn

_TOO_FEW = 10


def checked(data: Data) -> Spectrum:
    spectrum = as_spectrum(data)
    require_enough(spectrum)
    if spectrum.n_features < _TOO_FEW and not isinstance(spectrum, Lengths):
        warn(
            f"a survey of {spectrum.n_features} {spectrum.nouns.features} is too small to say how "
            "complete it is, even where its coverage shows as 100%"
        )
    return spectrum


def chao_unseen(n: float, f1: Any, f2: Any) -> Any:
    """Chao's lower bound on the unseen features, `f0`; bias-corrected without doubletons."""
    return (n - 1) / n * f1 * (f1 - (f2 == 0)) / (2 * (f2 + (f2 == 0)))


@dataclass(frozen=True)
class Surveys:
    """Spectra over `n` units that share the frequencies `r`; `f` has one row for each.

    Rarefied entropy sums over a feature's counts until their mean reaches `expanded_from`, and
    beyond that uses their moments. The default is good to ten digits.
    """

    n: int
    r: Array
    f: Array
    expanded_from: int = 200

    @classmethod
    def of(cls, data: Spectrum) -> Surveys:
        r, f = arrays(data)
        return cls(data.n_units, r, f[None, :])

    @cached_property
    def f1(self) -> Array:
        return np.asarray(self.f @ (self.r == 1))

    @cached_property
    def f0(self) -> Array:
        return np.asarray(chao_unseen(self.n, self.f1, self.f @ (self.r == 2)))

    @cached_property
    def incidences(self) -> Array:
        return self.f @ self.r

    @cached_property
    def chance(self) -> Array:
        """`1 - A`: the chance that an unseen feature is in a given unit."""
        return np.where(self.f0 > 0, self.f1 / np.maximum(self.n * self.f0 + self.f1, 1), 1)

    @property
    def counted(self) -> Surveys:
        """The same with every feature counting for one."""
        return self

    def new_features(self, more: float) -> Array:
        return self.f0 * _found(self.chance, more)

    def coverage(self, units: float) -> Array:
        """The share of all incidences that belongs to the features in this many units."""
        n = self.n
        if units >= n:
            return np.asarray(
                1 - self.f1 / self.incidences * (1 - _found(self.chance, units - n + 1))
            )
        if units != math.floor(units):
            return _between(self.coverage, units)
        return np.asarray(
            1 - self.f @ (self.r * np.exp(log_missed(n - 1, self.r - 1, units))) / self.incidences
        )

    def hill(self, order: int, units: float) -> Array:
        """The Hill number, interpolated between whole sizes within the survey as in iNEXT."""
        if units < self.n and units != math.floor(units):
            return _between(lambda size: self.hill(order, size), units)
        return (self._richness, self._shannon, self._simpson)[order](units)

    def _richness(self, units: float) -> Array:
        if units >= self.n:
            return np.asarray(self.f.sum(axis=1) + self.new_features(units - self.n))
        return self.f @ -np.expm1(log_missed(self.n, self.r, units))

    def _shannon(self, units: float) -> Array:
        n = self.n
        if units <= n:
            incidences = self.incidences * units / n
            xlogx = self.f @ _mean_xlogx(n, self.r, units, self.expanded_from)
            return np.asarray(incidences * np.exp(-xlogx / incidences))
        step, now, limit = self._shannon_anchors
        gap = limit - now + step
        pace = np.clip(np.divide(step, gap, out=np.ones_like(gap), where=gap > 0), 1e-300, 1)
        return np.asarray(now + (limit - now) * _found(pace, units - n))

    @cached_property
    def _shannon_anchors(self) -> tuple[Array, Array, Array]:
        """Order 1: its rise from `n - 1` to `n`, its value there, its limit (Chao et al. 2013)."""
        n, chance = self.n, self.counted.chance[:, None]
        seen = self.f @ (self.r * (digamma(n) - digamma(self.r)))
        # The sum over j >= 1 of A^j / (n - 1 + j), as an integral over log u. The published
        # closed form multiplies a vanishing difference by A^-n, and overflows.
        u = np.exp(np.arange(-80, 4, 0.25)) / n
        series = 0.25 * ((1 - chance) * u * np.exp(-n * u) / (chance * np.exp(-u) - np.expm1(-u)))
        entropy = (seen + self.f1 * series.sum(axis=1)) / self.incidences
        now = self._shannon(n)
        # The two entropies are differenced on paper, as they agree to 16 digits in a billion reads.
        rise = (self.f @ _last_step(self.r) / self.incidences - _last_step(n) / n) / (n - 1)
        return -now * np.expm1(-rise), now, np.maximum(self.incidences / n * np.exp(entropy), now)

    def _simpson(self, units: float) -> Array:
        pairs = self.f @ (self.r * (self.r - 1)) / (self.incidences**2 * (1 - 1 / self.n))
        with np.errstate(divide="ignore"):
            return np.asarray(1 / (self.n / self.incidences / units + (1 - 1 / units) * pairs))


def _found(chance: Array, more: float) -> Array:
    """`1 - (1 - chance)^more`."""
    with np.errstate(divide="ignore"):
        return -np.expm1(more * np.log1p(-chance)) if more else np.zeros_like(chance)


def _between(at: Callable[[float], Array], units: float) -> Array:
    below = math.floor(units)
    return at(below) * (below + 1 - units) + at(below + 1) * (units - below)


def _last_step(r: Real) -> Array:
    """`r + r (r - 1) log(1 - 1/r)`, which falls from 1 to 1/2."""
    series = 1 / 2 + (1 / 6 + (1 / 12 + 1 / (20 * r)) / r) / r
    return np.where(r < 1000, r + xlog1py(r * (r - 1.0), -1 / r), series)


def _mean_xlogx(n: int, r: Array, units: float, expanded_from: int) -> Array:
    """`E[X log X]`, where `X` of a feature's `r` units fall in a random subset."""
    if units == n:
        return np.asarray(xlogy(r, r))
    mean = r * units / n
    variance = mean * (1 - r / n) * (n - units) / (n - 1)
    third = variance * (n - 2 * r) * (n - 2 * units) / (n * max(n - 2, 1))
    result = (
        xlogy(mean, mean)
        + variance / (2 * mean)
        - third / (6 * mean**2)
        + variance**2 / (4 * mean**3)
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
    result[is_small] = (pmf * xlogy(x, x)).sum(axis=1) / pmf.sum(axis=1)
    return np.asarray(result)
