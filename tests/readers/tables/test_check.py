"""Tables that mislead: each is read rightly, or refused with the remedy."""

import io

import numpy as np
import pytest

import unseen
from unseen.errors import speaks_in_flags

RNG = np.random.default_rng(7)
COUNTS = RNG.poisson(3, (8, 24)) * (RNG.random((8, 24)) < 0.4)
COUNTS[0, COUNTS.sum(axis=0) == 0] = 1
EXPECTED = unseen.Incidence(COUNTS).spectrum
SAMPLES = [f"S{i}" for i in range(1, 9)]
OTUS = [f"OTU_{j}" for j in range(1, 25)]


def table(columns):
    pairs = list(columns.items()) if isinstance(columns, dict) else columns
    rows = zip(*([name, *cells] for name, cells in pairs), strict=True)
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def across(before=(), after=()):
    return table([("OTU", OTUS), *before, *zip(SAMPLES, COUNTS, strict=True), *after])


def down(before=(), after=()):
    return table([("sample", SAMPLES), *before, *zip(OTUS, COUNTS.T, strict=True), *after])


@pytest.mark.parametrize("end", ["before", "after"])
@pytest.mark.parametrize(
    "column",
    [
        ("ncbi", RNG.integers(500, 90_000, 24)),
        ("", RNG.integers(500, 90_000, 24)),
        ("seq_len", [253] * 24),
        ("gc_content", RNG.random(24).round(2)),
        ("baseMean", (30 * RNG.random(24)).round(2)),
        ("bootstrap support", RNG.integers(0, 3, 24)),
        ("prevalence", (COUNTS > 0).sum(axis=0)),
        ("lfc", RNG.normal(size=24).round(2)),
    ],
    ids=lambda column: column[0],
)
def test_annotation_of_features_is_no_unit(read, column, end):
    assert read(across(**{end: [column]})).spectrum == EXPECTED


@pytest.mark.parametrize("end", ["before", "after"])
@pytest.mark.parametrize(
    "columns",
    [
        [("library", RNG.integers(5000, 90_000, 8))],
        [("days since start", [0, 2, 4, 8, 1, 3, 5, 6])],
        [("shannon_idx", RNG.random(8).round(2)), ("opt", RNG.integers(100, 900, 8))],
    ],
    ids=range(3),
)
def test_annotation_of_units_is_no_feature(read, columns, end):
    assert read(down(**{end: columns})).spectrum == EXPECTED


def test_an_unlabelled_annotation_among_plain_names(read):
    plain = ["gut", "skin", "oral", "leaf", "root", "bark", "nest", "dung"]
    text = table(
        [("OTU", OTUS), ("", RNG.integers(500, 90_000, 24)), *zip(plain, COUNTS, strict=True)]
    )
    assert read(text).spectrum == EXPECTED


def test_numbers_fenced_off_by_text(read):
    fence, numbers = ("organ", ["gut", "skin"] * 4), ("Wochen", [0, 0, 1, 1, 2, 2, 0, 3])
    assert read(down(after=[fence, numbers])).spectrum == EXPECTED
    assert read(down(before=[numbers, fence])).spectrum == EXPECTED


@pytest.mark.parametrize("names", [OTUS, [f"Carex {c}ana" for c in "abcdefghijklmnopqrstuvwx"]])
@pytest.mark.parametrize("common", [RNG.integers(900, 1000, 8), 40 + 90 * np.arange(8)])
def test_a_feature_that_is_everywhere_raises_no_doubt(read, names, common):
    cells = np.column_stack([common, COUNTS[:, 1:]])
    for columns in (
        [("sample", SAMPLES), *zip(names, cells.T, strict=True)],
        [("species", names), *zip(SAMPLES, cells, strict=True)],
    ):
        data = read(table(columns))
        assert (data.spectrum, data.reading.warnings) == (unseen.Incidence(cells).spectrum, ())


@pytest.mark.parametrize("form", ["{}_{}", "{} {}", "{1}.{0}"])
def test_two_columns_a_sample(read, form):
    columns = [("OTU", OTUS)]
    for name, counts in zip(SAMPLES, COUNTS, strict=True):
        columns += [(form.format(name, "percent"), (100 * counts / counts.sum()).round(3))]
        columns += [(form.format(name, "reads"), counts)]
    assert (read(table(columns)).spectrum, read(table(columns)).reading.warnings) == (EXPECTED, ())
    assert read(table(columns), abundance=True).n_individuals == COUNTS.sum()


def test_replicates_are_units_and_copies_are_doubted(read):
    names = [f"{site}_{copy}" for site in "ABCD" for copy in "ab"]
    data = read(table([("OTU", OTUS), *zip(names, COUNTS, strict=True)]))
    assert (data.spectrum, data.reading.warnings) == (EXPECTED, ())
    copied = across(after=[(f"T{9 - i}", counts) for i, counts in enumerate(COUNTS)])
    assert "same presences as another (S1, T9)" in read(copied).reading.warnings[0]


def test_small_proportions_do_not_add_up_by_chance(read):
    data = read(
        table([("OTU", OTUS), *zip(SAMPLES, (COUNTS[:, ::-1] + np.eye(24)[0]) / 1e5, strict=True)])
    )
    assert (data.n_features, data.reading.warnings) == (24, ())


UNIT, FEATURE = np.nonzero(COUNTS)
RECORDS = {"site": np.array(SAMPLES)[UNIT], "species": np.array(OTUS)[FEATURE]}
FIELDS = {
    f"{name} minutes": RNG.integers(0, 9, UNIT.size)
    for name in ("wait", "walk", "dig", "sort", "rest", "idle")
}


def test_records_with_many_numeric_fields(read):
    assert read(table(RECORDS | FIELDS)).spectrum == EXPECTED
    with pytest.raises(unseen.DataError, match="--unit-column"):
        read(
            table(
                {"a": RECORDS["site"], "b": RECORDS["site"][::-1], "species": RECORDS["species"]}
                | FIELDS
            )
        )


def test_statistics_are_no_survey(read):
    hits = {"query": RECORDS["site"], "subject_hit": RECORDS["species"]}
    hits |= {name: RNG.integers(1, 900, UNIT.size) for name in ("qstart", "qend", "sstart", "send")}
    with pytest.raises(unseen.DataError, match=r"1\. --unit-column query --feature-column subject"):
        read(table(hits))
    dense = table([("OTU", OTUS), *zip(SAMPLES, COUNTS + 0.5, strict=True)])
    assert "every unit holds every feature" in read(dense).reading.warnings[0]


@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        (
            {"site": RECORDS["site"], "gene": ["COI"] * UNIT.size, "hit": RECORDS["species"]},
            "gene has 1 value",
        ),
        (
            {"eventID": range(UNIT.size), "reef": RECORDS["site"], "species": RECORDS["species"]},
            "so reef was taken",
        ),
        (
            {
                "eventID": range(UNIT.size),
                "siteID": RECORDS["site"],
                "scientificName": RECORDS["species"],
            },
            "siteID was taken",
        ),
    ],
)
def test_a_familiar_name_yields_if_the_result_is_absurd(read, columns, doubt):
    data = read(table(columns))
    assert data.spectrum == EXPECTED
    # A reef is surely a unit, so that is only a note.
    assert doubt in (data.reading.notes if "reef" in columns else data.reading.warnings)[0]


def test_a_marker_gene_and_an_accession_yield_too(read):
    marker = {
        "site": RECORDS["site"],
        "gene": np.array(["COI", "16S"])[FEATURE % 2],
        "hit": RECORDS["species"],
    }
    hits = {
        "#FILE": RECORDS["site"],
        "GENE": RECORDS["species"],
        "ACCESSION": [f"NG_{j}" for j in FEATURE],
    }
    for columns in (marker, hits):
        assert read(table(columns)).spectrum == EXPECTED


def test_columns_that_name_a_measurement_are_samples(read):
    names = [f"{name} Relative Abundance (%)" for name in SAMPLES]
    text = table([("Genome", [f"g{j}" for j in range(24)]), *zip(names, COUNTS, strict=True)])
    assert read(text).spectrum == EXPECTED


def test_records_of_numbers_alone_are_asked_about(read):
    columns = {"CN": RNG.integers(10**8, 10**9, UNIT.size), "PLT": UNIT + 1, "SPCD": FEATURE + 1}
    text = table(columns | {"HT": RNG.integers(9, 99, UNIT.size), "CULL": UNIT % 3})
    with pytest.raises(unseen.DataError, match="--unit-column PLT --feature-column SPCD"):
        read(text)
    assert read(text, unit_column="PLT", feature_column="SPCD").spectrum == EXPECTED


def test_strict_refuses_what_would_warn(read):
    text = ",a,b\np,1,0\nq,1,1\nr,0,1\n"
    with pytest.raises(unseen.DataError, match=r"--strict refuses.*--units columns"):
        read(text, strict=True)
    assert read(text, strict=True, units="rows").n_units == 3


def test_python_callers_hear_of_arguments():
    speaks_in_flags.set(False)
    with pytest.raises(
        unseen.DataError, match=r"pass unit_column=\n  1. unit_column=\['site', 'plot'\], feature"
    ):
        unseen.read(io.BytesIO(b"site,plot,species\nA,1,oak\nA,2,elm\nB,1,oak\nB,1,ash\n"))
    with pytest.warns(unseen.UnseenWarning, match='pass units="columns"'):
        data = unseen.read(io.BytesIO(b",a,b\np,1,0\nq,1,1\nr,0,1\n"))
    assert "--" not in data.reading.warnings[0]


def test_the_layout_says_what_was_set_aside_and_why(read):
    layout = read(
        "site,Habitat,Year,oak,elm\nA,bog,2019,1,0\nB,fen,2020,2,1\nTotal,,,3,1\n"
    ).reading.layout
    assert (layout.units_in, layout.unit_columns) == ("rows", (0,))
    assert (layout.aside_columns, layout.aside_rows) == (
        {1: "text", 2: "metadata"},
        {2: "a total"},
    )
    assert layout.first_rows[0] == ("A", "bog", "2019", "1", "0")


def test_a_subtotal_is_set_aside_by_its_name_and_doubted_by_its_sum(read):
    def with_subtotal(name):
        columns = list(zip(OTUS, COUNTS.T + 1, strict=True))
        columns.insert(12, (name, (COUNTS[:, 6:12] + 1).sum(axis=1)))
        return read(
            table([("sample", SAMPLES), *columns[:13], *zip(OTUS[12:18], COUNTS.T, strict=False)]),
            units="rows",
        )

    named, unnamed = with_subtotal("Total Rotifers"), with_subtotal("Rotifera")
    assert (named.n_features, named.reading.warnings) == (18, ())
    assert unnamed.n_features == 19
    assert unnamed.reading.choices[-1].options == {"drop": ("Rotifera",)}


def test_empty_units_may_share_a_label(read):
    labels = ["empty", "empty", "empty", *(f"S{i}" for i in range(16))]
    cells = np.vstack([np.zeros((3, 24), int), COUNTS, COUNTS[::-1] // 2])
    assert read(table([("sample", labels), *zip(OTUS, cells.T, strict=True)])).n_units == 19


def test_na_is_only_noted_where_it_is_the_one_way_to_write_absence(read):
    data = read(down().replace(",0", ",NA"))
    assert (data.spectrum, data.reading.warnings) == (EXPECTED, ())


def test_words_under_a_name_like_the_others_are_doubted(read):
    data = read(down(before=[("OTU_0", [f"{n} reads" for n in range(8)])]))
    assert "set aside OTU_0 from among the data" in data.reading.warnings[0]


def test_a_last_separator_adds_no_unit_to_a_table_of_names(read):
    assert read("Gene,A,B,\nbla,bla,-,\ntet,tet,tet,\nsul,-,sul,\n").unit_labels == ("A", "B")
