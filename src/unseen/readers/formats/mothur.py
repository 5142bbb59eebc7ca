"""mothur's tables, whose rows are not those of a plain table."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator

from unseen.data import Nouns
from unseen.errors import DataError, ParameterError
from unseen.readers.formats.tool import Tool
from unseen.readers.sources.cells import (
    Kind,
    clean,
    extent,
    is_value,
    kind_of,
    meaning,
    whole_number,
)
from unseen.readers.sources.grid import Row
from unseen.readers.sources.job import Job, Several, some
from unseen.readers.sources.rows import Delimited, Rows
from unseen.readers.tables.header import is_remark
from unseen.readers.tables.table import Table

_FIRST_OTU = 3


def _is_shared(table: Table) -> bool:
    if table.has_header:
        return bool(re.match(r"label group num\w+s\b", " ".join(table.keys[:3])))
    cells = table.raw_head[0].cells  # Early versions wrote no header.
    return (
        extent(cells) > _FIRST_OTU + 2
        and (cells[0] == "unique" or cells[0].startswith("0."))
        and not is_value(cells[1])
        and whole_number(cells[2]) == extent(cells) - _FIRST_OTU
    )


def _one_level(table: Table, job: Job) -> Table:
    """Each level of clustering has its own number of OTUs, and the header is that of the first."""
    rows = _level(table, job)
    first = next(rows)
    names = table.header[_FIRST_OTU : extent(table.header)] * table.has_header
    names += [f"Otu{j + 1}" for j in range(len(names), len(first.cells) - _FIRST_OTU)]
    job.notes.append(f"Read the label {clean(first.cells[0])}.")
    header = ["label", "Group", "numOtus", *names][: len(first.cells)]
    return Table(Rows(itertools.chain([first], rows), header, table.place), job)


def _level(table: Table, job: Job) -> Iterator[Row]:
    wanted, is_found = job.options.label, False
    labels: dict[str, None] = {}
    for line, cells, _ in itertools.chain(table.raw_head, table.source.rest()):
        label, size = clean(cells[0]), extent(cells)
        if is_remark(cells) or label.lower() == "label":
            continue
        declared = whole_number(cells[2]) if size >= _FIRST_OTU else None
        if declared is None or size not in (extent(table.header), _FIRST_OTU + declared):
            raise DataError(
                f"{table.place} {line:,} has {max(size - _FIRST_OTU, 0):,} counts, which agrees "
                "with neither its numOtus nor the header. The file may be cut short"
            )
        labels[label] = None
        if _same_level(label, wanted or next(iter(labels))):
            is_found = True
            yield Row(line, cells[:size])
    choices = some(list(labels), 30)
    if not labels:
        raise DataError("there is a header but no samples below it")
    if not is_found:
        raise ParameterError(f"there is no label {wanted!r}. The labels are {choices}")
    if not wanted and len(labels) > 1:
        raise Several(
            f"it holds {len(labels):,} levels of clustering, which must not be pooled: "
            f"{choices}. Pass --label with one",
            "label",
            list(labels),
        )


def _same_level(label: str, wanted: str) -> bool:
    """0.030 is 0.03."""
    is_numeric = kind_of(label) in (Kind.ZERO, Kind.NUMBER)
    return label.lower() == wanted.lower() or (is_numeric and meaning(label) == meaning(wanted))


def uncompressed(source: Rows) -> Rows | None:
    """A count table in full, if its cells are a group's number and a count, as in `3,17`."""
    if not source.head or not source.head[0].cells[0].startswith("#Compressed Format"):
        return None
    # Commas inside the cells may have been taken for the delimiter.
    joint = source.dialect.delimiter if isinstance(source, Delimited) else "\t"
    lines = (
        (row.line, joint.join(row.cells).split())
        for row in itertools.chain(source.head, source.rest())
    )
    lines = (row for row in lines if not row[1][0].startswith("#"))
    header = next(lines, (0, ["Representative_Sequence", "total"]))[1]

    def rows() -> Iterator[Row]:
        for line, (name, *cells) in lines:
            pairs = [[whole_number(part) or 0 for part in cell.split(",")] for cell in cells[1:]]
            full = [name, *cells[:1], *["0"] * (len(header) - 2)]
            is_sound = all(len(pair) == 2 and 0 < pair[0] <= len(header) - 2 for pair in pairs)
            if (
                not is_sound
                or not cells
                or (header[2:] and sum(p[1] for p in pairs) != whole_number(cells[0]))
            ):
                raise DataError(
                    f"{source.place} {line:,} does not list groups whose counts add up to its "
                    "total. The file may be cut short"
                )
            for group, count in pairs:
                full[group + 1] = str(count)
            yield Row(line, full)

    return Rows(rows(), header, source.place)


TOOLS = (
    Tool(
        format="mothur",
        title="A mothur shared file",
        nouns=Nouns("OTUs", "samples"),
        units_in="rows",
        when=_is_shared,
        unit="group",
        aside="label|numotus",
        takes=("label", "abundance"),
        prepare=_one_level,
    ),
    Tool(
        format="mothur",
        title="A mothur count table",
        nouns=Nouns("sequences", "samples"),
        starts=r"representativesequence total \w",
        feature="representativesequence",
        aside="total",
    ),
)
