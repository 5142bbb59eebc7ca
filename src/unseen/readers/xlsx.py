"""A look through a zipped workbook for what the library that loads it would not tell us."""

from __future__ import annotations

import html
import re
from zipfile import ZipFile

from unseen.readers import limits
from unseen.readers.containers import member

_BLOCK_BYTES = 2**22
_FILLED = re.compile(rb'[<:]c\s(?:[^<>]{0,80}\s)??r="([A-Z]+)(\d+)"[^<>]{0,200}(?<!/)>')
_UNREADABLE = re.compile(
    rb'<c r="(\w+)"(?:[^<>]* t="e"|'
    rb'(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<>]*</f>(?:<v ?/>|<v></v>|</c>))'
)


def scan(archive: ZipFile) -> dict[str, list[str]]:
    """Refuse a workbook that is too large, and give each xlsx sheet's cells without a value."""
    size = sum(part.file_size for part in archive.infolist())
    limits.check("bytes in the workbook once unpacked", size, limits.DOCUMENT_BYTES)
    paths = [p for p in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", p)]
    found = {path.rsplit("/", 1)[-1]: cells for path in paths if (cells := _sheet(archive, path))}
    if not found:
        return {}
    files = {
        link.get("Id"): link.get("Target", "").rsplit("/", 1)[-1]
        for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    }
    return {
        sheet.get("name", ""): found.get(files.get(sheet.get("id"), ""), [])
        for sheet in _elements(archive, "xl/workbook.xml", "sheet")
    }


def _elements(archive: ZipFile, path: str, tag: str) -> list[dict[str, str]]:
    text = member(archive, path).read().decode(errors="replace")
    return [
        {name: html.unescape(value) for name, value in re.findall(r'\b(\w+)="([^"]*)"', element)}
        for element in re.findall(rf"<{tag}\s[^<>]*>", text)
    ]


def _sheet(archive: ZipFile, path: str) -> list[str]:
    stream, tail = member(archive, path), b""
    height, width = 0, 0
    unreadable: dict[bytes, None] = {}
    while block := stream.read(_BLOCK_BYTES):
        block, tail = tail + block, block[-1000:]
        if cells := _FILLED.findall(block):
            letters, numbers = zip(*cells, strict=True)
            height = max(height, *(int(number[:12]) for number in set(numbers)))
            width = max(width, *(_column_number(column[:6]) for column in set(letters)))
        if b"<f" in block or b't="e"' in block:
            unreadable |= dict.fromkeys(_UNREADABLE.findall(block))
    # A sheet is loaded as a full rectangle, so one far-off cell could exhaust the memory.
    limits.check("cells up to the last one used in a sheet", height * width, limits.SHEET_CELLS)
    return [cell.decode() for cell in unreadable]


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**k for k, letter in enumerate(reversed(letters)))
