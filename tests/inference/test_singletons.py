from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from surveys import BCI, THIN, community, spectrum

import unseen

CHANCES = np.random.default_rng(0).beta(0.4, 8, 4000)


def with_errors(data, rate, seed):
    per_unit = data.singletons_per_unit + np.random.default_rng(seed).poisson(rate, data.n_units)
    return replace(data, counts={**data.counts, 1: per_unit.sum()}, singletons_per_unit=per_unit)


def test_distrust_recovers_the_real_totals_from_false_singletons():
    covered, errors = [], []
    for seed in range(12):
        whole = community(CHANCES, 120, seed)
        part = whole.take(np.arange(40)).spectrum
        noisy = with_errors(part, 60, seed)
        posterior = unseen.fit(noisy, distrust_singletons=True)
        for law, truth in (
            (posterior.richness(population=40), part.n_features),
            (posterior.richness(population=120), whole.n_features),
            (posterior.new_features(80), whole.n_features - part.n_features),
        ):
            lower, upper = law.interval()
            covered.append(lower <= truth <= upper)
        errors.append(posterior.richness(population=120).median() / whole.n_features - 1)
    assert np.mean(covered) > 0.9
    assert np.abs(errors).mean() < 0.08
    assert unseen.fit(noisy).richness(population=120).median() > 2 * whole.n_features
    assert (posterior.singletons, posterior.warnings) == ("distrusted", ())


def test_distrust_restores_singletons_that_were_removed():
    data = community(CHANCES, 40, 1).spectrum
    posterior = unseen.fit(spectrum(40, {**data.counts, 1: 0}), distrust_singletons=True)
    assert posterior.richness(population=40).median() == approx(data.n_features, rel=0.05)


@pytest.mark.parametrize("data", [BCI, spectrum(50, {**BCI.counts, 1: 0})])
def test_distrust_leaves_a_mean_that_can_be_used(data):
    new = unseen.fit(data, distrust_singletons=True).new_features(50)
    assert new.median() < new.mean() < new.ppf(0.85)


def test_a_distrusting_curve_has_no_jump_where_the_survey_ends():
    data = with_errors(community(CHANCES, 40, 1).spectrum, 60, 1)
    posterior = unseen.fit(data, distrust_singletons=True)
    medians = posterior.curve(45, points=45).set_index("n_units")["median"]
    assert medians[40] == approx(posterior.richness(population=40).median())
    assert np.all(np.diff(medians) > 0)
    assert medians[41] - medians[40] == approx(medians[40] - medians[39], rel=0.3)


@pytest.mark.parametrize("name", THIN)
def test_distrust_on_thin_data_answers_or_says_why_not(name):
    data = THIN[name]
    if name in ("only singletons", "one singleton", "two units"):
        with pytest.raises(unseen.DataError, match="trust the singletons"):
            unseen.fit(data, distrust_singletons=True)
    else:
        total = unseen.fit(data, distrust_singletons=True).richness(population=2 * data.n_units)
        lower, upper = total.interval()
        assert data.n_features - data.n_singletons <= lower <= upper < np.inf


@pytest.mark.parametrize(
    "options", [{"model": "ibp"}, {"method": "bayes"}, {"model": unseen.models.IBP(mass=1)}]
)
def test_only_the_default_can_distrust(options):
    with pytest.raises(unseen.ParameterError, match="only the default fit"):
        unseen.fit(BCI, distrust_singletons=True, **options)


def test_a_part_of_a_filtered_table_predicts_the_rest_of_it():
    table = np.random.default_rng(2).random((200, CHANCES.size)) < CHANCES
    whole = unseen.Incidence(table[:, table.sum(axis=0) >= 10])
    part = whole.take(np.arange(40))
    with pytest.warns(unseen.UnseenWarning, match="pass the filter"):
        posterior = unseen.fit(part)
    assert posterior.singletons == "lost"
    assert posterior.richness(population=200).median() == approx(whole.n_features, rel=0.02)


def test_a_large_closed_community_is_not_taken_for_a_filtered_one():
    data = community(np.random.default_rng(3).beta(1.5, 20, 20_000), 60, 4)
    assert data.n_singletons < 1.5 * data.spectrum.counts[2]
    posterior = unseen.fit(data)
    lower, upper = posterior.richness().interval()
    assert posterior.singletons == "trusted"
    assert lower < 20_000 < upper
