"""Parquet, as a table of text like any other."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from unseen.errors import DataError
from unseen.readers import limits
from unseen.readers.arrow import as_column
from unseen.readers.rows import Row
from unseen.readers.source import damage
from unseen.readers.table import Codebook, Column, Grid, Table

_DAMAGED = "the Parquet file is cut short or damaged"
_WHOLE_CELLS = 1_000_000


class ParquetTable(Table):
    def __init__(self, file: IO[bytes]) -> None:
        with damage(_DAMAGED):
            self._file = pq.ParquetFile(file)
            schema = self._file.schema_arrow
            index = (schema.pandas_metadata or {}).get("index_columns", [])
        # pandas writes the labels of the rows last.
        self._names = sorted(schema.names, key=lambda name: name not in index)
        self._n_rows = self._file.metadata.num_rows
        if not self._names or len(set(self._names)) < len(self._names):
            raise DataError("the Parquet file needs columns, each with a name of its own")
        limits.check("rows", self._n_rows, limits.PRESENCES)
        self.is_whole = self._n_rows * len(self._names) <= _WHOLE_CELLS
        super().__init__(["" if n.startswith("__index_level_") else n for n in self._names])

    def first_rows(self, count: int) -> Iterable[Row]:
        return itertools.islice(self._rows(count), count)

    def rows(self) -> Iterator[Row]:
        return self._rows(max(_WHOLE_CELLS // len(self._names), 100))

    def _rows(self, batch_size: int) -> Iterator[Row]:
        batches = self._file.iter_batches(batch_size)
        numbers = itertools.count(1)
        while True:
            with damage(_DAMAGED):
                if (batch := next(batches, None)) is None:
                    return
                columns = [_text(batch[name]).to_pylist() for name in self._names]
            yield from (Row(next(numbers), list(cells)) for cells in zip(*columns, strict=True))

    def columns(self, indices: Sequence[int]) -> list[Column]:
        names = [self._names[j] for j in indices]
        with damage(_DAMAGED):
            table = self._file.read(names)
            return [as_column(_text(table[name]).dictionary_encode()) for name in names]

    def grid(self) -> Grid:
        limits.check("cells in one table", self._n_rows * len(self._names), limits.TABLE_CELLS)
        book = Codebook()
        columns = self.columns(range(len(self._names)))
        codes = np.stack([book.encode(column.texts)[column.codes] for column in columns])
        return Grid(codes.T, book.texts, np.arange(1, codes.shape[1] + 1))


def _text(column: Any) -> Any:
    """A null is blank among words, and a missing value among numbers."""
    if pa.types.is_nested(column.type):
        texts = [str(cell) for cell in column.to_pylist()]
        kind = pa.chunked_array if isinstance(column, pa.ChunkedArray) else pa.concat_arrays
        return kind([pa.array(texts, pa.string())])
    is_numeric = pa.types.is_primitive(column.type)
    text = column.cast(pa.string())
    return pc.fill_null(text, "NA" if is_numeric else "") if column.null_count else text
