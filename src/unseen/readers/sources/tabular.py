"""The rows of any file that holds a table. Libraries load late, to keep start-up short."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator

from unseen.errors import DataError
from unseen.readers.sources.containers import Workbook
from unseen.readers.sources.job import Job
from unseen.readers.sources.matrix import Matrix
from unseen.readers.sources.rows import Delimited, Rows
from unseen.readers.sources.stream import Stream
from unseen.readers.sources.text import Text

_PARQUET = re.compile(rb"PAR1.?[^ -~]", re.DOTALL)
R_DATA = re.compile(rb"RD[XAB][23]\n|X\n\x00\x00\x00|A\n[23]\n\d{6}\n\d{6}\n")
_FOREIGN = {
    "a picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP",
    "a PDF document": rb"%PDF-",
    "a tar archive. Unpack it first": rb".{257}ustar {0,2}\x00",
    "an Arrow or Feather file. Save it as Parquet": rb"ARROW1\x00",
    "an index. Give the file that it belongs to": rb"(TBI|CSI)\x01",
    "a Git LFS pointer. Fetch the file with git lfs pull": rb"version https://git-lfs",
    "a web page or XML. Download the raw file, or save it as CSV or xlsx": (
        rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|table)"
    ),
}


def as_text(content: Stream | Workbook, job: Job) -> Text | None:
    """The text of a file, or None if it holds tables in a binary form."""
    if (
        isinstance(content, Workbook)
        or _PARQUET.match(content.start)
        or R_DATA.match(content.start)
    ):
        return None
    for what, magic in _FOREIGN.items():
        if re.match(magic, content.start, re.DOTALL):
            raise DataError(f"this is not a table but {what}")
    return Text(content, job)


@contextlib.contextmanager
def rows_of(content: Stream | Workbook | Text, job: Job) -> Iterator[Rows | Matrix]:
    if isinstance(content, Text):
        yield Delimited(content)
    elif isinstance(content, Workbook):
        from unseen.readers.sources import workbook

        yield workbook.read_rows(content, job)
    elif R_DATA.match(content.start):
        from unseen.readers.sources import r_data

        yield r_data.read_rows(content, job)
    else:
        from unseen.readers.sources.parquet import Parquet

        with content.on_disk() as path:
            yield Parquet(path)
