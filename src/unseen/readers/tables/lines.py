"""The cells of a table, seen as lines: its columns or, transposed, its rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unseen.readers.sources.cells import Kind, letter_codes, meanings
from unseen.readers.sources.grid import Grid

VALUES = (Kind.ZERO, Kind.NO, Kind.NUMBER, Kind.MARK, Kind.YES, Kind.NEGATIVE)
PRESENCES = (Kind.NUMBER, Kind.MARK, Kind.YES)


@dataclass(frozen=True)
class Lines:
    """A view of a sparse grid: the lines `own` along `axis`, with their cells in `cross`.

    `kind` and `value` go by the code of a text. `shape` is that of the whole grid.
    """

    grid: Grid
    kind: NDArray[np.uint8]
    value: NDArray[np.float64]
    shape: tuple[int, int]
    axis: int
    own: NDArray[np.intp]
    cross: NDArray[np.intp]
    _tallies: dict[int, NDArray[np.int64]] = field(default_factory=dict)

    def __len__(self) -> int:
        return self.own.size

    @property
    def length(self) -> int:
        """The number of cells in each line."""
        return self.cross.size

    @property
    def crosswise(self) -> Lines:
        return replace(self, axis=1 - self.axis, own=self.cross, cross=self.own)

    def only(self, kept: Any) -> Lines:
        return replace(self, own=self.own[kept])

    def across(self, kept: Any) -> Lines:
        """The same lines, with only some of their cells."""
        return replace(self, cross=self.cross[kept])

    def codes(self, line: int) -> NDArray[np.int32]:
        index, own = self._index(self.axis), self.own[line].astype(self.grid.rows.dtype)
        places = index == own if self.axis else slice(*index.searchsorted([own, own + 1]))
        whole = np.zeros(self.shape[1 - self.axis], np.int32)
        whole[self._index(1 - self.axis)[places]] = self.grid.codes[places]
        return whole[self.cross]

    def cells(self, line: int) -> list[str]:
        return [self.grid.texts[code] for code in self.codes(line).tolist()]

    def kinds(self, line: int) -> NDArray[np.uint8]:
        return self.kind[self.codes(line)]

    def numbers(self, line: int) -> NDArray[np.float64]:
        return self.value[self.codes(line)]

    def count(self, *kinds: Kind) -> NDArray[np.int64]:
        """The cells of these kinds in each line."""
        if self.axis not in self._tallies:
            self._tallies[self.axis] = self._tally(slice(None))
        tally = self._tallies[self.axis] - self._tally(self._left_out())
        tally[:, self.kind[0]] += self.length - tally.sum(axis=1)
        return np.asarray(tally[self.own][:, [kind.value for kind in kinds]].sum(axis=1))

    def total(self, weight: NDArray[Any], scale: NDArray[Any] | None = None) -> NDArray[np.float64]:
        """Each line's sum of `weight`, by code, times `scale`, by place, without the fill."""
        if not weight[1:].any():
            return np.zeros(len(self))
        spread = np.zeros(self.shape[1 - self.axis])
        spread[self.cross] = 1 if scale is None else scale
        terms = spread[self._index(1 - self.axis)] * weight[self.grid.codes]
        totals = np.bincount(self._index(self.axis), terms, self.shape[self.axis])
        return np.asarray(totals[self.own], np.float64)

    def entries(self, wanted: NDArray[np.bool_]) -> tuple[NDArray[Any], ...]:
        """The line, place and code of each cell whose code is wanted, without the fill."""
        if not wanted[1:].any():
            return (np.zeros(0, np.int32),) * 3
        kept, found = wanted[self.grid.codes], []
        for axis, chosen in ((self.axis, self.own), (1 - self.axis, self.cross)):
            place = np.full(self.shape[axis], -1, np.int32)
            place[chosen] = np.arange(chosen.size)
            found.append(place[self._index(axis)])
            kept &= found[-1] >= 0
        return found[0][kept], found[1][kept], self.grid.codes[kept]

    def dense(self) -> NDArray[np.int32]:
        """The codes of all the cells, with a row for each line."""
        codes = np.zeros((len(self), self.length), np.int32)
        is_own = np.bincount(self.own, minlength=self.shape[self.axis]) > 0
        held = np.flatnonzero(is_own[self._index(self.axis)])
        rows, columns, texts = (part[held] for part in self.grid[:3])
        grid = self.grid._replace(rows=rows, columns=columns, codes=texts)
        lines, places, found = replace(self, grid=grid).entries(np.ones(len(self.kind), bool))
        codes[lines, places] = found
        return codes

    def listing(self, absent: frozenset[str]) -> Lines:
        """The same cells, where any text but a few is a presence."""
        is_listed = np.array([text not in absent for text in self.grid.texts])
        kind = np.where(is_listed, Kind.MARK, Kind.BLANK).astype(np.uint8)
        return replace(self, kind=kind, value=is_listed.astype(float), _tallies={})

    def _index(self, axis: int) -> NDArray[Any]:
        return self.grid.columns if axis else self.grid.rows

    def _left_out(self) -> NDArray[np.intp]:
        """Where the cells that are not in view stand in the grid."""
        is_out = np.bincount(self.cross, minlength=self.shape[1 - self.axis]) == 0
        return np.flatnonzero(is_out[self._index(1 - self.axis)] if is_out.any() else ())

    def _tally(self, places: Any) -> NDArray[np.int64]:
        keys = self._index(self.axis)[places] * len(Kind) + self.kind[self.grid.codes[places]]
        return np.bincount(keys, minlength=self.shape[self.axis] * len(Kind)).reshape(-1, len(Kind))


def columns_of(grid: Grid, width: int) -> Lines:
    shape = (grid.lines.size, width)
    lines = Lines(grid, *meanings(grid.texts), shape, 1, np.arange(width), np.arange(shape[0]))
    for code, kind in _letters(lines, grid.texts).items():
        lines.kind[code], lines.value[code] = kind, kind == Kind.YES
    return replace(lines, _tallies={})


def _letters(columns: Lines, texts: Sequence[str]) -> dict[int, Kind]:
    """The meaning of letters such as P and A, where they are what most columns hold."""
    kind = columns.kind
    is_letter = np.array([len(t) <= 2 and t.isalpha() for t in texts], bool) & (kind == Kind.TEXT)
    if not is_letter.any():
        return {}
    is_other = ~is_letter & (kind >= Kind.NUMBER) & (kind != Kind.MARK)
    lettered = np.flatnonzero((columns.total(is_letter) > 0) & (columns.total(is_other) == 0))
    if lettered.size <= np.count_nonzero(columns.count(Kind.NUMBER)[1:]):
        return {}
    # Columns of labels may be letters too, so the scheme is that of the last columns.
    used = np.unique(columns.only(lettered[lettered.size // 3 :]).entries(is_letter)[2])
    scheme = letter_codes(texts[code] for code in used.tolist())
    letters = {code: texts[code].lower() for code in np.flatnonzero(is_letter).tolist()}
    return {code: scheme[letter] for code, letter in letters.items() if letter in scheme}
