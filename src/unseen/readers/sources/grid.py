"""Cells held as the numbers of their texts: in columns, or in a sparse grid."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unseen.readers.sources import limits
from unseen.readers.sources.cells import clean


class Row(NamedTuple):
    """`is_apart` if an empty row stands above it."""

    line: int
    cells: list[str]
    is_apart: bool = False


class Column(NamedTuple):
    """Cell `i` holds `texts[codes[i]]`. No text stands twice."""

    codes: NDArray[Any]
    texts: Sequence[str]

    def cells(self) -> list[str]:
        return [self.texts[code] for code in self.codes.tolist()]

    def where(self, flags: Iterable[object]) -> NDArray[np.bool_]:
        """A flag for each cell, from one for each text."""
        return np.asarray(np.fromiter(flags, bool)[self.codes])

    def renamed(self, texts: Iterable[str]) -> Column:
        """With each text replaced, and those that are then the same merged."""
        new = column_of(texts)
        is_merged = len(new.texts) < len(self.texts)
        return Column(new.codes[self.codes] if is_merged else self.codes, new.texts)

    def used(self) -> Column:
        """Without the texts that no cell holds."""
        is_used = np.bincount(self.codes, minlength=len(self.texts)) > 0
        codes = (np.cumsum(is_used, dtype=np.int32) - 1)[self.codes]
        return Column(codes, list(itertools.compress(self.texts, is_used)))


class Grid(NamedTuple):
    """The cells, row by row, that do not hold `texts[0]`: the table's usual absence."""

    rows: NDArray[Any]
    columns: NDArray[Any]
    codes: NDArray[Any]
    texts: Sequence[str]
    lines: NDArray[Any]


class Codebook(dict[str, int]):
    """A number for each text, the same for texts that are the same once cleaned."""

    def __init__(self, *first: str) -> None:
        self.texts: list[str] = []
        self.encode(first)

    def __missing__(self, raw: str) -> int:
        text = clean(raw)
        if text not in self:
            self[text] = len(self.texts)
            self.texts.append(text)
        self[raw] = code = self[text]
        return code

    def encode(self, cells: Iterable[str]) -> NDArray[np.int32]:
        return np.fromiter(map(self.__getitem__, cells), np.int32)


def column_of(cells: Iterable[str]) -> Column:
    book = Codebook()
    return Column(book.encode(cells), book.texts)


def grid_of(rows: Sequence[Row], fill: str) -> Grid:
    """The rows, which are all of one width, without the cells that hold `fill`."""
    book = Codebook(fill)
    codes = book.encode(itertools.chain.from_iterable(row.cells for row in rows))
    places = np.flatnonzero(codes)
    down, across = np.divmod(places, len(rows[0].cells) if rows else 1)
    return Grid(down, across, codes[places], book.texts, np.array([r.line for r in rows], int))


def stacked(grids: Iterable[Grid], fill: str) -> Grid:
    """One grid from those of successive rows, whose texts need not be clean."""
    book, height, size = Codebook(fill), 0, 0
    parts = [[np.zeros(0, np.int32)] * 4]
    for grid in grids:
        codes = book.encode(grid.texts)[grid.codes]
        kept: Any = slice(None) if codes.all() else codes > 0
        arrays = (grid.rows[kept] + height, grid.columns[kept], codes[kept], grid.lines)
        parts.append([array.astype(np.int32) for array in arrays])
        height, size = height + grid.lines.size, size + codes.size
        limits.check("filled cells in one table", size, limits.PRESENCES)
    rows, columns, codes, lines = map(np.concatenate, zip(*parts, strict=True))
    return Grid(rows, columns, codes, book.texts, lines)
