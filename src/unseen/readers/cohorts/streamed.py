"""Tables with a row for each feature, counted as they stream past."""

from __future__ import annotations

import functools
import itertools
import re
from collections import deque
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from unseen.data import Data
from unseen.errors import DataError
from unseen.readers.cohorts.tally import Tally
from unseen.readers.sources import limits
from unseen.readers.sources.cells import clean, is_name
from unseen.readers.sources.grid import Grid, grid_of, stacked
from unseen.readers.sources.job import Job, fold
from unseen.readers.sources.rows import Delimited
from unseen.readers.tables import wide, wide_layout
from unseen.readers.tables.assemble import assemble
from unseen.readers.tables.layout import Layout, aside_note
from unseen.readers.tables.lines import columns_of
from unseen.readers.tables.table import Table


def listed(table: Table, layout: Layout, job: Job) -> Data:
    """A table of gene names, such as Roary's, in which any text is a presence."""
    aside = {j: why for j, why in layout.aside_columns.items() if j not in layout.label_columns}
    is_unit = [j not in aside and j not in layout.label_columns for j in range(len(table.header))]
    job.notes += aside_note("column", [table.header[j] for j in aside if table.header[j]])
    tally, done = Tally(list(itertools.compress(table.header, is_unit)), job), 0
    for rows in filter(None, table.chunks()):
        cells = (itertools.compress(row.cells, is_unit) for row in rows)
        texts = map(str.strip, itertools.chain.from_iterable(cells))
        absent = np.fromiter(map((layout.absent or frozenset()).__contains__, texts), bool)
        names = [
            " ".join(clean(row.cells[j]) for j in layout.label_columns) or str(done + i)
            for i, row in enumerate(rows, 1)
        ]
        tally.add(~absent.reshape(len(rows), -1), names.__getitem__)
        done += len(rows)
    return tally.result(layout)


class _Bits(NamedTuple):
    labels: list[str]
    present: NDArray[np.bool_]
    sums: NDArray[Any]


def binary(table: Table, given: Layout, job: Job) -> Data:
    """A large table of 0 and 1, such as an Rtab, by the rules of any wide table.

    Only rows that have other cells, have no name, or stand near an end can be set aside.
    If the matrix is too large to keep, all other rows are counted and let go.
    """
    assert isinstance(table.source, Delimited)
    width, dropped = len(table.header), set(map(fold, job.options.drop))
    parse = functools.partial(
        _bits, delimiter=table.source.dialect.delimiter, n_units=width - 1, dropped=dropped
    )
    tally = Tally(table.header[1:], job, keeps_matrix=False)
    kept: list[Any] = []
    recent: deque[int] = deque()
    n_folded, n_presences, n_rows = 0, 0, 0
    is_over = False
    for part in table.chunks(parse):
        if isinstance(part, list):
            kept.append(grid_of(part, "0"))
            n_presences, n_rows = n_presences + kept[-1].codes.size - len(part), n_rows + len(part)
            continue
        recent.append(len(kept))
        kept.append(part)
        if not is_over:
            n_presences += int(part[0].sums.sum())
            n_rows += int(part[0].present.any(axis=1).sum())
            is_over = n_presences > limits.KEPT_PRESENCES or n_rows > limits.KEPT_FEATURES
        while is_over and len(recent) > 1 and not job.options.keep_matrix:
            bits, lines = kept[index := recent.popleft()]
            # A few rows stay, to keep the odd rows above them as far from the end as they are.
            few = 5 * isinstance(kept[index - 1], Grid)
            kept[index] = (
                (_Bits(bits.labels[:few], bits.present[:few].copy(), bits.sums), lines[:few])
                if few
                else None
            )
            tally.add(bits.present[few:], bits.labels[few:].__getitem__)
            n_folded += len(bits.labels[few:])
    grids = (part if isinstance(part, Grid) else _grid(*part) for part in kept if part is not None)
    cells = columns_of(stacked(grids, "0"), width)
    layout = wide_layout.detect(cells, given, table, job)
    found = wide.apply(layout, cells, table.place, job)
    if not n_folded:
        return assemble(found, layout, job)
    if layout.units_in != "columns" or list(found.units) != tally.units:
        raise DataError("not all of its columns are units. Pass --keep-matrix to read it whole")
    present = np.zeros((len(found.features), width - 1), bool)
    present[found.columns, tally.places[found.rows]] = True
    tally.add(present, found.features.__getitem__)
    return tally.result(layout, found.features)


def _bits(
    text: bytes, ends: NDArray[np.intp], *, delimiter: str, n_units: int, dropped: set[str]
) -> _Bits | None:
    """A block of nothing but names, 0 and 1."""
    size, stops = 2 * n_units, ends.tolist()
    starts = [0, *(end + 1 for end in stops[:-1])]
    names = b"\n".join([text[a : max(b - size, a)] for a, b in zip(starts, stops, strict=True)])
    labels = names.decode(errors="replace").split("\n")
    if re.search(rb"[^\w\n.~-]", names):
        labels = list(map(clean, labels))
    if (
        delimiter.encode() in names
        or len(labels) > len(stops)
        or '"' in "".join(labels)
        or not all(map(is_name, labels))
    ):
        return None
    # Each cell, with the delimiter before it, is one 16-bit word.
    cells = sliding_window_view(np.frombuffer(text, np.uint8), size)[ends - size].view("<u2")
    zero, one = np.frombuffer(f"{delimiter}0{delimiter}1".encode(), "<u2")
    present = cells == one
    sums = present.view(np.uint8).sum(axis=0, dtype=np.min_scalar_type(len(stops)))
    is_plain = int(sums.sum()) + np.count_nonzero(cells == zero) == cells.size
    is_kept = not dropped or dropped.isdisjoint(map(fold, labels))
    return _Bits(labels, present, sums) if is_plain and is_kept else None


def _grid(bits: _Bits, lines: NDArray[Any]) -> Grid:
    rows, columns = np.nonzero(np.pad(bits.present, ((0, 0), (1, 0)), constant_values=True))
    return Grid(rows, columns, np.where(columns > 0, 0, rows + 1), ["1", *bits.labels], lines)
