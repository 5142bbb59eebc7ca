"""The result of every fit."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from unseen import __version__
from unseen._table import Block, as_html, as_text
from unseen._types import Array, Real
from unseen._validate import share, whole
from unseen.data import Data, Spectrum, as_spectrum
from unseen.data.ground import Ground
from unseen.data.lengths import Lengths
from unseen.data.rarefaction import curve_sizes, rarefy
from unseen.data.spectrum import FrozenDict
from unseen.errors import DataError, ParameterError, holding_warnings, import_extra, warn
from unseen.inference.calibrated.state import CalibratedState
from unseen.inference.common.reach import reach_of
from unseen.inference.derived.core import absences_of
from unseen.inference.derived.order import OPENING
from unseen.inference.paper.empirical import Classes
from unseen.inference.prose import wording
from unseen.models import Model
from unseen.models.continuous import Cells
from unseen.models.counts import Counts
from unseen.models.distribution import Distribution, summary
from unseen.models.families import family_of, parameters_of
from unseen.models.laws import Laws
from unseen.models.state import State
from unseen.models.stretched import Stretched

if TYPE_CHECKING:
    import pandas as pd

_FREE_PARAMETERS = 3


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Posterior(Laws):
    """What the data say about the unseen. `unseen.fit` makes one.

    Attributes:
        data: The survey that was fitted.
        model: `"calibrated"` for the default, or the name of one of the paper's models.
        method: `"bayes"`, `"empirical-bayes"`, `"mcmc"`, or `"fixed"` for a model given whole.
        boundary: The limit at which the likelihood is highest, if it has no maximum inside.
        diagnostics: `quadrature_error`; or `acceptance`, `ess` and `r_hat`, the worse of
            `alpha`'s and `theta`'s.
        warnings: The warnings that the fit gave.
        singletons: `"trusted"`; `"lost"` if there are none, or so few that the table seems
            filtered; or `"distrusted"` if the fit did without them.
        ground: None, unless the predictions are for new ground. Then its `kind` is `"order"`,
            `"date"`, `"position"`, `"coordinates"` or `"site"`, as its `columns` were read.
        version: The release of `unseen` that made the fit.

    Examples:
        >>> posterior = unseen.fit(unseen.example("bci"))
        >>> posterior.verdict, posterior.new_features(50).median()
        ('closed', 13)
    """

    data: Data
    model: str
    method: str
    boundary: str | None = None
    diagnostics: Mapping[str, float] = field(default_factory=FrozenDict)
    warnings: tuple[str, ...] = ()
    singletons: str = "trusted"
    ground: Ground | None = None
    version: str = __version__
    _state: State
    _classes: Classes
    _lengths: Lengths | None = None
    _prior: Model | None = None
    _cell_widths: tuple[Real, Real] = (0.0, 0.0)
    _chains: int = 0
    _options: Mapping[str, Any] = field(default_factory=FrozenDict)
    _in_order: Callable[[], Posterior] | None = None

    @property
    def spectrum(self) -> Spectrum:
        """What was seen, in the terms of the answers.

        With a tree its counts are branch lengths, and `n_features` is Faith's diversity.
        """
        return self._lengths or self._classes.data

    @property
    def prob_finite(self) -> float:
        """The probability that the richness is finite. The paper's models assume 1 or 0.

        So does new ground, which is taken to have no end, unless it is of sites.
        """
        return self._state.prob_finite

    @property
    def verdict(self) -> str:
        """`"closed"` if `prob_finite` is above 0.9, `"open"` if below 0.1, else `"undecided"`.

        The default is always undecided on a survey that is smaller than any it was validated on.
        """
        if self.model == "calibrated" and self.data.n_units < reach_of(self.data).fewest:
            return "undecided"
        chance = self.prob_finite
        return "closed" if chance > 0.9 else "open" if chance < 0.1 else "undecided"

    @property
    def window(self) -> int:
        """The highest frequency that informed the fit."""
        return self._state.window

    @property
    def dispersion(self) -> float:
        """How many times the variance exceeds that of independent features."""
        return self._state.dispersion

    @cached_property
    def parameters(self) -> Mapping[str, float]:
        """`alpha` and `theta` (their medians, where uncertain), and the model's others."""
        fixed = parameters_of(self._prior) if self._prior else {}
        return FrozenDict(fixed, alpha=self.alpha().median(), theta=self.theta().median())

    @property
    def deviance(self) -> Mapping[str, float]:
        """The least deviance of the finite class (`"bb"`) and of the infinite one (`"ibp"`)."""
        if self.data.n_units < 2 or not self.data.n_features:
            raise DataError("deviances need at least two units and one feature")
        return FrozenDict(bb=self._classes.bb.deviance, ibp=self._classes.ibp.deviance)

    @property
    def aic(self) -> Mapping[str, float]:
        """Akaike's criterion for the two classes."""
        return self._penalised(2)

    @property
    def bic(self) -> Mapping[str, float]:
        """The Bayesian information criterion for the two classes, counting units as the sample."""
        return self._penalised(math.log(self.data.n_units))

    def alpha(self) -> Distribution:
        """The growth exponent: features grow as `n^alpha`, or level off if it is below 0."""
        return self._cells(self._state.alpha, self._cell_widths[0])

    def theta(self) -> Distribution:
        """The concentration: the larger it is, the less the units share."""
        return self._cells(self._state.s - self._state.alpha, self._cell_widths[1])

    def new_features(self, more: int) -> Distribution:
        """The number of features, unseen so far, that `more` further units would hold."""
        self._warn_if_far(whole("more", more))
        return measured(self, self._state.new_features(int(more)))

    def richness(self, *, population: int | None = None) -> Distribution:
        """The total number of features, seen or not.

        Args:
            population: The number of units that exist, the surveyed ones among them. Their total
                is finite. Without it the effort is endless, and quantiles may be `math.inf`.
        """
        if population is None:
            return measured(self, self._state.total(np.inf))
        n = self.data.n_units
        if whole("population", population) < n:
            raise ParameterError(
                f"the population counts all the {self.data.nouns.units} that exist, so it cannot "
                f"be below the {n:,} surveyed; got {int(population):,}"
            )
        self._warn_if_far(population - n)
        return measured(self, self._state.total(int(population) - n))

    def core(self, more: int, *, share: float = 1.0) -> Distribution:
        """The features in every unit after `more` further ones, or in at least `share` of them.

        Whatever the model, this rests on the default fit to the absences. A warning names the
        units that lack far more than the rest, such as fragmented assemblies.
        """
        if self.ground or self._lengths:
            raise DataError("the core is predicted only for the same ground, and without a tree")
        self._warn_if_far(whole("more", more))
        return absences_of(self.data).core(more, share)

    def curve(
        self, up_to: int | None = None, *, points: int = 40, level: float = 0.95
    ) -> pd.DataFrame:
        """The number of features against the number of units, with its band.

        Up to the units surveyed (`kind` is `"observed"`) this is the exact average over every
        order of them, which has no uncertainty unless singletons are distrusted. Beyond
        (`"predicted"`) it is the posterior.

        Args:
            up_to: The largest total number of units; by default three times those surveyed.
            points: About how many rows to give.
            level: The probability between `lower` and `upper`.

        Returns:
            The columns `n_units`, `kind`, `mean`, `median`, `lower` and `upper`.
        """
        import pandas as pd

        n, state, level = self.data.n_units, self._state, share("level", level)
        sizes = curve_sizes(n, up_to, points)
        self._warn_if_far(int(sizes[-1]) - n)
        # Each singleton that was an error is in a subset with the chance that its unit is.
        past, real = sizes[sizes <= n], summary(self.richness(population=n), level)
        errors = self.spectrum.n_features - np.array([*real.values()])
        rows = list(rarefy(self.spectrum, past)[:, None] - past[:, None] / n * errors)
        ahead = (measured(self, law) for law in state.totals(sizes[sizes > n] - n))
        rows += [np.array([*summary(law, level).values()]) for law in ahead]
        values = dict(zip(("mean", "median", "lower", "upper"), np.array(rows).T, strict=True))
        kind = np.where(sizes <= n, "observed", "predicted")
        return pd.DataFrame({"n_units": sizes.astype(np.int64), "kind": kind, **values})

    def to_arviz(self) -> Any:
        """The chains of `method="mcmc"`, for ArviZ. Needs the `arviz` extra."""
        if not self._chains:
            raise ParameterError('only a fit with method="mcmc" has chains to export')
        arviz = import_extra("arviz", extra="arviz", purpose="exporting chains")
        alpha, s = (draws.reshape(self._chains, -1) for draws in (self._state.alpha, self._state.s))
        draws = {"alpha": alpha, "theta": s - alpha}
        if arviz.__version__.startswith("0."):
            return arviz.from_dict(posterior=draws)
        return arviz.from_dict({"posterior": draws})

    def __repr__(self) -> str:
        return f"<Posterior: {self.model}, {self.method}. {wording.richness(self, 0.95)}>"

    def __str__(self) -> str:
        return as_text(self._told())

    def _repr_html_(self) -> str:
        return as_html(self._told())

    def _told(self) -> list[Block]:
        return [*wording.answer(self, 0.95, beside=self._moving_on), wording.analysis(self)]

    @cached_property
    def _moving_on(self) -> Posterior | None:
        if self._in_order and not self.ground and any(map(_is_of_order, self.warnings)):
            with contextlib.suppress(DataError), holding_warnings(drop=True):
                return self._in_order()
        return None

    def _cells(self, values: Array, widths: Real) -> Distribution:
        return Cells(self._state.weights, values, np.broadcast_to(widths, values.shape))

    def _penalised(self, cost: float) -> Mapping[str, float]:
        return FrozenDict({name: d + cost * _FREE_PARAMETERS for name, d in self.deviance.items()})

    def _warn_if_far(self, more: float) -> None:
        n, times = self.data.n_units, reach_of(self.data, self.ground).times
        if isinstance(self._state, CalibratedState) and n + more > times * n:
            warn(
                f"a total of over {times} times the {self.data.nouns.units} surveyed "
                "is far beyond the survey and past what was validated: it rests on the model alone"
            )


# What other layers need of a posterior. These are functions, so as not to be promised to users.


def state_of(posterior: Posterior) -> State:
    """The weighted points."""
    return posterior._state


def measured(posterior: Posterior, count: Counts) -> Distribution:
    """One of the state's counts in the terms of the answers."""
    return Stretched.of(count, posterior._lengths.typical) if posterior._lengths else count


def counted(posterior: Posterior) -> Spectrum:
    """What was seen, in the state's features."""
    return as_spectrum(posterior._state.data or posterior.data)


def worth_of(posterior: Posterior) -> float:
    """One of the state's features in the terms of the answers."""
    return posterior._lengths.typical if posterior._lengths else 1


def moving_on(posterior: Posterior) -> Posterior | None:
    """The fit for new ground, if none was asked for and the order of a table shows turnover."""
    return posterior._moving_on


def untold(posterior: Posterior) -> list[str]:
    """The fit's warnings, for an answer that gives `moving_on` in place of that of the order."""
    return [
        text for text in posterior.warnings if not (_is_of_order(text) and moving_on(posterior))
    ]


def _is_of_order(warning: str) -> bool:
    return warning.startswith(OPENING)


def options_of(posterior: Posterior) -> dict[str, Any]:
    """The keywords with which `fit` repeats this analysis on other data."""
    return dict(posterior._options)


def replicating_state(posterior: Posterior) -> State:
    """The state from which to draw surveys like the one fitted.

    The paper's models draw `N` or the mass from its prior, as in its figures. The default has no
    such prior, so it gives the posterior of its widest window.
    """
    state = posterior._state
    if posterior._prior:
        return family_of(posterior._prior).prior(state.alpha, state.s, state.weights)
    assert isinstance(state, CalibratedState)
    return state.fitted()
