import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from surveys import BCI, counted, zipf

import unseen


def test_a_deep_sample_is_rarefied_as_by_drawing_from_it():
    table = counted([3000, 200], 1)
    row = unseen.estimate_each(unseen.Abundance(table), depth=500).iloc[0]
    draws = np.random.default_rng(1).multivariate_hypergeometric(table[0], 500, 4000)
    found = np.count_nonzero(draws, axis=1)
    assert row["median"] == approx(found.mean(), abs=0.3)
    assert [row["lower"], row["upper"]] == approx(np.quantile(found, [0.025, 0.975]), abs=1)


def test_a_shallow_sample_is_fitted_on_its_own():
    table = counted([3000, 200, 600], 1)
    rows, alone = unseen.estimate_each(unseen.Abundance(table)), unseen.Abundance(table[1])
    assert rows["depth"].tolist() == [600] * 3
    assert rows["kind"].tolist() == ["observed", "predicted", "observed"]
    law = unseen.fit(alone).richness(population=600)
    assert rows.loc[1, ["median", "lower", "upper"]].tolist() == approx(
        [law.median(), *law.interval()], rel=0.02
    )
    assert rows.loc[1, "chao1"] == approx(unseen.classical.richness(alone)["estimate"]["chao1"])
    assert rows.loc[2, "lower"] == rows.loc[2, "upper"] == np.count_nonzero(table[2])


def test_samples_that_cannot_be_fitted_get_their_reason_and_stop_no_other():
    frame = pd.DataFrame(counted([0, 1, 300, 400], 1), ["blank", "one", "a", "b"])
    steps = []
    with pytest.warns(unseen.UnseenWarning, match="2 of the 4 units could not be answered"):
        rows = unseen.estimate_each(unseen.Abundance(frame), progress=lambda *s: steps.append(s))
    assert "nothing was counted" in rows["reason"][0]
    assert "one individual" in rows["reason"][1]
    assert rows["median"].isna().tolist() == [True, True, False, False]
    assert rows["n_individuals"].tolist() == [0, 1, 300, 400]
    assert steps == [(done, 4) for done in range(1, 5)]


def test_a_far_extrapolation_is_marked():
    rows = unseen.estimate_each(unseen.Abundance(counted([20, 9000], 1)), depth=9000)
    assert rows["tested"].tolist() == [False, True]
    assert math.isfinite(rows["upper"][0])


def test_a_denoised_table_is_called_that():
    table = counted([500, 500, 500], 1)
    with pytest.warns(unseen.UnseenWarning, match="most samples have no singletons"):
        unseen.estimate_each(unseen.Abundance(table * (table > 1)), depth=100)


@pytest.mark.parametrize("data", [BCI, zipf(5, 1), unseen.Abundance([4, 2, 1])])
def test_data_without_counted_samples_are_refused(data):
    with pytest.raises(unseen.DataError, match="individuals counted in each"):
        unseen.estimate_each(data)


def test_a_bad_option_is_an_error_even_if_no_sample_needs_a_fit():
    with pytest.raises(unseen.ParameterError, match="model must be"):
        unseen.estimate_each(unseen.Abundance(counted([50, 50], 1)), model="ipb")
