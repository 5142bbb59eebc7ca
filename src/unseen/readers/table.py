"""A header and its rows, with each cell held as the number of its text."""

from __future__ import annotations

import itertools
from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from unseen.errors import DataError, ParameterError
from unseen.readers import limits
from unseen.readers.cells import clean, is_value
from unseen.readers.header import extent, filled, first_row, is_comment, is_data, is_remark
from unseen.readers.job import Job, counted, fold, short, some
from unseen.readers.rows import Delimited, Row, Rows
from unseen.readers.words import Role, key, role

_SAMPLE_CELLS = 200_000
_SAMPLE_ROWS = 5_000


class Column(NamedTuple):
    """Cell `i` holds `texts[codes[i]]`. No text stands twice."""

    codes: NDArray[np.int32]
    texts: Sequence[str]

    def cells(self) -> list[str]:
        return [self.texts[code] for code in self.codes.tolist()]


class Grid(NamedTuple):
    codes: NDArray[np.int32]
    texts: Sequence[str]
    lines: NDArray[np.int64]

    def column(self, index: int) -> Column:
        used, codes = np.unique(self.codes[:, index], return_inverse=True)
        return Column(codes.astype(np.int32), [self.texts[code] for code in used.tolist()])


class Codebook(dict[str, int]):
    """A number for each text, the same for texts that are the same once cleaned."""

    def __init__(self) -> None:
        self.texts: list[str] = []

    def __missing__(self, raw: str) -> int:
        text = clean(raw)
        if text not in self:
            self[text] = len(self.texts)
            self.texts.append(text)
        self[raw] = code = self[text]
        return code

    def encode(self, cells: Iterable[str]) -> NDArray[np.int32]:
        return np.fromiter(map(self.__getitem__, cells), np.int32)


class Table:
    """Of `rows`, `grid` and `columns`, only one may be used on a table that is not whole.

    Attributes:
        header: The names of the columns, or their positions from 1 if `has_header` is false.
        is_whole: Whether the whole table is in memory.
    """

    place = "row"
    has_header = True
    is_whole = False

    def __init__(self, header: Sequence[str]) -> None:
        self.header = [clean(name) for name in header]

    @cached_property
    def keys(self) -> list[str]:
        return [key(name) for name in self.header]

    @cached_property
    def roles(self) -> list[Role | None]:
        return [role(name) if self.has_header else None for name in self.header]

    @cached_property
    def sample(self) -> Grid:
        """The first rows, to judge the table by."""
        size = min(max(_SAMPLE_CELLS // len(self.header), 20), _SAMPLE_ROWS)
        return grid_of(self.first_rows(size), self.header)

    def first_rows(self, count: int) -> Iterable[Row]:
        raise NotImplementedError

    def rows(self) -> Iterator[Row]:
        raise NotImplementedError

    def grid(self) -> Grid:
        return grid_of(self.rows(), self.header)

    def columns(self, indices: Sequence[int]) -> list[Column]:
        picked = [[cells[j] for j in indices] for _, cells in self.rows()]
        return [column_of(row[k] for row in picked) for k in range(len(indices))]

    def find(self, name: str) -> int:
        """The column that the user means by a name, or by a position from 1."""
        for form in (str, fold, key):
            found = [j for j, other in enumerate(self.header) if form(other) == form(name) != ""]
            if len(found) == 1:
                return found[0]
            if found:
                places = some([str(j + 1) for j in found], 5)
                raise ParameterError(f"columns {places} are all called {name!r}. Give a position")
        if name.isdecimal() and len(name) < 10 and 1 <= int(name) <= len(self.header):
            return int(name) - 1
        raise ParameterError(
            f"there is no column called {name!r}. The columns are {some(self.header, 20)}"
        )

    def title(self, index: int) -> str:
        """What to call a column, such that `find` finds it."""
        return self.header[index] or str(index + 1)


class RowTable(Table):
    """The table within the rows of a text file or a sheet."""

    def __init__(
        self,
        source: Rows,
        job: Job,
        *,
        header: Sequence[str] | None = None,
        is_headed: bool = False,
    ) -> None:
        """`header` names rows that have none; `is_headed` says that they surely have one."""
        self.source, self._job = source, job
        self.place, self.is_whole = source.place, source.is_whole
        self._footer: Row | None = None
        self.head = source.head
        self._names = list(header) if header else self._take_header(is_headed)
        self._least = len(self._names) if not self.has_header else max(extent(self._names), 1)
        super().__init__(self._names)

    def _take_header(self, is_headed: bool) -> list[str]:
        if not self.head:
            raise DataError("the file is empty")
        start = first_row(self.head)
        titles = [row for row in self.head[:start] if not is_comment(row.cells)]
        if titles:
            self._job.notes.append(
                f"Skipped {counted(len(titles), self.place)} above the table "
                f"({short(filled(titles[0].cells)[0])})."
            )
        names = self.head[start].cells
        body = self.head[start + 1 :]
        below = [row.cells for row in body[:200] if not is_remark(row.cells)]
        if _lacks_corner(names, below):
            names = ["", *names]
        elif not is_headed and is_data(names, below):
            self.has_header, body = False, self.head[start:]
            # In a table with zeros, blank cells at the ends of the rows are only padding.
            is_padded = any("0" in cells for cells in [names, *below])
            width = max(extent(row.cells[: len(names)]) for row in body)
            names = [str(j + 1) for j in range(width if is_padded or self.is_whole else len(names))]
            if any(len(filled(row.cells)) > 1 for row in titles):
                self._job.warnings.append(
                    f"the table seems to have no header, and {self.place} {titles[-1].line} above "
                    "it was skipped. If that is the header, give it a name for every column"
                )
        self.head = body
        return names

    def first_rows(self, count: int) -> Iterable[Row]:
        return [
            Row(line, (cells + [""] * len(self.header))[: len(self.header)])
            for line, cells in self.head[:count]
            if not is_remark(cells) or len(cells) >= self._least
        ]

    def ragged_rows(self) -> Iterator[Row]:
        return itertools.chain(self.head, self.source.rest())

    def rows(self) -> Iterator[Row]:
        self._footer = None
        return self.regular(self.ragged_rows())

    def regular(self, rows: Iterable[Row]) -> Iterator[Row]:
        """The rows at the width of the header, without comments or notes below the table."""
        width = len(self.header)
        # Files that were joined end to end repeat the header.
        repeat = None if all(map(is_value, filled(self._names)[:50])) else self._names
        for row in rows:
            cells = row.cells
            if cells[0].startswith("#") and is_remark(cells):
                continue
            if len(cells) < self._least and is_remark(cells):
                if not self._footer and not is_comment(cells):
                    self._footer = row
                    self._job.notes.append(f"Skipped the note below the table ({short(cells[0])}).")
                continue
            if self._footer:
                raise self._ragged(self._footer)
            if len(cells) == width:
                if cells != repeat:
                    yield row
            elif len(cells) < self._least or extent(cells) > width:
                raise self._ragged(row)
            else:
                yield Row(row.line, (cells + [""] * width)[:width])

    def _ragged(self, row: Row) -> DataError:
        first = "the header" if self.has_header else f"the first {self.place}"
        return DataError(
            f"{self.place} {row.line:,} has {counted(len(row.cells), 'cell')}, but {first} has "
            f"{len(self.header):,}. Look there for a missing or extra separator, or a cut-off file"
        )

    def columns(self, indices: Sequence[int]) -> list[Column]:
        if isinstance(self.source, Delimited) and not self.is_whole:
            from unseen.readers.arrow import read_columns

            return read_columns(self, self.source, indices)
        return super().columns(indices)


def _lacks_corner(names: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether the rows start with a name that has no header, as R's write.table leaves them."""
    if not below or any(len(cells) != len(names) + 1 for cells in below):
        return False
    if not any(cells[-1].strip() for cells in below) or len({c[0] for c in below}) < len(below):
        return False
    heads_labels = role(clean(names[0])) in (Role.UNIT, Role.FEATURE)
    if heads_labels and all(is_value(cells[1]) and not is_value(cells[0]) for cells in below):
        return False
    return not all(map(is_value, names)) or len(set(names)) == len(names) > 2


def grid_of(rows: Iterable[Row], header: Sequence[str]) -> Grid:
    book, codes, lines = Codebook(), array("i"), array("q")
    code = book.__getitem__
    for line, cells in rows:
        codes.fromlist(list(map(code, cells)))
        lines.append(line)
        limits.check("cells in one table", len(codes), limits.TABLE_CELLS)
    return Grid(np.asarray(codes).reshape(len(lines), len(header)), book.texts, np.asarray(lines))


def column_of(cells: Iterable[str]) -> Column:
    book = Codebook()
    return Column(book.encode(cells), book.texts)
