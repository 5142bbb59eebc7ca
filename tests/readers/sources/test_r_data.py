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
