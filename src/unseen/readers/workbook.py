"""Excel and OpenDocument workbooks."""

from __future__ import annotations

import re

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from unseen.errors import DataError, ParameterError
from unseen.readers import limits
from unseen.readers.containers import Workbook
from unseen.readers.header import filled, first_row
from unseen.readers.job import Job, counted, fold, some
from unseen.readers.rows import Row, Rows
from unseen.readers.source import damage
from unseen.readers.xlsx import scan

_DAMAGED = "the workbook is damaged, or protected by a password"
_ABOUT = re.compile(r"read ?me|notes?|about|info(rmation)?|legend|key|explanations?|description")


def read_rows(workbook: Workbook, job: Job) -> Rows:
    """The sheet that was asked for, or the only one that holds a table."""
    job.has_sheets = True
    unreadable = scan(workbook.archive) if workbook.archive else {}
    workbook.file.seek(0)
    with damage(_DAMAGED):
        book = CalamineWorkbook.from_filelike(workbook.file)
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if job.options.sheet:
        name = _find(names, job.options.sheet)
        rows = _rows(book, name)
    else:
        visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        name, rows = _only_table(book, visible or names)
    if cells := unreadable.get(name):
        job.warnings.append(
            f"read {counted(len(cells), 'cell')} as blank that hold an error, or a formula that "
            f"was never calculated: {some(cells)}"
        )
    if len(names) > 1:
        job.notes.append(f"Read the sheet {name!r}, of {len(names):,}.")
    return rows


def _find(names: list[str], wanted: str) -> str:
    for name in (
        *(n for n in names if n == wanted),
        *(n for n in names if fold(n) == fold(wanted)),
    ):
        return name
    if wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise ParameterError(f"there is no sheet called {wanted!r}. The sheets are {some(names, 30)}")


def _only_table(book: CalamineWorkbook, names: list[str]) -> tuple[str, Rows]:
    sheets = {name: rows for name in names if (rows := _rows(book, name)).head}
    if not sheets:
        raise DataError("the workbook is empty")
    tables = [name for name, rows in sheets.items() if _is_table(rows)] or list(sheets)
    tables = [name for name in tables if not _ABOUT.fullmatch(name.strip().lower())] or tables
    if len(tables) > 1:
        shapes = [
            f"{name!r} ({len(sheets[name].head):,} x {len(sheets[name].head[0].cells):,})"
            for name in tables[:30]
        ]
        raise DataError(f"several sheets hold tables: {', '.join(shapes)}. Pass --sheet with one")
    return tables[0], sheets[tables[0]]


def _is_table(rows: Rows) -> bool:
    """Whether a sheet holds more than prose."""
    top = rows.head[first_row(rows.head) :][:100]
    cells = [cell for row in top for cell in filled(row.cells)]
    sentences = sum(len(cell.split()) > 6 for cell in cells)
    return len(top) > 1 and len(cells) > 1.3 * len(top) and 4 * sentences < len(cells)


def _rows(book: CalamineWorkbook, name: str) -> Rows:
    with damage(_DAMAGED):
        sheet = book.get_sheet_by_name(name)
        limits.check(f"cells in the sheet {name!r}", sheet.height * sheet.width, limits.SHEET_CELLS)
        top, left = sheet.start or (0, 0)
        cells = [[_text(cell) for cell in row] for row in sheet.to_python()]
        merged = sheet.merged_cell_ranges or ()
    # A label that is merged down a column holds for each of its rows.
    for (first, column), (last, last_column) in merged:
        if column == last_column and 0 <= column - left < sheet.width and first >= top:
            block = cells[first - top : last - top + 1]
            for row in block[1:]:
                row[column - left] = block[0][column - left]
    return Rows(Row(top + i + 1, row) for i, row in enumerate(cells))


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell).upper() if isinstance(cell, bool) else str(cell).replace("\n", " ")
