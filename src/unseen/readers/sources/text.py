"""Any encoding and any line ends, as blocks of whole UTF-8 lines that end in a line feed."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator

from unseen.errors import DataError
from unseen.readers.sources import limits
from unseen.readers.sources.job import Job, short
from unseen.readers.sources.stream import Stream

BLOCK_BYTES = 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_CELL = re.compile(rb"[^\t\n,;]+")
_WESTERN = re.compile("[\xa0\xa9\xb0\xb1\xb5\xba\xc0-\xff\u0152\u0153\u2013-\u2026\u20ac]{1,2}")
_CODE_PAGES = (
    "cp1252 cp1250 cp1251 cp1253 cp1254 cp1255 cp1256 cp1257 cp874 mac_roman cp850 "
    "cp932 gb18030 cp949 cp950"
)


class Text:
    """The lines of a stream.

    The encoding is settled at the first byte that is not UTF-8, however late that comes.
    """

    def __init__(
        self, stream: Stream, job: Job, encoding: str | None = None, *, ends_in_feed: bool = False
    ) -> None:
        self.stream, self._job = stream, job
        # Where lines are declared to end in a line feed, and do, a bare carriage return is text.
        self._return = b" " if ends_in_feed and b"\n" in stream.start else b"\n"
        self._encoding = _marked_encoding(stream.start) or job.options.encoding or encoding
        self._decoder = codecs.getincrementaldecoder(self._encoding)() if self._encoding else None
        self._code_page: str | None = None
        self._has_utf8 = False
        self._carry = b""
        self._done = 0
        self._waiting: list[bytes] = []
        self.put_back(self.block().removeprefix(codecs.BOM_UTF8))
        if _CONTROL.search(self.peek(), 0, 4096):
            raise DataError(
                "this is binary data in no known format. If it is text, pass --encoding"
            )

    def peek(self) -> bytes:
        """The next block, which stays to be read."""
        block = self.block()
        self.put_back(block)
        return block

    def put_back(self, block: bytes) -> None:
        if block:
            self._waiting.append(block)

    def at_least(self, size: int) -> bytes:
        """The next blocks as one, which is shorter than `size` only at the end."""
        parts = []
        while size > 0 and (block := self.block()):
            parts.append(block)
            size -= len(block)
        return b"".join(parts)

    def blocks(self, size: int = 0) -> Iterator[bytes]:
        while block := self.block(size):
            yield block

    def block(self, size: int = 0) -> bytes:
        """About `size` bytes of whole lines, and none only at the end."""
        size = size or BLOCK_BYTES
        if self._waiting:
            block = self._waiting.pop()
            cut = block.find(b"\n", size) + 1 or len(block)
            self.put_back(block[cut:])
            return block[:cut]
        block = self._whole_lines(size)
        if b"\r" in block:
            block = block.replace(b"\r\n", b"\n").replace(b"\r", self._return)
        if b"\0" in block:
            raise DataError(
                f"there is binary data (a zero byte) near byte {self._done:,}, so this is not "
                "a text file, or it is damaged. If it is UTF-16, pass --encoding utf-16-le"
            )
        return block if self._decoder or block.isascii() else self._as_utf8(block)

    def _whole_lines(self, size: int) -> bytes:
        parts, length = [self._carry], len(self._carry)
        while data := self._read(size):
            length += len(data)
            # A final carriage return may be half of a line end, so it waits for what follows.
            cut = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1
            if cut and length >= size:
                self._carry = data[cut:]
                return b"".join([*parts, memoryview(data)[:cut]])
            parts.append(data)
            limits.check("bytes in one line", length - size, limits.LINE_BYTES)
        self._carry = b""
        rest = b"".join(parts).removesuffix(b"\x1a")  # The end-of-file mark of DOS.
        return rest if not rest or rest.endswith(b"\n") else rest + b"\n"

    def _read(self, size: int) -> bytes:
        while True:
            data = self.stream.read(size)
            self._done += len(data)
            if not self._decoder:
                return data
            try:
                text = self._decoder.decode(data, final=not data).encode()
            except UnicodeError as error:
                place = self._done - len(data) + getattr(error, "start", 0)
                raise DataError(
                    f"byte {place:,} is not valid {self._encoding}. Pass the right --encoding"
                ) from None
            if text or not data:
                return text

    def _as_utf8(self, block: bytes) -> bytes:
        if (self._has_utf8 or not self._code_page) and _is_utf8(block):
            self._has_utf8 = True
            return block
        if not self._code_page:
            odd = [cell for cell in _CELL.findall(block) if not cell.isascii()]
            legacy = [cell for cell in odd if not _is_utf8(cell)]
            self._has_utf8 |= 4 * len(legacy) <= 3 * len(odd)
            self._code_page = _guess_code_page(legacy)
            self._report(legacy[0])
        code_page = self._code_page
        if not self._has_utf8:
            return _recoded(block, code_page)
        # Files pasted together mix encodings, and one name must come out the same from both.
        return _CELL.sub(lambda c: c[0] if _is_utf8(c[0]) else _recoded(c[0], code_page), block)

    def _report(self, cell: bytes) -> None:
        if self._has_utf8:
            self._job.warnings.append(
                f"the text is UTF-8 except for some cells, which were read as {self._code_page}; "
                f"the first is {short(cell.decode(errors='replace'))!r}. Check those names"
            )
        else:
            self._job.notes.append(
                f"The text is not UTF-8 and was read as {self._code_page}; "
                "if names look wrong, pass --encoding."
            )


def line_spans(block: bytes) -> Iterator[tuple[int, int]]:
    """Where each line starts and ends. On long lines this is several times faster than split."""
    start = 0
    while (end := block.find(b"\n", start)) >= 0:
        yield start, end
        start = end + 1


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if 5 * max(even, odd) > len(start) > 20 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        if len(data) > 2 * BLOCK_BYTES:  # Arrow checks much faster than Python decodes.
            from unseen.readers.sources import arrow

            arrow.strings(data, [0, len(data)]).validate(full=True)
        else:
            data.decode()
    except ValueError:
        return False
    return True


def _recoded(data: bytes, code_page: str) -> bytes:
    return data.decode(code_page, "backslashreplace").encode()


def _guess_code_page(cells: list[bytes]) -> str:
    sample = b"\n".join(cells[:2000])
    # Detectors guess badly from the few accents of a species list, which are mostly Western.
    runs = re.findall("[^\x00-\x7f]+", sample.decode("cp1252", "replace"))
    if sum(bool(_WESTERN.fullmatch(run)) for run in runs) >= 0.9 * len(runs):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES.split()).best()
    return best.encoding if best else "cp1252"
