import numpy as np
import pytest
from pytest import approx
from surveys import BCI, PLANTS, THIN, community, counted, spectrum, zipf

import unseen


def test_a_survey_that_suits_the_model_is_good():
    data = zipf(40, 1)
    result = unseen.check(data, repeats=4, rng=1)
    assert result.verdict == "good"
    assert result.holdout[["n_units", "more"]].drop_duplicates().to_numpy().tolist() == [
        [20, 20],
        [8, 32],
    ]
    assert result.holdout.equals(unseen.check(data, repeats=4, rng=1).holdout)
    assert result.curve["observed"].between(result.curve["lower"], result.curve["upper"]).all()
    assert result.curve["expected"].iloc[-1] == approx(data.n_features)


def test_the_papers_recipe_is_poor_where_units_differ_greatly():
    rng = np.random.default_rng(1)
    data = unseen.Incidence(
        rng.random((40, 20_000)) < np.outer(rng.gamma(0.7, size=40), 9 / np.arange(1, 20_001))
    )
    result = unseen.check(unseen.fit(data, method="empirical-bayes"), repeats=5, rng=1)
    assert result.verdict == "poor"
    assert f"{result.holdout['covered'].sum()} of 10 tests" in result.summary


def test_held_out_counts_are_the_new_features():
    result = unseen.check(unseen.Incidence(np.eye(20)), repeats=2, rng=1)
    assert result.holdout["observed"].tolist() == [10, 10]


def test_the_wrong_class_misfits():
    even = community(np.full(600, 0.05), 60, 1).spectrum
    assert unseen.check(unseen.fit(even, model="ibp")).verdict == "doubtful"
    assert unseen.check(unseen.fit(even, model="poisson-bb")).verdict == "untested"


def test_filtered_singletons_misfit_the_default():
    assert unseen.check(spectrum(102, {**PLANTS.counts, 1: 0})).verdict == "doubtful"


def test_bands_are_the_fitted_models_own_laws():
    posterior = unseen.fit(BCI, model="negbin-bb")
    model, result = unseen.models.NegBinBB(**posterior.parameters), unseen.check(posterior)
    law, last = model.n_features(50, frequency=2), model.n_features(50)
    assert result.spectrum.iloc[1].tolist() == approx([2, 19, law.mean(), *law.interval()])
    assert result.curve.iloc[-1].tolist() == approx([50, 225, last.mean(), *last.interval()])


@pytest.mark.parametrize("name", THIN)
def test_thin_data_say_why_nothing_was_held_out(name):
    result = unseen.check(THIN[name])
    assert "needs the full table" in result.summary
    assert np.isfinite(result.spectrum).all(axis=None)


def test_units_that_move_on_to_new_ground_fail_the_ordered_hold_out():
    rng, reach = np.random.default_rng(1), np.geomspace(60, 3000, 40)
    table = rng.random((40, 3000)) < (np.arange(3000) < reach[:, None]) * 40 / reach[:, None]
    result = unseen.check(unseen.Incidence(table), repeats=1, rng=1)
    (row,) = result.ordered_holdout.to_dict("records")
    assert row["observed"] == (table[20:].any(axis=0) & ~table[:20].any(axis=0)).sum()
    assert row["observed"] > row["upper"]
    assert result.order_p_value < 0.001
    assert result.verdict in ("doubtful", "poor")
    assert "new ground" in result.summary


def test_a_pooled_table_holds_out_whole_samples():
    data = unseen.Abundance(counted([50] * 20, 1))
    result = unseen.check(data, repeats=3, rng=1)
    assert result.holdout["n_units"].tolist() == [500] * 3
    assert result.ordered_holdout["more"].tolist() == [500]


def test_one_assemblage_is_thinned():
    result = unseen.check(unseen.Abundance(counted([4000], 1)[0]), repeats=2, rng=1)
    assert result.holdout["n_units"].tolist() == approx([2000, 2000, 800, 800], rel=0.1)
    assert "cannot reveal clumping" in result.summary
    assert result.order_p_value is None
