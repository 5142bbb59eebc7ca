"""Roary, Panaroo, OrthoFinder and Rtab files."""

import io
import itertools
import re

import numpy as np
import pytest

import unseen
from unseen.data import as_spectrum
from unseen.readers.sources import limits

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
def test_large_files_keep_only_the_spectrum(small_blocks, monkeypatch, text):
    def read(text, **options):
        return unseen.read(io.BytesIO(text.encode()), **options)

    monkeypatch.setattr(limits, "KEPT_PRESENCES", 100)
    data = read(text)
    assert (data, data.unit_labels) == (EXPECTED, tuple(GENOMES))
    assert list(data.sole_absences_per_unit) == list(EXPECTED.sole_absences_per_unit)
    assert read(text, keep_matrix=True).spectrum == EXPECTED
    padded = unseen.Incidence(np.vstack([CELLS.T[1:], np.zeros((3, 400))])).spectrum
    assert read(text, drop="g0", n_units=14) == padded
    padded = unseen.Incidence(np.vstack([CELLS.T, np.zeros(400)])).spectrum
    assert list(read(text, n_units=13).sole_absences_per_unit) == list(
        padded.sole_absences_per_unit
    )


@pytest.mark.parametrize("kept", [100, 10**6])
@pytest.mark.parametrize("corner", ["Species", "Gene"])
def test_rows_of_metadata_under_a_large_binary_table(small_blocks, monkeypatch, kept, corner):
    monkeypatch.setattr(limits, "KEPT_PRESENCES", kept)
    below = {"Year": range(2010, 2022), "Latitude": np.arange(12) / 7 + 50, "NA": [1] * 12}
    text = RTAB.replace("Gene", corner) + "".join(
        "\t".join([name, *map(str, cells)]) + "\n" for name, cells in below.items()
    )
    data = unseen.read(io.BytesIO(text.encode()))
    assert isinstance(data, unseen.Spectrum) == (kept == 100)
    assert as_spectrum(data) == EXPECTED
    summed = RTAB + "\t".join(["Osszesen", *map(str, CELLS.sum(axis=0))])
    assert as_spectrum(unseen.read(io.BytesIO(summed.encode()))) == EXPECTED


def test_a_gene_may_be_called_like_a_measurement(read):
    assert read(RTAB.replace("group_399", "map")).spectrum == EXPECTED


PIRATE = "allele_name gene_family consensus_gene_name threshold number_genomes "
PIRATE += "average_length(bp) cluster cluster_order"
SOURCE = ["source:/data/intersection"]


def transposed(text):
    return "\n".join(
        map("\t".join, zip(*(line.split("\t") for line in text.splitlines()), strict=True))
    )


def clusters(present, absent):
    return re.sub(r"group_(\d+)", r"\1_tnpA.faa", table(SOURCE, [], present, absent, "\t"))


@pytest.mark.parametrize(
    ("format", "text"),
    [
        (
            "pirate",
            table(
                PIRATE.split(), ["g1", "NA", "98", "3", "315.00", "1", "7"], "(a_1:a_2)", "", "\t"
            ),
        ),
        (
            "proteinortho",
            table(
                ["# Species", "Genes", "Alg.-Conn."], ["4", "0.5"], "P1.1,P2.1", "*", "\t"
            ).replace("group_", ""),
        ),
        ("get-homologues", clusters("2", "0").replace("\n", "\t\n")),
        ("get-homologues", clusters("ID:ADH1.1,", "-")),
        ("get-homologues", transposed(clusters("2", "0"))),
        ("get-homologues", transposed(clusters("ID:ADH1.1,", "-"))),
        ("roary", table(ROARY, ["shell", "", "3", "4", "", "90"], '"x_1" "x_2"', '""', ",")),
        ("roary", table(ROARY, ["shell", "", "3", "4", "", "90"], "2", "0", ",")),
    ],
    ids=range(8),
)
def test_other_tools(read, format, text):
    data = read(text)
    assert (data.spectrum, data.unit_labels) == (EXPECTED, tuple(GENOMES))
    assert (data.reading.format, data.reading.warnings) == (format, ())


@pytest.mark.parametrize("absent", ["", "-", "*", "NA"])
@pytest.mark.long
def test_gene_names_from_a_tool_that_we_do_not_know(read, absent):
    numbers = itertools.count()
    text = re.sub("@", lambda _: f"LOC_{next(numbers)}", table(["Family"], [], "@", absent, "\t"))
    assert (read(text).spectrum, read(text).reading.warnings) == (EXPECTED, ())
    text = re.sub(
        "@",
        lambda _: f"LOC_{next(numbers)}",
        table(["Family", "members", "product"], ["12", "a kinase"], "@", absent, "\t"),
    )
    assert read(text).spectrum == EXPECTED


def test_a_column_added_by_hand_is_no_genome(read):
    numbers = itertools.count()
    text = table(
        PANAROO, ["", "kinase"], "@", "", ",", lambda row: ["Checked" if row is None else "by Ann"]
    )
    assert read(re.sub("@", lambda _: f"LOC_{next(numbers)}", text)).spectrum == EXPECTED


def test_the_first_column_names_the_genes_if_none_is_called_so(read):
    assert read(table(["Family"], [], "x_1", "", ","), format="roary").spectrum == EXPECTED


def test_a_tools_folder(tmp_path):
    (tmp_path / "summary_statistics.txt").write_text("Core genes\t(99% <= strains <= 100%)\t30\n")
    (tmp_path / "gene_presence_absence.Rtab").write_text(RTAB)
    assert unseen.read(tmp_path).spectrum == EXPECTED


def test_a_late_total_or_fault_in_an_rtab(read, small_blocks):
    assert read(RTAB + "\t".join(["Total", *map(str, CELLS.sum(axis=0))])).spectrum == EXPECTED
    with pytest.raises(unseen.DataError, match="line 401 has 11 cells"):
        read(RTAB[:-5])
    with pytest.raises(unseen.DataError, match="line 401 has 14 cells"):
        read(RTAB[:-1] + "\t1\n")
    with pytest.raises(unseen.DataError, match="line 401, column 'g11': 'z'"):
        read(RTAB[:-2] + "z\n")
