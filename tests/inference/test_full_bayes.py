import functools

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from surveys import BCI, PLANTS

import unseen
from unseen.inference.paper import diagnostics
from unseen.inference.paper.hyperposterior import Hyperposterior, priors
from unseen.models.families import family_of

CASES = {
    "negbin-bb": (BCI, {"model": "negbin-bb"}),
    "negbin-bb, ratio 100": (BCI, {"model": "negbin-bb", "variance_ratio": 100}),
    "poisson-bb": (BCI, {"model": "poisson-bb"}),
    "bb": (BCI, {"model": "bb"}),
    "gamma-ibp": (PLANTS, {"model": "gamma-ibp"}),
    "own priors": (
        PLANTS,
        {"model": "ibp", "alpha_prior": stats.uniform(0.2, 0.3), "s_prior": stats.lognorm(1)},
    ),
}


@functools.cache
def fitted(case, method):
    data, options = CASES[case]
    return unseen.fit(data, **options, method=method, chains=32, draws=600, rng=1)


@pytest.mark.parametrize(
    ("case", "mean", "interval", "papers"),
    [("negbin-bb", 305.9, (262, 373), 306.24), ("negbin-bb, ratio 100", 315.8, (262, 425), 316.44)],
)
def test_barro_colorado_richness(case, mean, interval, papers):
    exact, sampled = fitted(case, "bayes").richness(), fitted(case, "mcmc").richness()
    assert (exact.mean(), exact.interval()) == (approx(mean, abs=0.05), interval)
    assert (sampled.mean(), *sampled.interval()) == approx((papers, *interval), rel=0.015)


@pytest.mark.parametrize("case", CASES)
def test_quadrature_and_mala_agree_within_monte_carlo_error(case):
    exact, sampled = fitted(case, "bayes"), fitted(case, "mcmc")
    assert exact.diagnostics["quadrature_error"] < 0.005
    assert sampled.diagnostics["r_hat"] < 1.03
    for law in (unseen.Posterior.alpha, unseen.Posterior.theta, lambda p: p.new_features(1000)):
        error = law(exact).std() / np.sqrt(sampled.diagnostics["ess"])
        assert law(sampled).mean() == approx(law(exact).mean(), abs=4 * error)
        assert law(sampled).std() == approx(law(exact).std(), rel=0.07)


def test_own_priors_give_the_posterior_of_a_plain_grid():
    data, options = CASES["own priors"]
    mass = unseen.fit(data, model="ibp").parameters["mass"]
    alpha, s = np.meshgrid(0.2 + (np.arange(100) + 0.5) * 0.003, np.linspace(0.5, 5, 24))
    log_efpf = np.vectorize(
        lambda a, s: unseen.models.IBP(mass=mass, alpha=a, theta=s - a).log_efpf(data)
    )
    logs = log_efpf(alpha, s) + options["s_prior"].logpdf(s)
    wanted = np.average(alpha, weights=np.exp(logs - logs.max()))
    assert fitted("own priors", "bayes").alpha().mean() == approx(wanted, abs=1e-4)


@pytest.mark.parametrize("case", ["negbin-bb", "poisson-bb", "bb", "gamma-ibp"])
def test_the_analytic_gradient_is_the_numerical_one(case):
    posterior = fitted(case, "bayes")
    best = posterior._classes.ibp if case == "gamma-ibp" else posterior._classes.bb
    target = Hyperposterior(posterior.data, family_of(posterior._prior), *priors(best, None, None))
    (x, y), h, f = np.random.default_rng(1).normal(size=(2, 6)), 1e-5, target.log_density
    numerical = np.stack([f(x + h, y) - f(x - h, y), f(x, y + h) - f(x, y - h)], axis=1) / (2 * h)
    assert target.gradient(x, y) == approx(numerical, rel=1e-5, abs=1e-3)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_diagnostics_and_export_agree_with_arviz():
    arviz, posterior = pytest.importorskip("arviz"), fitted("gamma-ibp", "mcmc")
    exported = posterior.to_arviz()
    alpha = exported.posterior["alpha"].to_numpy()
    assert alpha.shape == (32, 600)
    assert diagnostics.effective_size(alpha) == approx(
        float(arviz.ess(exported)["alpha"]), rel=0.02
    )
    assert diagnostics.r_hat(alpha) == approx(float(arviz.rhat(exported)["alpha"]), abs=1e-4)


def test_short_chains_warn_report_progress_and_repeat_with_their_seed():
    steps, options = [], {"method": "mcmc", "chains": 2, "draws": 30, "rng": 7}
    with pytest.warns(unseen.UnseenWarning, match="not converged"):
        first = unseen.fit(BCI, **options, progress=lambda *step: steps.append(step))
    assert steps[-1] == (530, 530)
    assert unseen.fit(BCI, **options).parameters == first.parameters
