"""The parsers of plain blocks that need pyarrow."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray
from pyarrow import csv

from unseen.readers.sources.dialect import Dialect
from unseen.readers.sources.grid import Grid

_CODED = pa.dictionary(pa.int32(), pa.string())


def strings(data: bytes, offsets: ArrayLike) -> Any:
    """The texts between the offsets. `pa.array` would import pandas."""
    buffers = [None, pa.py_buffer(ends := np.asarray(offsets, np.int32)), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.string(), ends.size - 1, buffers)


def coded(texts: Sequence[str]) -> Any:
    parts = [text.encode() for text in texts]
    return strings(b"".join(parts), np.cumsum([0, *map(len, parts)])).dictionary_encode()


def unified(chunks: Sequence[Any]) -> tuple[NDArray[Any], Any]:
    """The codes of dictionary-coded chunks, and an empty chunk with their one dictionary."""
    chunks = pa.chunked_array(chunks, _CODED).unify_dictionaries().chunks
    # Array.to_numpy would import pandas.
    parts = [np.from_dlpack(chunk.indices) for chunk in chunks if len(chunk)]
    kind = np.min_scalar_type(-len(chunks[0].dictionary) - 1)
    codes = np.concatenate([np.zeros(0, kind), *parts], dtype=kind, casting="unsafe")
    nothing = pa.nulls(0, pa.int32())
    return codes, pa.DictionaryArray.from_arrays(nothing, chunks[0].dictionary)


def release() -> None:
    pa.default_memory_pool().release_unused()  # NumPy cannot reuse what Arrow's pool keeps.


def columns(
    text: bytes, ends: NDArray[np.intp], *, dialect: Dialect, width: int, indices: Sequence[int]
) -> list[Any] | None:
    """Some columns of a block, dictionary-coded. In one block, cells may have line breaks."""
    names = [str(j) for j in range(width)]
    wanted = [names[j] for j in indices]
    try:
        table = csv.read_csv(
            pa.py_buffer(text),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(text) + 1),
            csv.ParseOptions(
                delimiter=dialect.delimiter,
                quote_char=dialect.quote or False,
            ),
            csv.ConvertOptions(
                check_utf8=False,
                include_columns=wanted,
                column_types=dict.fromkeys(wanted, pa.string()),
            ),
        )
    except pa.ArrowInvalid:
        return None
    if table.num_rows != ends.size:
        return None
    # This is quicker than coding while parsing.
    return [column.chunk(0).dictionary_encode() for column in table.columns]


def sparse(
    text: bytes, ends: NDArray[np.intp], *, dialect: Dialect, width: int, fill: str
) -> Grid | None:
    """The cells of a block that do not hold `fill`. The others cost a comparison of their bytes."""
    data, size = np.frombuffer(text, np.uint8), len(fill) + 1
    is_end = data == ord(dialect.delimiter)
    is_end[ends] = True
    is_start = np.roll(is_end, 1)
    is_fill = is_start[: data.size - size + 1] & is_end[size - 1 :]
    for k, byte in enumerate(fill.encode()):
        is_fill &= data[k : k + is_fill.size] == byte
    is_start[: is_fill.size] ^= is_fill
    is_end[size - 1 :] ^= is_fill
    starts, stops = np.flatnonzero(is_start), np.flatnonzero(is_end) + 1
    # Before a cell stand the bytes of the other such cells, and `size` for each fill.
    offsets = np.append(0, np.cumsum(stops - starts))
    places = np.arange(starts.size) + (starts - offsets[:-1]) // size
    passed = np.searchsorted(starts, ends, "right")
    if not np.array_equal(
        passed + (ends + 1 - offsets[passed]) // size, width * np.arange(1, ends.size + 1)
    ):
        return None
    picked = data[np.repeat(starts - offsets[:-1], stops - starts) + np.arange(offsets[-1])]
    cells = strings(picked.tobytes(), offsets).dictionary_encode()
    texts = [cell[:-1] for cell in cells.dictionary.to_pylist()]
    if (quote := dialect.quote) and quote.encode() in text:
        texts = [t[1:-1] if t.count(quote) == 2 and t[0] == t[-1] == quote else t for t in texts]
        if quote in "".join(texts):
            return None
    codes = np.from_dlpack(cells.indices) if starts.size else starts
    return Grid(places // width, places % width, codes, texts, ends)
