import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import unseen
from unseen import Abundance
from unseen.inference.calibrated import individuals
from unseen.inference.calibrated.priors import of_individuals
from unseen.inference.calibrated.windows import along_ridge, fit_windows
from unseen.inference.posterior import state_of

SPIDERS = unseen.example("spiders")
RATES = np.exp(np.arange(-9, 5, 0.02))
LIBRARIES = {
    "lognormal": 1e8 * stats.norm(-1, 1.3).pdf(np.log(RATES)) * 0.02,
    "even": 1e8 * stats.gamma(6, scale=0.1).pdf(RATES) * RATES * 0.02,
    "a genome and errors": 0.02
    * (
        1e7 * stats.gamma(15, scale=0.4).pdf(RATES) * RATES
        + 1e9 * stats.norm(-5).pdf(np.log(RATES))
    ),
}


def sequenced(molecules):
    r = np.arange(1, 300)
    counts = np.random.default_rng(1).poisson(stats.poisson.pmf(r[:, None], RATES) @ molecules)
    return Abundance.from_frequencies(dict(zip(r.tolist(), counts.tolist(), strict=True)))


def plots(rng, n_plots, clump):
    """Each plot's counts, from one community whose individuals arrive `clump` at a time or so."""
    rates = np.random.default_rng(0).lognormal(-4, 1.8, 1500)
    arrivals = rng.poisson(rates, (n_plots, rates.size))
    return arrivals + rng.poisson(arrivals * (clump - 1))


@pytest.mark.parametrize("which", range(3))
def test_the_crossed_grid_agrees_with_the_nested_quadrature(which):
    data = Abundance(plots(np.random.default_rng(1), 10, 1).sum(axis=0)).spectrum
    prior = of_individuals(data)
    window = fit_windows(data, 1, [3, 12, 48], 1, prior)[which]
    ours, exact = window.grid, along_ridge(window, 1).grid
    assert ours.x.size != exact.x.size
    for axis in "xy":
        a, b = (getattr(grid, axis) for grid in (ours, exact))
        spread = math.sqrt(np.cov(b, aweights=exact.weights, ddof=0))
        assert ours.weights @ a == approx(exact.weights @ b, abs=0.1 * spread)
        assert math.sqrt(np.cov(a, aweights=ours.weights, ddof=0)) == approx(spread, rel=0.1)


@pytest.mark.parametrize("name", LIBRARIES)
def test_a_library_is_predicted_to_a_hundredth_at_five_times_its_depth(name):
    data = sequenced(LIBRARIES[name])
    truth = LIBRARIES[name] @ -np.expm1(-5 * RATES)
    total = unseen.fit(data).richness(population=5 * data.n_units)
    lower, upper = total.interval(0.99)
    assert total.median() == approx(truth, rel=0.01)
    assert lower <= truth <= upper
    assert upper - lower < 0.05 * truth


@pytest.mark.parametrize("name", LIBRARIES)
def test_a_bent_fit_has_the_spectrum_seen_and_a_curve_that_rises_to_its_limit(name):
    data = sequenced(LIBRARIES[name])
    state = state_of(unseen.fit(data))
    expected = [state.count(state.log_d(float(r))).mean() for r in (1, 2, 5)]
    assert expected == approx([data.spectrum.counts[r] for r in (1, 2, 5)], rel=0.01)
    gains = state.log_gain(data.n_units * np.geomspace(1e-3, 1e6, 40)[:, None])
    assert (np.diff([*gains, state.log_remaining()], axis=0) > -1e-6).all()
    first, second = state.log_gain(data.n_units), state.log_gain(data.n_units, after=data.n_units)
    assert np.logaddexp(first, second) == approx(state.log_gain(2 * data.n_units), abs=0.005)


def test_counts_that_no_poisson_mixture_gives_get_wide_intervals():
    counts = dict(sequenced(LIBRARIES["lognormal"]).spectrum.counts)
    widths = []
    for twins in (1, 1.5):
        data = Abundance.from_frequencies(
            {r: round(f * (1 if r % 2 else twins)) for r, f in counts.items()}
        )
        lower, upper = unseen.fit(data).new_features(data.n_units).interval()
        widths.append(upper / lower - 1)
    assert widths[0] < 0.005
    assert widths[1] > 0.1


@pytest.mark.parametrize(("clump", "least", "most"), [(1, 1, 1.05), (2, 1.8, 2.6)])
def test_clumps_show_as_a_surplus_of_features_in_one_unit(clump, least, most):
    table = plots(np.random.default_rng(1), 10, clump)
    assert least <= individuals.surplus(Abundance(table).spectrum) <= most


def test_uneven_units_are_not_taken_for_clumps():
    table = plots(np.random.default_rng(1), 30, 1)
    assert individuals.surplus(Abundance([table[1:].sum(axis=0), table[0]]).spectrum) < 1.1


def test_held_out_plots_are_covered_only_if_the_table_shows_their_clumps():
    covered = np.zeros(2)
    for seed in range(20):
        table = plots(np.random.default_rng(seed), 30, 2.5)
        whole, part = Abundance(table), Abundance(table[:10])
        for i, data in enumerate([part, Abundance(part.frequencies)]):
            lower, upper = unseen.fit(data).richness(population=whole.n_units).interval()
            covered[i] += lower <= whole.n_features <= upper
    assert covered[0] >= 18
    assert covered[1] <= 5


@pytest.mark.parametrize(
    "counts",
    [{1: 2}, {2: 1}, {1: 40}, {1: 10**9}, {1: 10**8, 2: 60}, {10**12: 3}, {2: 900, 3: 500},
     {1: 600, 10**9: 1}, {1: 1, 14: 10**6}, {1: 499, 2: 1}, {1: 5, 2: 10**7}],
    ids=str,
)  # fmt: skip
def test_extreme_samples_get_no_more_features_than_individuals(counts):
    data = Abundance.from_frequencies(counts)
    posterior = unseen.fit(data)
    for more in (0, 1, 11, data.n_units):
        law = posterior.new_features(more)
        assert 0 <= law.ppf(0.01) <= law.median() <= law.ppf(0.999) <= more
        assert 0 <= law.mean() <= more * (1 + 1e-9)
    assert posterior.richness().median() >= data.n_features
    if data.n_singletons > 0.99 * data.n_units > 10:
        assert posterior.new_features(data.n_units).median() > 0.8 * data.n_units


def test_the_next_individual_is_new_at_about_turings_rate():
    data = Abundance.from_frequencies({1: 150, 2: 40, 3: 15, 5: 5})
    assert unseen.fit(data).next_unit().prob_nothing_new == approx(1 - 150 / 300, abs=0.03)


def test_a_sample_without_units_gives_no_warning_and_may_distrust_its_singletons():
    assert unseen.fit(SPIDERS).warnings == ()
    clean = dict(sequenced(LIBRARIES["lognormal"] / 1e4).spectrum.counts)
    noisy = Abundance.from_frequencies(clean | {1: 3 * clean[1]})
    total = unseen.fit(noisy, distrust_singletons=True).richness(population=noisy.n_units)
    assert total.median() == approx(sum(clean.values()), rel=0.2)


def test_shakespeares_new_words_are_efron_and_thisteds():
    """Their words used up to 15 times, and their 11,430 new words in a second canon (1976)."""
    rare = [14376, 4343, 2292, 1463, 1043, 837, 638, 519, 430, 364, 305, 259, 242, 223, 187]
    counts = dict(enumerate(rare, 1))
    rest = 884_647 - sum(r * f for r, f in counts.items())
    data = Abundance.from_frequencies(counts | {rest: 1})
    new = unseen.fit(data).new_features(884_647)
    assert (new.median(), new.var() ** 0.5) == approx((11_430, 178), abs=40)
