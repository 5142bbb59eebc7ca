"""Bytes from a path, standard input or a file object, decompressed as they are read."""

from __future__ import annotations

import contextlib
import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, TypeAlias

from unseen._files import expanded
from unseen.errors import DataError, ParameterError, UnseenError
from unseen.readers.sources import limits
from unseen.readers.sources.job import Progress

Location: TypeAlias = str | os.PathLike[str] | IO[bytes]

_START_BYTES = 1024
_BLOCK_BYTES = 2**20
# SAM specification, section 4.1.2: the empty block that ends every BGZF file.
BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
_CODECS = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\x00",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
}


class Stream(io.RawIOBase):
    """A one-way stream whose first bytes can be looked at before they are read."""

    def __init__(
        self,
        file: Any,
        *,
        kind: str = "file",
        progress: Progress | None = None,
        size: int | None = None,
        path: Path | None = None,
    ) -> None:
        # Once glibc has freed a block this large, it keeps smaller ones for reuse. Otherwise each
        # block's arrays come as fresh pages, which can take longer than parsing them.
        bytes(30 * 2**20 * ((size or 0) > _BLOCK_BYTES))
        self._file, self._kind, self._progress, self._size = file, kind, progress, size
        self.path = path
        # The bgzip file that these bytes come from, whose parts can be read on their own.
        self.bgzf: tuple[Path, Progress | None] | None = None
        self._done = 0
        self._tail = b""
        self.start = b""
        while len(self.start) < _START_BYTES and (more := self._pull(_START_BYTES)):
            self.start += more
        self._unread = self.start

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        """Up to `size` bytes, and none only at the end."""
        if size < 0:
            return b"".join(self.blocks(limits.DOCUMENT_BYTES))
        if self._unread:
            block, self._unread = self._unread[:size], self._unread[size:]
            return block
        return self._pull(size) if size else b""

    def readinto(self, buffer: Any) -> int:
        block = self.read(len(buffer))
        buffer[: len(block)] = block
        return len(block)

    def _pull(self, size: int) -> bytes:
        with damage(f"the {self._kind} is cut short or damaged after {self._done:,} bytes"):
            block = self._file.read(size)
        if not isinstance(block, bytes):
            raise ParameterError('open the file in binary mode, as in open(path, "rb")')
        self._done += len(block)
        self._tail = (self._tail + block[-len(BGZF_END) :])[-len(BGZF_END) :]
        if not block and self._is_bgzf() and self._tail != BGZF_END:
            raise DataError(
                f"the bgzip data are cut short after {self._done:,} bytes: the end-of-file "
                "marker is missing. Copy or download the file again"
            )
        if self._progress and block:
            self._progress(self._done, self._size)
        return block

    def tell_of(self, done: int, total: int) -> None:
        """Show the progress of a reader that goes round the stream."""
        if self._progress:
            self._progress(done, total)

    def _is_bgzf(self) -> bool:
        return self.start[:4] == BGZF_END[:4] and self.start[12:14] == b"BC"

    def blocks(self, limit: int) -> Iterator[bytes]:
        while block := self.read(_BLOCK_BYTES):
            limits.check("bytes once decompressed", self._done, limit)
            yield block

    @contextlib.contextmanager
    def on_disk(self) -> Iterator[Path]:
        """The same bytes as a file, for formats that are read out of order."""
        if self.path:
            yield self.path
            return
        import tempfile

        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "copy")
            with damage("there is no room for a temporary copy"), path.open("wb") as copy:
                copy.writelines(self.blocks(limits.ARCHIVE_BYTES))
            yield path


class Rejoined:
    """A pipe whose start was read already."""

    def __init__(self, name: str, *parts: IO[bytes]) -> None:
        self.name, self._parts = name, parts

    def read(self, size: int) -> bytes:
        return next(filter(None, (part.read(size) for part in self._parts)), b"")


@contextlib.contextmanager
def damage(what: str) -> Iterator[None]:
    """Turn whatever another library raises on bad bytes into one `DataError`."""
    try:
        yield
    except (UnseenError, MemoryError):
        raise
    except BaseException as error:
        # A panic in a Rust extension is not an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        raise DataError(f"{what} ({reason})") from error


def name_of(location: object) -> str:
    if location == "-":
        return "standard input"
    name = location if isinstance(location, str | os.PathLike) else getattr(location, "name", None)
    return (Path(name).name or str(name)) if isinstance(name, str | os.PathLike) else "the stream"


@contextlib.contextmanager
def opened(location: Location, progress: Progress | None = None) -> Iterator[Stream]:
    if not isinstance(location, str | os.PathLike):
        yield Stream(location, progress=progress)
        return
    if location == "-":
        if sys.stdin is None:
            raise DataError("it is closed")
        yield Stream(sys.stdin.buffer, progress=progress)
        return
    path = expanded(location)
    try:
        file = path.open("rb")
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DataError(f"cannot open {os.fspath(location)}: {reason}") from None
    with file:
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode):
            yield Stream(file, progress=progress, size=status.st_size, path=path)
        else:
            yield Stream(file, progress=progress)


def decompressed(stream: Stream) -> Stream | None:
    """What is inside a compressed stream, or None if it is not compressed."""
    for codec, magic in _CODECS.items():
        if re.match(magic, stream.start):
            inner = Stream(decoder(codec, stream), kind=f"{codec} file")
            if stream.path and stream._is_bgzf():
                inner.bgzf = stream.path, stream._progress
            return inner
    return None


def decoder(codec: str, stream: Stream) -> Any:
    buffered = io.BufferedReader(stream, _BLOCK_BYTES)
    if codec == "gzip":
        try:
            from isal.igzip import IGzipFile
        except ImportError:  # ISA-L is built for x86-64 and ARM64 only.
            import gzip

            return gzip.GzipFile(fileobj=buffered, mode="rb")
        return IGzipFile(fileobj=buffered, mode="rb")  # type: ignore[no-untyped-call]
    if codec == "bzip2":
        import bz2

        return bz2.BZ2File(buffered)
    if codec == "xz":
        import lzma

        return lzma.LZMAFile(buffered)
    import pyarrow as pa

    return pa.CompressedInputStream(buffered, "zstd")
