"""Rows of text cells, before anything is known about what they hold."""

from __future__ import annotations

import abc
import csv
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from numpy.typing import NDArray

from unseen.errors import DataError
from unseen.readers.sources import dialect, limits
from unseen.readers.sources.cells import clean
from unseen.readers.sources.dialect import Dialect
from unseen.readers.sources.grid import Grid, Row
from unseen.readers.sources.text import Text

# A table is judged by its head, which depends on its first rows alone and never on its size.
HEAD_ROWS, HEAD_CELLS = 5_000, 200_000
# Less text than this after the head is not worth starting a faster parser for.
FAST_BYTES = 2**19
_LEAST_HEAD_ROWS = 30
_START_BYTES = 2**20


class Rows:
    """The rows that are not empty, of which `head` can be looked at again and again.

    Attributes:
        header: The names of the columns, if the source gives them apart from its rows.
        dimensions: What the source calls its rows and its columns.
        is_cut: Whether more rows may follow the head.
        is_large: Whether a faster parser should take the rows after the head.
    """

    is_cut = is_large = False
    dimensions = ("", "")

    def __init__(
        self, rows: Iterable[Row], header: Sequence[str] | None = None, place: str = "row"
    ) -> None:
        self.header, self.place = header, place
        self.is_apart = False
        self._rest = self._nonempty(rows)
        self.head: list[Row] = []
        size = 0
        for row in self._rest:
            self.head.append(row)
            size += len(row.cells)
            if len(self.head) >= (_LEAST_HEAD_ROWS if size > HEAD_CELLS else HEAD_ROWS):
                self.is_cut = True
                break

    def rest(self) -> Iterator[Row]:
        """The rows after the head, once."""
        return self._rest

    def _nonempty(self, rows: Iterable[Row]) -> Iterator[Row]:
        for row in rows:
            is_empty = not any(map(clean, row.cells))
            follows_gap, self.is_apart = self.is_apart, is_empty
            if not is_empty:
                yield row._replace(is_apart=True) if follows_gap else row


class Columnar(Rows, abc.ABC):
    @abc.abstractmethod
    def columns(self, indices: Sequence[int]) -> Iterator[tuple[list[Any], NDArray[Any]]]:
        """Some columns of the rows after the head, as coded Arrow arrays, and their places."""


class Sparse(Rows):
    """A matrix that is in memory already, and so need not be turned into rows to be read."""

    def __init__(self, grid: Grid, header: Sequence[str]) -> None:
        self.grid = grid
        starts = grid.rows.searchsorted(range(grid.lines.size + 1))

        def rows() -> Iterator[Row]:
            for i, (start, stop) in enumerate(itertools.pairwise(starts), 1):
                cells = [grid.texts[0]] * len(header)
                for j, code in zip(grid.columns[start:stop], grid.codes[start:stop], strict=True):
                    cells[j] = grid.texts[code]
                yield Row(i, cells)

        super().__init__(rows(), header)


class Delimited(Rows):
    """The rows of a text file, whose dialect is found from its first lines."""

    def __init__(self, text: Text, given: Dialect | None = None) -> None:
        self.text, self.lines_done, self._width = text, 0, 0
        block = text.at_least(_START_BYTES)
        while block.count(b"\n") < _LEAST_HEAD_ROWS and len(block) < 2**25 and text.peek():
            block += text.block()
        if hint := re.match(rb'"?sep=([\t;,|])"?[\t;,|]*(?=\n)', block, re.IGNORECASE):
            given, block = Dialect(hint[1].decode()), block[hint.end() :]
        self.dialect = given or dialect.find(block)
        text.put_back(block)
        self._lines: list[str] = []
        super().__init__(self._all(), place="line")
        text.put_back("".join(f"{line}\n" for line in reversed(self._lines)).encode())
        self._lines.clear()
        text.put_back(block := text.at_least(FAST_BYTES))
        self.is_large = len(block) >= FAST_BYTES

    def _all(self) -> Iterator[Row]:
        while self._lines or self._refill(self.text.block):
            yield self._row(self.text.block)

    def split(self, block: bytes, more: Callable[[], bytes]) -> Iterator[Row]:
        """The rows of the next block, and of those from `more` if a quoted cell runs on."""
        self._refill(lambda: block)
        while self._lines:
            yield from self._nonempty([self._row(more)])

    def _refill(self, more: Callable[[], bytes]) -> bool:
        self._lines = self._lines or more().decode().split("\n")[-2::-1]
        return bool(self._lines)

    def _row(self, more: Callable[[], bytes]) -> Row:
        line, number = self._lines.pop(), self.lines_done + 1
        self.lines_done = number
        if len(line) > limits.COLUMNS:
            size = line.count(self.dialect.delimiter)
            limits.check(f"columns in line {number:,}", size, limits.COLUMNS)
        try:
            cells = self.dialect.cells(line)
            if cells and cells[-1].endswith("\n"):
                cells = self._open_quote(line, more)
        except csv.Error as error:
            raise DataError(
                f"line {number:,} has a quotation mark that is not closed properly ({error}). "
                "Close it or delete it"
            ) from None
        self._width = len(cells) if len(cells) > 1 else self._width
        return Row(number, cells)

    def _open_quote(self, line: str, more: Callable[[], bytes]) -> list[str]:
        """A row with a line break inside a cell, or with a quotation mark that is only text."""
        plain = line.split(self.dialect.delimiter)
        if line.startswith("#"):
            return plain
        if self.dialect.delimiter == "\t" and len(plain) == self._width:
            is_last = not self._refill(more)
            if is_last or self._lines[-1].count("\t") + 1 == self._width:
                return plain

        def following() -> Iterator[str]:
            yield line + "\n"
            while self._refill(more):
                self.lines_done += 1
                yield self._lines.pop() + "\n"

        return next(self.dialect.rows(following(), strict=True))
