"""Does the order of the units show that they are not one random sample?

Under exchangeability every order is equally likely. Where the ground changes, each feature keeps to
a stretch of the order, and the singletons per unit rise, fall or gather at both ends. A spectrum
shows only the second.
"""

from __future__ import annotations

import math
import zlib
from typing import NamedTuple

import numpy as np

from unseen._types import Array
from unseen.data import Data, Incidence, Spectrum, as_spectrum, units_of
from unseen.data.ground import n_listed
from unseen.data.incidence import cells
from unseen.errors import warn

# Under 5% by a margin, as the p-value is simulated or approximate.
TREND = 0.04
OPENING = "the order of the "

_FOR_TURNOVER = 0.75  # Its part of the chance of a false alarm. The singletons have the rest.
_MOST_PRESENCES = 1000  # Of the rarest features. More add time, and hardly any power.
_SHUFFLES = (199, 1999)  # The few are enough where there is clearly no trend.
_NORMAL_FROM = 30
_FEWEST_UNITS = 4


class Order(NamedTuple):
    """The test of `n_units` units. `where` is turnover, or the singletons' late, early or ends."""

    n_units: int
    p_value: float
    where: str

    @property
    def is_trend(self) -> bool:
        return self.p_value < TREND


def order_of(data: Data, *, roughly: bool = False) -> Order | None:
    """The test of the units' order, or None if that is unknown.

    With the table, it is the stronger of two, by Bonferroni's rule. `roughly` gives the same
    verdict sooner, but no very small p-value.
    """
    trend, units = _of_singletons(data), units_of(data)
    if trend is None or units is None:
        return trend
    turnover = _of_turnover(units, _SHUFFLES[: 1 if roughly else 2]) / _FOR_TURNOVER
    p_value = min(turnover, trend.p_value / (1 - _FOR_TURNOVER), 1)
    return Order(trend.n_units, p_value, "turnover" if turnover < TREND else trend.where)


def _of_turnover(units: Incidence, stages: tuple[int, ...]) -> float:
    """The statistic adds up the square roots of the rarest features' spans, first unit to last."""
    r, (unit, feature) = units.frequencies, cells(units)
    # The seed follows the data, so that no one set of shuffles is lenient to a whole survey.
    rng = np.random.default_rng(zlib.crc32(unit[:: unit.size // 4096 + 1].tobytes()))
    # Ties are broken at random, since a file may list its features as they first appear.
    shared = rng.permutation(np.flatnonzero((r > 1) & (r < units.n_units)))
    shared = shared[np.argsort(r[shared], kind="stable")]
    chosen = shared[np.cumsum(r[shared]) - r[shared] < _MOST_PRESENCES]
    if not chosen.size:
        return 1.0
    rank = np.full(r.size, -1, np.int32)
    rank[chosen] = np.arange(chosen.size)
    kept = np.flatnonzero(rank[feature] >= 0)
    kept = kept[np.argsort(rank[feature[kept]], kind="stable")]
    if kept.size > 2 * _MOST_PRESENCES:  # A feature so common spans nearly everything in any order.
        return 1.0
    involved, places = np.unique(unit[kept], return_inverse=True)
    sizes, counts = np.unique(r[chosen], return_counts=True)
    blocks = np.split(places, np.cumsum(sizes * counts)[:-1])
    order = np.arange(involved.size, dtype=np.int16)

    def statistic(orders: Array) -> Array:
        spans = (
            np.ptp(orders[b.reshape(-1, size)], axis=1)
            for b, size in zip(blocks, sizes, strict=True)
        )
        return np.asarray(np.sqrt(np.concatenate(list(spans))).sum(axis=0, dtype=float))

    observed, done, reached = statistic(order[:, None])[0], 0, 0
    for total in stages:
        if not reached:
            orders = rng.permuted(np.tile(order, (total - done, 1)), axis=1).T.copy()
            done, reached = total, int((statistic(orders) <= observed + 1e-4).sum())
    return min((1 + reached) / (1 + done), 1 / (1 + stages[0]) if done > stages[0] else 1)


def _of_singletons(data: Data) -> Order | None:
    """The statistic is the squared linear trend of their ranks, plus their squared quadratic
    trend if that opens upwards. Ranks keep one rich unit from deciding it.
    """
    singletons = _in_order(data)
    if singletons is None:
        return None
    _, place, ties = np.unique(singletons, return_inverse=True, return_counts=True)
    n, ranks = singletons.size, np.cumsum(ties) - ties / 2
    if ties.size == 1 or n < _FEWEST_UNITS:
        return Order(n, 1.0, "late")
    # Contrasts add up to zero, so the units at the commonest value can be left out of every sum.
    scores = ranks[place] - ranks[ties.argmax()]
    odd = np.flatnonzero(scores)
    weights, contrasts = scores[odd] / scores.std(ddof=1), _contrasts(n)
    slope, bend = contrasts[:, odd] @ weights
    observed = float(_statistic(slope, bend))
    if odd.size >= _NORMAL_FROM:  # An even mixture of chi-squares with one and two degrees.
        p_value = (math.erfc(math.sqrt(observed / 2)) + math.exp(-observed / 2)) / 2
    else:
        for shuffles in _SHUFFLES:
            shuffled = _statistic(*(contrasts[:, _places(n, odd.size, shuffles)] @ weights))
            p_value = (1 + int((shuffled >= observed - 1e-9).sum())) / (1 + shuffles)
            if p_value > 4 * TREND:
                break
    return Order(n, p_value, "ends" if bend > abs(slope) else "late" if slope > 0 else "early")


def warn_of_trend(data: Data) -> None:
    if (order := order_of(data, roughly=True)) and order.is_trend:
        units = _of_units(data).nouns.units
        remedy = "use --ground order" if units_of(data) else "the intervals may not hold"
        warn(
            f"{OPENING}{units} shows {sign_of(data, order)}. The predictions are for more {units} "
            f"from the same ground. If yours move on to new places, seasons or lineages, {remedy}"
        )


def sign_of(data: Data, order: Order) -> str:
    features = data.nouns.features
    if order.where == "turnover":
        return f"turnover, in that neighbours share more {features} than distant ones"
    where = {"late": "later", "early": "earlier", "ends": "first and the last"}[order.where]
    return f"a trend in which the {where} ones hold more of the {features} found nowhere else"


def _of_units(data: Data) -> Spectrum:
    """Individuals have no order, but the plots or samples of a pooled table do."""
    spectrum = as_spectrum(data)
    return spectrum.presences or spectrum


def _in_order(data: Data) -> Array | None:
    """The singletons per unit, without the empty units that `n_units=` added at the end."""
    spectrum = _of_units(data)
    if spectrum.singletons_per_unit is None:
        return None
    end = n_listed(spectrum.unit_labels) if spectrum.unit_labels else None
    return spectrum.singletons_per_unit[:end].astype(float)


def _contrasts(n: int) -> Array:
    """The linear and the quadratic orthonormal polynomial over `n` places."""
    linear = np.linspace(-1, 1, n)
    both = np.array([linear, linear**2 - np.mean(linear**2)])
    return np.asarray(both / np.linalg.norm(both, axis=1, keepdims=True))


def _statistic(slope: Array, bend: Array) -> Array:
    return np.asarray(slope**2 + np.maximum(bend, 0) ** 2)


def _places(n: int, size: int, rows: int) -> np.typing.NDArray[np.int64]:
    """Rows of `size` places among `n`, from a fixed seed so that a result repeats."""
    rng = np.random.default_rng(0)
    if n > 3 * size:  # Allowing the odd repeat is far quicker, and errs towards no alarm.
        return rng.integers(n, size=(rows, size))
    return rng.permuted(np.tile(np.arange(n), (rows, 1)), axis=1)[:, :size]
