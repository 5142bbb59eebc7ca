"""A look through a zipped workbook for what the library that loads it would miss or choke on."""

from __future__ import annotations

import bisect
import contextlib
import html
import re
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from unseen.readers.sources import limits
from unseen.readers.sources.containers import Workbook, member

# A sheet is loaded as a full rectangle, so past this size its empty rows and columns are cut out.
_LOOSE_CELLS = 1_000_000
_FILLED = re.compile(rb'[<:]c\s(?:[^<>]{0,80}\s)??r="([A-Z]{1,6})(\d{1,12})"[^<>]{0,200}(?<!/)>')
_PLACE = re.compile(rb'([<:](?:c|row)\s(?:[^<>]{0,80}\s)??r=")([A-Z]*)(\d+)')
# OpenDocument writes a run of empty rows once, with their number.
_EMPTY_RUN = re.compile(
    rb'(number-rows-repeated=")\d{4,}(?="[^<>]*(?:/>|>(?:<(?![^<>]*value)[^<>]*/>)*</[^<>]*row>))'
)
_UNREADABLE = re.compile(
    rb'<c r="(\w+)"(?:[^<>]* t="e"|'
    rb'(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<>]*</f>(?:<v ?/>|<v></v>|</c>))'
)


class Sheet(NamedTuple):
    """The cells without a value and, if the sheet was cut down, its rows and columns from 0."""

    unreadable: Sequence[str] = ()
    rows: Sequence[int] = ()
    columns: Sequence[int] = ()

    def place(self, column: int) -> int:
        return bisect.bisect_left(self.columns, column) if self.columns else column


def size_of(workbook: Workbook) -> int:
    return sum(part.file_size for part in workbook.archive.infolist()) if workbook.archive else 0


def prepared(workbook: Workbook, stack: contextlib.ExitStack) -> tuple[Path, dict[str, Sheet]]:
    """The file to load, which may be a smaller copy, and what there is to know of each sheet."""
    path, archive = workbook
    limits.check("bytes in the workbook once unpacked", size_of(workbook), limits.DOCUMENT_BYTES)
    if archive and "content.xml" in archive.namelist():
        return _copy(archive, stack, lambda name, xml: _EMPTY_RUN.sub(rb"\g<1>100", xml)), {}
    if not archive or "xl/workbook.xml" not in archive.namelist():
        return path, {}
    parts = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)]
    sheets = {name: _sheet(archive.read(name)) for name in parts}
    if any(sheet.rows for sheet in sheets.values()):
        path = _copy(archive, stack, lambda name, xml: _cut_down(xml, sheets.get(name, Sheet())))
    files = {
        link.get("Id"): "xl/worksheets/" + link.get("Target", "").rsplit("/", 1)[-1]
        for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    }
    return path, {
        sheet.get("name", ""): sheets.get(files.get(sheet.get("id"), ""), Sheet())
        for sheet in _elements(archive, "xl/workbook.xml", "sheet")
    }


def _copy(
    archive: ZipFile, stack: contextlib.ExitStack, change: Callable[[str, bytes], bytes]
) -> Path:
    path = Path(stack.enter_context(tempfile.TemporaryDirectory()), "copy")
    with ZipFile(path, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, change(name, archive.read(name)))
    return path


def _elements(archive: ZipFile, path: str, tag: str) -> list[dict[str, str]]:
    text = member(archive, path).read().decode(errors="replace")
    return [
        {name: html.unescape(value) for name, value in re.findall(r'\b(\w+)="([^"]*)"', element)}
        for element in re.findall(rf"[<:]{tag}\s[^<>]*>", text)
    ]


def _sheet(xml: bytes) -> Sheet:
    letters, numbers = set(), set()
    for start in range(0, len(xml), 2**22):
        for column, row in _FILLED.findall(xml, start, start + 2**22 + 1000):
            letters.add(column)
            numbers.add(row)
    rows, columns = sorted(int(n) - 1 for n in numbers), sorted(map(_column_number, letters))
    limits.check("cells in a sheet", len(rows) * len(columns), limits.SHEET_CELLS)
    may_fail = b"<f" in xml or b't="e"' in xml
    unreadable = [cell.decode() for cell in _UNREADABLE.findall(xml)] if may_fail else []
    loaded = (rows[-1] + 1) * (columns[-1] + 1) if rows else 0
    is_loose = loaded > _LOOSE_CELLS + 2 * len(rows) * len(columns)
    return Sheet(unreadable, rows, columns) if is_loose else Sheet(unreadable)


def _cut_down(xml: bytes, sheet: Sheet) -> bytes:
    def moved(match: re.Match[bytes]) -> bytes:
        column = sheet.place(_column_number(match[2])) + 1 if match[2] else 0
        letters = b""
        while column:
            column, letter = divmod(column - 1, 26)
            letters = bytes([ord("A") + letter]) + letters
        return b"%b%b%d" % (
            match[1],
            letters,
            bisect.bisect_left(sheet.rows, int(match[3]) - 1) + 1,
        )

    return _PLACE.sub(moved, xml) if sheet.rows else xml


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**k for k, letter in enumerate(reversed(letters))) - 1
