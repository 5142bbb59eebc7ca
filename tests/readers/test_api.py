import csv
import gzip
import io
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import unseen
from unseen.readers import read_metadata
from unseen.readers.detect import FORMATS
from unseen.readers.sources import limits

WIDE = "site,oak,elm\nA,1,0\nB,2,1\n"
DOCS = Path(__file__).parents[2] / "docs"


def test_real_files_give_the_figures_of_their_index(shared):
    folder = shared / "data" / "files"
    needed = {"vltava.xlsx": {"sheet": "Vltava spe"}, "esophagus.fn.shared.gz": {"label": "unique"}}
    for row in csv.DictReader((folder / "index.csv").read_text().splitlines()):
        options = needed.get(row["file"], {})
        for name, value in options.items():
            with pytest.raises(unseen.DataError, match=f"{value}.*--{name}"):
                unseen.read(folder / row["file"])
        data = unseen.read(folder / row["file"], **options)
        for key in ("n_units", "n_features", "n_singletons"):
            assert getattr(data, key) == int(row[key]), row["file"]
        # Nearly half of the genotypes of that excerpt are missing.
        assert len(data.reading.warnings) == (row["file"] == "1kg.vcf.gz"), row["file"]


@pytest.mark.parametrize(
    ("name", "options", "figures"),
    [
        ("esophagus.fn.shared.gz", {"label": 0.03}, (3, 87, 50)),
        ("tcga_laml.maf.gz", {"by": "gene"}, (193, 1611, 1390)),
        ("dwc_occurrence.txt", {"feature_column": "scientificNameID"}, (21, 148, 55)),
    ],
)
def test_real_files_read_another_way(shared, name, options, figures):
    data = unseen.read(shared / "data" / "files" / name, **options)
    assert (data.n_units, data.n_features, data.n_singletons) == figures


def documented_examples():
    pattern = r"```text\n([^`]*)```\n\n(?:With `([^`]*)`, this|This)"
    pattern += r" reads as `([\w-]+)`: (\d+) units, (\d+) feature"
    return re.findall(pattern, (DOCS / "formats.md").read_text())


@pytest.mark.parametrize(
    ("text", "flags", "format", "n_units", "n_features"), documented_examples()
)
def test_the_examples_in_the_docs(read, text, flags, format, n_units, n_features):
    options = {
        name.replace("-", "_"): int(value)
        if value.isdigit()
        else value.split(",")
        if "," in value
        else value
        for name, value in re.findall(r"--(\S+) (\S+)", flags)
    }
    data = read(text, **options)
    assert (data.reading.format, data.n_units) == (format, int(n_units))
    assert (data.n_features, data.reading.warnings) == (int(n_features), ())


def test_the_docs_name_every_format_and_all_their_examples_run():
    examples = documented_examples()
    assert [name for name in FORMATS if f"`{name}`" not in (DOCS / "formats.md").read_text()] == []
    assert len(examples) == (DOCS / "formats.md").read_text().count("```text")


def test_a_name_does_not_decide_the_format(tmp_path):
    path = tmp_path / "survey.xlsx"
    path.write_bytes(gzip.compress(WIDE.encode()))
    calls = []
    data = unseen.read([path], progress=lambda *call: calls.append(call))
    assert isinstance(data, unseen.Incidence)
    assert (data.reading.source, data.reading.format) == ("survey.xlsx", "wide")
    assert calls[-1] == (path.stat().st_size,) * 2


def test_a_saved_spectrum_reads_back(read, tmp_path):
    spectrum = read(WIDE).spectrum
    spectrum.save(tmp_path / "saved")
    again = unseen.read(tmp_path / "saved")
    assert (again, again.unit_labels, again.nouns) == (spectrum, ("A", "B"), spectrum.nouns)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "a picture"),
        (b"<!DOCTYPE html>\n<html>", "a web page"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\n", "git lfs pull"),
        (b"\x01\x02\x03\x04", "binary data"),
        (b'{"a": 1}', "neither a BIOM table nor a spectrum"),
        (b'{"a": [1, ', "cut short.*line 2"),
        pytest.param(b"[" * 200_000, "nested too deeply", id="nested"),
        (b'{"format": "unseen-spectrum", "version": 99}', "Upgrade"),
    ],
)
def test_what_is_not_a_survey_is_refused(read, content, message):
    with pytest.raises(unseen.DataError, match=f"^the stream: .*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"format": "csv"}, "format must be one of wide, long"),
        ({"format": "vcf", "units": "rows"}, "--units does not apply"),
        ({"units": "up"}, "units must be one of rows, columns"),
        ({"n_units": 0}, "n_units must be a whole number"),
        ({"encoding": "base64"}, "must name a text encoding"),
        ({"sheet": "1"}, "--sheet applies only"),
        ({"pass_only": True}, "--pass-only does not apply to the wide format"),
        ({"drop": ["ash"]}, "no column or row called 'ash'"),
        ({"unit_column": "plot"}, "no column called 'plot'. The columns are site, oak, elm"),
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "not both"),
    ],
)
def test_options_that_cannot_apply_are_refused(read, options, message):
    with pytest.raises(unseen.ParameterError, match=message):
        read(WIDE, **options)


def test_bad_sources(tmp_path):
    with pytest.raises(unseen.DataError, match=r"cannot open .*absent\.csv"):
        unseen.read(tmp_path / "absent.csv")
    with pytest.raises(unseen.DataError, match="the folder holds no data file"):
        unseen.read(tmp_path)
    for source, message in (
        (io.StringIO(WIDE), "binary mode"),
        (np.eye(2), "Incidence"),
        ([], "empty"),
    ):
        with pytest.raises(unseen.ParameterError, match=message):
            unseen.read(source)


def test_limits(read, monkeypatch):
    nested = WIDE.encode()
    for _ in range(limits.NESTED_CONTAINERS + 1):
        nested = gzip.compress(nested)
    with pytest.raises(unseen.DataError, match="compressed more than"):
        read(nested)
    with pytest.raises(unseen.DataError, match="too many units"):
        read(WIDE, n_units=10**12)
    monkeypatch.setattr(limits, "COLUMNS", 1000)
    with pytest.raises(unseen.DataError, match="too many columns in line 1"):
        read("a," * 2000)
    monkeypatch.setattr(limits, "LINE_BYTES", 2**20)
    with pytest.raises(unseen.DataError, match="too many bytes in one line"):
        read(gzip.compress(b"a" * 2**22))


def test_a_small_csv_needs_no_heavy_import(tmp_path):
    path = tmp_path / "trees.csv"
    path.write_bytes(WIDE.replace("elm", "élm").encode("cp1252"))
    code = "import sys, unseen; unseen.read(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, path], text=True).split()
    assert {"pandas", "pyarrow", "scipy", "charset_normalizer"}.isdisjoint(loaded)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("#SampleID\tgroup\n# A comment\nA\t1\nB\t 2\n", "#SampleID"),
        ("sample-id\tgroup\n#q2:types\tcategorical\nA\t1\nB\t2\n", "sample-id"),
        ("Our sites\n\nname;group\nA;1\n;\nB;2\n", "name"),
        ('"","group"\n"A",1\n"B",2\n', "column 1"),
    ],
)
def test_metadata_tables(text, first):
    assert read_metadata(io.BytesIO(text.encode())) == {first: ("A", "B"), "group": ("1", "2")}


def test_the_files_of_an_archive_are_listed_as_they_must_be_typed(read):
    buffer, name = io.BytesIO(), "closed_reference_" * 4 + "table.csv"
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(f"study/{name}", "site,oak\nA,1\nB,0\n")
        archive.writestr("study/mapping.csv", "site,pH\nA,7\nB,6\n")
    with pytest.raises(unseen.DataError, match=f"holds {name}, mapping.csv. Pass --sheet"):
        read(buffer.getvalue())
    assert read(buffer.getvalue(), sheet=name).feature_labels == ("oak",)


def test_units_of_two_numbers_are_not_taken_for_misspellings(tmp_path):
    records = [f"{site},{plot},{name}" for site, plot in ((1, 11), (11, 1)) for name in "ab"]
    (path := tmp_path / "a.csv").write_text("\n".join(["site,plot,species", *records]))
    data = unseen.read(path, unit_column=["site", "plot"])
    assert (data.reading.warnings, data.metadata["site"]) == ((), ("1", "11"))
