"""The figures are those of Ghilotti et al., section 7."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats
from surveys import BCI, PLANTS, THIN, community, spectrum, zipf

import unseen
from unseen import models


def test_barro_colorado_estimates_and_deviances():
    posterior = unseen.fit(BCI, method="empirical-bayes")
    assert (posterior.model, posterior.boundary) == ("negbin-bb", None)
    assert posterior.deviance == approx({"bb": 10245.58, "ibp": 10266.94}, abs=0.005)
    assert posterior.aic["bb"] == approx(10251.58, abs=0.005)
    assert posterior.bic["bb"] == approx(10245.58 + 3 * math.log(50), abs=0.005)
    wanted = {"alpha": -0.29145, "theta": 0.94866, "prior_mean": 296, "prior_variance": 2960}
    assert posterior.parameters == approx(wanted, abs=5e-6)


@pytest.mark.parametrize(
    ("options", "richness", "interval", "far"),
    [
        ({"model": "poisson-bb"}, 296.13, (280, 313), (30, 55)),
        ({"model": "negbin-bb", "variance_ratio": 10}, 296.17, (278, 316), (29, 56)),
        ({"model": "negbin-bb", "variance_ratio": 100}, 296.17, (278, 316), (29, 56)),
    ],
)
def test_barro_colorado_predictions(options, richness, interval, far):
    posterior = unseen.fit(BCI, **options)
    assert posterior.richness().mean() == approx(richness, abs=0.005)
    assert posterior.richness().interval(0.95) == interval
    laws = [posterior.new_features(m) for m in (1, 10, 100, 1000)]
    assert [law.mean() for law in laws] == approx([0.407, 3.661, 19.43, 41.79], rel=1.3e-3)
    assert [law.interval() for law in laws] == [(0, 2), (0, 8), (11, 29), far]


@pytest.mark.parametrize(
    ("variance", "spread", "far"),
    [(1, 58.27, [(36, 65), (172, 237)]), (100, 158.9, [(35, 66), (166, 244)])],
)
def test_lille_vildmose(variance, spread, far):
    posterior = unseen.fit(PLANTS, method="empirical-bayes", prior_variance=variance)
    assert posterior.model == "gamma-ibp"
    assert posterior.deviance == approx({"bb": 10320.00, "ibp": 10312.44}, abs=0.005)
    wanted = {"alpha": 0.17008, "theta": 1.7006, "prior_mean": 19.538, "prior_variance": variance}
    assert posterior.parameters == approx(wanted, rel=3e-5)
    diversity = posterior.alpha_diversity()
    assert (diversity.mean(), diversity.var()) == approx((186.47, spread), rel=1e-4)
    laws = [posterior.new_features(m) for m in (1, 10, 100, 1000)]
    assert [law.mean() for law in laws] == approx([0.673, 6.50, 50.09, 203.6], rel=8e-4)
    assert [law.interval() for law in laws] == [(0, 3), (2, 12), *far]


@pytest.mark.parametrize(
    ("data", "model", "limit", "richness"),
    [
        (PLANTS, "negbin-bb", "N -> infinity", math.inf),
        (BCI, "ibp", "alpha = 0", math.inf),
        (THIN["only singletons"], "poisson-bb", "N -> infinity", math.inf),
        (THIN["only singletons"], "ibp", "share no feature", math.inf),
        (THIN["everywhere"], "negbin-bb", "every feature is in every unit", 12),
        (spectrum(100, {58: 10, 60: 20, 63: 12}), "bb", "equally common", 42),
        (THIN["two species"], "bb", "N equal to", 2),
    ],
)
def test_an_optimum_on_the_boundary_is_reported(data, model, limit, richness):
    with pytest.warns(unseen.UnseenWarning) as caught:
        posterior = unseen.fit(data, model=model)
    assert limit in posterior.boundary
    assert limit in str(caught[0].message)
    assert posterior.richness().median() == richness


def test_only_singletons_predict_linear_growth():
    assert unseen.fit(THIN["only singletons"], model="ibp").new_features(40).mean() == approx(60)


@pytest.mark.parametrize("data", [zipf(30, 1), community(np.linspace(0.01, 0.6, 90), 25, 2)])
@pytest.mark.parametrize(
    ("options", "make"),
    [
        (
            {"model": "poisson-bb", "prior_mean": 400},
            lambda **p: models.PoissonBB(prior_mean=400, **p),
        ),
        ({"prior": stats.poisson(400)}, lambda **p: models.PoissonBB(prior_mean=400, **p)),
        (
            {"model": "negbin-bb", "prior_mean": 400, "prior_variance": 9000},
            lambda **p: models.NegBinBB(prior_mean=400, prior_variance=9000, **p),
        ),
    ],
)
def test_a_given_prior_maximises_the_mixtures_own_efpf(data, options, make):
    def loss(v):
        return -make(alpha=-math.exp(v[0]), theta=np.exp(v).sum()).log_efpf(data)

    peer = optimize.minimize(
        loss, [0, 0], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-9}
    )
    assert unseen.fit(data, **options).parameters["alpha"] == approx(-math.exp(peer.x[0]), rel=1e-4)


def test_billions_of_features_give_back_their_parameters():
    truth, n = models.IBP(mass=1e9, alpha=0.3, theta=5), 40
    counts = {r: round(truth.n_features(n, frequency=r).mean()) for r in range(1, n + 1)}
    fitted = unseen.fit(spectrum(n, counts), model="ibp").parameters
    assert fitted == approx({"alpha": 0.3, "theta": 5, "mass": 1e9}, rel=1e-4)
