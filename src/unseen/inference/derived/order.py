"""Does the order of the units show that they are not one random sample?

Under exchangeability every order of the singletons per unit is equally likely. Units that move on
to new ground make them rise or fall, and units along a gradient gather them at both ends.
"""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np

from unseen._rising import Array
from unseen._text import p_text
from unseen.data import Data, Spectrum, as_spectrum
from unseen.errors import warn

# Under 5% by a margin, as the p-value is simulated or approximate.
TREND = 0.04

_SHUFFLES = (199, 1999)  # The few are enough where there is clearly no trend.
_NORMAL_FROM = 30
_FEWEST_UNITS = 4
_ADDED_UNIT = re.compile(r"\(empty \d+\)")


class Order(NamedTuple):
    """The test of `n_units` units, whose singletons lie `"late"`, `"early"` or at `"ends"`."""

    n_units: int
    p_value: float
    where: str

    @property
    def is_trend(self) -> bool:
        return self.p_value < TREND


def order_of(data: Data) -> Order | None:
    """The test of the units' order, or None if that is unknown.

    The statistic is the squared linear trend of the singletons' ranks, plus their squared
    quadratic trend if that opens upwards. Ranks keep one rich unit from deciding it.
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
    if (order := order_of(data)) and order.is_trend:
        features, units = data.nouns.features, _of_units(data).nouns.units
        where = {"late": "later", "early": "earlier", "ends": "first and the last"}[order.where]
        warn(
            f"the order of the {units} shows a trend ({p_text(order.p_value)}): the {where} ones "
            f"hold more of the {features} found nowhere else. The predictions are for more {units} "
            "from the same ground. If yours move on to new places, seasons or lineages, the "
            "intervals may not hold; check shows how well the first half predicts the second"
        )


def _of_units(data: Data) -> Spectrum:
    """Individuals have no order, but the plots or samples of a pooled table do."""
    spectrum = as_spectrum(data)
    return spectrum.presences or spectrum


def _in_order(data: Data) -> Array | None:
    """The singletons per unit, without the empty units that `n_units=` added at the end."""
    spectrum = _of_units(data)
    if spectrum.singletons_per_unit is None:
        return None
    end, labels = spectrum.singletons_per_unit.size, spectrum.unit_labels
    while labels and end > 1 and _ADDED_UNIT.fullmatch(labels[end - 1]):
        end -= 1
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
