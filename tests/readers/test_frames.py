import io
import warnings
from types import SimpleNamespace

import biom
import numpy as np
import pandas as pd
import polars as pl
import pyarrow.csv
import pytest
from scipy import sparse

import unseen

COUNTS = np.random.default_rng(5).poisson(0.7, (16, 30)) * (np.arange(30) % 3 + 1)
SPECIES = pd.DataFrame(COUNTS, columns=[f"sp{j}" for j in range(30)])
PLOTS = pd.DataFrame({"plot": [f"P{i}" for i in range(16)], "Depth": 20 + np.arange(16) * 3})
WIDE = pd.concat([PLOTS.assign(Habitat=["bog", "fen"] * 8), SPECIES], axis=1)
LONG = WIDE.melt(["plot", "Depth", "Habitat"], var_name="species", value_name="count")
TURNED = SPECIES.set_index(PLOTS["plot"]).T.rename_axis("species").reset_index()
EXPECTED = unseen.Incidence(COUNTS).spectrum


@pytest.mark.parametrize("opener", [pd.read_csv, pl.read_csv, pyarrow.csv.read_csv])
@pytest.mark.parametrize("table", [WIDE, LONG, TURNED], ids=["wide", "long", "turned"])
def test_a_frame_reads_as_its_file_does(opener, table):
    content = table.to_csv(index=False).encode()
    ours, theirs = unseen.read(opener(io.BytesIO(content))), unseen.read(io.BytesIO(content))
    assert ours.spectrum == EXPECTED
    for part in ("unit_labels", "feature_labels", "metadata", "nouns"):
        assert getattr(ours, part) == getattr(theirs, part)


@pytest.mark.parametrize(
    "frame",
    [
        WIDE.set_index(["Habitat", "plot"]),
        SPECIES.set_index(PLOTS["plot"]).T,
        SPECIES.replace(0, np.nan),
        SPECIES > 0,
        SPECIES.astype(pd.SparseDtype(int, 0)),
        SPECIES.astype(object).replace(1, "x"),
        LONG.astype({"species": "category"}).query("count > 0"),
        pd.DataFrame(COUNTS),
    ],
    ids=range(8),
)
def test_what_pandas_may_hold(frame):
    assert unseen.read(frame).spectrum == EXPECTED


def test_a_refused_frame_has_choices():
    frame = LONG.assign(site=LONG["Habitat"])
    with pytest.raises(unseen.DataError) as refused:
        unseen.read(frame)
    assert unseen.read(frame, **refused.value.choices[0].options).spectrum == EXPECTED


def test_anndata_and_biom_tables():
    taxa = [{"taxonomy": ["k__B", f"g__G{j % 2}"]} for j in range(30)]
    about = WIDE[["Habitat"]].set_axis(PLOTS["plot"].astype(object))
    genera = pd.DataFrame({"Genus": ["G0", "G1"] * 15}, SPECIES.columns)
    # AnnData would hold back the version of pandas that the tests run on, so this stands for one.
    names = {"obs_names": about.index, "var_names": genera.index}
    for table in (
        SimpleNamespace(X=sparse.csr_matrix(COUNTS), obs=about, var=genera, **names),
        biom.Table(COUNTS.T, list(SPECIES), list(about.index), taxa, about.to_dict("records")),
    ):
        data = unseen.read(table)
        assert (data.spectrum, data.metadata["Habitat"][:2]) == (EXPECTED, ("bog", "fen"))
        assert unseen.read(table, rank="genus", abundance=True).n_individuals == COUNTS.sum()
        assert unseen.fit(table).data.spectrum == EXPECTED


def test_the_analyses_take_a_frame():
    assert unseen.fit(WIDE).data.spectrum == EXPECTED
    coded = WIDE.assign(Habitat=[0, 1] * 8).rename(columns={"Habitat": "arm"})
    assert unseen.compare(coded, group="arm", rng=0).groups["n_units"].tolist() == [8, 8]
    assert list(unseen.overlap({"a": WIDE[:8], "b": WIDE[8:]}).posteriors) == ["a", "b"]


@pytest.mark.parametrize("kind", [unseen.Incidence, unseen.Abundance])
def test_a_constructor_stays_literal_but_warns(kind):
    with pytest.warns(unseen.UnseenWarning, match="would set aside Depth"):
        assert kind(WIDE.drop(columns=["plot", "Habitat"])).n_features == 31
    with pytest.warns(unseen.UnseenWarning, match="units in columns"):
        kind(TURNED.set_index("species"))
    with warnings.catch_warnings(action="error"):
        kind(SPECIES)


def test_the_covariates_of_the_barents_fish(shared):
    frame = pd.read_csv(shared / "data" / "files" / "barentsfish.csv")
    with pytest.warns(unseen.UnseenWarning, match="would set aside .*Latitude"):
        assert unseen.Incidence(frame).n_features == unseen.read(frame).n_features + 5
