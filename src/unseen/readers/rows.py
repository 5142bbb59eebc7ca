"""Rows of text cells, before anything is known about what they hold."""

from __future__ import annotations

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from unseen.errors import DataError
from unseen.readers import limits
from unseen.readers.cells import clean, is_value
from unseen.readers.text import Text, line_spans

_DELIMITERS = ("\t", ";", ",", "|", " ")
_HEAD_LINES = 30
_MOST_HEAD_LINES = 3000
_HEAD_BYTES = 2**17
_MOST_HEAD_BYTES = 2**25


class Row(NamedTuple):
    line: int
    cells: list[str]


class Rows:
    """The rows that are not empty, of which `head` can be looked at again and again."""

    place = "row"

    def __init__(self, rows: Iterable[Row]) -> None:
        self.head = [row for row in rows if _has_content(row.cells)]
        self.is_whole = True

    def rest(self) -> Iterator[Row]:
        """The rows after the head, once."""
        return iter(())


class Delimited(Rows):
    """The rows of a text file, whose delimiter is found from its first lines."""

    place = "line"

    def __init__(self, text: Text, *, delimiter: str | None = None, quoted: bool = True) -> None:
        self.text, self.quoted = text, quoted
        self.lines_done = 0
        self._width = 0
        block = text.block()
        while block.count(b"\n") < _HEAD_LINES and len(block) < _MOST_HEAD_BYTES and text.peek():
            block += text.block()
        if hint := re.match(rb'"?sep=([\t;,|])"?[\t;,|]*(?=\n)', block, re.IGNORECASE):
            delimiter, block = hint[1].decode(), block[hint.end() :]
        self.delimiter = delimiter or _find_delimiter(block)
        if text.peek():
            # The lines after the head may go to a faster parser, so the head is kept short.
            size = min(max(block.count(b"\n", 0, _HEAD_BYTES), _HEAD_LINES), _MOST_HEAD_LINES)
            *_, (_, end) = itertools.islice(line_spans(block), size)
            text.put_back(block[end + 1 :])
            block = block[: end + 1]
        self.head = list(self.split(block))
        self.is_whole = not text.peek()

    def rest(self) -> Iterator[Row]:
        for block in self.text.blocks():
            yield from self.split(block)

    def split(self, block: bytes) -> Iterator[Row]:
        """The rows of the next block, and of later ones if a quoted cell runs on into them."""
        lines = block.decode().split("\n")[-2::-1]
        while lines:
            line = lines.pop()
            self.lines_done += 1
            number = self.lines_done
            if len(line) > limits.COLUMNS:
                limits.check(
                    f"columns in line {number:,}", line.count(self.delimiter), limits.COLUMNS
                )
            try:
                cells = _cells(line, self.delimiter, quoted=self.quoted)
                if cells and cells[-1].endswith("\n"):
                    cells = self._open_quote(line, lines)
            except csv.Error as error:
                raise DataError(
                    f"line {number:,} has a quotation mark that is not closed properly ({error})"
                ) from None
            if _has_content(cells):
                self._width = len(cells)
                yield Row(number, cells)

    def _open_quote(self, line: str, lines: list[str]) -> list[str]:
        """A row with a line break inside a cell, or with a quotation mark that is only text."""
        plain = line.split(self.delimiter)
        as_wide = {len(plain), *(later.count("\t") + 1 for later in lines[-1:])} == {self._width}
        if line.startswith("#") or (self.delimiter == "\t" and as_wide):
            return plain

        def following() -> Iterator[str]:
            yield line + "\n"
            for _ in range(limits.LINES_IN_CELL):
                if not lines:
                    lines.extend(self.text.block().decode().split("\n")[-2::-1])
                if lines:
                    self.lines_done += 1
                    yield lines.pop() + "\n"

        reader = csv.reader(
            following(), delimiter=self.delimiter, skipinitialspace=True, strict=True
        )
        return [cell.replace("\n", " ") for cell in next(reader)]


def _cells(line: str, delimiter: str, *, quoted: bool = True) -> list[str]:
    """The cells of one line. The last ends in a line feed if its quotation is still open."""
    if not quoted or '"' not in line:
        return line.split(None if delimiter == " " else delimiter)
    line = line.strip() if delimiter == " " else line
    return next(csv.reader([line + "\n"], delimiter=delimiter, skipinitialspace=True))


def _has_content(cells: list[str]) -> bool:
    return any(map(clean, cells))


def _find_delimiter(block: bytes) -> str:
    """The delimiter that gives rows of one width, with numbers standing alone in their cells."""
    filled = (match[0].decode() for match in re.finditer(rb"(?m)^.*\S.*", block))
    lines = list(itertools.islice(filled, _MOST_HEAD_LINES))
    # The last comment may be the header.
    comments = sum(1 for _ in itertools.takewhile(lambda line: line.startswith("#"), lines[:-1]))
    lines = lines[max(comments - 1, 0) :][:100]
    scores = {delimiter: _score(lines, delimiter) for delimiter in _DELIMITERS}
    return max(scores, key=scores.__getitem__)


def _score(lines: list[str], delimiter: str) -> float:
    if not any(delimiter in line for line in lines):
        return 0
    try:
        rows = [_cells(line[: 2**22], delimiter) for line in lines]
    except csv.Error:
        return 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    # Titles have no delimiter, but a table has it in a good part of its lines.
    if widths.total() < (0.5 if delimiter == " " else 0.3) * len(rows):
        return 0
    width, agreeing = widths.most_common(1)[0]
    cells = [cell for row in rows[-10:] for cell in row[:30]]
    values = sum(not cell.strip() or is_value(cell) for cell in cells) / len(cells)
    # R leaves the corner out of the header.
    regular = (agreeing + widths[width - 1] / 2 + widths.total()) / 2 / len(rows)
    return (regular + values / 2) * (0.6 if delimiter == " " else 1)
