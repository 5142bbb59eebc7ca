"""Getting through compression and zip archives to the data inside."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from typing import IO, TYPE_CHECKING, NamedTuple

from unseen.errors import DataError, ParameterError
from unseen.readers import limits
from unseen.readers.job import Job, Progress, fold, some
from unseen.readers.source import Location, Stream, damage, decompressed, opened

if TYPE_CHECKING:
    from zipfile import ZipFile

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_NOT_DATA = re.compile(r"(^|/)(__MACOSX/|\.|readme|licen[cs]e|provenance/)|/$", re.IGNORECASE)


class Workbook(NamedTuple):
    file: IO[bytes]
    archive: ZipFile | None


class DarwinArchive(NamedTuple):
    archive: ZipFile
    descriptor: str


@contextlib.contextmanager
def unpacked(
    location: Location, job: Job, progress: Progress | None = None
) -> Iterator[Stream | Workbook | DarwinArchive]:
    with contextlib.ExitStack() as stack:
        content: Stream | Workbook | DarwinArchive = stack.enter_context(opened(location, progress))
        for _ in range(limits.NESTED_CONTAINERS + 1):
            if not isinstance(content, Stream) or not (inner := _inside(content, stack, job)):
                yield content
                return
            content = inner
        raise DataError(f"it is compressed more than {limits.NESTED_CONTAINERS} times over")


def _inside(
    stream: Stream, stack: contextlib.ExitStack, job: Job
) -> Stream | Workbook | DarwinArchive | None:
    if not stream.start.startswith((*_ZIP, _OLD_EXCEL)):
        return decompressed(stream)
    file = stack.enter_context(stream.seekable_file())
    if stream.start.startswith(_OLD_EXCEL):
        return Workbook(file, None)
    from zipfile import ZipFile

    with damage("the zip archive or workbook is cut short or damaged"):
        archive = stack.enter_context(ZipFile(file))
    if not _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
        return Workbook(file, archive)
    names = [name for name in archive.namelist() if not _NOT_DATA.search(name)]
    if descriptors := [name for name in names if name.rsplit("/", 1)[-1] == "meta.xml"]:
        return DarwinArchive(archive, descriptors[0])
    return member(archive, _choose(names, job))


def _choose(names: list[str], job: Job) -> str:
    if not names:
        raise DataError("the zip archive holds no data file")
    wanted = fold(job.options.sheet or "")
    found = [name for name in names if wanted in (fold(name), fold(name.rsplit("/", 1)[-1]))]
    bases = [name.rsplit("/", 1)[-1] for name in names]
    listed = some(bases if len(set(bases)) == len(names) else names, 20, whole=True)
    if found:
        job.has_sheets = True
    elif len(names) == 1:
        return names[0]
    elif wanted:
        raise ParameterError(f"it has no file {job.options.sheet!r}, only {listed}")
    else:  # A QIIME 2 artifact has its table among other files.
        found = [name for name in names if name.endswith("/data/feature-table.biom")]
    if len(found) != 1:
        raise DataError(f"the zip archive holds {listed}. Pass --sheet with one of them")
    job.notes.append(f"Read {found[0]} from the archive.")
    return found[0]


def member(archive: ZipFile, name: str) -> Stream:
    with damage(f"cannot unpack {name}"):
        size = archive.getinfo(name).file_size
        limits.check(f"bytes in {name} once unpacked", size, limits.ARCHIVE_BYTES)
        return Stream(archive.open(name), kind=f"archived file {name}")
