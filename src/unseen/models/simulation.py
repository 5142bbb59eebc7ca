"""Drawing units and random measures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from unseen._types import Array
from unseen.data import Incidence
from unseen.data.context import DEFAULT_NOUNS
from unseen.data.incidence import from_pairs
from unseen.errors import ParameterError
from unseen.models import factors
from unseen.models.state import MAX_LISTED, State

if TYPE_CHECKING:
    import pandas as pd

MAX_UNITS = 1_000_000
_MAX_CELLS = 2e9
_MAX_PRESENCES = 2e8


@dataclass(frozen=True, eq=False)
class Measure:
    """One draw of every feature's probability of occurring in a unit.

    Attributes:
        seen: The probabilities of the seen features, by label.
        unseen: Those of the unseen features, largest first.
        truncation_error: The expected sum of the probabilities left out of `unseen`, which is the
            number of features per unit that they would bring. It is 0 when the list is whole.

    Examples:
        >>> measure = unseen.models.BetaBernoulli(total=8, alpha=-1, theta=3).draw_measure(rng=1)
        >>> len(measure.unseen), measure.truncation_error
        (8, 0.0)
    """

    seen: pd.Series
    unseen: Array
    truncation_error: float


def buffet(state: State, m: int, rng: np.random.Generator) -> Incidence:
    """The next `m` units (Ghilotti et al., section 3.1)."""
    state = _one_point(state, rng)
    labels, r = state.seen()
    first_unit = _arrivals(state, m, rng)
    if m * (r.size + first_unit.size) > _MAX_CELLS:
        raise ParameterError("this table would have over 2e9 cells; lower n_units or the mass")
    # Each feature is a Polya urn: in unit i + 1 it recurs with chance (r - alpha) / (theta + i).
    hits, misses = (side[0] for side in state.beta(r))
    hits = np.append(hits, np.repeat(1 - state.alpha, first_unit.size))
    misses = np.append(misses, state.s + state.n + first_unit)
    known = r.size + np.searchsorted(first_unit, np.arange(m + 1))
    held, total = [], 0
    for old, end in zip(known[:-1].tolist(), known[1:].tolist(), strict=True):
        again = rng.random(old) * (hits[:old] + misses[:old]) < hits[:old]
        hits[:old] += again
        misses[:old] += ~again
        held.append(np.append(np.flatnonzero(again), np.arange(old, end)))
        if (total := total + held[-1].size) > _MAX_PRESENCES:
            raise ParameterError("this table has over 2e8 presences; lower n_units or the mass")
    prefix = "new" if state.data else "feature"
    while any(label.startswith(f"{prefix} ") for label in labels):
        prefix += "'"
    return from_pairs(
        np.repeat(np.arange(m), [len(features) for features in held]),
        np.concatenate(held),
        [f"unit {state.n + i}" for i in range(1, m + 1)],
        labels + [f"{prefix} {i}" for i in range(1, first_unit.size + 1)],
        nouns=state.data.nouns if state.data else DEFAULT_NOUNS,
    )


def measure(state: State, horizon: int, rng: np.random.Generator) -> Measure:
    """The random measure (Theorem 4); an infinite one in size-biased order, to the horizon."""
    import pandas as pd

    state = _one_point(state, rng)
    labels, r = state.seen()
    if state.alpha[0] < 0 and state.unseen.mean() < MAX_LISTED / 10:
        weights = rng.beta(-state.alpha, state.s + state.n, state.unseen.rvs(rng=rng))
        error = 0.0
    else:
        weights = rng.beta(1 - state.alpha, state.s + state.n + _arrivals(state, horizon, rng))
        error = state.new_features(1, after=horizon).mean()
    seen = pd.Series(rng.beta(*state.beta(r))[0], labels, name="probability")
    return Measure(seen, np.sort(weights)[::-1], error)


def _one_point(state: State, rng: np.random.Generator) -> State:
    return state.at(rng.choice(state.s.size, 1, p=state.weights)) if state.s.size > 1 else state


def _arrivals(state: State, m: int, rng: np.random.Generator) -> Array:
    """The unit in which each new feature first appears, rising from 0.

    Whatever the mixing law, new features fall among the units in proportion to `g_{i+1} - g_i`.
    """
    total = state.new_features(m).rvs(rng=rng)
    if total > MAX_LISTED:
        raise ParameterError(f"{total:,.0f} new features are too many to list; ask for fewer units")
    log_rates = factors.log_rate(state.alpha, state.s, state.n + np.arange(float(m)))
    rates = np.exp(log_rates - log_rates[0])
    return np.repeat(np.arange(float(m)), rng.multinomial(total, rates / rates.sum()))
