"""The questions that a model answers before the data, and a posterior after them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from unseen._validate import Seed, generator, whole
from unseen.data import Incidence
from unseen.errors import ParameterError
from unseen.models import factors, simulation
from unseen.models.distribution import Distribution
from unseen.models.simulation import Measure
from unseen.models.state import State

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class NextUnit:
    """The predictive law of one more unit (Ghilotti et al., Theorem 1 and Corollary 1).

    Given `alpha` and `theta`, the new features and each seen feature occur independently.

    Attributes:
        new_features: The law of the number of features never seen before.
        prob_nothing_new: The probability that there is none: the paper's sample coverage.
        seen: The probability that the unit holds each seen feature, by label.

    Examples:
        >>> plots = unseen.Incidence.from_lists([["oak", "ash"], ["oak"], ["oak"]])
        >>> unit = unseen.fit(plots, model=unseen.models.IBP(mass=2)).next_unit()
        >>> unit.seen.round(2).to_dict(), round(unit.prob_nothing_new, 3)
        ({'oak': 0.75, 'ash': 0.25}, 0.607)
    """

    new_features: Distribution
    prob_nothing_new: float
    seen: pd.Series


class Laws:
    _state: State

    def richness(self) -> Distribution:
        """The total number of features, seen or not. Its quantiles may be `math.inf`."""
        return self._state.total(np.inf)

    def mass_law(self) -> Distribution:
        """The mass of an IBP or a mixture of IBPs: the mean number of features in a unit."""
        state = self._state.whole_spectrum("the mass")
        if state.prob_finite:
            raise ParameterError("a model with alpha < 0 has N in place of a mass; use richness()")
        return state.mixing.scaled(state.weights, np.ones_like(state.s))

    def alpha_diversity(self) -> Distribution:
        """The limit of `K_n / n^alpha`; of `K_n / log n` at `alpha = 0`; the richness below 0."""
        state = self._state.whole_spectrum("the alpha-diversity")
        if state.prob_finite:
            return self.richness()
        return state.mixing.scaled(
            state.weights, np.exp(factors.log_diversity(state.alpha, state.s))
        )

    def next_unit(self) -> NextUnit:
        """What one more unit would hold."""
        import pandas as pd

        state = self._state
        labels, r = state.seen()
        distinct, place = np.unique(r, return_inverse=True)
        chances = [state.weights @ (a / (a + b)) for a, b in map(state.beta, distinct[:, None])]
        seen = pd.Series(np.ravel(chances)[place], labels, name="probability", dtype=float)
        new = state.new_features(1)
        return NextUnit(new, new.pmf(0), seen)

    def simulate(self, n_units: int, *, rng: Seed = None) -> Incidence:
        """Draw units by the buffet process. A posterior's follow its data, with its labels."""
        size = whole("n_units", n_units, least=1, most=simulation.MAX_UNITS)
        return simulation.buffet(self._state, size, generator(rng))

    def draw_measure(self, *, horizon: int = 10_000, rng: Seed = None) -> Measure:
        """Draw the probability of every feature.

        Args:
            horizon: Infinitely many features cannot be listed, so the draw holds those that this
                many more units would find, and states what it leaves out.
            rng: A seed or a NumPy generator.
        """
        size = whole("horizon", horizon, least=1, most=10 * simulation.MAX_UNITS)
        return simulation.measure(self._state, size, generator(rng))
