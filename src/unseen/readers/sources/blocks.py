"""Large text tables, a block at a time on all cores.

A fast parser has no rules of its own. It gets only lines that the csv module would split in the
same way and that no rule of tables could touch. All others go to `Delimited.split`.
"""

from __future__ import annotations

import os
import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from unseen.readers.sources.dialect import Dialect
from unseen.readers.sources.grid import Row
from unseen.readers.sources.rows import Delimited
from unseen.readers.sources.text import line_spans

BLOCK_BYTES = 2**21
# A block that is not plain is halved down to this size, so that little of it is parsed slowly.
LEAST_BYTES = 2**14
_MOST_THREADS = 8
_LONG_LINE = 2000
_NEWLINE = ord("\n")
# What may pad a cell: spaces, quotes, delimiters, and the bytes of invisible characters.
_PADDING = b" \t\"'=,;|" + bytes(range(0x80, 0xC3)) + b"\xe2\xef"

T = TypeVar("T")
# From a block, and where each of its rows ends, to what it holds; None if it cannot tell.
Parser = Callable[[bytes, NDArray[np.intp]], T | None]


class Parsed(NamedTuple, Generic[T]):
    content: T
    lines: NDArray[Any]


class _Part(NamedTuple):
    text: bytes
    parsed: Parsed[Any] | None = None
    n_lines: int = 0


def chunks(
    source: Delimited,
    parse: Parser[T],
    header: Sequence[str],
    is_calm: Callable[[], bool],
    scale: int,
) -> Iterator[Parsed[T] | Iterator[Row]]:
    """The rest of the text in order: parsed, or as rows where it is odd or `is_calm` says no."""
    is_odd = _odd_lines(header, source.dialect)

    def halved(text: bytes) -> list[_Part]:
        data = np.frombuffer(text, np.uint8)
        if text.find(b"\n") < _LONG_LINE:
            breaks = np.flatnonzero(data == _NEWLINE)
        else:
            breaks = np.array([end for _, end in line_spans(text)])
        last = _last_lines(text, data, breaks, source.dialect)
        if last is not None and not is_odd(text, data, breaks[last]):
            content = parse(text, breaks[last])
            if content is not None:
                return [_Part(text, Parsed(content, np.append(1, last[:-1] + 2)), breaks.size)]
        if len(text) <= LEAST_BYTES or breaks.size < 2:
            return [_Part(text)]
        cut = breaks[(breaks.size - 1) // 2] + 1
        return [*halved(text[:cut]), *halved(text[cut:])]

    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    running: deque[Future[list[_Part]]] = deque()
    ready: deque[_Part] = deque()
    with ThreadPoolExecutor(threads) as pool:

        def following() -> _Part:
            while len(running) <= threads and (text := source.text.block(scale * BLOCK_BYTES)):
                running.append(pool.submit(halved, text))
            if running and not ready:
                ready.extend(running.popleft().result())
            return ready.popleft() if ready else _Part(b"")

        while (part := following()).text:
            if part.parsed and is_calm() and not source.is_apart:
                yield Parsed(part.parsed.content, part.parsed.lines + source.lines_done)
                source.lines_done += part.n_lines
            else:
                yield source.split(part.text, lambda: following().text)


def _last_lines(
    text: bytes, data: NDArray[np.uint8], breaks: NDArray[np.intp], dialect: Dialect
) -> NDArray[np.intp] | None:
    """The line on which each row ends, or None if the quotes or spaces need care."""
    delimiter, quote = dialect.delimiter.encode(), dialect.quote.encode()
    if len(delimiter) > 1 or (delimiter == b" " and (b"  " in text or b"\t" in text)):
        return None
    if not quote or quote not in text:
        return np.arange(breaks.size)
    marks = np.flatnonzero(data == quote[0])
    is_edge = np.isin(np.arange(256), [*delimiter, *quote, _NEWLINE])
    if (
        not marks.size % 2
        and is_edge[data[marks[::2] - 1]].all() & is_edge[data[marks[1::2] + 1]].all()
    ):
        last = np.flatnonzero(np.searchsorted(marks, breaks) % 2 == 0)
        # Between tabs, an open quotation mark is more often text than the start of a long cell.
        return None if delimiter == b"\t" and last.size < breaks.size else last
    # Stray marks are text. One that opens a cell leaves the parser with too few rows.
    before = marks[data[marks - 1] == ord(" ")] - 2
    is_spaced = np.isin(data[before], [*delimiter, *b" \n"]).any()
    final = dialect.cells(text[text.rfind(b"\n", 0, -1) + 1 : -1].decode())
    return None if is_spaced or "\n" in "".join(final) else np.arange(breaks.size)


def _odd_lines(header: Sequence[str], dialect: Dialect) -> Callable[..., bool]:
    """A test for lines that may be empty, comments or headers."""
    name = next(filter(None, header), "#").encode()
    padding = b"[%b]" % re.escape(_PADDING + (dialect.delimiter + dialect.quote).encode())
    pattern = re.compile(
        rb"\n%b*+(?:[\n#]|%b(?![\w.-]))" % (padding, re.escape(name.lstrip(_PADDING))), re.I
    )
    is_padding = np.isin(np.arange(256), [*_PADDING, *dialect.delimiter.encode(), *b"#\n"])

    def is_odd(text: bytes, data: NDArray[np.uint8], ends: NDArray[np.intp]) -> bool:
        # Two bytes of each line clear nearly every block, far quicker than the pattern.
        starts = np.append(0, ends[:-1] + 1)
        starts += data[starts] == ord(dialect.quote or '"')
        first, after = data[starts], data.take(starts + len(name), mode="clip")
        may_be_header = (first | 32 == name[0] | 32) & is_padding[after]
        return bool((is_padding[first] | may_be_header).any() and pattern.search(b"\n" + text))

    return is_odd
