"""Rarefaction and extrapolation (Chao et al. 2014), for a survey or its bootstrap copies."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import digamma, xlog1py

from unseen._types import Array
from unseen.classical.moments import last_step, mean_power, seen_power, unseen_series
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

    A rarefied Hill number sums over a feature's counts until their mean reaches `expanded_from`,
    and beyond that uses their moments. The default is good to ten digits.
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

    def hill(self, order: float, units: float) -> Array:
        """The Hill number, interpolated between whole sizes within the survey as in iNEXT."""
        if units < self.n and units != math.floor(units):
            return _between(lambda size: self.hill(order, size), units)
        if order in (0, 2):
            return self._simpson(units) if order else self._richness(units)
        if units <= self.n:
            return self._rarefied(order, units)
        if order not in self._anchors:
            now = self._rarefied(order, self.n)
            step = -now * np.expm1(-self._last_rise(order))
            self._anchors[order] = step, now, np.maximum(self._limit(order), now)
        step, now, limit = self._anchors[order]
        gap = limit - now + step
        pace = np.clip(np.divide(step, gap, out=np.ones_like(gap), where=gap > 0), 1e-300, 1)
        # Without a limit, the last step is kept up.
        with np.errstate(invalid="ignore"):
            ahead = (limit - now) * _found(pace, units - self.n)
            return np.asarray(now + np.where(np.isinf(limit), step * (units - self.n), ahead))

    @cached_property
    def _anchors(self) -> dict[float, tuple[Array, Array, Array]]:
        """For each order, its rise from `n - 1` to `n`, its value there, and its limit."""
        return {}

    def _richness(self, units: float) -> Array:
        if units >= self.n:
            return np.asarray(self.f.sum(axis=1) + self.new_features(units - self.n))
        return self.f @ -np.expm1(log_missed(self.n, self.r, units))

    def _rarefied(self, q: float, units: float) -> Array:
        incidences = self.incidences * units / self.n
        mean = self.f @ mean_power(self.n, self.r, units, q, self.expanded_from) / incidences
        return np.asarray(incidences * (np.exp(-mean) if q == 1 else mean ** (1 / (1 - q))))

    def _last_rise(self, q: float) -> Array:
        """In logarithms. It is differenced on paper, as it is 1e-16 in a billion reads."""
        n, r = self.n, self.r
        if q == 1:
            return np.asarray(
                (self.f @ last_step(r) / self.incidences - last_step(n) / n) / (n - 1)
            )
        lost = self.f @ (r**q * r / n * -np.expm1(xlog1py(q, -1 / r))) / (self.f @ r**q)
        return np.asarray((np.log1p(-lost) - q * math.log1p(-1 / n)) / (q - 1))

    def _limit(self, q: float) -> Array:
        """Chao et al. (2013) for order 1, and Chao and Jost (2015) for the others."""
        n, r, each = self.n, self.r, self.incidences / self.n
        if q >= n + 1:
            return np.full_like(each, np.inf)
        unseen = self.f1 / n * unseen_series(n, self.counted.chance, q)
        if q == 1:
            seen = self.f @ (r / n * (digamma(n) - digamma(r)))
            return np.asarray(each * np.exp((seen + unseen) / each))
        total = self.f @ seen_power(n, r, q) + unseen * (q % 1 and math.sin(math.pi * q) / math.pi)
        with np.errstate(divide="ignore"):
            return np.asarray(each * (np.maximum(total, 0) / each) ** (1 / (1 - q)))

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
