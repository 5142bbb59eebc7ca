import itertools
import math

import mpmath as mp
import numpy as np
import pytest
from scipy import stats
from surveys import BCI, spectrum

import unseen
from unseen.models import IBP, BetaBernoulli, GammaIBP, Mixture, NegBinBB, PoissonBB

FINITE, INFINITE = {"alpha": -0.7, "theta": 2.0}, {"alpha": 0.4, "theta": -0.1}
# So few features are expected that enumerating up to five leaves about 1e-5.
SMALL = [
    IBP(mass=0.2),
    IBP(mass=0.2, **INFINITE),
    GammaIBP(prior_mean=0.2, prior_variance=0.01, **INFINITE),
    BetaBernoulli(total=3, **FINITE),
    PoissonBB(prior_mean=0.6, **FINITE),
    NegBinBB(prior_mean=0.6, prior_variance=0.7, **FINITE),
    Mixture(prior=stats.randint(1, 5), **FINITE),
    Mixture(prior=stats.uniform(0.1, 0.2), **INFINITE),
]
each_model = pytest.mark.parametrize("model", SMALL, ids=lambda model: type(model).__name__)


def table(n, columns):
    return unseen.Incidence(np.array(columns, bool).reshape(-1, n).T)


def patterns(n):
    return list(itertools.product([0, 1], repeat=n))[1:]


@each_model
def test_the_efpf_sums_to_one(model):
    ordered = (c for k in range(6) for c in itertools.product(patterns(2), repeat=k))
    assert sum(math.exp(model.log_efpf(table(2, c))) for c in ordered) == pytest.approx(1, abs=2e-5)
    unordered = (
        c for k in range(5) for c in itertools.combinations_with_replacement(patterns(3), k)
    )
    total = sum(math.exp(model.log_efpf(table(3, c), ordered=False)) for c in unordered)
    assert total == pytest.approx(model.n_features(3).cdf(4), rel=1e-6)
    assert total > 0.999


@each_model
def test_the_efpf_is_consistent_and_gives_the_predictive_law(model):
    old = [(1, 0), (1, 1)]
    before = math.exp(model.log_efpf(table(2, old), ordered=False))
    unit, total = unseen.fit(table(2, old), model=model).next_unit(), 0
    for held, new in itertools.product(itertools.product([0, 1], repeat=2), range(8)):
        columns = [(*c, h) for c, h in zip(old, held, strict=True)] + [(0, 0, 1)] * new
        after = math.exp(model.log_efpf(table(3, columns), ordered=False))
        predicted = unit.new_features.pmf(new) * stats.bernoulli(unit.seen).pmf(held).prod()
        assert after / before == pytest.approx(predicted, abs=1e-7)
        total += after
    assert total == pytest.approx(before, rel=1e-6)


@each_model
def test_v_obeys_its_recurrence(model):
    n, k, s = 4, 2, model.theta + model.alpha
    terms = (
        math.comb(k + j, k)
        * float(mp.rf(s, n)) ** j
        * (model.theta + n) ** k
        * math.exp(model.log_v(n + 1, k + j))
        for j in range(12)
    )
    assert sum(terms) == pytest.approx(math.exp(model.log_v(n, k)), rel=1e-6)


def test_v_is_the_papers_closed_forms():
    n, k, rf, fact = 7, 3, mp.rf, mp.factorial
    g, q = sum(rf(0.3, i) / rf(0.9, i) for i in range(n)), rf(1.3, n) / rf(2, n)
    share = mp.mpf(12) / (12 + 4)
    published = {
        IBP(mass=5, **INFINITE): (5 / rf(0.9, n - 1)) ** k * mp.exp(-5 * g) / fact(k),
        GammaIBP(prior_mean=2, prior_variance=1, **INFINITE): 2**4
        * rf(4, k)
        / (fact(k) * rf(0.9, n - 1) ** k * (2 + g) ** (4 + k)),
        BetaBernoulli(total=9, **FINITE): mp.binomial(9, k) * (0.7 / rf(1.3, n)) ** k * q**9,
        PoissonBB(prior_mean=12, **FINITE): mp.exp(-12 * (1 - q))
        * (12 * 0.7 / rf(2, n)) ** k
        / fact(k),
        NegBinBB(prior_mean=12, prior_variance=48, **FINITE): mp.binomial(k + 3, k)
        * (0.7 / rf(2, n) * share) ** k
        * (1 - share * q) ** (-4 - k)
        * (1 - share) ** 4,
    }
    for model, v in published.items():
        assert model.log_v(n, k) == pytest.approx(float(mp.log(v)), rel=1e-11)


@pytest.mark.parametrize(
    ("closed", "prior"),
    [
        (PoissonBB(prior_mean=300, **FINITE), stats.poisson(300)),
        (NegBinBB(prior_mean=300, prior_variance=3000, **FINITE), stats.nbinom(300 / 9, 0.1)),
        (BetaBernoulli(total=300, **FINITE), stats.rv_discrete(values=([300], [1]))),
        (BetaBernoulli(total=300, **FINITE), stats.randint(300, 301)),
        (GammaIBP(prior_mean=20, prior_variance=100, **INFINITE), stats.gamma(4, scale=5)),
        (GammaIBP(prior_mean=1, prior_variance=100, **INFINITE), stats.gamma(0.01, scale=100)),
    ],
)
def test_the_general_mixture_agrees_with_each_closed_form(closed, prior):
    def answers(model):
        posterior = unseen.fit(BCI, model=model)
        laws = [model.n_features(9), model.n_features(9, frequency=2), posterior.new_features(100)]
        laws.append(posterior.alpha_diversity())
        return [
            model.log_efpf(BCI),
            *(x for law in laws for x in (law.mean(), law.var(), *law.interval())),
        ]

    general = Mixture(prior=prior, alpha=closed.alpha, theta=closed.theta)
    assert answers(general) == pytest.approx(answers(closed), rel=2e-4)


def test_the_stable_beta_scaled_process_has_its_own_law_of_k():
    alpha, c, d, n = 0.3, 2.0, 1.5, 12
    rate = alpha * sum(mp.beta(1 - alpha, i) for i in range(1, n + 1))  # Camerlenghi et al. 2024
    law = GammaIBP.stable_beta_scaled(alpha=alpha, c=c, d=d).n_features(n)
    assert law.pmf(range(9)) == pytest.approx(
        stats.nbinom(c + 1, d / float(d + rate)).pmf(range(9))
    )


@pytest.mark.parametrize("alpha", [0, 0.5])
def test_alpha_diversity_is_the_limit_of_the_scaled_count(alpha):
    model, n = IBP(mass=3, alpha=alpha, theta=2), 10**14
    step = model.n_features(2 * n).mean() - model.n_features(n).mean()
    scale = (2 * n) ** alpha - n**alpha if alpha else math.log(2)
    assert model.alpha_diversity().mean() == pytest.approx(step / scale, rel=1e-6)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: IBP(mass=0), "mass must be"),
        (lambda: IBP(mass=math.nan), "mass must be"),
        (lambda: IBP(mass=1, alpha=1), "alpha must be"),
        (lambda: IBP(mass=1, alpha=-0.5), "from 0 to 1"),
        (lambda: IBP(mass=1, alpha=0.2, theta=-0.2), "theta must be a finite number above -0.2"),
        (lambda: PoissonBB(prior_mean=9, **INFINITE), "below 0"),
        (lambda: BetaBernoulli(total=2.5, **FINITE), "whole number"),
        (lambda: NegBinBB(prior_mean=9, prior_variance=9, **FINITE), "exceeds its mean"),
        (lambda: Mixture(prior=stats.norm(), **INFINITE), "below 0"),
        (lambda: Mixture(prior=7, **FINITE), "SciPy distribution"),
        (lambda: Mixture(prior=stats.zipf(1.01), **FINITE), "lighter tails"),
        (lambda: IBP(mass=1).n_features(3, frequency=4), "frequency must be"),
        (lambda: IBP(mass=1).log_efpf(BCI, ordered=False), "needs an Incidence"),
        (lambda: SMALL[3].mass_law(), "use richness"),
        (lambda: unseen.fit(spectrum(2, {1: 4}), model=SMALL[3]), "raise N"),
        (lambda: unseen.fit(BCI, model=SMALL[6]), "rules out"),
    ],
)
def test_bad_parameters_name_their_cause(make, cause):
    with pytest.raises(unseen.UnseenError, match=cause):
        make()
