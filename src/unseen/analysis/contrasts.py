"""Rows that set fitted groups beside one another."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from unseen._rising import Array
from unseen.data import Data, Incidence, as_spectrum
from unseen.data.rarefaction import log_missed
from unseen.inference import Posterior
from unseen.models.continuous import Gammas
from unseen.models.distribution import Distribution

DRAWS = 40_000


def at_effort(posterior: Posterior, n_units: int) -> tuple[int, Distribution]:
    """The features in `n_units` units, as a number seen plus a law."""
    data = as_spectrum(posterior.data)
    if n_units >= data.n_units:
        return data.n_features, posterior.new_features(n_units - data.n_units)
    # A random subset of the units: its exact mean, and the variance of features that clump.
    r, f = data._arrays
    found = -np.expm1(log_missed(data.n_units, r, n_units))
    mean, variance = f @ found, posterior.dispersion * (f @ (found * (1 - found)))
    return 0, Gammas(np.ones(1), np.array([mean]), np.array([mean**2 / max(variance, 1e-9)]))


def differences(quantity: str, draws: Mapping[str, Array], level: float) -> list[list[Any]]:
    """First less second. Where both are unbounded there is no difference to take."""
    rows = []
    for (first, a), (second, b) in itertools.combinations(draws.items(), 2):
        defined = np.isfinite(a) | np.isfinite(b)
        if defined.any():
            gap = a[defined] - b[defined]
            ends = np.quantile(gap, [0.5, (1 - level) / 2, (1 + level) / 2], method="inverted_cdf")
            odds = [np.mean(a > b), np.mean(b > a), np.mean(~defined)]
            rows.append([first, second, quantity, *ends, *odds])
    return rows


def shared(groups: Mapping[str, Data]) -> list[list[Any]]:
    lists = {
        n: set(data.feature_labels) for n, data in groups.items() if isinstance(data, Incidence)
    }
    return [
        [first, second, len(a & b), len(a - b), len(b - a)]
        for (first, a), (second, b) in itertools.combinations(lists.items(), 2)
    ]


def allocation(posteriors: Mapping[str, Posterior], more: int) -> dict[str, int]:
    """The split of `more` units with the most new features expected.

    Each group's gain is concave, so moving ever smaller lots between groups ends at the optimum.
    """

    @functools.cache
    def gain(name: str, units: int) -> float:
        return posteriors[name]._state.new_features(units).mean() if units >= 0 else -np.inf

    units = dict.fromkeys(posteriors, 0)
    units[next(iter(units))], lot = more, 1 << more.bit_length()
    while lot:
        won = {name: gain(name, m + lot) - gain(name, m) for name, m in units.items()}
        lost = {name: gain(name, m) - gain(name, m - lot) for name, m in units.items()}
        taker, giver = max(won, key=won.__getitem__), min(lost, key=lost.__getitem__)
        if taker != giver and won[taker] > lost[giver]:
            units[taker], units[giver] = units[taker] + lot, units[giver] - lot
        else:
            lot //= 2
    return units
