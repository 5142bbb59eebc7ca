import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array

import unseen
from unseen.data import Abundance, Reading, abundance, changed, units_of

TABLE = np.array([[4, 0, 1, 0], [0, 0, 0, 0], [2, 0, 0, 3], [1, 0, 0, 0]])


@pytest.mark.parametrize(
    "counts",
    [
        [46, 0, 22, 1, 1],
        (n for n in [46.0, 22.0, 1.0, 1.0]),
        np.array([[46], [22], [1], [1]]),
        np.array([[46, 22, 1, 1]]),
        {"a": 46, "b": 22, "c": 1, "d": 1}.values(),
        pd.Series([40, 22, 1, 1, 6], list("abcda")),
        pd.DataFrame({"Species": list("abcd"), "Count": [46, 22, 1, 1]}),
    ],
)
def test_every_shape_of_one_list_gives_the_same_spectrum(counts):
    data = Abundance(counts)
    assert (data.n_individuals, data.n_features, data.n_singletons) == (70, 4, 2)
    assert data.spectrum == unseen.Spectrum(
        n_units=70, counts={1: 2, 22: 1, 46: 1}, kind="abundance"
    )
    assert data.spectrum != unseen.Spectrum(n_units=70, counts={1: 2, 22: 1, 46: 1})
    assert data.nouns.units == "individuals"


def test_labels_stay_with_their_counts():
    data = pickle.loads(pickle.dumps(Abundance(Counter(oak=3, elm=0, ash=1))))
    assert (data.feature_labels, data.frequencies.tolist()) == (("oak", "ash"), [3, 1])


def test_frequency_counts_are_not_expanded():
    data = Abundance.from_frequencies({1: 10**12, 10**9: 3, 0: 7})
    assert (data.n_individuals, data.n_features) == (10**12 + 3 * 10**9, 10**12 + 3)
    assert data.feature_labels is None
    assert Abundance.from_frequencies({3: 1, 1: 2}).frequencies.tolist() == [1, 1, 3]


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        ([0.5, 0.25, 0.25], "proportions"),
        ([[3, 12.5], [1, 0]], "unit '1', feature '2' holds 12.5"),
        ([3, -1], "never negative"),
        ({"oak": None}, "'oak' holds nan"),
        (np.ma.array([1, 2], mask=[0, 1]), "holds nan"),
        ([0, 0], "nothing was counted"),
        ([], "nothing was counted"),
        ([1e15, 1e15], "more than 1e15"),
        (["oak", "oak"], "Counter"),
        ("moths.csv", "unseen.read"),
        (7, "one for each feature"),
        (pd.DataFrame({"Plot": ["a"], "Species": ["b"], "n": [1]}), "could name the features"),
    ],
)
def test_what_is_not_a_count_is_refused(counts, cause):
    with pytest.raises(unseen.DataError, match=cause):
        Abundance(counts)


@pytest.mark.parametrize("table", [TABLE, csr_array(TABLE), pd.DataFrame(TABLE)])
def test_a_table_is_pooled_and_remembers_its_units(table):
    data = Abundance(table, feature_labels="wxyz")
    assert (data.feature_labels, data.frequencies.tolist()) == (("w", "y", "z"), [7, 1, 3])
    assert data.spectrum.presences == unseen.Incidence(TABLE).spectrum
    third = abundance.of_unit(data, 2)
    assert (third.feature_labels, third.frequencies.tolist()) == (("w", "z"), [2, 3])
    with pytest.raises(unseen.DataError, match="nothing was counted"):
        abundance.of_unit(data, 1)


def test_taking_units_is_pooling_those_rows():
    table = np.random.default_rng(1).poisson(0.6, (12, 30))
    picks = [7, 0, 11, 3]
    part, direct = Abundance(table).take(picks), Abundance(table[picks])
    assert part.spectrum == direct.spectrum
    assert part.feature_labels == direct.feature_labels
    assert units_of(part).unit_labels == ("8", "1", "12", "4")
    with pytest.raises(unseen.DataError, match="one assemblage"):
        Abundance([1, 2]).take([0])


def test_repeated_cells_add_up_without_overflow():
    counts = np.array([200, 0, 1, 200], np.uint8)
    data = abundance.from_cells([1, 0, 0, 1], [0, 0, 1, 0], counts, "ab", "xy")
    assert data.frequencies.tolist() == [400, 1]
    assert abundance.cell_counts(data).tolist() == [1, 400]


@pytest.mark.parametrize("make", [Abundance, unseen.Incidence, lambda t: Abundance(t).spectrum])
def test_any_kind_of_data_can_be_renamed(make):
    reading, nouns = Reading(source="a", format="b", summary="c"), unseen.Nouns("OTUs", "reads")
    before = make(TABLE)
    after = changed(before, reading=reading, nouns=nouns)
    assert (type(after), after.reading, after.nouns) == (type(before), reading, nouns)
    assert (before.reading, after.n_units) == (None, before.n_units)


def test_metadata_follows_the_units():
    data = changed(Abundance(TABLE), metadata={"soil": "abcd"})
    assert data.take([2, 0]).metadata == {"soil": ("c", "a")}
    with pytest.raises(unseen.DataError, match="do not show their units"):
        changed(Abundance([1, 2]), metadata={"soil": "a"})


def test_a_spectrum_of_abundances_is_consistent():
    spectrum = Abundance(TABLE).spectrum
    with pytest.raises(unseen.DataError, match="do not add up"):
        spectrum + spectrum
    with pytest.raises(unseen.DataError, match="must be 5"):
        unseen.Spectrum(n_units=9, counts={1: 1, 4: 1}, kind="abundance")
    with pytest.raises(unseen.DataError, match="same individuals"):
        unseen.Spectrum(n_units=4, counts={4: 1}, kind="abundance", presences=spectrum.presences)
