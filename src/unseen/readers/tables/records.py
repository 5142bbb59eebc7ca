"""Columns of records, in memory that follows the distinct records and not their repeats."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unseen.readers.sources.cells import Kind, kind_of
from unseen.readers.sources.grid import Column, column_of

# Repeats are merged once this many records are held, and again whenever those have doubled.
HELD_RECORDS = 2**21
_NO_UNIT = {"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "<NA>", "\\N"}


class Records(NamedTuple):
    """Record `i` is first on `lines[i]`, and stands `times[i]` times if repeats were merged."""

    columns: Mapping[int, Column]
    lines: NDArray[Any]
    times: NDArray[Any] | None = None

    def count(self, flagged: NDArray[np.bool_] | None = None) -> int:
        if self.times is not None:
            return int(self.times.sum(where=True if flagged is None else flagged))
        return self.lines.size if flagged is None else int(np.count_nonzero(flagged))

    def joined(self, indices: Sequence[int], separator: str = " ") -> Column:
        return combine([self.columns[j] for j in indices], separator)


def gathered(
    parts: Iterable[Any], indices: Sequence[int], counts: Sequence[int], *, is_large: bool
) -> Records:
    """From lists of rows, and pairs of coded Arrow columns and their lines."""
    if not is_large:
        rows = [row for part in parts for row in part]
        columns = {j: column_of(row.cells[j] for row in rows) for j in indices}
        return Records(columns, np.array([row.line for row in rows], int))
    from unseen.readers.sources import arrow

    books = [arrow.coded([]) for _ in indices]
    waiting: list[list[Any]] = []
    # The codes of each column, and last the lines.
    held: list[list[NDArray[Any]]] = [[] for _ in range(len(indices) + 1)]
    times, n_waiting, n_held, most = None, 0, 0, HELD_RECORDS

    def code_waiting() -> None:
        for k, chunks in enumerate(zip(books.copy(), *waiting, strict=True)):
            codes, books[k] = arrow.unified(chunks)
            held[k].append(codes)
        waiting.clear()
        arrow.release()

    def whole() -> list[NDArray[Any]]:
        code_waiting()
        for arrays in held:
            arrays[:] = [np.concatenate(arrays)]
        return [arrays[0] for arrays in held]

    for part in parts:
        if isinstance(part, list):
            texts = ([row.cells[j] for row in part] for j in indices)
            part = [arrow.coded(cells) for cells in texts], np.array([row.line for row in part])
        waiting.append(part[0])
        held[-1].append(part[1].astype(np.uint32))
        n_waiting, n_held = n_waiting + part[1].size, n_held + part[1].size
        if n_waiting * len(indices) > 2 * HELD_RECORDS:
            code_waiting()
            n_waiting = 0
        if n_held > most:
            *codes, lines = whole()
            for k in (k for k, j in enumerate(indices) if j in counts):
                codes[k] = _as_one(books[k].dictionary.to_pylist()).astype(codes[k].dtype)[codes[k]]
            if merged := _merged(codes, times):
                first, times = merged
                held, n_held = [[array[first]] for array in (*codes, lines)], first.size
            most = max(n_held * (3 if merged else 16) // 2, HELD_RECORDS)
    *codes, lines = whole()
    texts = (book.dictionary.to_pylist() for book in books)
    columns = {j: Column(c, t).renamed(t) for j, c, t in zip(indices, codes, texts, strict=True)}
    return Records(columns, lines, None if times is None else _padded(times, lines.size))


def _as_one(texts: Sequence[str]) -> NDArray[np.intp]:
    """A code for each text, which is the same for all numbers above zero."""
    is_number = np.array([kind_of(text) == Kind.NUMBER for text in texts], bool)
    return np.where(is_number, is_number.argmax(), np.arange(is_number.size))


def _padded(times: NDArray[Any] | None, size: int) -> NDArray[np.uint32]:
    known = np.zeros(0, np.uint32) if times is None else times
    return np.pad(known, (0, size - known.size), constant_values=1)


def _merged(
    codes: Sequence[NDArray[Any]], times: NDArray[Any] | None
) -> tuple[NDArray[np.intp], NDArray[np.uint32]] | None:
    """Where each distinct record is first, and how often it stands; None if few are repeats."""
    size = codes[0].size
    # The records of a few labels show quickly whether it is worth it.
    few = np.flatnonzero(codes[0] % 16 == 0)
    if 1000 < few.size < size // 4 and not _merged([column[few] for column in codes], None):
        return None
    keys, bound = np.zeros(size, np.int64), 1
    for column in (*codes, np.arange(size, dtype=np.uint32)):
        radix = int(column.max()) + 1
        if bound * radix >= 2**63:
            distinct, keys = np.unique(keys, return_inverse=True)
            bound = distinct.size
        keys *= radix
        keys += column
        bound *= radix
    keys.sort()  # With each record's place in its key, no slower sort of indices is needed.
    places = (keys % size).astype(np.uint32)
    keys //= size
    is_first = np.append(True, keys[1:] != keys[:-1])
    del keys
    if 5 * np.count_nonzero(is_first) > 4 * size:
        return None
    totals = np.zeros(size, np.uint32)
    totals[places[is_first]] = np.add.reduceat(
        _padded(times, size)[places], np.flatnonzero(is_first)
    )
    return (first := np.flatnonzero(totals)), totals[first]


def combine(columns: Sequence[Column], separator: str = " ") -> Column:
    """One column whose cells join those of several."""
    result, *others = columns
    for other in others:
        width = len(other.texts)
        pairs, codes = np.unique(result.codes * np.int64(width) + other.codes, return_inverse=True)
        parts = [(result.texts[p // width], other.texts[p % width]) for p in pairs.tolist()]
        texts = [separator.join(p) if set(p) - _NO_UNIT else "" for p in parts]
        result = Column(codes.astype(np.int32), [text.strip() for text in texts])
    return result


def is_unit(column: Column) -> NDArray[np.bool_]:
    return np.array([text not in _NO_UNIT for text in column.texts], bool)


def per_group(group: Column, other: Column, *, where_filled: bool = False) -> Column | None:
    """The cell of `other` in each group, or None if it varies within a group."""
    groups, cells = group.codes, other.codes
    codes = np.zeros(len(group.texts), np.int32)
    if where_filled:
        blank = other.texts.index("") if "" in other.texts else -1
        codes += max(blank, 0)
        if not (kept := (cells != blank) & is_unit(group)[groups]).all():
            groups, cells = groups[kept], cells[kept]
    for part in (slice(10_000), slice(None)):  # A column that varies shows it early.
        codes[groups[part]] = cells[part]
        if not np.array_equal(codes[groups[part]], cells[part]):
            return None
    return Column(codes, other.texts)
