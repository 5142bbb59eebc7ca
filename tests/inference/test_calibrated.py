import math

import numpy as np
import pytest
from pytest import approx
from scipy import sparse, special, stats
from surveys import BCI, PLANTS, community, spectrum, zipf

import unseen
from unseen.analysis.holdout import splits


def test_the_trees_are_closed_and_the_plants_probably_open():
    trees, plants = unseen.fit(BCI), unseen.fit(PLANTS)
    assert trees.prob_finite > 0.9 > 0.3 > plants.prob_finite
    assert (trees.dispersion, plants.dispersion) == approx((1.17, 3.55), abs=0.005)
    assert trees.warnings == plants.warnings == ()
    assert plants.richness().median() == math.inf
    assert plants.alpha().cdf(0) == approx(plants.prob_finite, abs=2e-3)


def test_one_window_is_the_documented_posterior():
    """The formulas of docs/methods.md on a plain grid, for a survey with one window."""
    n, m, f, per_unit = 5, 10, np.array([40, 17, 9, 8, 11]), np.array([20, 2, 9, 4, 5])
    data = unseen.Spectrum(n_units=n, counts=dict(enumerate(f, 1)), singletons_per_unit=per_unit)
    x, y = (a.ravel() for a in np.meshgrid(np.arange(-7.99, 5, 0.02), np.arange(-6, 8, 0.1)))
    alpha, s, r, phi = 1 - np.exp(x), np.exp(y), np.arange(1, 6)[:, None], per_unit.var(ddof=1) / 8
    d = special.comb(n, r) * special.poch(1 - alpha, r - 1) * special.poch(s, n - r)
    d /= special.poch(s - alpha + 1, n - 1)
    logs = f @ np.log(d / d.sum(axis=0)) / phi
    logs += stats.cauchy(0.25, 0.5).logpdf(x) + stats.t(3, 1, 1.5).logpdf(y - x)
    weights = special.softmax(logs)
    gain = sum(special.poch(s, i) / special.poch(s - alpha + 1, i) for i in range(n, n + m))
    mean = f.sum() / d.sum(axis=0) * gain
    variance = phi * mean + mean**2 * (phi / f.sum() + (0.25 * (m / (n + m)) ** 2) ** 2)
    law = stats.nbinom(mean**2 / (variance - mean), mean / variance)

    posterior = unseen.fit(data)
    assert posterior.prob_finite == approx(weights @ (alpha < 0), abs=3e-3)
    for count in (15, 40, 90):
        assert posterior.new_features(m).cdf(count) == approx(weights @ law.cdf(count), abs=3e-3)


def test_common_features_that_misfit_do_not_move_the_answer():
    rare = {r: round(900 * r**-1.4) for r in range(1, 6)}
    plain, bumped = (unseen.fit(spectrum(60, rare | {12: size})) for size in (2000, 9000))
    assert plain.window == 5
    assert plain.new_features(60).interval() == bumped.new_features(60).interval()
    assert plain.alpha().median() == approx(0.4, abs=0.2)


def test_intervals_hold_when_features_come_in_clumps():
    rng, covered = np.random.default_rng(1), {"default": 0, "paper": 0}
    for _ in range(40):
        whole = unseen.Incidence(
            rng.random((60, 20_000)) < np.outer(rng.gamma(1, size=60), 9 / np.arange(1, 20_001))
        )
        part = whole.take(np.arange(30))
        for name, options in (("default", {}), ("paper", {"method": "empirical-bayes"})):
            lower, upper = unseen.fit(part, **options).new_features(30).interval()
            covered[name] += lower <= whole.n_features - part.n_features <= upper
    assert covered["default"] >= 35 > 20 >= covered["paper"]


def test_richness_intervals_hold_in_simulation_c():
    rng, covered = np.random.default_rng(2), 0
    for seed in range(40):
        lower, upper = unseen.fit(community(rng.beta(1, 100, 500), 200, seed)).richness().interval()
        covered += lower <= 500 <= upper
    assert covered >= 36


def test_intervals_hold_on_real_surveys(shared):
    rng, covered = np.random.default_rng(3), []
    for path in sorted((shared / "data" / "surveys").glob("*.npz")):
        whole = unseen.Incidence(sparse.load_npz(path))
        for _, part in splits(whole, 3, rng):
            lower, upper = unseen.fit(part).new_features(whole.n_units - part.n_units).interval()
            covered.append(lower <= whole.n_features - part.n_features <= upper)
    assert 0.91 <= np.mean(covered) <= 0.99


@pytest.mark.parametrize(
    ("data", "doubt"),
    [
        (spectrum(50, BCI.counts), "singletons in each unit are unknown"),
        (spectrum(50, {**BCI.counts, 1: 0}), "no singletons"),
        (spectrum(102, {**PLANTS.counts, 1: 4}), "filtered out"),
        (zipf(4, 1), "only 4 units"),
    ],
)
def test_doubts_are_warned_of_and_kept(data, doubt):
    with pytest.warns(unseen.UnseenWarning) as caught:
        posterior = unseen.fit(data)
    assert any(doubt in message for message in posterior.warnings)
    assert [str(warning.message) for warning in caught] == list(posterior.warnings)
    assert caught[0].filename == __file__


def test_an_even_community_is_not_taken_for_a_filtered_one():
    data = community(np.full(2000, 0.1), 40, seed=1)
    assert data.n_singletons < 0.6 * data.spectrum.counts[2]
    assert unseen.fit(data).warnings == ()


def test_a_far_prediction_warns():
    with pytest.warns(unseen.UnseenWarning, match="far beyond"):
        unseen.fit(BCI).new_features(1000)
