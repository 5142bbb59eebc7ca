"""Roary, Panaroo, OrthoFinder and Rtab files."""

import numpy as np
import pytest

import unseen
from unseen.readers import limits

CELLS = np.random.default_rng(4).random((400, 12)) < np.linspace(0, 1, 400)[:, None] ** 3
GENOMES = [f"g{i}" for i in range(12)]
EXPECTED = unseen.Incidence(CELLS.T).spectrum


def table(columns, start, present, absent, delimiter, end=lambda row: []):
    rows = [[*columns, *GENOMES, *end(None)]]
    for i, row in enumerate(CELLS):
        rows.append([f"group_{i}", *start, *np.where(row, present, absent), *end(row)])
    return "".join(delimiter.join(row) + "\n" for row in rows)


def total(row):
    return ["Total" if row is None else str(row.sum())]


RTAB = table(["Gene"], [], "1", "0", "\t")
PANAROO = ["Gene", "Non-unique Gene name", "Annotation"]
ROARY = [*PANAROO, "No. isolates", "No. sequences", "QC", "Avg group size nuc"]
FILES = [
    ("rtab", RTAB),
    ("rtab", RTAB.replace("\n", "\r\n")),
    ("rtab", RTAB.replace("group_300\t", "\ngroup_300\t ")),
    ("roary", table(ROARY, ["", '"a, b"', "3", "4", "", "90"], '"x_1\tx_2"', '""', ",")),
    ("roary", table(PANAROO, ["", "kinase"], "x_1;x_2", "", ",")),
    ("roary", table(PANAROO, ["", "kinase"], "x_1", "", ",", total)),
    ("orthofinder", table(["Orthogroup"], [], "3", "0", "\t", total)),
    ("orthofinder", table(["Orthogroup"], [], "p1, p2", "", "\t")),
]


@pytest.mark.parametrize(("format", "text"), FILES, ids=range(len(FILES)))
def test_each_form_gives_the_matrix(read, small_blocks, format, text):
    data = read(text)
    assert np.array_equal(data.to_sparse().toarray(), CELLS[CELLS.any(axis=1)].T)
    assert (data.reading.format, data.nouns.units) == (format, "genomes")
    assert not data.reading.warnings


@pytest.mark.parametrize("text", [RTAB, FILES[3][1]], ids=["rtab", "roary"])
def test_large_files_keep_only_the_spectrum(read, small_blocks, monkeypatch, text):
    monkeypatch.setattr(limits, "KEPT_PRESENCES", 100)
    data = read(text)
    assert (data, data.unit_labels) == (EXPECTED, tuple(GENOMES))
    assert read(text, keep_matrix=True).spectrum == EXPECTED
    padded = unseen.Incidence(np.vstack([CELLS.T[1:], np.zeros((3, 400))])).spectrum
    assert read(text, drop="g0", n_units=14) == padded


def test_a_late_total_or_fault_in_an_rtab(read, small_blocks):
    assert read(RTAB + "\t".join(["Total", *map(str, CELLS.sum(axis=0))])).spectrum == EXPECTED
    with pytest.raises(unseen.DataError, match="line 401 has 11 cells"):
        read(RTAB[:-5])
    with pytest.raises(unseen.DataError, match="line 401 has 14 cells"):
        read(RTAB[:-1] + "\t1\n")
    with pytest.raises(unseen.DataError, match="line 401, column 'g11': 'z'"):
        read(RTAB[:-2] + "z\n")
