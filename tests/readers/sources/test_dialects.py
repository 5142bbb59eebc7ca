"""Any table in any dialect reads back the same, and any bytes raise only our own errors."""

import bz2
import contextlib
import csv
import gzip
import io
import lzma
import zipfile

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import unseen


def zipped(data):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("folder/table.csv", data)
        archive.writestr("__MACOSX/._table.csv", b"\0")
    return buffer.getvalue()


PACKERS = [
    bytes,
    gzip.compress,
    bz2.compress,
    lzma.compress,
    zipped,
    lambda data: pa.compress(data, "zstd", asbytes=True),
]
MARKS = [
    ("1", "0"),
    ("17", "0"),
    ("2,5", "0,0"),
    ("0.5", "0.0"),
    ("x", ""),
    ("TRUE", "FALSE"),
    ("2a", "."),
]
NAMES = [
    "Poa annua",
    "Bétula, nana",
    'Rosa "canina"',
    "Müller's moss",
    "oak",
    "sp. 7",
    "a;b",
    "Åsp",
]


@st.composite
def surveys(draw):
    features = draw(st.lists(st.sampled_from(NAMES), min_size=2, max_size=6, unique=True))
    units = draw(st.lists(st.sets(st.sampled_from(features)), min_size=2, max_size=7))
    prefix = draw(st.sampled_from(["", "s", "Site ", "Ø-"]))
    survey = {f"{prefix}{i}": found for i, found in enumerate(units, 1)}
    survey[f"{prefix}1"].add(features[0])
    return survey, features


def rows_of(survey, features, layout, marks):
    def mark(unit, feature):
        return marks[feature not in survey[unit]]

    if layout == "long":
        return [
            ["site", "species", "count"],
            *([u, f, mark(u, f)] for u in survey for f in features),
        ]
    rows = [["site", *features], *([u, *(mark(u, f) for f in features)] for u in survey)]
    if layout == "rows":
        return rows
    rows[0][0] = "species"
    return [list(row) for row in zip(*rows, strict=True)]


@settings(max_examples=300)
@given(
    drawn=surveys(),
    layout=st.sampled_from(["rows", "columns", "long"]),
    marks=st.sampled_from(MARKS),
    delimiter=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    title=st.sampled_from([[], [["Our survey"]], [["Our survey of 2019"], []]]),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    spaces=st.sampled_from(["{}", " {} ", "{}\xa0"]),
    gap=st.booleans(),
    pack=st.sampled_from(PACKERS),
)
def test_any_dialect_reads_back_the_same(
    read,
    held,
    drawn,
    layout,
    marks,
    delimiter,
    quoting,
    line_end,
    encoding,
    title,
    case,
    spaces,
    gap,
    pack,
):
    survey, features = drawn
    rows = rows_of(survey, features, layout, marks)
    rows[0][0] = case(rows[0][0])
    rows = [[spaces.format(cell) for cell in row] for row in rows]
    rows[2:2] = [[""] * len(rows[0])] * gap
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=delimiter, quoting=quoting, lineterminator=line_end)
    writer.writerows([*title, *rows])
    assert held(read(pack(buffer.getvalue().encode(encoding)))) == survey


STARTS = [
    b"",
    b"\x1f\x8b",
    b"PK\x03\x04",
    b"PAR1\x15",
    b"BCF\x02\x02",
    b"\xff\xfe",
    b"\x89HDF\r\n\x1a\n",
    b"\xd0\xcf\x11\xe0",
    b"{",
    b"##fileformat=VCFv4.2\n",
    b"\x28\xb5\x2f\xfd",
]
CELLS = "site species count Total Gene label Group numOtus eventID scientificName panacus hist"
CELLS += ' r x NA # " 0 0 1 1 2 40 -1 1e999 oak A *SampleSet*'
OPTIONS = [
    {},
    {},
    {},
    {"units": "columns"},
    {"n_units": 50},
    {"drop": "site"},
    {"unit_column": "1"},
    {"count_column": "2"},
]


def assert_read_or_refused(read, content, options):
    with contextlib.suppress(unseen.DataError, unseen.ParameterError):
        data = read(content, **options)
        assert data.n_units >= 1
        assert data.n_features >= data.n_singletons


@settings(max_examples=200)
@given(st.sampled_from(STARTS), st.binary(max_size=200))
def test_any_bytes_raise_only_our_errors(read, start, rest):
    assert_read_or_refused(read, start + rest, {})


@pytest.mark.long
@settings(max_examples=300)
@given(st.data(), st.integers(1, 5), st.sampled_from(OPTIONS))
def test_any_table_raises_only_our_errors(read, data, width, options):
    row = st.lists(st.sampled_from(["", *CELLS.split()]), min_size=width, max_size=width)
    rows = data.draw(st.lists(row, max_size=6))
    assert_read_or_refused(read, "\n".join(map(",".join, rows)), options)


@pytest.mark.parametrize("pack", PACKERS[1:])
def test_a_truncated_archive_is_an_error(read, pack):
    text = "site,oak,elm\n" + "".join(f"s{i},{i % 7},{i % 3}\n" for i in range(3000))
    with pytest.raises(unseen.DataError, match="cut short"):
        read(pack(text.encode())[:-30])


def test_a_legacy_byte_may_come_megabytes_in(read):
    filler = f"A,oak,{'.' * 1000}\n" * 2500
    data = read(f"site,species,notes\n{filler}B,Bétula,\n".encode("cp1252"))
    assert data.feature_labels == ("oak", "Bétula")
    assert "cp1252" in data.reading.notes[0]


def test_one_name_in_two_encodings_is_one_feature(read):
    content = "site,species\nA,Bétula\nA,oak\n".encode() + "B,Bétula\n".encode("cp1252")
    data = read(content + "C,Be\u0301tula\n".encode())
    assert data.spectrum.counts == {1: 1, 3: 1}
    assert "UTF-8 except for some cells" in data.reading.warnings[0]


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (("Берёза повислая", "Сосна обыкновенная", "Дуб черешчатый"), "cp1251"),
        (("アカマツの林", "ソメイヨシノ", "表のコナラ"), "cp932"),
    ],
)
def test_other_code_pages_are_detected(read, names, encoding):
    text = "site,species\n" + "".join(f"A,{name}\n" for name in names)
    assert read(text.encode(encoding)).feature_labels == names


def test_a_given_encoding_is_obeyed(read):
    content = "site,species\nA,řebříček\nA,oak\n".encode("cp1250")
    assert read(content, encoding="cp1250").feature_labels[0] == "řebříček"
    with pytest.raises(unseen.DataError, match="byte 15 is not valid utf-8"):
        read(content, encoding="utf-8")
