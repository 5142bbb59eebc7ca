import json
import math

import mpmath
import numpy as np
import pytest
from pytest import approx
from scipy import special, stats
from surveys import BCI, THIN, spectrum

import unseen
from unseen import classical
from unseen.classical.bootstrap import resample
from unseen.classical.surveys import Surveys


def test_barro_colorado_is_inexts():
    table = classical.hill(BCI, n_units=[5, 50, 100], rng=1)
    inext = [159.2363443712, 225, 234.5177951345, 137.5881431594, 157.6001747211, 159.3863812801]
    assert table["estimate"].tolist() == approx(
        [*inext, 124.644383355, 136.0647813654, 136.760923702], abs=1e-8
    )
    assert table["coverage"][:3].tolist() == approx(
        [0.92735981226, 0.99553820033, 0.99927212327], abs=1e-10
    )
    row = classical.hill(BCI, coverage=0.90000017247, orders=1, rng=1).iloc[0]
    assert (row["n_units"], row["estimate"]) == approx((3.8238710608, 131.9271010508), abs=1e-7)


def test_every_reference_survey_is_inexts_and_vegans(shared):
    for survey in json.loads((shared / "reference" / "classical.json").read_text()).values():
        data = spectrum(survey["n_units"], {int(r): f for r, f in survey["counts"].items()})
        ours = Surveys.of(data)
        for row in survey["inext_size_based"] + survey["inext_at_coverage"]:
            assert ours.hill(row["q"], row["units"])[0] == approx(row["diversity"], rel=1e-10)
            assert ours.coverage(row["units"])[0] == approx(row["coverage"], abs=1e-10)
        for row in survey["inext_asymptotic"]:
            digits = 2e-7 if row["q"] == 2 else 1e-10
            assert ours.hill(row["q"], math.inf)[0] == approx(row["diversity"], rel=digits)
        for row in survey.get("vegan_specaccum_exact", ()):
            assert classical.rarefaction(data, row["units"]) == approx(row["richness"], rel=1e-10)


def test_asymptotic_simpson_is_its_closed_form():
    pairs = sum(f * r * (r - 1) for r, f in BCI.counts.items())
    assert Surveys.of(BCI).hill(2, math.inf)[0] == approx(
        49 * BCI.n_incidences**2 / (50 * pairs), rel=1e-13
    )


def test_rarefied_shannon_of_a_large_survey_is_the_hypergeometric_sum():
    data, units, x = spectrum(2000, {1: 50, 390: 7, 410: 5, 1990: 9}), 1000, np.arange(1001)
    counts = sum(f * stats.hypergeom(2000, r, units).pmf(x) for r, f in data.counts.items())
    entropy = counts @ special.entr(x / (counts @ x))
    assert Surveys.of(data).hill(1, units)[0] == approx(math.exp(entropy), rel=1e-8)


@pytest.mark.parametrize("n", [30, 10**6])
def test_bootstrap_copies_have_the_binomial_spread(n):
    copies = resample(
        Surveys.of(spectrum(n, {n // 2: 40, n // 3: 60})), 2000, np.random.default_rng(1)
    )
    assert copies.incidences.mean() == approx(40 * (n // 2) + 60 * (n // 3), rel=2e-3)
    assert copies.incidences.var() == approx(n * (40 / 4 + 60 * 2 / 9), rel=0.1)


def test_bands_are_seeded_and_as_wide_as_vegans_error_of_chao2():
    first, again = (
        classical.hill(BCI, n_units=math.inf, orders=0, replicates=400, rng=1) for _ in "ab"
    )
    assert first.equals(again)
    assert (first["upper"][0] - first["estimate"][0]) / 1.96 == approx(6.54, rel=0.7)


@pytest.mark.parametrize("name", THIN)
def test_thin_data_give_finite_curves(name):
    data = THIN[name]
    sizes = [1, data.n_units, 3 * data.n_units]
    for table in (
        classical.hill(data, n_units=sizes, replicates=20, rng=1),
        classical.hill(data, coverage=0.97, orders=0, replicates=20, rng=1),
        classical.sample_coverage(data, n_units=sizes, replicates=20, rng=1),
    ):
        assert np.isfinite(table.drop(columns="kind")).all(axis=None)
        assert ((table["lower"] <= table["estimate"]) & (table["estimate"] <= table["upper"])).all()


def test_two_species_at_full_coverage_are_too_few_to_say():
    with pytest.warns(unseen.UnseenWarning, match="too small to say"):
        assert classical.sample_coverage(THIN["two species"], n_units=10)["estimate"][0] == 1


def test_simpson_without_recurrence_is_unbounded_with_a_reason():
    with pytest.warns(unseen.UnseenWarning, match="too few features recur"):
        table = classical.hill(THIN["only singletons"], n_units=math.inf, orders=2, rng=1)
    assert table["estimate"][0] == math.inf


def test_good_toulmin_worked_by_hand():
    data = spectrum(20, {1: 30, 2: 8, 3: 5})
    # At t = 3 there are floor(log_3(90) / 2) = 2 terms, smoothed by Binomial(2, 0.4).
    wanted = [30 / 2 - 8 / 4 + 5 / 8, 3 * 30 * 0.64 - 9 * 8 * 0.16]
    assert classical.new_features(data, [10, 60], method="good-toulmin") == approx(wanted)


@pytest.mark.parametrize("q", [0.02, 0.5, 1.5, 3, 4.25])
def test_hill_numbers_of_any_order_follow_their_definitions(q):
    x = np.array([1, 1, 1, 1, 2, 2, 3, 9, 20])
    n, chance = 40, 2 * 2 / (39 * 4 + 2 * 2)
    part = stats.hypergeom.pmf(np.arange(16)[:, None], n, x, 15).sum(axis=1)
    with mpmath.workdps(40):  # Chao and Jost (2015), equation 7b.
        signed = [mpmath.binomial(q - 1, k) * (-1) ** k for k in range(n)]
        seen = sum(
            signed[k] * int(r) / n * mpmath.binomial(n - int(r), k) / mpmath.binomial(n - 1, k)
            for r in x
            for k in range(n)
        )
        a = mpmath.mpf(chance)
        rest = a ** (q - 1) - sum(sign * (1 - a) ** k for k, sign in enumerate(signed))
        limit = float(seen + (1 - a) ** (1 - n) * rest * 4 / n)
    sums = np.array([part @ (np.arange(16) / 15) ** q, np.sum((x / n) ** q), limit])
    sizes = [15, 40, np.inf, 39, 41]
    ours = unseen.classical.hill(unseen.Abundance(x), n_units=sizes, orders=q, rng=1)["estimate"]
    assert ours[:3].tolist() == pytest.approx(sums ** (1 / (1 - q)), rel=1e-7)
    step = ours[1] - ours[3]
    assert ours[4] - ours[1] == pytest.approx(step * (ours[2] - ours[1]) / (ours[2] - ours[3]))


@pytest.mark.parametrize("order", [0, 1, 2])
def test_a_profile_passes_through_the_usual_orders(order):
    data, sizes = unseen.example("bci"), [10, 50, np.inf]
    table = unseen.classical.profile(data, orders=[order, order + 1e-6], n_units=sizes, rng=1)
    assert table["estimate"][3:].tolist() == pytest.approx(table["estimate"][:3], rel=1e-5)
    assert table["evenness"][4] == pytest.approx((table["estimate"][4] - 1) / 224)
