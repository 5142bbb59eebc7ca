import math

import numpy as np
import pytest
from pytest import approx
from scipy import sparse, special, stats
from surveys import BCI, PLANTS, community, spectrum, zipf

import unseen
from unseen.inference.posterior import state_of


def test_the_trees_are_closed_and_the_plants_probably_open():
    trees, plants = unseen.fit(BCI), unseen.fit(PLANTS)
    assert trees.prob_finite > 0.9 > 0.4 > plants.prob_finite
    assert (trees.dispersion, plants.dispersion) == approx((1.17, 3.55), abs=0.005)
    assert trees.warnings == plants.warnings == ()
    assert plants.richness().median() == math.inf
    assert plants.alpha().cdf(0) == approx(plants.prob_finite, abs=2e-3)


@pytest.mark.parametrize(
    ("f", "per_unit"), [([40, 17, 9, 5], [22, 2, 11, 5]), ([400, 14, 1, 0], [160, 60, 110, 70])]
)
def test_the_default_is_the_documented_posterior(f, per_unit):
    """The formulas of docs/methods.md, simulated from a plain grid. The second has giants."""
    n, m, f, rng = 4, 8, np.array(f), np.random.default_rng(0)
    data = unseen.Spectrum(n_units=n, counts=dict(enumerate(f, 1)), singletons_per_unit=per_unit)
    x, y = (a.ravel() for a in np.meshgrid(np.arange(-7.99, 4, 0.02), np.arange(-9, 12, 0.05)))
    alpha, s, r = 1 - np.exp(x), np.exp(y), np.arange(1, 5)
    phi = np.var(per_unit, ddof=1) / np.mean(per_unit)
    c = (r * (r - 1)) @ f / (r @ f) / (n - 1)
    room = 1 / (1 + (c / 0.08) ** 2)
    d = np.array(
        [math.comb(n, i) * special.poch(1 - alpha, i - 1) * special.poch(s, n - i) for i in r]
    )
    d /= special.poch(s - alpha + 1, n - 1)
    prior = stats.cauchy(0.35, 0.3).logpdf(x) + stats.t(3, 1.25, 1.5).logpdf(y - x)
    totals = np.array([d[:width].sum(axis=0) for width in (3, 4)])
    logs = np.array([f[:w] @ np.log(d[:w] / totals[w - 3]) / phi + prior for w in (3, 4)])
    weights = special.softmax(logs, axis=1).mean(axis=0)
    window = rng.integers(2, size=200_000)
    i = np.choose(window, [rng.choice(x.size, window.size, p=special.softmax(w)) for w in logs])
    a, s, k = alpha[i], s[i], f.cumsum()[2:][window]
    gain = sum(special.poch(s, j) / special.poch(s - a + 1, j) for j in range(n, n + m))
    mean, excess = k / totals[window, i] * gain, phi - 1 + 2 * f[0] / n**2
    giants = 0.22 * room / (1 + 0.05 * f[0] / (n * excess)) / math.sqrt(n)
    effort = m * (1 + giants * np.clip(1 / rng.random(i.size) - 2, 0, 254))
    power = 1 - (1 - a) * np.log1p(m / (n + s)) / math.log1p(m / n)
    reach = np.where(power < 0, ((1 + m / n) ** power - 1) / power, math.log(1 + m / n))
    v = np.log1p(excess / mean + phi / k + (0.04 * reach) ** 2)
    surge = ((1 + effort / n) ** power - 1) / ((1 + m / n) ** power - 1)
    draws = rng.poisson(mean * surge * rng.lognormal(-v / 2, np.sqrt(v)))

    posterior = unseen.fit(data)
    assert posterior.prob_finite == approx(weights @ (alpha < 0), abs=5e-3)
    points = state_of(posterior).resampled(200_000)
    own = points.draw_counts(points.log_gain(m), ahead=m, rng=rng)
    for count in np.quantile(draws, [0.025, 0.25, 0.5, 0.75, 0.975]):
        assert posterior.new_features(m).cdf(count) == approx(np.mean(draws <= count), abs=0.008)
        assert np.mean(own <= count) == approx(np.mean(draws <= count), abs=0.008)


def test_intervals_hold_when_a_giant_may_be_among_the_unseen_units():
    rng, covered = np.random.default_rng(4), []
    genes = rng.lognormal(0, 0.8, 6000)
    for _ in range(40):
        burden = 20 * rng.lognormal(0, 0.5, 60)
        burden[rng.integers(60)] *= 20
        whole = unseen.Incidence(rng.poisson(np.outer(burden, genes / genes.sum())) > 0)
        part = whole.take(np.arange(30))
        lower, upper = unseen.fit(part).new_features(30).interval()
        covered.append(lower <= whole.n_features - part.n_features <= upper)
    assert sum(covered) >= 36


def clades(rng, n_genomes=24):
    """Genes gained in blocks along a coalescent tree, beside a core."""
    blocks, groups = [np.ones((n_genomes, 2000), bool)], [[i] for i in range(n_genomes)]
    while (k := len(groups)) > 1:
        age = rng.exponential(2 / (k * (k - 1)))
        for group in groups:
            held = np.isin(np.arange(n_genomes), group)[:, None]
            blocks.append(held.repeat(rng.poisson(600 * age), axis=1))
        first, second = sorted(rng.choice(k, 2, replace=False))
        groups[first] += groups.pop(second)
    return unseen.Incidence(np.hstack(blocks))


def test_a_few_genomes_that_come_in_clades_predict_the_rest():
    rng, covered = np.random.default_rng(5), 0
    for _ in range(100):
        whole = clades(rng)
        part = whole.take(np.arange(5))
        lower, upper = unseen.fit(part).new_features(19).interval()
        covered += lower <= whole.n_features - part.n_features <= upper
    assert covered >= 85  # The rest hold a lineage of which the five give no sign.


def test_the_allowance_for_misfit_follows_the_misfit():
    model = unseen.models.IBP(mass=1e6, alpha=0.4, theta=2)
    exact = {r: round(model.n_features(50, frequency=r).mean()) for r in range(1, 51)}
    states = [
        state_of(unseen.fit(spectrum(50, exact | {3: f3}))) for f3 in (exact[3], 2 * exact[3])
    ]
    assert states[0].model_error(50) == approx(0.04 * math.log(2))
    lower, upper = states[0].new_features(50).interval()
    spread = math.hypot(0.04 * math.log(2), math.sqrt(2 / 50**2 * exact[1] / lower))
    assert upper / lower == approx(math.exp(2 * 1.96 * spread), abs=0.01)
    lower, upper = states[1].new_features(50).interval()
    assert upper / lower > 1.2


def test_the_next_unit_is_expected_to_bring_what_good_and_turing_say():
    assert unseen.fit(PLANTS).new_features(1).mean() == approx(69 / 102, rel=0.1)


@pytest.mark.parametrize(
    "data", [BCI, PLANTS, zipf(6, 1), community(np.linspace(0.01, 0.3, 50_000), 30, 1)]
)
def test_quantiles_rise_with_the_effort(data):
    state = state_of(unseen.fit(data))
    laws = [state.new_features(3**power) for power in range(25)] + [state.unseen]
    quantiles = np.array([law.ppf([0.025, 0.5, 0.975]) for law in laws])
    assert np.all(quantiles[1:] >= 0.995 * quantiles[:-1] - 1)


def test_common_features_that_misfit_do_not_move_the_answer():
    rare = {r: round(900 * r**-1.4) for r in range(1, 6)}
    plain, bumped = (unseen.fit(spectrum(60, rare | {12: size})) for size in (2000, 9000))
    assert plain.window == 5
    assert plain.new_features(60).interval() == bumped.new_features(60).interval()
    assert plain.alpha().median() == approx(1 - 2 * rare[2] / rare[1], abs=0.1)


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
        for _ in range(4):
            part = whole.take(rng.permutation(whole.n_units)[: whole.n_units // 2])
            lower, upper = unseen.fit(part).new_features(whole.n_units - part.n_units).interval()
            covered.append(lower <= whole.n_features - part.n_features <= upper)
    assert 0.91 <= np.mean(covered) <= 0.99


@pytest.mark.parametrize(
    ("data", "doubt"),
    [
        (spectrum(50, BCI.counts), "singletons in each unit are unknown"),
        (spectrum(50, {**BCI.counts, 1: 0}), "no singletons"),
        (spectrum(102, {**PLANTS.counts, 1: 4}), "filtered out"),
        (zipf(3, 1), "only 3 units"),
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
        unseen.fit(BCI).new_features(1451)
