"""More sites, or more plots in each? The designs that a budget buys, and what each would find."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from unseen import _validate
from unseen._text import interval, number
from unseen._types import Array
from unseen.data import Incidence, Nouns, units_of
from unseen.data.incidence import cells
from unseen.data.rarefaction import log_missed
from unseen.errors import ParameterError
from unseen.inference import Posterior
from unseen.inference.common.reach import reach_of
from unseen.inference.derived.ground import GroundState
from unseen.inference.posterior import measured, state_of
from unseen.models.distribution import Distribution, summary

_MOST_SIZES = 20
_AS_GOOD = 0.9


class Design(NamedTuple):
    """With no `new_sites`, the plots are added to those surveyed. `more` is in the data's units."""

    new_sites: int
    units_per_site: int
    units: int
    cost: float
    tested: bool
    more: int
    law: Distribution

    def row(self, level: float) -> dict[str, Any]:
        return dict(zip(self._fields[:-2], self, strict=False)) | summary(self.law, level)


class Sites:
    """What a fit to whole sites says of further plots, however they are laid out."""

    def __init__(self, posterior: Posterior) -> None:
        state, ground, units = state_of(posterior), posterior.ground, units_of(posterior.data)
        if not (isinstance(state, GroundState) and units and ground and ground.kind == "site"):
            raise ParameterError(
                "the cost of a site needs to know the sites: name their column with --ground"
            )
        site = ground.places(units)[:, 0]
        self.sizes = np.unique(site[np.isfinite(site)], return_counts=True)[1]
        self.usual = int(np.median(self.sizes))
        self._state, self._own = state, _found_in_one_site(units, site)
        self._measured = partial(measured, posterior)
        self._per_plot = posterior.data.n_units / units.n_units

    def effort(self, plots: int) -> int:
        return round(plots * self._per_plot)

    def in_new(self, sites: int, plots: int) -> Distribution:
        """A site with fewer plots is worth the part of a site's own features that they hold."""
        size, r, f = self._own
        held = -np.expm1(log_missed(size, r, np.minimum(plots, size))) @ f
        # One more feature, in one plot, stands in where no site has any of its own.
        part = (held + plots / self.usual) / (f.sum() + 1)
        return self._measured(self._state.new_features(sites * part / self._state.pace))

    def in_old(self, plots: int) -> Distribution:
        """So many more plots in every site are more of the same ground."""
        return self._measured(self._state.same.new_features(self.effort(plots * self.sizes.size)))


def nouns_of(posterior: Posterior) -> Nouns:
    """What is found, and the plots or samples."""
    units = (units_of(posterior.data) or posterior.data).nouns.units
    return Nouns(posterior.spectrum.nouns.features, units)


def money(name: str, amount: float) -> Fraction:
    """A decimal fraction, so that a budget of 0.3 at 0.1 a unit buys three."""
    return Fraction(str(_validate.real(name, amount, above=0)))


def affordable(posterior: Posterior, budget: float, cost: float, site_cost: float) -> list[Design]:
    """New sites with up to the usual number of plots; and a return, with up to as many again."""
    sites, spent, each = Sites(posterior), money("budget", budget), money("cost", cost)
    opening = money("the cost of a site", site_cost) if site_cost else 0
    old, times = sites.sizes.size, reach_of(posterior.data, posterior.ground).times
    most = int(min(sites.usual, (spent - opening) // each))
    sizes = np.arange(1, most + 1)
    if most > _MOST_SIZES:
        sizes = np.unique(np.geomspace(1, most, _MOST_SIZES).round().astype(int))
    found = []
    for plots in sizes.tolist():
        price = opening + plots * each
        count = int(spent // price)
        laid = (count, plots, count * plots, float(count * price), old + count <= times * old)
        found.append(Design(*laid, sites.effort(count * plots), sites.in_new(count, plots)))
    if plots := int(min(spent // (old * each), sites.usual)):
        laid = (0, plots, old * plots, float(old * plots * each), True)
        found.append(Design(*laid, sites.effort(old * plots), sites.in_old(plots)))
    if not found:
        raise ParameterError(
            f"a budget of {budget:,.10g} buys no new site, which costs "
            f"{float(opening + each):,.10g} with one plot, nor one more plot in each of the "
            f"{old:,} surveyed. Raise the budget"
        )
    return found


def verdict(
    posterior: Posterior, budget: float, best: Design, found: Sequence[Design], level: float
) -> str:
    nouns = nouns_of(posterior)

    def named(design: Design) -> str:
        each = f"{nouns.units} in each: {design.units_per_site:,}"
        if not design.new_sites:
            return f"a return to the sites surveyed (further {each})"
        return f"{design.new_sites:,} new site{'s' * (design.new_sites > 1)} ({each})"

    top = best.law.median()
    text = (
        f"A budget of {budget:,.10g} finds most with {named(best)}: about {number(top)} new "
        f"{nouns.features} {interval(level, *best.law.interval(level))}."
    )
    if near := sum(d is not best and d.law.median() >= _AS_GOOD * top for d in found):
        others = "One other design comes" if near == 1 else f"{near:,} other designs come"
        text += f" {others} within a tenth of that."
    return text + " So many sites are beyond the tested reach." * (not best.tested)


def _found_in_one_site(units: Incidence, site: Array) -> tuple[Array, Array, Array]:
    """Of the features of one site alone: its plots, those that hold them, and how many they are."""
    (unit, feature), known = cells(units), np.isfinite(site)
    unit, feature = unit[known[unit]], feature[known[unit]]
    numbers, sizes = np.unique(site[known], return_counts=True)
    place = np.searchsorted(numbers, site[unit])
    some = np.zeros(units.n_features, int)
    some[feature] = place
    r = np.bincount(feature, minlength=some.size)
    is_own = (r > 0) & (np.bincount(feature, place == some[feature], some.size) == r)
    pairs, f = np.unique(np.stack([sizes[some], r])[:, is_own], axis=1, return_counts=True)
    return pairs[0].astype(float), pairs[1].astype(float), f.astype(float)
