"""Parquet, as rows of text like any other."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from unseen.errors import DataError
from unseen.readers.sources import limits, rows
from unseen.readers.sources.blocks import Parsed
from unseen.readers.sources.grid import Row
from unseen.readers.sources.stream import damage

_DAMAGED = "the Parquet file is cut short or damaged"


class Parquet(rows.Columnar):
    def __init__(self, path: Path) -> None:
        with damage(_DAMAGED):
            self._file = pq.ParquetFile(path)
            schema = self._file.schema_arrow
            index = (schema.pandas_metadata or {}).get("index_columns", [])
        # pandas writes the labels of the rows last.
        self._names = sorted(schema.names, key=lambda name: name not in index)
        if not self._names or len(set(self._names)) < len(self._names):
            raise DataError("the Parquet file needs columns, each with a name of its own")
        limits.check("rows", self._file.metadata.num_rows, limits.PRESENCES)
        header = ["" if name.startswith("__index_level_") else name for name in self._names]
        super().__init__(self._rows(), header)
        self.is_large = self._file.metadata.num_rows > len(self.head)

    def _batches(self, names: Sequence[str], size: int) -> Iterator[list[Any]]:
        with damage(_DAMAGED):
            for batch in self._file.iter_batches(size, columns=names):
                yield [as_text(batch[name]) for name in names]

    def _rows(self) -> Iterator[Row]:
        numbers = itertools.count(1)
        for batch in self._batches(self._names, max(rows.HEAD_CELLS // len(self._names), 100)):
            columns = [column.to_pylist() for column in batch]
            yield from (Row(next(numbers), list(cells)) for cells in zip(*columns, strict=True))

    def columns(self, indices: Sequence[int]) -> Iterator[Parsed[list[Any]]]:
        start, done = 0, self.head[-1].line
        for batch in self._batches([self._names[j] for j in indices], 2**23 // len(indices) + 1):
            first, start = start, start + len(batch[0])
            if start > done:
                parts = [column[max(done - first, 0) :].dictionary_encode() for column in batch]
                yield Parsed(parts, np.arange(max(first, done), start) + 1)


def as_text(column: Any) -> Any:
    """A null is blank among words, and a missing value among numbers."""
    if pa.types.is_nested(column.type):
        return pa.array([str(cell) for cell in column.to_pylist()], pa.string())
    if pa.types.is_binary(column.type) or pa.types.is_large_binary(column.type):
        # Such as a geometry. Old writers stored text so, too.
        cells = (cell or b"" for cell in column.to_pylist())
        return pa.array([cell.decode(errors="backslashreplace") for cell in cells], pa.string())
    is_numeric = pa.types.is_primitive(column.type)
    text = column.cast(pa.string())
    return pc.fill_null(text, "NA" if is_numeric else "") if column.null_count else text
