import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from surveys import BCI, PLANTS, THIN

import unseen
from unseen.models import IBP, NegBinBB


def test_the_units_to_find_features_are_the_least_that_suffice():
    posterior = unseen.fit(BCI)
    more = unseen.plan(posterior, find=10, probability=0.8).more
    assert posterior.new_features(more - 1).sf(9) < 0.8 <= posterior.new_features(more).sf(9)


def test_the_units_for_a_share_are_those_of_simulated_communities():
    posterior = unseen.fit(
        BCI, model=NegBinBB(prior_mean=300, prior_variance=9000, alpha=-0.5, theta=1.3)
    )
    result, rng, waits = unseen.plan(posterior, share=0.95), np.random.default_rng(1), []
    for total in posterior.richness().rvs(4000, rng=rng):
        arrivals = np.sort([0, *rng.geometric(rng.beta(0.5, 50.8, total - 225).clip(1e-15))])
        waits.append(arrivals[max(math.ceil(0.95 * total) - 225, 0)])
    assert (result.median, result.more) == approx(np.quantile(waits, [0.5, 0.9]), rel=0.08)


def test_the_yield_of_a_known_ibp_falls_as_one_over_n():
    posterior = unseen.fit(BCI, model=IBP(mass=100.5))
    assert unseen.plan(posterior, below=0.5).more == approx(151, abs=1)
    assert unseen.plan(posterior, coverage=1 - 1 / 90.78).more == 50


def test_the_yield_carries_the_uncertainty_of_the_mass():
    posterior = unseen.fit(
        BCI, model=unseen.models.GammaIBP(prior_mean=50, prior_variance=2500, alpha=0, theta=1)
    )
    mass = stats.gamma(226, scale=1 / (0.02 + sum(1 / i for i in range(1, 51))))
    assert unseen.plan(posterior, below=0.1).more == approx(10 * mass.ppf(0.9) - 51, abs=3)


def test_a_budget_buys_whole_units():
    posterior = unseen.fit(BCI)
    result = unseen.plan(posterior, budget=0.3, cost=0.1)
    assert (result.more, result.new_features.mean()) == (3, posterior.new_features(3).mean())


@pytest.mark.parametrize(
    ("data", "options", "goal", "reason"),
    [
        (BCI, {"model": "poisson-bb"}, {"find": 200}, "still unseen is under 0.1%"),
        (PLANTS, {}, {"share": 0.9}, "unbounded total"),
        (PLANTS, {"model": "ibp"}, {"share": 0.9}, "unbounded total is 100%"),
        (THIN["only singletons"], {"model": "ibp"}, {"below": 0.1}, "over a trillion"),
    ],
)
def test_a_goal_out_of_reach_is_called_that(data, options, goal, reason):
    result = unseen.plan(unseen.fit(data, **options), **goal)
    assert (result.more, result.new_features) == (math.inf, None)
    assert "cannot be reached" in result.summary
    assert reason in result.summary


@pytest.mark.parametrize("name", THIN)
def test_thin_data_give_a_plan_or_a_reason(name):
    posterior = unseen.fit(THIN[name])
    for goal in ({"find": 3}, {"share": 0.9}, {"coverage": 0.99}):
        result = unseen.plan(posterior, **goal)
        assert result.lower <= result.median <= result.more <= result.upper
        assert math.isfinite(result.more) or ", as " in result.summary


@pytest.mark.parametrize(
    "goal",
    [
        {},
        {"find": 1, "below": 1},
        {"budget": 5},
        {"share": 90},
        {"find": 0},
        {"budget": 5, "cost": 0},
    ],
)
def test_bad_goals_are_refused(goal):
    with pytest.raises(unseen.ParameterError):
        unseen.plan(BCI, **goal)


def test_a_share_of_a_population_is_that_of_simulated_surveys():
    # In an IBP the new features of each further unit are independent Poisson counts.
    posterior, rng = unseen.fit(BCI, model=IBP(mass=60)), np.random.default_rng(1)
    listed = 225 + rng.poisson(60 / np.arange(51, 301), (4000, 250)).cumsum(axis=1)
    waits = 1 + (listed >= 0.9 * listed[:, -1:] - 1e-9).argmax(axis=1)
    result = unseen.plan(posterior, share=0.9, population=300)
    assert (result.median, result.more) == approx(np.quantile(waits, [0.5, 0.9]), rel=0.03)


def test_no_plan_goes_past_the_population():
    posterior = unseen.fit(PLANTS)
    assert unseen.plan(posterior, share=1, population=200).upper <= 98
    assert unseen.plan(posterior, share=0.9, population=102).more == 0
    assert unseen.plan(posterior, budget=1000, cost=1, population=200).more == 98
    result = unseen.plan(posterior, find=60, population=200)
    assert (result.more, result.prob_reachable) == (math.inf, posterior.new_features(98).sf(59))
    assert "98 plots left" in result.summary
