"""Excel and OpenDocument workbooks."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Sequence
from typing import Any

from unseen.errors import DataError
from unseen.readers.sources import native, xlsx
from unseen.readers.sources.cells import filled
from unseen.readers.sources.containers import Workbook
from unseen.readers.sources.grid import Row
from unseen.readers.sources.job import Job, Several, counted, pick, some
from unseen.readers.sources.rows import Rows
from unseen.readers.sources.stream import damage

_DAMAGED = "the workbook is damaged. Save it again, as xlsx or CSV"
_ABOUT = re.compile(r"read ?me|notes?|about|info(rmation)?|legend|key|explanations?|description")


def read_rows(workbook: Workbook, job: Job) -> Rows:
    """The sheet that was asked for, or the only one that holds a table."""
    job.has_sheets = True
    if (
        not workbook.archive
        and "EncryptedPackage".encode("utf-16-le") in workbook.path.read_bytes()
    ):
        raise DataError("the workbook is protected by a password. Save a copy without one")
    # Once all the sheets are loaded, they serve for any one.
    key = ("sheets", None if ("sheets", None) in job.parsed else job.options.sheet)
    if key not in job.parsed:
        with contextlib.ExitStack() as stack, damage(_DAMAGED):
            path, surveyed = xlsx.prepared(workbook, stack)
            job.parsed[key] = (
                native.call("sheets", path, key[1], size=xlsx.size_of(workbook)),
                surveyed,
            )
    found, surveyed = job.parsed[key]
    sheets = {
        name: Rows(_rows(rows, merged, surveyed.get(name, xlsx.Sheet())))
        for name, _, rows, merged in found
    }
    names = list(sheets)
    if job.options.sheet:
        name = names[pick(names, job.options.sheet, "sheet")]
    else:
        name = _only_table({name: sheets[name] for name, shown, *_ in found if shown} or sheets)
    if cells := surveyed.get(name, xlsx.Sheet()).unreadable:
        job.warnings.append(
            f"read {counted(len(cells), 'cell')} as blank that hold an error, or a formula that "
            f"was never calculated: {some(cells)}"
        )
    if len(names) > 1:
        job.notes.append(f"Read the sheet {name!r}, of {len(names):,}.")
    return sheets[name]


def _only_table(sheets: dict[str, Rows]) -> str:
    if not (used := [name for name, rows in sheets.items() if rows.head]):
        raise DataError("the workbook is empty")
    tables = [name for name in used if _is_table(sheets[name])] or used
    tables = [name for name in tables if not _ABOUT.fullmatch(name.strip().lower())] or tables
    if len(tables) > 1:
        listed = some(list(map(repr, tables)), 30, whole=True)
        raise Several(
            f"several sheets hold tables: {listed}. Pass --sheet with one", "sheet", tables
        )
    return tables[0]


def _is_table(rows: Rows) -> bool:
    """Whether a sheet holds more than prose, below its titles."""
    top = [filled(row.cells) for row in rows.head[:100]]
    top = top[next((i for i, row in enumerate(top) if len(row) > 1), 0) :]
    cells = [cell for row in top for cell in row]
    sentences = sum(len(cell.split()) > 6 for cell in cells)
    return len(top) > 1 and len(cells) > 1.3 * len(top) and 4 * sentences < len(cells)


def _rows(loaded: dict[int, list[str]], merged: Sequence[Any], sheet: xlsx.Sheet) -> Iterator[Row]:
    rows = {sheet.rows[i] if sheet.rows else i: cells for i, cells in loaded.items()}
    left = min(
        (next((j for j, c in enumerate(cells) if c), 0) for cells in rows.values()), default=0
    )
    # A label that is merged down a column holds for each of its rows.
    for (first, column), (last, last_column) in merged:
        if (
            column == last_column
            and first in rows
            and (j := sheet.place(column)) < len(rows[first])
        ):
            for i in range(first + 1, min(last, max(rows)) + 1):
                rows.setdefault(i, [""] * len(rows[first]))[j] = rows[first][j]
    for i in sorted(rows):
        yield Row(i + 1, rows[i][left:], i - 1 not in rows)
