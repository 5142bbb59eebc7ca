"""Rows that set fitted groups beside one another."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from unseen._types import Array
from unseen.data import Data, Spectrum, traits_of
from unseen.data.lengths import Lengths
from unseen.data.rarefaction import log_missed
from unseen.data.spectrum import arrays
from unseen.inference import Posterior
from unseen.inference.posterior import state_of, worth_of
from unseen.inference.prose import totals
from unseen.models.continuous import Gammas
from unseen.models.distribution import Distribution

DRAWS = 40_000
_LEVELS = 200


def at_effort(posterior: Posterior, n_units: int) -> Distribution:
    """The features in `n_units` units, fewer or more than were surveyed."""
    data = posterior.spectrum
    if n_units >= data.n_units:
        return posterior.richness(population=n_units)
    return rarefied(data, n_units, posterior.dispersion, totals.surveyed(posterior))


def rarefied(
    data: Spectrum, n_units: int, dispersion: float = 1, real: Distribution | None = None
) -> Distribution:
    """The features in a random subset of the units: a gamma law with their exact mean.

    `real` is the law of the survey's real features, which differ from those seen by singletons.
    """
    (r, f), n = arrays(data), data.n_units
    missed, part = np.exp(log_missed(n, r, n_units)), n_units / n
    mean, variance = f @ (1 - missed), f @ (missed * (1 - missed))
    if isinstance(data, Lengths):
        variance = data.squares @ (missed * (1 - missed))
    elif traits_of(data).one_each:  # Features compete for a fixed number of individuals.
        variance -= (f @ (r * missed)) ** 2 * part / (n - n_units)
    counts = [data.n_features] if real is None else real.ppf((np.arange(_LEVELS) + 0.5) / _LEVELS)
    distinct, times = np.unique(counts, return_counts=True)
    means = np.maximum(mean + part * (distinct - data.n_features), 1e-9)
    return Gammas(times / times.sum(), means, means**2 / max(dispersion * variance, 1e-9))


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
    labels = {name: getattr(data, "feature_labels", None) for name, data in groups.items()}
    lists = {name: set(each) for name, each in labels.items() if each is not None}
    return [
        [first, second, len(a & b), len(a - b), len(b - a)]
        for (first, a), (second, b) in itertools.combinations(lists.items(), 2)
    ]


def allocation(
    posteriors: Mapping[str, Posterior], more: int, left: Mapping[str, float]
) -> dict[str, int]:
    """The split of `more` units, among those `left`, with the most new features expected.

    Each group's gain is concave, so moving ever smaller lots between groups ends at the optimum.
    """

    @functools.cache
    def gain(name: str, units: int) -> float:
        if not 0 <= units <= left[name]:
            return -np.inf
        return worth_of(posteriors[name]) * state_of(posteriors[name]).new_features(units).mean()

    units, lot = dict.fromkeys(posteriors, 0), 1 << more.bit_length()
    for name in units:
        units[name] = int(min(more - sum(units.values()), left[name]))
    while lot:
        won = {name: gain(name, m + lot) - gain(name, m) for name, m in units.items()}
        lost = {name: gain(name, m) - gain(name, m - lot) for name, m in units.items()}
        moves = itertools.permutations(units, 2)
        taker, giver = max(moves, key=lambda move: won[move[0]] - lost[move[1]], default=("", ""))
        if taker != giver and won[taker] > lost[giver]:
            units[taker], units[giver] = units[taker] + lot, units[giver] - lot
        else:
            lot //= 2
    return units
