from pathlib import Path

import pytest

import unseen
from unseen.readers import read_groups

FOLDER = Path(__file__).parents[2] / "fixtures" / "r"
TREES = {"Plot1": {"oak"}, "Plot2": {"oak", "élm"}, "Plot3": set()}


@pytest.mark.parametrize("name", ["matrix", "frame", "records", "table"])
def test_tables_as_r_saved_them(read, held, name):
    data = read((FOLDER / f"{name}.rds").read_bytes())
    assert (held(data), data.reading.warnings) == (TREES, ())


def test_one_of_several_objects(read, held):
    content = (FOLDER / "several.RData").read_bytes()
    with pytest.raises(
        unseen.DataError, match=r"trees, ants\$low, ants\$high, moths\. Pass --sheet"
    ):
        read(content)
    assert held(read(content, sheet="trees")) == TREES
    assert read(content, sheet="ants$low") == unseen.Spectrum(n_units=12, counts={1: 2, 4: 1})
    assert read(content, sheet="moths", abundance=True).feature_labels == ("oak", "elm", "ash")


def test_inexts_list_is_a_group_for_each_vector():
    groups = read_groups(FOLDER / "list.rds")
    assert {name: data.n_units for name, data in groups.items()} == {"low": 12, "high": 9}


def test_damage(read):
    with pytest.raises(unseen.DataError, match="R data are damaged"):
        read((FOLDER / "records.rds").read_bytes()[:90])


@pytest.mark.parametrize(
    "name", ["sparse.rds", "triplets.rds", "by-rows.rds", "latin1.rds", "with-function.RData"]
)
def test_other_ways_to_keep_a_matrix(read, held, name):
    assert held(read((FOLDER / name).read_bytes())) == TREES


def test_the_names_of_the_dimensions_say_where_the_units_are(read, held):
    data = read((FOLDER / "turned.rds").read_bytes())
    assert (held(data), data.reading.warnings) == ({"p": {"a"}, "q": {"a", "b"}}, ())


@pytest.mark.parametrize("name", ["phyloseq", "otu-table"])
def test_phyloseq_says_where_its_taxa_are(read, held, name):
    data = read((FOLDER / f"{name}.rds").read_bytes())
    assert held(data) == {"gut": {"a", "b"}, "skin": {"b", "d"}, "soil": {"a"}}


def test_a_phyloseq_object_comes_whole(read):
    content = (FOLDER / "phyloseq.rds").read_bytes()
    data = read(content)
    assert data.metadata == {"host": ("cow", "cow", "none")}
    assert data.reading.tree == "(('a':1.0,'b':2.0):0.5,('c':3.0,'d':4.0):0.25);"
    assert read(content, rank="genus").spectrum.counts == {3: 1}
    assert read(content, rank="phylum", abundance=True).spectrum.counts == {1: 1, 11: 1}
    assert read(content, sheet="otu_table").spectrum == data.spectrum


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("GlobalPatterns.RData", (26, 18988, 3599)),
        ("data_fungi.rda", (185, 1420, 206)),
        ("acacia.rda", (3037, 508, 7)),
    ],
)
@pytest.mark.long
def test_objects_of_real_packages(shared, name, figures):
    data = unseen.read(shared / "data" / "trees" / name)
    assert (data.n_units, data.n_features, data.n_singletons) == figures
