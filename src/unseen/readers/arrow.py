"""Columns of large text tables, parsed by pyarrow on all cores."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

from unseen.readers.cells import clean
from unseen.readers.rows import Delimited, Row
from unseen.readers.table import Column, RowTable, column_of

_BLOCK_BYTES = 2**24
_MOST_THREADS = 8
_CODED = pa.dictionary(pa.int32(), pa.string())


def read_columns(table: RowTable, source: Delimited, indices: Sequence[int]) -> list[Column]:
    pieces = [_from_rows(table.regular(table.head), indices), *_pieces(table, source, indices)]
    coded = deque(pa.chunked_array(parts, _CODED) for parts in zip(*pieces, strict=True))
    del pieces
    columns = []
    while coded:
        columns.append(as_column(coded.popleft()))
        pa.default_memory_pool().release_unused()  # NumPy cannot reuse what Arrow's pool keeps.
    return columns


def as_column(coded: Any) -> Column:
    """The `Column` of a chunked array of dictionary-coded strings without nulls."""
    chunks = coded.unify_dictionaries().chunks
    raw = chunks[0].dictionary.to_pylist() if chunks else []
    # Array.to_numpy would import pandas.
    parts = [np.from_dlpack(chunk.indices) for chunk in chunks if len(chunk)]
    codes: Any = np.concatenate(parts) if parts else np.zeros(0, np.int32)
    if list(map(clean, raw)) == raw:
        return Column(codes, raw)
    cleaned = column_of(raw)
    return Column(cleaned.codes[codes], cleaned.texts)


def strings(texts: Sequence[str]) -> Any:
    """As `pa.array`, which would import pandas."""
    encoded = [text.encode() for text in texts]
    offsets = np.fromiter(itertools.accumulate(map(len, encoded), initial=0), np.int32)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(texts), buffers)


def _pieces(table: RowTable, source: Delimited, indices: Sequence[int]) -> Iterator[list[Any]]:
    """The columns of each block, in order. A block that is at all irregular is read row by row."""
    threads = min(pa.cpu_count(), _MOST_THREADS)
    running: deque[tuple[bytes, Future[list[Any] | None]]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        while True:
            while len(running) <= threads and (block := source.text.block(_BLOCK_BYTES)):
                running.append((block, pool.submit(_parse, block, table, source, indices)))
            if not running:
                return
            block, future = running.popleft()
            if piece := future.result():
                source.lines_done += len(piece[0])
                yield piece
                continue
            while running:  # A quoted cell may run on into the next block.
                source.text.put_back(running.pop()[0])
            yield _from_rows(table.regular(source.split(block)), indices)


def _parse(
    block: bytes, table: RowTable, source: Delimited, indices: Sequence[int]
) -> list[Any] | None:
    if source.delimiter == " " and b"  " in block:
        return None
    if b"#" in block and (block.startswith(b"#") or b"\n#" in block):
        return None
    names = [str(j) for j in range(len(table.header))]
    wanted = [names[j] for j in indices]
    try:
        parsed = csv.read_csv(
            pa.py_buffer(block),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
            csv.ParseOptions(
                delimiter=source.delimiter,
                quote_char=source.quoted and '"',
                ignore_empty_lines=False,
            ),
            csv.ConvertOptions(
                check_utf8=False, include_columns=wanted, column_types=dict.fromkeys(wanted, _CODED)
            ),
        )
    except pa.ArrowInvalid:
        return None
    if b'"' in block and source.quoted:
        last_line = block[block.rfind(b"\n", 0, -1) + 1 :]
        n_lines = np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n"))
        if parsed.num_rows != n_lines or last_line.count(b'"') % 2:
            return None
    piece = [column.chunk(0) for column in parsed.columns]
    repeats_header = table.has_header and all(
        table.header[j].encode() in column.dictionary.buffers()[2].to_pybytes()
        for j, column in zip(indices, piece, strict=True)
    )
    if repeats_header and table.header[indices[0]] in piece[0].dictionary.to_pylist():
        return None
    return piece


def _from_rows(rows: Iterable[Row], indices: Sequence[int]) -> list[Any]:
    picked = [[cells[j] for j in indices] for _, cells in rows]
    return [strings([row[k] for row in picked]).dictionary_encode() for k in range(len(indices))]
