"""The one place that picks a reader, by a file's content and never by its name.

Readers that are not needed to recognise a file are imported late, to keep start-up short.
"""

from __future__ import annotations

import contextlib
import json
import re
from collections.abc import Iterator
from dataclasses import replace

from unseen.data import Data, Nouns, Spectrum, spectrum_file
from unseen.errors import DataError, ParameterError
from unseen.readers import (
    darwin_core,
    estimates,
    limits,
    maf,
    mothur,
    roary,
    rtab,
    summaries,
    summary_layout,
    wide,
)
from unseen.readers.cells import is_value
from unseen.readers.containers import DarwinArchive, Workbook, unpacked
from unseen.readers.job import Job, Options, Progress
from unseen.readers.long_columns import Survey
from unseen.readers.rows import Delimited, Rows
from unseen.readers.source import Location, Stream, damage, name_of
from unseen.readers.table import RowTable, Table
from unseen.readers.text import Text
from unseen.readers.words import Role

_VCF = re.compile(rb"\s*##fileformat=VCF|(##.*\n)*+#CHROM\tPOS\t", re.IGNORECASE)
_HDF5 = b"\x89HDF\r\n\x1a\n"
_FOREIGN = {
    "a picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP",
    "a PDF document": rb"%PDF-",
    "an R data file. Save the table with write.csv": rb"RD[XAB][23]\n|X\n\x00\x00\x00",
    "a tar archive. Unpack it first": rb".{257}ustar {0,2}\x00",
    "an Arrow or Feather file. Save it as Parquet": rb"ARROW1\x00",
    "an index. Give the file that it belongs to": rb"(TBI|CSI)\x01",
    "a Git LFS pointer. Fetch the file with git lfs pull": rb"version https://git-lfs",
    "a web page or XML. Download the raw file, or save it as CSV or xlsx": (
        rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|table)"
    ),
}


def read_file(
    location: Location, options: Options, progress: Progress | None = None
) -> tuple[Data, Job]:
    job = Job(options, name_of(location))
    with naming(job), unpacked(location, job, progress) as content:
        return _read_content(content, job), job


@contextlib.contextmanager
def naming(job: Job) -> Iterator[None]:
    """Put the file's name before any error in it."""
    try:
        yield
    except (DataError, ParameterError) as error:
        raise type(error)(f"{job.name}: {error}") from error.__cause__


@contextlib.contextmanager
def tabular(content: Stream | Workbook | Text, job: Job) -> Iterator[Rows | Table]:
    if isinstance(content, Workbook):
        from unseen.readers.workbook import read_rows

        yield read_rows(content, job)
    elif isinstance(content, Stream) and _is_parquet(content):
        from unseen.readers.parquet import ParquetTable

        with content.seekable_file() as file:
            yield ParquetTable(file)
    else:
        yield Delimited(_text(content, job) if isinstance(content, Stream) else content)


def _is_parquet(stream: Stream) -> bool:
    return (
        stream.start.startswith(b"PAR1") and not stream.start[4:6].decode("latin-1").isprintable()
    )


def _text(stream: Stream, job: Job) -> Text:
    for what, magic in _FOREIGN.items():
        if re.match(magic, stream.start, re.DOTALL):
            raise DataError(f"this is not a table but {what}")
    return Text(stream, job)


def _read_content(content: Stream | Workbook | DarwinArchive, job: Job) -> Data:
    if isinstance(content, DarwinArchive):
        from unseen.readers.darwin_archive import Occurrences

        job.begin("darwin-core")
        return darwin_core.read(Occurrences(*content, job), job)
    source: Stream | Workbook | Text = content
    if isinstance(content, Stream) and not _is_parquet(content):
        if content.start.startswith(_HDF5):
            from unseen.readers import biom

            job.begin("biom", units="columns")
            with content.seekable_file() as file:
                return biom.from_hdf5(file, job)
        if re.match(rb"BCF[\x01-\x04]", content.start):
            from unseen.readers import bcf

            job.begin("vcf")
            return bcf.read(content, job)
        source = text = _text(content, job)
        if re.match(rb'\s*(\{|\[\s*[\[{"])', text.peek()):
            return _read_json(text, job)
        if job.options.format == "vcf" or _VCF.match(text.peek()):
            from unseen.readers import vcf

            job.begin("vcf")
            return vcf.read(text, job)
    with tabular(source, job) as found:
        return _read_rows(found, job) if isinstance(found, Rows) else _read_table(found, job)


def _read_json(text: Text, job: Job) -> Data:
    from unseen.readers import biom

    content = bytearray()
    for block in text.blocks():
        content += block
        limits.check("bytes of JSON", len(content), limits.DOCUMENT_BYTES)
    with damage("the JSON is cut short, damaged or nested too deeply"):
        document = json.loads(content)
    if isinstance(document, dict) and document.get("format") == spectrum_file.FORMAT:
        job.begin("spectrum")
        return _saved(spectrum_file.from_document(document), job)
    if isinstance(document, dict) and biom.is_document(document):
        job.begin("biom", units="columns")
        return biom.from_document(document, job)
    raise DataError("this JSON is neither a BIOM table nor a spectrum from `unseen inspect -o`")


def _saved(spectrum: Spectrum, job: Job) -> Spectrum:
    job.check_dropped(())
    if job.options.n_units not in (None, spectrum.n_units):
        raise ParameterError(f"the spectrum has {spectrum.n_units:,} units. Leave out --n-units")
    return replace(spectrum, reading=job.reading("A saved spectrum."))


def _read_rows(rows: Rows, job: Job) -> Data:
    """Formats whose first lines are not a header."""
    given = job.options.format
    if given == "panacus" or (not given and summaries.is_panacus(rows)):
        job.begin("panacus")
        return summaries.read_panacus(rows, job)
    if given == "estimates" or (not given and estimates.matches(rows)):
        job.begin("estimates")
        return estimates.read(rows, job)
    return _read_table(RowTable(rows, job), job)


def _read_table(table: Table, job: Job) -> Data:
    summary = summary_layout.Summary(table)
    format = job.options.format or _known_format(table, job) or summary.format(job)
    format = format or ("long" if Survey(table, job).is_long() else "wide")
    if format in summary_layout.FORMATS:
        job.begin(format)
        return summaries.read(summary, job)
    if format in ("vcf", "spectrum", "panacus", "estimates"):
        raise ParameterError(f"it is a plain table, not in the {format} format. Leave out --format")
    fixed = dict.fromkeys(("roary", "rtab", "orthofinder", "biom"), "columns") | {"mothur": "rows"}
    job.begin(format, units=fixed.get(format))
    if format == "roary":
        layout = "A gene presence/absence table from Roary or Panaroo"
        return roary.read(table, job, layout=layout, nouns=Nouns("genes", "genomes"))
    if format == "orthofinder":
        return _read_orthofinder(table, job)
    if format == "biom":
        return wide.read(table, job, layout="A BIOM table as text", nouns=Nouns("OTUs", "samples"))
    if format == "long":
        from unseen.readers import long

        return long.read(table, job)
    readers = {"darwin-core": darwin_core, "maf": maf, "mothur": mothur, "rtab": rtab}
    data: Data = readers.get(format, wide).read(table, job)
    return data


def _known_format(table: Table, job: Job) -> str | None:
    first = table.header[0].lower()
    found = {
        "mothur": mothur.matches(table),
        "roary": roary.matches(table),
        "maf": maf.matches(table),
        "darwin-core": darwin_core.matches(table) and not job.options.units,
        "biom": first.startswith("#") and table.keys[0] in ("otuid", "featureid"),
        "orthofinder": (first == "orthogroup" and Role.UNIT not in table.roles)
        or table.keys[:2] == ["hog", "og"],
    }
    format = next((name for name, matches in found.items() if matches), None)
    return format or ("rtab" if rtab.matches(table, job) else None)


def _read_orthofinder(table: Table, job: Job) -> Data:
    job.notes.append(
        "OrthoFinder keeps most singletons apart, in Orthogroups_UnassignedGenes.tsv; "
        "they count only if `unseen inspect` is given both files."
    )
    nouns = Nouns("orthogroups", "genomes")
    cells = [cell for row in table.first_rows(20) for cell in row.cells[1:] if cell]
    if 2 * sum(map(is_value, cells)) > len(cells):
        return wide.read(table, job, layout="OrthoFinder gene counts", nouns=nouns)
    return roary.read(table, job, layout="OrthoFinder orthogroups", nouns=nouns)
