"""The spectrum and the accumulation curve that a fit expects of a survey like this one."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import chdtrc, logsumexp

from unseen._types import Array
from unseen.data.rarefaction import curve_sizes, log_missed, rarefy
from unseen.data.spectrum import arrays
from unseen.inference import Posterior
from unseen.inference.calibrated.default import clumping
from unseen.inference.calibrated.windows import binned_deviance
from unseen.inference.posterior import counted, replicating_state, worth_of
from unseen.models import factors

_POINTS = 400
_EVERY_FREQUENCY = 100
_TESTED = 500


class Replicas:
    """The paper's models are drawn from their prior on `N` or the mass, as in its figures.

    The default has no such prior, so it is drawn from the posterior of its widest window. Features
    beyond that window are taken as observed.
    """

    def __init__(self, posterior: Posterior) -> None:
        self._prior = posterior.model != "calibrated"
        self._data, self._window = counted(posterior), posterior.window
        self._worth = worth_of(posterior)
        self._lowest = 2 if posterior.singletons == "distrusted" else 1
        self._state = replicating_state(posterior).resampled(_POINTS)

    def spectrum(self, level: float) -> list[list[Any]]:
        """Frequency, observed, expected, lower and upper; thinned out past a frequency of 100."""
        dense = np.arange(1.0, min(self._window, _EVERY_FREQUENCY) + 1)
        frequencies = np.union1d(dense, np.round(np.geomspace(dense[-1], self._window, 30)))
        return [
            [int(r), *self._measured(self._data.counts.get(int(r), 0), *self._band(log_d, level))]
            for r, log_d in zip(frequencies, self._log_d(frequencies), strict=True)
        ]

    def curve(self, level: float) -> list[list[Any]]:
        """Units, observed, expected, lower and upper."""
        n, state, (r, f) = self._data.n_units, self._state, arrays(self._data)
        sizes, rows = curve_sizes(n, n, 30), []
        inside = np.arange(1.0, (1 if self._prior else self._window) + 1)
        log_d = self._log_d(inside)
        for size, observed in zip(sizes, rarefy(self._data, sizes), strict=True):
            if self._prior:
                log_factor, common = factors.log_g(state.alpha, state.s, size), 0.0
            else:
                found = -np.expm1(log_missed(n, inside, size))
                log_factor = logsumexp(log_d, b=found[:, None], axis=0)
                common = float(-np.expm1(log_missed(n, r, size)) @ (f * (r > self._window)))
            band = (common + x for x in self._band(log_factor, level))
            rows.append([int(size), *self._measured(observed, *band)])
        return rows

    def p_value(self) -> float | None:
        """Of the spectrum's binned deviance, allowing for clumping if the fit does."""
        # Three frequencies fit three parameters exactly, so the next one is needed for a test.
        highest = min(max(self._window, self._lowest + 3), self._data.n_units, _TESTED)
        frequencies = np.arange(self._lowest, highest + 1)
        observed = np.array([self._data.counts.get(r, 0) for r in frequencies.tolist()], float)
        laws = (self._state.exact_count(row, ahead=0) for row in self._log_d(frequencies * 1.0))
        expected = np.array([law.mean() for law in laws])
        deviance, freedom = binned_deviance(observed, expected)
        dispersion = 1 if self._prior else clumping(self._data)
        return float(chdtrc(freedom, deviance / dispersion)) if freedom > 0 else None

    def _measured(self, *counts: float) -> list[float]:
        return [self._worth * count for count in counts]

    def _log_d(self, frequencies: Array) -> Array:
        state, r = self._state, frequencies[:, None]
        if self._prior:  # A prior has seen no units, so it is told how many.
            return factors.log_d(state.alpha, state.s, self._data.n_units, r)
        return state.log_d(r)

    def _band(self, log_factor: Array, level: float) -> list[float]:
        law = self._state.exact_count(log_factor, ahead=0).merged()
        return [law.mean(), *law.interval(level)]
