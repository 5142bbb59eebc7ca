import itertools

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.special import expit

import unseen
from unseen.data.overlap import paired
from unseen.inference.derived.overlap import fit_sharing, given_total, split_chances
from unseen.models.draws import Draws


def test_splits_are_fishers_noncentral_hypergeometric():
    for r, (n, other) in itertools.product([1, 4, 7], [(3, 9), (40, 5)]):
        ours = split_chances(np.full(r + 1, r), np.arange(r + 1), (n, other), np.array([0.7, 3]))[
            :, 0
        ]
        law = stats.nchypergeom_fisher(n + other, n, r, np.exp(0.7) * other / n)
        assert ours == pytest.approx(law.pmf(np.arange(r + 1)), abs=1e-12)


@pytest.mark.parametrize("others", [1e-12, 14.0, 1e6])
@pytest.mark.parametrize("total", [0, 3, 70, 10**9])
def test_conditioning_meets_the_total(others, total):
    odds, sizes = np.array([0.2, 3.0]), np.array([60, 25])

    def chances(factor):
        return odds * factor / (1 + odds * factor)

    factor = optimize.brentq(
        lambda x: chances(x) @ sizes + others * x**2 - total, 0, 1e12, maxiter=500
    )
    ours = given_total(odds[None], sizes, np.array([others]), np.array([total]))[0]
    assert ours == pytest.approx(chances(factor), rel=0.002)


@pytest.mark.parametrize("confined", [0, 0.15])
def test_features_missing_by_chance_are_told_from_those_confined_to_a_group(confined):
    rng = np.random.default_rng(2)
    rates = rng.lognormal(0, 1.5, 5000) * rng.lognormal(0, 0.3, (2, 5000))
    rates *= rng.random(rates.shape) >= confined
    seen, labels = rng.poisson(rates), np.arange(5000).astype(str)
    groups = {k: unseen.Abundance(seen[i], feature_labels=labels) for i, k in enumerate("ab")}
    single = unseen.overlap(groups).features()
    true = -np.expm1(-rates[(single["missing_from"] == "b") * 1, single["feature"].astype(int)])
    for chosen in (single["frequency"] == 1, single["frequency"].between(4, 6)):
        assert single["prob_shared"][chosen].mean() == pytest.approx(true[chosen].mean(), abs=0.12)


def test_the_fit_recovers_the_laws_that_made_the_data():
    rng = np.random.default_rng(1)
    rates, preferences = rng.gamma(0.5, 4, 200_000), rng.logistic(0.8, 1.0, 200_000)
    surveys = [unseen.Abundance(rng.poisson(rates * expit(x * preferences))) for x in (1, -1)]
    fitted = fit_sharing(paired(*surveys), rng)
    assert (fitted.alpha.mean(), fitted.s.mean()) == pytest.approx((-0.5, 0.25), abs=0.03)
    edges = (fitted.preferences[1:] + fitted.preferences[:-1]) / 2
    below = fitted.weights.mean(axis=0).cumsum()[:-1]
    assert below == pytest.approx(stats.logistic.cdf(edges, 0.8, 1.0), abs=0.01)


def test_draws_are_a_distribution():
    law = Draws(np.arange(40, 0, -1))
    assert (law.mean(), law.median(), law.interval(0.95)) == (20.5, 20, (1, 39))
    assert law.pmf([0, 3, 3.5]) == pytest.approx([0, 1 / 40, 0])
    assert (law.cdf(10), law.ppf(0), law.ppf(1)) == (0.25, 1, 40)
    assert Draws(np.linspace(0, 2, 2001)).pdf(1) == pytest.approx(0.5, abs=0.01)
