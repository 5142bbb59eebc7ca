"""How many more units a goal needs, from the posterior and with its uncertainty."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from scipy.special import betainc

from unseen import _validate
from unseen._text import interval, number, percent
from unseen.analysis import designs
from unseen.analysis.result import Result, as_posterior
from unseen.data import Data, Spectrum
from unseen.data.lengths import Lengths
from unseen.errors import ParameterError, holding_warnings
from unseen.inference import Posterior
from unseen.inference.posterior import measured, state_of, worth_of
from unseen.inference.prose import wording
from unseen.models.distribution import Distribution
from unseen.models.state import State

if TYPE_CHECKING:
    import pandas as pd

# The probability that a goal is met within so many more units.
Chance: TypeAlias = Callable[[float], float]

PLAN_FIELDS = ("goal", "target", "more", "median", "lower", "upper", "prob_reachable", "summary")

_DRAWS = 10_000
_FARTHEST = 2**40
_COVERAGES = (0.5, 0.8, 0.9, 0.95, 0.99, 0.999, 0.9999)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Plan(Result):
    """The outcome of `unseen.plan`. A number of units is `math.inf` where none suffices.

    Attributes:
        goal: The argument that set it: `"find"`, `"share"`, `"coverage"`, `"below"` or `"budget"`.
        target: That argument's value.
        more: The further units that meet the goal with the `probability` asked for.
        median: The further units that meet it with even odds.
        lower: With `upper`, the interval for the further units that it takes.
        upper: See `lower`.
        prob_reachable: The probability that any number of units, or all that exist, meet the goal.
        new_features: What `more` units would find, or None if the goal is out of reach.
        designs: With a `site_cost`, what the budget buys: the `new_sites` (0 for a return to those
            surveyed), `units_per_site`, their `units` and `cost`, and the new features' `mean`,
            `median`, `lower` and `upper`. The rest of the plan is of the best design.
        summary: The plan in sentences, with the reason if the goal is out of reach.

    Examples:
        >>> unseen.plan(unseen.example("bci"), budget=5000, cost=250).more
        20
    """

    goal: str
    target: float
    more: float
    median: float
    lower: float
    upper: float
    prob_reachable: float
    new_features: Distribution | None
    summary: str
    designs: pd.DataFrame | None = None


def plan(
    posterior: Posterior | Data,
    *,
    find: int | None = None,
    share: float | None = None,
    coverage: float | None = None,
    below: float | None = None,
    budget: float | None = None,
    cost: float | None = None,
    site_cost: float | None = None,
    population: int | None = None,
    probability: float = 0.9,
    level: float = 0.95,
) -> Plan:
    """Plan further sampling towards one goal.

    Args:
        posterior: A fit; or data, for the default fit.
        find: Find this many new features, or with a tree this much branch length.
        share: See this share of the total: that of the `population`, or else of endless effort.
        coverage: Reach this sample coverage: the share of a unit's features already on the list.
        below: Go on until a further unit is expected to yield fewer new features than this.
        budget: Spend this much, at `cost` a unit.
        cost: The cost of one unit.
        site_cost: That of opening a new site, for a fit whose `ground` is sites. The plan then
            compares more sites with more plots in each, and `cost` is of a plot or a sample.
        population: The units that exist, the surveyed ones among them. No plan goes past them.
        probability: How sure to be of meeting the goal.
        level: The probability of the intervals.

    Examples:
        >>> trees = unseen.fit(unseen.example("bci"))
        >>> unseen.plan(trees, share=0.9, population=60).summary
        'To see 90% of the species in all 60 plots (about 2...): that goal is already met. ...'
    """
    goals = {"find": find, "share": share, "coverage": coverage, "below": below, "budget": budget}
    given = [(goal, target) for goal, target in goals.items() if target is not None]
    if len(given) != 1:
        raise ParameterError(f"give exactly one goal: {', '.join(goals)}")
    if (budget is None) != (cost is None):
        raise ParameterError("a budget and a cost per unit go together; give both")
    (goal, target), posterior = given[0], as_posterior(posterior)
    tail = (1 - _validate.share("level", level)) / 2
    left, nouns = units_left(posterior, population), posterior.spectrum.nouns
    if site_cost is not None:
        if cost is None or population is not None:
            raise ParameterError(
                "the cost of a site goes with a budget and a cost, and no population"
            )
        return _choose(posterior, target, cost, site_cost, level)
    if cost is not None:
        return _spend(posterior, target, cost, left, level)

    aim, chance = _goal(posterior, goal, target, left)
    chance = functools.cache(chance)
    odds = (_validate.share("probability", probability), 0.5, tail, 1 - tail)
    more, median, lower, upper = (_least_units(chance, p, left) for p in odds)
    reachable = chance(left)
    if more == 0:
        text = f"To {aim}: that goal is already met.{_still_unseen(posterior, left)}"
    elif math.isfinite(more):
        text = f"To {aim}: {number(more)} more {nouns.units} give a {percent(probability)} chance"
        text += f", and {number(median)} an even one." if median not in (0, more, math.inf) else "."
    else:
        reason = _reason(posterior, goal, reachable, probability, left)
        text = (
            f"To {aim}: this cannot be reached with a {percent(probability)} chance, as {reason}."
        )
        if 0 < median < math.inf:
            text += f" An even chance takes {number(median)} more {nouns.units}."
    return Plan(
        goal=goal,
        target=target,
        more=more,
        median=median,
        lower=lower,
        upper=upper,
        prob_reachable=reachable,
        new_features=posterior.new_features(int(more)) if math.isfinite(more) else None,
        summary=text,
    )


def default_plans(posterior: Posterior, **options: Any) -> tuple[list[Plan], list[str]]:
    """Nobody chose these goals, so one that is far off gets a remark in place of a warning."""
    with holding_warnings(drop=True):
        plans = [plan(posterior, **goal, **options) for goal in default_goals(posterior.spectrum)]
    farthest = max((int(each.more) for each in plans if math.isfinite(each.more)), default=0)
    return plans, wording.reach(posterior, posterior.data.n_units + farthest) if farthest else []


def default_goals(spectrum: Spectrum) -> list[dict[str, Any]]:
    """A tenth more; and a yield below one feature a unit where that suits, or more coverage."""
    tenth, is_length = spectrum.n_features / 10, isinstance(spectrum, Lengths)
    find = {"find": float(f"{tenth:.2g}") if is_length else max(round(tenth), 1)}
    if spectrum.kind == "incidence" and not is_length:
        return [find, {"below": 1}]
    now = 1 - spectrum.n_singletons / spectrum.n_incidences
    return [find, {"coverage": next((c for c in _COVERAGES if c > now), _COVERAGES[-1])}]


def units_left(posterior: Posterior, population: int | None) -> float:
    """The units that exist and were not surveyed."""
    if population is None:
        return math.inf
    with holding_warnings(drop=True):
        posterior.richness(population=population)  # Refuses a population below the survey.
    return int(population) - posterior.data.n_units


def _goal(posterior: Posterior, goal: str, target: float, left: float) -> tuple[str, Chance]:
    state, data, worth = state_of(posterior), posterior.spectrum, worth_of(posterior)
    features, units = data.nouns.features, data.nouns.units
    if goal == "find":
        is_length = isinstance(data, Lengths)
        wanted = (
            _validate.real("find", target, above=0)
            if is_length
            else _validate.whole("find", target, least=1)
        )

        def chance(m: float) -> float:
            law = measured(posterior, state.unseen if m == math.inf else state.new_features(int(m)))
            return float(law.sf(wanted * (1 - 1e-15)))

        return f"find {number(wanted)} new {features}", chance
    if goal == "share":
        whole_list = 1.0 if target == 1 else _validate.share("share", target)
        of = f"all {features}"
        if left < math.inf:
            size = data.n_units + int(left)
            of = f"the {features} in all {size:,} {units}"
            of += f" (about {number(posterior.richness(population=size).median())})"
        return f"see {100 * target:.6g}% of {of}", _share_chance(state, whole_list, left)
    if goal == "coverage":
        missed = (1 - _validate.share("coverage", target)) * data.n_incidences / data.n_units
        return f"reach a coverage of {100 * target:.6g}%", _yield_chance(state, missed / worth)
    limit = _validate.real("below", target, above=0)
    aim = f"bring the expected yield of further {units} below {limit:g} new {features} each"
    return aim, _yield_chance(state, limit / worth)


def _share_chance(state: State, share: float, left: float) -> Chance:
    """Given the unseen total, the number found is binomial. Totals are drawn from a fixed seed."""
    possible = state.prob_finite if left == math.inf else 1.0
    if not possible or not left:
        return lambda m: possible
    points = state.at(np.flatnonzero(state.alpha < 0)) if left == math.inf else state
    points, rng = points.resampled(_DRAWS), np.random.default_rng(0)
    log_all = points.log_remaining() if left == math.inf else points.log_gain(left)
    if points.s.size > 1:
        unseen = points.draw_counts(log_all, ahead=left, rng=rng)
    else:
        unseen = points.count(log_all, ahead=left).rvs(_DRAWS, rng=rng)
    seen = state.total(0).median()
    needed = np.ceil(share * (seen + unseen) * (1 - 1e-15)) - seen

    def chance(m: float) -> float:
        if m >= left:
            return possible
        found = np.exp(np.minimum(points.log_gain(m) - log_all, 0))
        enough = betainc(np.maximum(needed, 1), unseen - needed + 1, found)
        return possible * float(np.where(needed > 0, enough, 1).mean())

    return chance


def _yield_chance(state: State, limit: float) -> Chance:
    """That the expected new features in the unit after `m` more are below the limit."""
    points, rng = state.resampled(_DRAWS), np.random.default_rng(0)
    with np.errstate(divide="ignore"):
        log_mass = np.log(points.mixing.draw(_DRAWS, rng)) + points.log_scale
    error = rng.standard_normal(_DRAWS)

    def chance(m: float) -> float:
        if m == math.inf:
            return 1.0
        log_yield = log_mass + points.log_gain(1, after=m)
        return float(np.mean(log_yield + error * state.model_error(m) < math.log(limit)))

    return chance


def _still_unseen(posterior: Posterior, left: float) -> str:
    more, nouns = int(left if left < math.inf else posterior.data.n_units), posterior.spectrum.nouns
    with holding_warnings(drop=True):
        new = posterior.new_features(more).median()
    return (
        f" The list is not complete, though: {more:,} more {nouns.units} would add about "
        f"{number(new)} {nouns.features}."
    ) * (new > 0)


def _least_units(chance: Chance, probability: float, left: float) -> float:
    most = int(min(left, _FARTHEST))
    if chance(left) < probability or chance(most) < probability:
        return math.inf
    low, high = -1, 0
    while chance(high) < probability:
        low, high = high, min(max(4 * high, 1), most)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if chance(middle) < probability else (low, middle)
    return high


def _reason(
    posterior: Posterior, goal: str, reachable: float, probability: float, left: float
) -> str:
    nouns = posterior.spectrum.nouns
    if reachable >= probability:
        return f"it would take over a trillion {nouns.units}"
    if not left:
        return f"all the {nouns.units} that exist were surveyed"
    if left < math.inf:
        return f"the chance is only {percent(reachable)} with all the {left:,} {nouns.units} left"
    if goal == "find":
        amount = (
            "so much is"
            if isinstance(posterior.spectrum, Lengths)
            else f"so many {nouns.features} are"
        )
        return f"the chance that {amount} still unseen is {percent(reachable)}"
    return (
        f"the chance of an unbounded total is {percent(1 - reachable)}; aim at a coverage, or give "
        f"the number of {nouns.units} that exist as the population"
    )


def _spend(posterior: Posterior, budget: float, cost: float, left: float, level: float) -> Plan:
    more = int(min(designs.money("budget", budget) // designs.money("cost", cost), left))
    new, nouns = posterior.new_features(more), posterior.spectrum.nouns
    text = (
        f"A budget of {budget:,.10g} buys {more:,} more {nouns.units} at {cost:,.10g} each, "
        + "which is all that are left, " * (more == left)
        + f"and about {number(new.median())} new {nouns.features} "
        f"{interval(level, *new.interval(level))}."
    )
    return _bought(budget, more, new, text)


def _choose(
    posterior: Posterior, budget: float, cost: float, site_cost: float, level: float
) -> Plan:
    import pandas as pd

    found = designs.affordable(posterior, budget, cost, site_cost)
    best = max(found, key=lambda design: (design.law.median(), design.law.mean()))
    table = pd.DataFrame([design.row(level) for design in found])
    text = designs.verdict(posterior, budget, best, found, level)
    table.attrs.update(nouns=designs.nouns_of(posterior), level=level)
    return replace(_bought(budget, best.more, best.law, text), designs=table)


def _bought(budget: float, more: int, new: Distribution, text: str) -> Plan:
    return Plan(
        goal="budget",
        target=budget,
        more=more,
        median=more,
        lower=more,
        upper=more,
        prob_reachable=1.0,
        new_features=new,
        summary=text,
    )
