import json

import numpy as np
import pytest
from pytest import approx
from surveys import BCI, THIN, community, spectrum

import unseen
from unseen import classical
from unseen.classical.estimators import lower_bound

# SpadeR 0.1.1 on the Barro Colorado trees: estimate, standard error and interval.
SPADER = {
    "chao2": [236.373, 6.544, 228.988, 257.438],
    "chao2_bc": [235.29, 6.042, 228.541, 254.903],
    "ichao2": [237.678, 4.906, 231.097, 251.363],
    "ice": [239.49, 6.313, 231.4, 257.806],
    "ice1": [242.618, 8.12, 232.454, 266.642],
    "jackknife1": [245.58, 6.383, 236.362, 262.276],
    "jackknife2": [247.872, 10.895, 234.427, 280.494],
}


def test_barro_colorado_is_spaders_and_vegans():
    table = classical.richness(BCI)
    for name, row in SPADER.items():
        assert table.loc[name].tolist() == approx(row, abs=5e-4)
    assert table.at["bootstrap", "estimate"] == approx(235.6861675325, abs=1e-9)


def test_every_reference_survey_is_spaders_and_vegans(shared):
    for survey in json.loads((shared / "reference" / "classical.json").read_text()).values():
        data = spectrum(survey["n_units"], {int(r): f for r, f in survey["counts"].items()})
        table = classical.richness(data)
        for name, row in zip(SPADER, survey["spader_chaospecies"][1:], strict=True):
            del row["estimator"]
            assert table.loc[name, list(row)].to_dict() == approx(row, abs=5.1e-4)
        if pool := survey.get("vegan_specpool"):
            ours = table.loc[["chao2", "jackknife1", "jackknife2", "bootstrap"], "estimate"]
            assert ours.tolist() == approx(
                [pool[key] for key in ("chao", "jack1", "jack2", "boot")], abs=1e-9
            )


def test_the_bootstrap_error_is_that_of_resampling_units_when_all_are_singletons():
    owners, rng = np.repeat(np.arange(8), [9, 0, 1, 3, 0, 0, 2, 5]), np.random.default_rng(1)
    found = [np.isin(owners, rng.integers(8, size=8)).sum() for _ in range(8000)]
    row = classical.richness(unseen.Incidence(np.eye(8)[:, owners])).loc["bootstrap"]
    assert (row["estimate"], row["se"]) == approx((40 - np.mean(found), np.std(found)), rel=0.025)


def test_spaders_error_for_ichao2_is_too_small_as_the_docs_say():
    p = np.random.default_rng(1).beta(0.3, 4, 600)
    rows = np.array(
        [classical.richness(community(p, 40, seed)).loc["ichao2"] for seed in range(150)]
    )
    assert np.median(rows[:, 1]) < 0.7 * rows[:, 0].std()


@pytest.mark.parametrize("name", THIN)
def test_thin_data_give_finite_intervals_above_the_number_seen(name):
    table = classical.richness(THIN[name])
    assert np.isfinite(table).all(axis=None)
    assert ((THIN[name].n_features <= table["lower"]) & (table["lower"] <= table["upper"])).all()


def test_a_jackknife_below_the_number_seen_is_flagged():
    with pytest.warns(unseen.UnseenWarning, match="second jackknife"):
        classical.richness(THIN["no singletons"])


def test_chao_and_lins_bound_is_their_formula():
    f1, f2, w, odds = 21, 19, 50 / 49, 50 / 1450
    f0 = f1**2 / (2 * w * f2 + odds * f1)
    variance = f0 + (2 * w * f2 * f0**2 + f1**2 * f0) ** 2 / f1**5 + 4 * w**2 * f2 * (f0 / f1) ** 4
    row = classical.richness(BCI, population=1500).loc["chao_lin"]
    assert (row["estimate"], row["se"]) == approx((225 + f0, variance**0.5))
    assert lower_bound(BCI, population=1500)[1:] == approx(tuple(row.drop("se")))


def test_chao_and_lins_bound_runs_from_the_number_seen_to_chao2():
    assert lower_bound(BCI, population=50)[1:] == (225, 225, 225)
    assert lower_bound(BCI, population=10**12)[1:] == approx(lower_bound(BCI)[1:])
    assert lower_bound(BCI)[:2] == ("Chao2", approx(236.373, abs=5e-4))
    lone = spectrum(9, {1: 12, 5: 3})
    assert lower_bound(lone, population=10**12).estimate == approx(lower_bound(lone).estimate)
    with pytest.raises(unseen.ParameterError, match="population"):
        lower_bound(BCI, population=49)
