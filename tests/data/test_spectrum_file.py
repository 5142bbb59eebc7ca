from pathlib import Path

import pytest

import unseen

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "spectrum-v1.json"


def test_a_version_1_file_opens_whole():
    data = unseen.read(VERSION_1)
    assert (data.n_units, data.counts) == (5, {1: 3, 2: 2, 5: 1})
    assert data.singletons_per_unit.tolist() == [2, 0, 1, 0, 0]
    assert data.unit_labels == tuple("abcdé")
    assert data.nouns == unseen.Nouns("genes", "genomes")


def test_saving_writes_version_1(tmp_path):
    unseen.read(VERSION_1).save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == VERSION_1.read_text()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [('"version": 1', '"version": 2', "Upgrade"), ('"counts"', '"count"', "damaged")],
)
def test_a_later_or_damaged_file_is_refused(tmp_path, old, new, cause):
    (tmp_path / "other.json").write_text(VERSION_1.read_text().replace(old, new))
    with pytest.raises(unseen.DataError, match=cause):
        unseen.read(tmp_path / "other.json")
