"""The one place that picks a reader, by a file's content and never by its name.

Readers that are not needed to recognise a file are imported late, to keep start-up short.
"""

from __future__ import annotations

import contextlib
import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from unseen.data import Data, changed, spectrum_file
from unseen.data.spectrum import from_document
from unseen.errors import DataError, ParameterError
from unseen.readers.cohorts import streamed
from unseen.readers.formats import (
    estimates,
    maf,
    matrices,
    microbiome,
    mothur,
    occurrences,
    pangenomes,
    pc_ord,
    repertoires,
    summaries,
    summary_layout,
)
from unseen.readers.formats.tool import Tool
from unseen.readers.sources import limits
from unseen.readers.sources.containers import Content, Described, unpacked
from unseen.readers.sources.job import ROLES, Job, Options, Progress, Several, some
from unseen.readers.sources.matrix import Matrix
from unseen.readers.sources.rows import Delimited, Rows
from unseen.readers.sources.stream import Location, Stream, damage, name_of
from unseen.readers.sources.tabular import as_text, rows_of
from unseen.readers.sources.text import Text
from unseen.readers.tables import fields, lists, long, long_layout, shape, wide
from unseen.readers.tables.assemble import assemble
from unseen.readers.tables.layout import Layout
from unseen.readers.tables.table import Table
from unseen.readers.tables.words import Role

_FAMILIES = (mothur, maf, occurrences, microbiome, pangenomes, repertoires)
TOOLS: tuple[Tool, ...] = tuple(tool for family in _FAMILIES for tool in family.TOOLS)
_MAIN = [name for tool in TOOLS for name in tool.main]
_OTHERS = ("estimates", "vcf", "panacus", "spectrum", "phyloseq", "plink")
FORMATS = (
    "wide",
    "long",
    *dict.fromkeys(tool.format for tool in TOOLS),
    *summary_layout.FORMATS,
    *_OTHERS,
)

_VCF = re.compile(rb"\s*##fileformat=VCF|(##.*\n)*+#CHROM\tPOS\t", re.IGNORECASE)
_PLINK = rb"l\x1b[\x00-\x04\x10\x11\x20\x21]"
_BESIDE_PLINK = {".bim": ".bed", ".fam": ".bed", ".pvar": ".pgen", ".psam": ".pgen"}
_HDF5 = b"\x89HDF\r\n\x1a\n"
_ANY_TABLE = ("abundance", "rank")


def read_file(
    location: Location | Matrix,
    options: Options,
    progress: Progress | None = None,
    parsed: dict[object, Any] | None = None,
) -> tuple[Data, Job]:
    """`parsed` keeps what is slow to parse for the next reading of the same file."""
    job = Job(options, name_of(location), parsed={} if parsed is None else parsed)
    with naming(job):
        if isinstance(location, Matrix):
            return _read_matrix(location, job), job
        with unpacked(location, job, progress, _MAIN) as content:
            data = _read_content(content, job)
    job.parsed = {}  # A job may cross to another process.
    return data, job


@contextlib.contextmanager
def naming(job: Job) -> Iterator[None]:
    """Put the file's name before any error in it, and attach the layout and what may mend it."""
    try:
        yield
    except (DataError, ParameterError) as error:
        error.args = (f"{job.name}: {error.args[0]}",)
        picks = [{error.option: name} for name in error.names] if isinstance(error, Several) else []
        rivals = [rival for _, *others in job.doubts.values() for rival in others]
        vars(error).update(
            layout=job.layout, proposals=[*picks, *job.offers, *job.fallbacks, *rivals]
        )
        raise


def _read_matrix(matrix: Matrix, job: Job) -> Data:
    job.begin(matrix.format, "units", *_ANY_TABLE, units=matrix.units_in)
    return assemble(*matrices.found_in(matrix, job), job)


def _read_content(content: Content, job: Job) -> Data:
    if isinstance(content, Described):
        from unseen.readers.formats.darwin_archive import Occurrences

        return _read_tool(occurrences.DARWIN_CORE, Occurrences(content, job), job)
    if isinstance(content, Stream) and content.start.startswith(_HDF5):
        from unseen.readers.formats import biom

        with content.on_disk() as path:
            return _read_matrix(biom.from_hdf5(path), job)
    if isinstance(content, Stream) and re.match(rb"BCF[\x01-\x04]", content.start):
        from unseen.readers.cohorts import bcf

        job.begin("vcf", "pass_only", "count_column")
        return bcf.read(content, job)
    if isinstance(content, Stream) and re.match(_PLINK, content.start):
        from unseen.readers.cohorts import plink

        job.begin("plink", "pass_only")
        return plink.read(content, job)
    if isinstance(content, Stream) and content.path and content.path.suffix in _BESIDE_PLINK:
        main = content.path.with_suffix(_BESIDE_PLINK[content.path.suffix])
        if main.is_file():
            raise DataError(f"it only names PLINK's variants or samples. Give {main.name}")
    if text := as_text(content, job):
        text.put_back(start := text.at_least(2**20))
    if text and re.match(rb'\s*(\{|\[\s*[\[{"])', start):
        return _read_json(text, job)
    if text and (job.options.format == "vcf" or _VCF.match(start)):
        from unseen.readers.cohorts import vcf

        job.begin("vcf", "pass_only", "count_column")
        return vcf.read(text, job)
    with rows_of(text or content, job) as rows:
        return _read_matrix(rows, job) if isinstance(rows, Matrix) else _read_rows(rows, job)


def _read_json(text: Text, job: Job) -> Data:
    from unseen.readers.formats import biom

    content = text.at_least(limits.DOCUMENT_BYTES + 1)
    limits.check("bytes of JSON", len(content), limits.DOCUMENT_BYTES)
    with damage("the JSON is cut short, damaged or nested too deeply"):
        document = json.loads(content)
    if isinstance(document, dict) and document.get("format") == spectrum_file.FORMAT:
        spectrum = from_document(document)
        job.begin("spectrum", spectrum.kind)
        job.check_dropped(())
        if job.options.n_units not in (None, spectrum.n_units):
            raise ParameterError(
                f"the spectrum has {spectrum.n_units:,} units. Leave out --n-units"
            )
        return changed(spectrum, reading=job.reading("A saved spectrum."))
    if isinstance(document, dict) and biom.is_document(document):
        return _read_matrix(biom.from_document(document), job)
    raise DataError("this JSON is neither a BIOM table nor a spectrum from `unseen inspect -o`")


def _read_rows(rows: Rows, job: Job) -> Data:
    """Formats whose first lines are not a header."""
    given = job.options.format
    if given == "panacus" or (not given and summaries.is_panacus(rows)):
        job.begin("panacus", "count_column")
        return summaries.read_panacus(rows, job)
    if given == "estimates" or (not given and not rows.header and estimates.matches(rows)):
        job.begin("estimates", "units", "unit_column", "abundance")
        return assemble(*estimates.read(rows, job), job)
    is_open = not (given or job.options.units or any(getattr(job.options, role) for role in ROLES))
    rows = mothur.uncompressed(rows) or pc_ord.plain(rows, job) or rows
    rows = (is_open and lists.as_records(rows)) or rows
    return _read_table(Table(rows, job), job)


def _read_table(table: Table, job: Job) -> Data:
    options = job.options
    job.layout = table.shown
    if tool := _tool_of(table, options):
        return _read_tool(tool, table, job)
    if options.format in _OTHERS:
        raise ParameterError(
            f"it is a plain table, not in the {options.format} format. Leave out --format"
        )
    summary = summary_layout.Summary(table)
    if (format := options.format or summary.format(job)) in summary_layout.FORMATS:
        return summaries.read(summary, format, job)
    is_open = format != "long" and not (
        options.count_column or (options.unit_column and options.feature_column)
    )
    if is_open and not options.data_columns and (listing := lists.of_identifiers(table, job)):
        job.begin("wide", "units", *ROLES[:2])
        return _read_wide(table, table.amended(listing), job)
    given = table.amended(Layout())
    if not table.head:
        raise DataError(f"there is a header ({some(table.header)}) but no rows below it")
    if format != "wide" and not (options.units and is_open):
        about = job.about(table.header)
        aside = {j: why for j, why in given.aside_columns.items() if j not in about}
        head = fields.of_head(table, replace(given, aside_columns=aside))
        if not (format or options.n_units) and shape.is_abundances(head):
            note = "It has no units, so it was read as individuals."
            job.notes += [note] * (not options.abundance)
            job.options = replace(options, abundance=True)
        if format == "long" or shape.is_long(head, job):
            job.begin("long", *ROLES, *_ANY_TABLE)
            layout, records = long_layout.detect(head, job)
            said = long.entries(table, layout, records, job)
            return assemble(*long.apply(table, layout, records, said, job), job)
    job.begin("wide", "units", "data_columns", *ROLES[:2], *_ANY_TABLE)
    return _read_wide(table, given, job)


def _tool_of(table: Table, options: Options) -> Tool | None:
    if options.format:
        named = [tool for tool in TOOLS if tool.format == options.format]
        return next((tool for tool in named if tool.matches(table)), named[-1] if named else None)
    tool = next((tool for tool in TOOLS if tool.matches(table)), None)
    return None if not tool or tool.yields_to(options) else tool


def _read_tool(tool: Tool, table: Table, job: Job) -> Data:
    table, layout = tool.begin(table, job)
    if layout.units_in == "records":
        return assemble(*tool.read(table, layout, job), job)
    return _read_wide(table, layout, job)


def _read_wide(table: Table, given: Layout, job: Job) -> Data:
    options = job.options
    if given.absent and given.units_in == "columns" and not options.abundance:
        return streamed.listed(table, given, job)
    units = given.units_in or options.units or ("columns" if table.roles[0] == Role.FEATURE else "")
    is_plain = not (
        options.abundance
        or options.rank
        or given.data_columns
        or given.unit_columns
        or given.feature_columns not in ((), (0,))
    )
    if (
        units == "columns"
        and is_plain
        and table.source.is_large
        and isinstance(table.source, Delimited)
        and pangenomes.is_binary(table)
    ):
        return streamed.binary(table, given, job)
    return assemble(*wide.read(table, given, job), job)
