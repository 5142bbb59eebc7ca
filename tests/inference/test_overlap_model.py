import itertools

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit

import unseen
from unseen.data.overlap import paired
from unseen.inference.overlap import fit_sharing, given_total, split_chances
from unseen.models.draws import Draws


def test_splits_are_fishers_noncentral_hypergeometric():
    for r, (n, other) in itertools.product([1, 4, 7], [(3, 9), (40, 5)]):
        ours = split_chances(r, (n, other), np.array([0.7]))[:, 0]
        law = stats.nchypergeom_fisher(n + other, n, r, np.exp(0.7) * other / n)
        assert ours == pytest.approx(law.pmf(np.arange(r + 1)), abs=1e-12)


def test_conditioning_on_the_total_is_near_the_exact_law():
    odds, sizes, others, total = np.array([0.2, 3.0]), np.array([60, 25]), 14.0, 70
    first, second = np.indices(sizes + 1)
    exact = stats.poisson.pmf(total - first - second, others)
    for count, size, each in zip((first, second), sizes, odds, strict=True):
        exact = exact * stats.binom.pmf(count, size, each / (1 + each))
    means = [(exact * count).sum() / exact.sum() for count in (first, second)]
    ours = given_total(odds[None], sizes, np.array([others]), np.array([total]))[0]
    assert ours * sizes == pytest.approx(means, rel=0.01)


def test_the_fit_recovers_the_laws_that_made_the_data():
    rng = np.random.default_rng(1)
    rates, preferences = rng.gamma(0.5, 4, 200_000), rng.logistic(0.8, 1.0, 200_000)
    surveys = [unseen.Abundance(rng.poisson(rates * expit(x * preferences))) for x in (1, -1)]
    fitted = fit_sharing(paired(*surveys), 1.0, rng)
    assert (fitted.alpha.mean(), fitted.s.mean()) == pytest.approx((-0.5, 0.25), abs=0.03)
    weights = fitted.weights.mean(axis=0)
    mean = weights @ fitted.preferences
    spread = np.sqrt(weights @ (fitted.preferences - mean) ** 2)
    assert (mean, spread) == pytest.approx((0.8, np.pi / np.sqrt(3)), abs=0.05)


def test_draws_are_a_distribution():
    law = Draws(np.arange(40, 0, -1))
    assert (law.mean(), law.median(), law.interval(0.95)) == (20.5, 20, (1, 39))
    assert law.pmf([0, 3, 3.5]) == pytest.approx([0, 1 / 40, 0])
    assert (law.cdf(10), law.ppf(0), law.ppf(1)) == (0.25, 1, 40)
    assert Draws(np.linspace(0, 2, 2001)).pdf(1) == pytest.approx(0.5, abs=0.01)
