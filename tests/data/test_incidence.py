import itertools

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse
from surveys import community

import unseen
from unseen import Incidence
from unseen.data.incidence import from_pairs

COLUMNS = {"oak": [4, 2, 0], "elm": [0, 0, 0], "ash": [0, 0.5, 0]}
ARRAY = np.array(list(COLUMNS.values())).T


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame(COLUMNS),
        pd.DataFrame(COLUMNS).astype(str),
        pl.DataFrame(COLUMNS, strict=False),
        pa.table(COLUMNS),
        ARRAY,
        ARRAY > 0,
        ARRAY.tolist(),
        sparse.csc_matrix(ARRAY),
        sparse.coo_array(([4, 2, 1, 0], ([0, 1, 1, 2], [0, 0, 2, 1])), (3, 3)),
    ],
)
def test_every_kind_of_table_gives_the_same_presences(table):
    assert Incidence(table).to_frame().to_numpy().tolist() == [[1, 0], [1, 1], [0, 0]]


def test_lists_keep_empty_units_and_skip_missing_labels():
    data = Incidence.from_lists([["oak", "oak", None], ["ash", "oak", " ", np.nan], []])
    assert (data.n_units, data.feature_labels) == (3, ("oak", "ash"))
    assert data.spectrum.singletons_per_unit.tolist() == [0, 1, 0]


def test_text_columns_are_set_aside_and_follow_their_units():
    with pytest.warns(unseen.UnseenWarning, match="habitat"):
        data = Incidence(pd.DataFrame({**COLUMNS, "habitat": ["wet", "dry", "bog"]}))
    assert data.take([2, 0]).metadata == {"habitat": ("bog", "wet")}
    assert data.take([2, 0]).feature_labels == ("oak",)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ([[1, -1]], "unit '1', feature '2' holds -1"),
        ([[1, np.nan]], "NaN. Fill missing"),
        (np.ma.array([[1, 1]], mask=[[0, 1]]), "NaN"),
        (pd.DataFrame({"oak": pd.array([1, None], "Int64")}), "NaN"),
        (pd.DataFrame({"oak": [1, "x"]}), "mixes numbers with text"),
        (pd.DataFrame({"plot": ["a"], "species": ["oak"]}), "from_lists"),
        ([1, 2], "units by features"),
        ([[1], [1, 2]], "rectangle"),
        (np.empty((0, 3)), "no units"),
    ],
)
def test_bad_tables_name_their_cause(table, cause):
    with pytest.raises(unseen.DataError, match=cause):
        Incidence(table)


def test_rarefaction_is_the_mean_over_every_subset():
    data = community(np.linspace(0.05, 0.9, 15), 6, seed=1)
    for size in range(1, 7):
        found = [
            data.take(list(units)).n_features for units in itertools.combinations(range(6), size)
        ]
        assert unseen.classical.rarefaction(data, size) == pytest.approx(np.mean(found), rel=1e-11)


def test_a_table_with_more_cells_than_32_bits_can_number():
    last = 70_000 - 1
    data = Incidence(sparse.coo_array(([1, 1, 1], ([0, last, last], [last, last, 0]))))
    assert data.spectrum.counts == {1: 1, 2: 1}
    assert data.spectrum.singletons_per_unit[last] == 1


@pytest.mark.parametrize("side", [500, 50_000], ids=["many repeats", "over 2**31 cells"])
def test_repeated_pairs_collapse_in_a_large_table(side):
    rows, columns = np.random.default_rng(1).integers(side, size=(2, 200_000)).tolist()
    labels = [str(i) for i in range(side)]
    data = from_pairs(rows, columns, labels, labels)
    cells = data.to_sparse().tocoo()
    found = zip(cells.row.tolist(), (int(data.feature_labels[j]) for j in cells.col), strict=True)
    expected = set(zip(rows, columns, strict=True))
    assert set(found) == expected
    assert data.frequencies.sum() == len(expected)


@pytest.mark.parametrize("n_units", [1, 2, 6])
def test_sole_absences_are_the_singletons_of_the_absences_and_add_up(n_units):
    table = np.random.default_rng(2).random((n_units, 60)) < 0.8
    table = table[:, table.any(axis=0)]
    expected = (~table[:, (~table).sum(axis=0) == 1]).sum(axis=1).tolist()
    assert unseen.Incidence(table).spectrum.sole_absences_per_unit.tolist() == expected
    left = unseen.Incidence(table[:, :20])
    right = unseen.Incidence(table[:, 20:]).take(np.arange(n_units)[::-1])
    assert (left.spectrum + right.spectrum).sole_absences_per_unit.tolist() == expected
