import csv
import json
import math

import mpmath
import numpy as np
import pytest
from pytest import approx

import unseen
from unseen import classical
from unseen.classical.bootstrap import chances_of
from unseen.classical.indices import indices
from unseen.classical.surveys import Surveys
from unseen.data import Abundance

SPIDERS = unseen.example("spiders")
# SpadeR 0.1.1 on these spiders: estimate, standard error and interval.
SPADER = {
    "chao1": [43.893, 14.306, 30.511, 96.971],
    "chao1_bc": [39.121, 10.168, 29.422, 76.321],
    "ichao1": [43.893, 14.306, 30.511, 96.971],
    "ace": [48.415, 14.321, 33.121, 96.559],
    "ace1": [67.462, 32.69, 36.612, 187.988],
    "jackknife1": [37.929, 4.877, 31.52, 51.778],
    "jackknife2": [45.857, 8.418, 34.951, 70.051],
}
THIN = [
    [1, 1],
    [2],
    [1] * 30,
    [1, 1, 1, 40],
    [20, 30],
    [2, 2, 3],
    [1, 3],
    [1, 1, 1, 3, 3],
    [10**12, 1],
]


def test_the_spiders_are_spaders_vegans_and_inexts():
    table = classical.richness(SPIDERS)
    assert list(table.index) == list(SPADER)
    assert table.to_numpy() == approx(np.array(list(SPADER.values())), abs=5.1e-4)
    assert classical.rarefaction(SPIDERS, 42) == approx(13.9043678817, abs=1e-9)
    inext = [18.9123597116, 34.7307334464, 10.9636679894, 13.0169657876, 7.5315232398, 8.0039124587]
    hill = classical.hill(SPIDERS, n_units=[84, 336], rng=1)
    assert hill["estimate"].tolist() == approx(inext, abs=1e-9)


def test_ichao1_of_the_logged_plots_is_spaders():
    logged = Abundance.from_frequencies(
        {1: 14, 2: 4, 3: 4, 4: 3, 5: 1, 7: 3, 8: 2, 10: 1, 13: 1, 15: 1, 16: 1, 22: 1, 88: 1}
    )
    row = classical.richness(logged).loc["ichao1"]
    assert row.tolist() == approx([65.181, 14.548, 47.869, 110.063], abs=5e-4)


def test_every_reference_sample_is_spaders_vegans_and_inexts(shared):
    with (shared / "data" / "abundance" / "frequencies.csv").open() as file:
        rows = list(csv.DictReader(file))
    for name, sample in json.loads((shared / "reference" / "abundance.json").read_text()).items():
        data = Abundance.from_frequencies(
            {int(row["r"]): int(row["f"]) for row in rows if row["name"] == name}
        )
        spader = [list(row.values()) for row in sample["spader"].values()][2:]
        assert classical.richness(data).to_numpy() == approx(np.array(spader), abs=5.1e-4)
        vegan, ours = sample["vegan"], Surveys.of(data.spectrum)
        assert indices(data)["ace"] == approx(vegan["estimateR"]["S.ACE"], abs=1e-9)
        assert classical.fisher_alpha(data) == approx(vegan["fisher_alpha"], abs=1e-4)
        for size, seen in vegan["rarefy"].items():
            assert classical.rarefaction(data, int(size)) == approx(seen, abs=1e-9)
        for row in sample["inext"]["curve"]:
            assert ours.hill(row["q"], row["size"])[0] == approx(row["hill"], rel=1e-10)
            assert ours.coverage(row["size"])[0] == approx(row["coverage"], abs=1e-10)
        limits = [ours.hill(q, math.inf)[0] for q in range(3)]
        assert limits == approx(list(sample["inext"]["asymptote"].values()), abs=5.1e-4)


def test_the_cheap_indices_are_the_published_ones():
    p = SPIDERS.frequencies / 168
    assert indices(SPIDERS) == approx(
        {
            "coverage": 0.9288554388,
            "chao1": 43.893,
            "chao1_bc": 39.121,
            "ace": 48.4152290303,
            "shannon": math.log(12.0596504989),
            "simpson": 1 - p @ p,
            "inverse_simpson": 7.84,
            "fisher_alpha": 8.6046967072,
        },
        rel=2e-5,
    )


@pytest.mark.parametrize(
    "counts", [{1: 12, 13: 12}, {10**14: 1}, {1: 9000, 2: 1}, {1: 10**9, 9: 10**8}]
)
def test_fishers_alpha_solves_its_equation(counts):
    data = Abundance.from_frequencies(counts)
    alpha = mpmath.mpf(classical.fisher_alpha(data))
    assert float(alpha * mpmath.log1p(data.n_units / alpha)) == approx(data.n_features, rel=1e-13)


def test_fishers_alpha_needs_individuals_that_recur():
    assert classical.fisher_alpha(Abundance([1, 1, 1])) == math.inf
    with pytest.raises(unseen.DataError, match="counts of individuals"):
        classical.fisher_alpha(unseen.example("bci"))


def test_shannon_beyond_a_trillion_reads_keeps_its_digits():
    counts = {1: 4 * 10**9, 2: 10**9, 3000: 10**5, 10**10: 100}
    survey = Surveys.of(Abundance.from_frequencies(counts).spectrum)
    with mpmath.workdps(50):
        n = mpmath.mpf(survey.n)

        def xlogx(x):
            return x * mpmath.log(x) if x else 0

        now = n * mpmath.exp(-sum(f * xlogx(r) for r, f in counts.items()) / n)
        dropped = sum(f * (xlogx(r) * (n - r) + xlogx(r - 1) * r) / n for r, f in counts.items())
        before = (n - 1) * mpmath.exp(-dropped / (n - 1))
        limit = survey.hill(1, math.inf)[0]
        gain = (limit - now) * (1 - (1 - (now - before) / (limit - before)) ** n)
    assert survey.hill(1, 2 * survey.n)[0] - float(now) == approx(float(gain), rel=1e-9)


def test_bands_are_those_of_drawing_a_fixed_number_of_individuals():
    data, rng = Abundance.from_frequencies({1: 150, 2: 30, 3: 10, 12: 4}), np.random.default_rng(1)
    p = np.repeat(*chances_of(Surveys.of(data.spectrum)))
    draws = [Surveys.of(Abundance(rng.multinomial(288, p / p.sum())).spectrum) for _ in range(500)]
    spread = [np.std([d.hill(q, size) for d in draws]) for q in (0, 1) for size in (1, 50, 288)]
    table = classical.hill(data, n_units=[1, 50, 288], orders=[0, 1], replicates=500, rng=1)
    assert ((table["upper"] - table["estimate"]) / 1.96).tolist() == approx(
        spread, rel=0.15, abs=0.02
    )


@pytest.mark.parametrize("counts", THIN, ids=str)
def test_thin_samples_give_finite_answers(counts):
    data = Abundance(counts)
    table = classical.richness(data, population=3 * data.n_units)
    assert np.isfinite(table).all(axis=None)
    assert ((data.n_features <= table["lower"]) & (table["lower"] <= table["upper"])).all()
    hill = classical.hill(data, n_units=[1, data.n_units, 3 * data.n_units], replicates=20, rng=1)
    assert np.isfinite(hill.drop(columns="kind")).all(axis=None)
    assert indices(data)["coverage"] == approx(hill["coverage"][1])


def test_ace_without_coverage_says_so():
    data = Abundance([1, 1, 1, 40])
    assert math.isnan(indices(data)["ace"])
    with pytest.warns(unseen.UnseenWarning, match="ACE is undefined"):
        classical.richness(data)
