from pathlib import Path

import pytest

import unseen

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "spectrum-v1.json"
INCIDENCE_2 = VERSION_1.with_name("spectrum-v2-incidence.json")
ABUNDANCE_2 = VERSION_1.with_name("spectrum-v2-abundance.json")


def test_a_version_1_file_opens_whole():
    data = unseen.read(VERSION_1)
    assert (data.n_units, data.counts) == (5, {1: 3, 2: 2, 5: 1})
    assert data.singletons_per_unit.tolist() == [2, 0, 1, 0, 0]
    assert data.unit_labels == tuple("abcdé")
    assert data.nouns == unseen.Nouns("genes", "genomes")


def test_a_version_2_file_of_incidences_opens_whole():
    data = unseen.read(INCIDENCE_2)
    assert (data.kind, data.n_units, data.counts) == ("incidence", 3, {1: 1, 2: 2, 3: 1})
    assert data.singletons_per_unit.tolist() == [0, 0, 1]
    assert data.sole_absences_per_unit.tolist() == [0, 1, 1]


def test_a_version_2_file_of_abundances_opens_whole():
    data = unseen.read(ABUNDANCE_2)
    assert (data.kind, data.n_units, data.counts) == ("abundance", 11, {1: 1, 3: 1, 7: 1})
    assert data.nouns == unseen.Nouns("OTUs", "reads")
    assert (data.presences.counts, data.presences.unit_labels) == ({1: 2, 3: 1}, tuple("abé"))
    assert data.presences.singletons_per_unit.tolist() == [1, 1, 0]
    assert data.presences.nouns == unseen.Nouns("OTUs", "samples")


@pytest.mark.parametrize("path", [VERSION_1, INCIDENCE_2, ABUNDANCE_2])
def test_saving_writes_the_oldest_version_that_holds_everything(tmp_path, path):
    unseen.read(path).save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == path.read_text()


@pytest.mark.parametrize("kind", ['"kin": "abundance"', '"kind": "cover"'])
def test_a_file_of_unknown_kind_is_not_taken_for_incidences(tmp_path, kind):
    (tmp_path / "other.json").write_text(
        ABUNDANCE_2.read_text().replace('"kind": "abundance"', kind)
    )
    with pytest.raises(unseen.DataError, match="damaged"):
        unseen.read(tmp_path / "other.json")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [('"version": 1', '"version": 3', "Upgrade"), ('"counts"', '"count"', "damaged")],
)
def test_a_later_or_damaged_file_is_refused(tmp_path, old, new, cause):
    (tmp_path / "other.json").write_text(VERSION_1.read_text().replace(old, new))
    with pytest.raises(unseen.DataError, match=cause):
        unseen.read(tmp_path / "other.json")
