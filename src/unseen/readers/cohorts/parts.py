"""One large bgzip file in parts, whose lines are counted on several cores."""

from __future__ import annotations

import io
import itertools
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from unseen.errors import DataError
from unseen.readers.cohorts.shards import processes
from unseen.readers.sources import limits
from unseen.readers.sources.job import Progress
from unseen.readers.sources.stream import BGZF_END, Stream, damage, decoder

# Starting a process takes about as long as reading this much.
LEAST_BYTES = 2**24
_BLOCK_BYTES = 2**22
_BGZF_START = re.compile(rb"\x1f\x8b\x08\x04.{6}\x06\x00BC\x02\x00", re.DOTALL)

T = TypeVar("T")


class _Part(NamedTuple, Generic[T]):
    """What was counted, and the pieces of lines before and after it."""

    counted: T
    before: bytes
    after: bytes


def count(
    path: Path,
    n_skipped: int,
    start: Callable[[bool], T],
    add: Callable[[T, Any], object],
    workers: int | None,
    progress: Progress | None,
) -> list[T] | None:
    """Each part's count of its lines, below the file's first `n_skipped`.

    `start(is_first)` begins a count, and `add` gives it whole lines. The result is None for a small
    file, and at any fault, which reading in order will place.
    """
    size = path.stat().st_size
    if (n_parts := min(workers or os.cpu_count() or 1, size // LEAST_BYTES)) < 2:
        return None
    cuts = [0]
    with path.open("rb") as file:
        for k in range(1, n_parts):
            # This process starts at once, and the others only after their imports.
            at = file.seek(LEAST_BYTES // 2 + k * (size - LEAST_BYTES // 2) // n_parts)
            cuts += [at + match.start() for match in _BGZF_START.finditer(file.read(2**17))][:1]
    cuts = sorted({*cuts, size})
    try:
        with processes(len(cuts) - 2, n_parts) as (pool, _):
            later = [
                pool.submit(_count, path, *span, 1, start(False), add, None)
                for span in itertools.pairwise(cuts[1:])
            ]
            parts = [_count(path, 0, cuts[1], n_skipped, start(True), add, progress)]
            parts += [future.result() for future in later]
        for part, following in zip(
            parts, [*(part.before for part in parts[1:]), b"\n"], strict=True
        ):
            add(part.counted, part.after + following)
    except (DataError, OSError, RuntimeError):
        return None
    return [part.counted for part in parts]


class _Slice(io.RawIOBase):
    """Some of a file, with the marker that ends a bgzip file unless it has the file's own end."""

    def __init__(self, file: Any, size: int, is_last: bool) -> None:
        self._file, self._left, self._end = file, size, b"" if is_last else BGZF_END

    def read(self, size: int = -1) -> bytes:
        data: bytes = self._file.read(min(size, self._left))
        self._left -= len(data)
        if not data:
            data, self._end = self._end, b""
        return data


def _count(
    path: Path,
    start: int,
    end: int,
    n_skipped: int,
    counted: T,
    add: Callable[[T, Any], object],
    progress: Progress | None,
) -> _Part[T]:
    with path.open("rb") as file:
        file.seek(start)
        piece = _Slice(file, end - start, end == path.stat().st_size)
        text = decoder("gzip", Stream(piece, progress=progress, size=end - start))
        before, buffer, held = b"", bytearray(_BLOCK_BYTES), 0
        # One buffer serves every block, and `add` leaves the piece of a line at its end.
        while size := _fill(text, buffer, held):
            held += size
            lines = buffer if held == len(buffer) else buffer[:held]
            while n_skipped and (cut := lines.find(b"\n") + 1):
                before, lines, n_skipped = bytes(lines[:cut]), lines[cut:], n_skipped - 1
            if last := lines.rfind(b"\n") + 1:
                add(counted, lines)
            held = len(lines) - last
            limits.check("bytes in one line", held, limits.LINE_BYTES)
            buffer[:held] = lines[last:]
            if 2 * held > len(buffer):
                buffer = buffer + bytes(len(buffer))
    if n_skipped:
        raise DataError("a part has no whole line")
    return _Part(counted, before, bytes(buffer[:held]))


def _fill(text: Any, buffer: bytearray, start: int) -> int:
    with damage("the bgzip file is damaged"), memoryview(buffer) as view:
        # A GzipFile's own `readinto` makes a copy, which the reader beneath it does not.
        return int(getattr(text, "_buffer", text).readinto(view[start:]))
