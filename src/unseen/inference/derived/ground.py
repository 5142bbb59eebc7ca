"""Predictions for units that lie on new ground. docs/methods.md gives the reasoning.

Sites are exchangeable where their units are not, so they are fitted as units. Adjacent ground
yields what the same ground would, and features of its own, as the survey's halves did.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammainc, gammaincinv

from unseen._types import Array, Real
from unseen.data import Incidence
from unseen.data.ground import Ground
from unseen.data.incidence import cells, from_pairs
from unseen.data.lengths import Lengths, on_tree, placed
from unseen.data.rarefaction import log_missed
from unseen.errors import DataError, ParameterError
from unseen.inference.calibrated.abundance_state import AbundanceState
from unseen.inference.calibrated.default import calibrate
from unseen.inference.calibrated.priors import OF_PRESENCES
from unseen.inference.calibrated.state import CalibratedState
from unseen.inference.common.quadrature import Grid
from unseen.models.counts import Counts
from unseen.models.mixing import Gamma
from unseen.models.state import State

FEWEST_UNITS, FEWEST_SITES = 8, 4

# As much ground again has features of its own, with a gamma law whose mean is a part of the
# survey's turnover, and a few more. Further on they grow as a power of the ground.
_OF_TURNOVER, _ANYWAY, _SHAPE, _POWER = 0.3, 3.0, 0.2, 0.5
_SURE = 4.0  # The shape where the survey's halves share nothing.
_ERROR = 0.3
_STEPS = np.array([0, 0.04, 0.2, 0.4, 0.55, 0.67, 0.77, 0.85, 0.9, 0.935, 0.96, 0.977, 0.99, 1])
_COMPASS = np.array([[1, 0, 1, 1], [0, 1, 1, -1]])


@dataclass(frozen=True, eq=False, kw_only=True)
class GroundState(CalibratedState):
    """Each point is one of `base`, by its entry of `rows`, with a chance of features of its own.

    Attributes:
        same: The fit for the same ground, which describes the units surveyed.
        base: That fit, or the fit to the sites.
        pace: Its units in one of the data's.
        skipped: The effort, in its units, that it left out for having no site.
        log_own: The features of as much new ground again, per unit of mass; None for sites.
        power: That of the ground by which they grow.
    """

    same: CalibratedState
    base: CalibratedState
    rows: NDArray[np.intp]
    pace: float = 1
    skipped: float = 0
    log_own: Array | None = None
    power: float = 1

    @property
    def window(self) -> int:
        return self.same.window

    @property
    def prob_finite(self) -> float:
        return super().prob_finite if self.log_own is None else 0.0

    def log_gain(self, m: Real, *, after: float = 0) -> Array:
        usual = self.base.log_gain(m * self.pace, after=self.skipped + after * self.pace)
        if self.log_own is None:
            return usual[..., self.rows]
        before = self.n + after
        grown = (before / self.n) ** self.power * np.expm1(self.power * np.log1p(m / before))
        with np.errstate(divide="ignore"):
            own = self.log_own + np.log(grown / (2**self.power - 1))
        # The error has a mean of 1, and this gives it a median of 1.
        return np.asarray(np.logaddexp(usual[..., self.rows], own) + math.log1p(_ERROR**2) / 2)

    def log_remaining(self) -> Array:
        finite = self.base.log_remaining()[self.rows]
        return finite if self.log_own is None else np.full(finite.size, np.inf)

    def log_d(self, r: Real) -> Array:
        return self.base.log_d(r)[..., self.rows]

    def with_seen(self, log_gain: Array, ahead: float) -> Counts:
        """The error of new ground has no part in the real singletons of the old."""
        state = self
        if self.singletons == "distrusted":
            to_come = self.weights @ (1 / (1 + np.exp(np.minimum(self.log_d(1.0) - log_gain, 700))))
            bias = math.hypot(self.same.allowances.bias, _ERROR * to_come)
            state = replace(self, allowances=replace(self.allowances, bias=bias))
        return super(GroundState, state).with_seen(log_gain, ahead)

    def fitted(self) -> State:
        return self.same.fitted()

    def beta(self, r: Array) -> NoReturn:
        raise ParameterError(
            "a fit for new ground tells how many features are new, and not which of those seen "
            "would recur. Fit without the ground for that"
        )


class _OfIndividuals(GroundState, AbundanceState):
    """Each brings one new feature at most, on any ground."""


def on_new_ground(
    same: CalibratedState, grid: Grid, units: Incidence, ground: Ground, lengths: Lengths | None
) -> tuple[GroundState, Grid]:
    """From the default fit to data whose plots are these `units`, or to their `lengths`."""
    places = ground.places(units)
    if ground.kind == "site":
        if same.singletons == "distrusted":
            raise ParameterError(
                "a fit to whole sites cannot distrust singletons, as errors hide among the "
                "features of one site. Remove the errors first, or trust the singletons"
            )
        sites = _merged(units, places[:, 0])
        _require_sites(units, ground, sites.n_units, places)
        fitted = on_tree(sites, lengths.tree).per(lengths.typical) if lengths else sites
        base, grid = calibrate(fitted, OF_PRESENCES)
        known = np.isfinite(places).mean()
        rows, pace = np.arange(base.s.size), sites.n_units / (same.n * known)
        changes: dict[str, Any] = {"pace": pace, "skipped": pace * same.n * (1 - known)}
        changes["s"] = base.s / pace
    else:
        _require_units(units, ground, places)
        base, rows = same, np.repeat(np.arange(same.s.size), _STEPS.size - 1)
        assert isinstance(same.mixing, Gamma)
        log_mass, chances = np.log(same.mixing.mean) + same.log_scale, np.diff(_STEPS)
        usual = same.weights @ np.exp(log_mass + same.log_gain(same.n))
        own, power = _own(*turnover(units, places, lengths), short=same.k - usual)
        changes = {
            "weights": np.outer(same.weights, chances).ravel(),
            "log_own": (np.log(own) - log_mass[:, None]).ravel(),
            "power": power,
            "allowances": replace(same.allowances, bias=math.hypot(same.allowances.bias, _ERROR)),
        }
    points = vars(base.at(rows))
    shared = {field.name: points[field.name] for field in fields(CalibratedState)}
    shared |= {"data": same.data, "singletons": same.singletons} | changes
    kind = _OfIndividuals if isinstance(same, AbundanceState) else GroundState
    grid = replace(grid, x_widths=grid.x_widths[rows], y_widths=grid.y_widths[rows])
    return kind(**shared, same=same, base=base, rows=rows), grid


def _own(turnover: float, most: float, *, short: float) -> tuple[Array, float]:
    """The own features of as much ground again, at each step of chance; and their power.

    As the halves come to share nothing, each stretch of ground brings as many as the last, of
    which the same ground would fall `short`.
    """
    excess = max(turnover, 0)
    usual = np.array([_OF_TURNOVER * excess + _ANYWAY, _SHAPE, _POWER])
    apart = np.array([max(short, usual[0]), _SURE, 1])
    mean, shape, power = usual + (apart - usual) * (excess / (most + 1)) ** 4
    steps = np.diff(gammainc(shape + 1, gammaincinv(shape, _STEPS))) / np.diff(_STEPS)
    return mean * steps, float(power)


def turnover(
    units: Incidence, places: Array, lengths: Lengths | None = None
) -> tuple[float, float]:
    """The features in only one half of the ground beyond a random split's, and the most possible.

    A map is halved in four directions, and the mean is taken. Units at one place stay together.
    """
    known, found = np.isfinite(places[:, 0]), []
    if lengths:
        weights = lengths.tree.lengths / lengths.typical
        count: Callable[[Array], Array] = partial(lengths.tree.units, *placed(units, lengths.tree))
    else:
        (unit, feature), weights = cells(units), np.ones(units.n_features)
        count = lambda chosen: np.bincount(feature, chosen[unit], weights.size)  # noqa: E731
    r = count(known * 1.0)
    frequencies, place = np.unique(r[r > 0], return_inverse=True)
    f = np.bincount(place, weights[r > 0])
    n = int(known.sum())
    for line in lines(places):
        values, sizes = np.unique(line[known], return_counts=True)
        if values.size > 1:
            cut = int(np.abs(2 * np.cumsum(sizes)[:-1] - n).argmin())
            is_first = line <= values[cut]
            first, size = count(is_first * 1.0), is_first.sum()
            confined = weights @ ((r > 0) & ((first == 0) | (first == r)))
            by_chance = sum(np.exp(log_missed(n, frequencies, m)) @ f for m in (size, n - size))
            found.append([confined - by_chance, f.sum() - by_chance])
    excess, most = np.mean(found, axis=0).tolist()
    return excess, most


def lines(places: Array) -> Array:
    """The units' positions along their line, or in each of four directions on their map."""
    return np.asarray((places @ _COMPASS if places.shape[1] == 2 else places).T.round(7))


def _merged(units: Incidence, site: Array) -> Incidence:
    """Which features each site holds, in the order of the sites' numbers."""
    (unit, feature), numbers = cells(units), np.unique(site[np.isfinite(site)])
    kept = np.isfinite(site)[unit]
    rows, labels = np.searchsorted(numbers, site)[unit[kept]], list(map(str, numbers)) or [""]
    return from_pairs(rows, feature[kept], labels, units.feature_labels)


def _require_sites(units: Incidence, ground: Ground, n_sites: int, places: Array) -> None:
    name, plots = ground.columns[0], units.nouns.units
    if n_sites < FEWEST_SITES:
        raise DataError(
            f"new sites can be predicted from {FEWEST_SITES} or more, and {name} has {n_sites}. "
            "Give a finer column of sites, coordinates, or the ground order"
        )
    if not np.isfinite(places[cells(units)[0]]).any():
        raise DataError(f"only empty {plots} have a site in {name}. Fill in the others")


def _require_units(units: Incidence, ground: Ground, places: Array) -> None:
    known, plots = places[np.isfinite(places[:, 0])], units.nouns.units
    if len(known) < FEWEST_UNITS:
        raise DataError(
            f"new ground can be predicted from {FEWEST_UNITS} or more {plots} whose place is "
            f"known, and there are {len(known)}. Survey more, or leave out the ground"
        )
    if not np.ptp(known.round(6), axis=0).any():
        raise DataError(
            f"all the {plots} have the same {' and '.join(ground.columns)}, which cannot show how "
            "the ground changes. Choose another column, or the ground order"
        )
