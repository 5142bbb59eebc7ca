import numpy as np
import pytest
from pytest import approx
from surveys import sited, zipf

import unseen

TABLE, SITE = sited([6] * 10, 1)
FIT = unseen.fit(unseen.Incidence(TABLE), ground={"site": SITE})


def best(fit, **costs):
    table = unseen.plan(fit, **costs).designs
    return table.loc[table["mean"].idxmax()]


def test_each_design_is_all_that_the_budget_buys():
    plan = unseen.plan(FIT, budget=300, cost=2, site_cost=20)
    assert plan.designs[["new_sites", "units_per_site", "cost"]].values.tolist() == [
        *([300 // (20 + 2 * p), p, 300 - 300 % (20 + 2 * p)] for p in range(1, 7)),
        [0, 6, 120],
    ]
    assert plan.new_features.median() == plan.designs["median"].max()
    assert plan.designs["median"][5] == approx(FIT.new_features(9 * 6).median(), abs=1)


def test_designs_find_what_they_would_in_simulated_sites():
    predicted, found = [], []
    for seed in range(25):
        table, site = sited([6] * 22, seed)
        fit = unseen.fit(unseen.Incidence(table[:60]), ground={"site": site[:60]})
        designs = unseen.plan(fit, budget=12_100, cost=1, site_cost=1000).designs
        predicted.append(designs["median"][:6])
        later = table[60:, ~table[:60].any(axis=0)].reshape(12, 6, -1)
        found.append([later[:, :plots].any(axis=(0, 1)).sum() for plots in range(1, 7)])
    assert np.mean(predicted, axis=0) == approx(np.mean(found, axis=0), rel=0.12)


def test_cheap_sites_call_for_many_and_alike_ones_for_a_return():
    assert best(FIT, budget=40, cost=1, site_cost=0)["units_per_site"] == 1
    alike = unseen.fit(zipf(60, 1), ground={"site": SITE})
    assert best(alike, budget=60, cost=1, site_cost=10)["new_sites"] == 0


def test_counts_are_planned_by_the_plot():
    counts = unseen.fit(unseen.Abundance(TABLE), ground={"site": SITE})
    ours, theirs = (unseen.plan(f, budget=90, cost=1, site_cost=9).designs for f in (counts, FIT))
    assert ours["units"].tolist() == theirs["units"].tolist()
    assert ours["median"][:6].tolist() == approx(theirs["median"][:6].tolist(), abs=1)


def test_too_many_sites_are_marked():
    plan = unseen.plan(FIT, budget=100, cost=1, site_cost=1)
    assert plan.designs["tested"].tolist() == [False] + [True] * 6


@pytest.mark.parametrize(
    ("fit", "options", "message"),
    [
        (FIT, {"budget": 9, "cost": 1, "site_cost": 50}, "buys no new site"),
        (FIT, {"budget": 99, "cost": 1, "site_cost": -1}, "cost of a site"),
        (FIT, {"find": 9, "site_cost": 5}, "goes with a budget"),
        (zipf(9, 1), {"budget": 99, "cost": 1, "site_cost": 5}, "needs to know the sites"),
    ],
)
def test_a_plan_that_makes_no_sense_is_refused(fit, options, message):
    with pytest.raises(unseen.ParameterError, match=message):
        unseen.plan(fit, **options)
