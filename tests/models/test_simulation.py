import numpy as np
import pytest
from scipy import stats
from surveys import BCI

import unseen
from unseen.models import IBP, BetaBernoulli, GammaIBP, Mixture, NegBinBB, PoissonBB

MODELS = [
    IBP(mass=4, alpha=0.4, theta=0.5),
    GammaIBP(prior_mean=4, prior_variance=3, alpha=0, theta=2),
    BetaBernoulli(total=25, alpha=-0.5, theta=3),
    PoissonBB(prior_mean=25, alpha=-0.5, theta=3),
    NegBinBB(prior_mean=25, prior_variance=90, alpha=-0.5, theta=3),
    Mixture(prior=stats.randint(10, 40), alpha=-0.5, theta=3),
]
DATA = unseen.Incidence.from_lists([["oak", "ash"], ["oak"], ["oak", "elm", "new 1"], ["elm"]])
each_model = pytest.mark.parametrize("model", MODELS, ids=lambda model: type(model).__name__)


def agrees(draws, law):
    """A Kolmogorov-Smirnov test on the randomised probability transform, exact for counts."""
    spread = np.random.default_rng(0).random(len(draws)) * law.pmf(draws)
    return stats.kstest(law.cdf(draws) - spread, "uniform").pvalue > 1e-3


def test_the_check_of_agreement_can_fail():
    assert not agrees(MODELS[0].n_features(6).rvs(400, rng=1), MODELS[0].n_features(7))


@each_model
def test_the_buffet_gives_the_laws_of_the_counts(model):
    rng = np.random.default_rng(1)
    tables = [model.simulate(6, rng=rng) for _ in range(400)]
    assert agrees([t.n_features for t in tables], model.n_features(6))
    assert agrees([t.take([4, 5]).n_features for t in tables], model.n_features(2))
    for r in (1, 3, 6):
        assert agrees(
            [t.spectrum.counts.get(r, 0) for t in tables], model.n_features(6, frequency=r)
        )


@each_model
def test_the_buffet_continues_observed_data(model):
    posterior, rng = unseen.fit(DATA, model=model), np.random.default_rng(2)
    tables = [posterior.simulate(5, rng=rng) for _ in range(400)]
    new = [len(set(t.feature_labels) - set(DATA.feature_labels)) for t in tables]
    assert agrees(new, posterior.new_features(5))
    oak = np.mean(["oak" in t.take([4]).feature_labels for t in tables])
    assert oak == pytest.approx((3 - model.alpha) / (model.theta + 4), abs=0.075)


@each_model
def test_units_drawn_from_the_random_measure_follow_the_same_laws(model):
    posterior, rng = unseen.fit(DATA, model=model), np.random.default_rng(3)
    for source, law in ((model, model.n_features(5)), (posterior, posterior.new_features(5))):
        measures = [source.draw_measure(horizon=8000, rng=rng) for _ in range(250)]
        assert agrees([np.count_nonzero(rng.binomial(5, m.unseen)) for m in measures], law)
    weight = stats.beta(3 - model.alpha, model.theta + model.alpha + 1)
    assert stats.kstest([m.seen["oak"] for m in measures], weight.cdf).pvalue > 1e-3


def test_the_truncation_error_is_the_mass_left_out():
    model, rng = IBP(mass=50, alpha=0.6, theta=1), np.random.default_rng(4)
    measures = [model.draw_measure(horizon=10, rng=rng) for _ in range(300)]
    assert measures[0].truncation_error > 10
    assert np.mean([m.unseen.sum() + m.truncation_error for m in measures]) == pytest.approx(
        50, abs=0.5
    )


def test_the_default_fit_keeps_common_features_common():
    core = unseen.Spectrum(n_units=200, counts={1: 300, 2: 290, 3: 180, 4: 80, 5: 30, 200: 50})
    assert unseen.fit(core).next_unit().seen.iloc[-1] > 0.99
    assert unseen.fit(core).simulate(3, rng=1).spectrum.counts[3] >= 47


def test_a_posterior_of_many_points_simulates_its_own_law():
    posterior, rng = unseen.fit(BCI, model="negbin-bb", method="bayes"), np.random.default_rng(5)
    assert agrees(
        [225 + posterior.draw_measure(rng=rng).unseen.size for _ in range(300)],
        posterior.richness(),
    )


def test_a_table_too_large_to_hold_is_refused():
    with pytest.raises(unseen.ParameterError, match="too many"):
        IBP(mass=1e9).simulate(10)
