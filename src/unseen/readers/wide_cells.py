"""The cells of a wide table, seen as lines: its columns or, transposed, its rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unseen.readers.cells import Kind, is_present, letter_codes, meanings
from unseen.readers.table import Grid

_BLOCK_CELLS = 2**22


@dataclass(frozen=True)
class Lines:
    """`codes[i]` and `kinds[i]` are the cells of line `i`; `texts` and `values` go by code."""

    codes: NDArray[np.int32]
    kinds: NDArray[np.uint8]
    texts: Sequence[str]
    values: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def length(self) -> int:
        """The number of cells in each line."""
        return int(self.codes.shape[1])

    @property
    def crosswise(self) -> Lines:
        return replace(self, codes=self.codes.T, kinds=self.kinds.T)

    def only(self, kept: NDArray[np.bool_]) -> Lines:
        where = np.flatnonzero(kept)
        # A slice shares the cells, and what is kept is nearly always in one piece.
        is_run = where.size and where[-1] - where[0] + 1 == where.size
        picks: Any = slice(where[0], where[-1] + 1) if is_run else where
        return replace(self, codes=self.codes[picks], kinds=self.kinds[picks])

    def across(self, kept: NDArray[np.bool_]) -> Lines:
        """The same lines, with only some of their cells."""
        return self.crosswise.only(kept).crosswise

    def cells(self, line: int) -> list[str]:
        return [self.texts[code] for code in self.codes[line].tolist()]

    def numbers(self, line: int) -> NDArray[np.float64]:
        return np.asarray(self.values[self.codes[line]])

    def count(self, *kinds: Kind) -> NDArray[np.int64]:
        """The cells of these kinds in each line."""
        total = np.zeros(len(self), np.int64)
        for kind in self._kinds_used.intersection(kinds):
            total += np.count_nonzero(self.kinds == kind, axis=1)
        return total

    def having(self, wanted: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The lines with a cell whose code is wanted."""
        found = [wanted[block].any(axis=1) for block in self._blocks()]
        return np.concatenate(found) if found else np.zeros(0, bool)

    def largest(self) -> float:
        return float(
            max((self.values[block].max(initial=0) for block in self._blocks()), default=0)
        )

    def sums(self) -> NDArray[np.float64]:
        """The sum of all the lines."""
        blocks = (self.values[block].sum(axis=0) for block in self._blocks())
        return np.asarray(sum(blocks, np.zeros(self.length)))

    @cached_property
    def present(self) -> NDArray[np.bool_]:
        return is_present(self.kinds)

    @cached_property
    def _kinds_used(self) -> set[int]:
        low, high = self.kinds.min(initial=Kind.TEXT), self.kinds.max(initial=0)
        return set(range(int(low), int(high) + 1))

    def _blocks(self) -> list[NDArray[np.int32]]:
        step = max(_BLOCK_CELLS // max(self.length, 1), 1)
        return [self.codes[start : start + step] for start in range(0, len(self), step)]


def columns_of(grid: Grid) -> Lines:
    kinds, values = meanings(grid.texts)
    for code, kind in _letters(grid, kinds).items():
        kinds[code], values[code] = kind, kind == Kind.YES
    return Lines(grid.codes, kinds[grid.codes], grid.texts, values).crosswise


def _letters(grid: Grid, kinds: NDArray[np.uint8]) -> dict[int, Kind]:
    """The meaning of letters such as P and A, where they are what most columns hold."""
    top = grid.codes[:1000]
    is_letter = np.array([len(t) <= 2 and t.isalpha() for t in grid.texts], bool)
    is_letter &= kinds == Kind.TEXT
    if not is_letter.any():
        return {}
    is_other = ~is_letter & (kinds >= Kind.NUMBER) & (kinds != Kind.MARK)
    lettered = is_letter[top].any(axis=0) & ~is_other[top].any(axis=0)
    numeric = (kinds[top] == Kind.NUMBER).any(axis=0)
    if lettered.sum() <= numeric[1:].sum():
        return {}
    # Columns of labels may be letters too, so the scheme is that of the last columns.
    where = np.flatnonzero(lettered)
    used = np.unique(top[:, where[where.size // 3 :]])
    scheme = letter_codes(grid.texts[code] for code in used[is_letter[used]].tolist())
    letters = {code: grid.texts[code].lower() for code in np.flatnonzero(is_letter).tolist()}
    return {code: scheme[letter] for code, letter in letters.items() if letter in scheme}
