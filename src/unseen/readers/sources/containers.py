"""Getting through folders, compression and zip archives to the data inside."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from unseen._files import expanded
from unseen.errors import DataError
from unseen.readers.sources import limits
from unseen.readers.sources.job import Job, Progress, Several, pick, some
from unseen.readers.sources.stream import Location, Stream, damage, decompressed, opened

if TYPE_CHECKING:
    from zipfile import ZipFile

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_NOT_DATA = re.compile(r"(^|/)(__MACOSX/|\.|readme|licen[cs]e|provenance/)|/$", re.IGNORECASE)


class Workbook(NamedTuple):
    path: Path
    archive: ZipFile | None


class Described(NamedTuple):
    """A folder or an archive whose tables are described by a meta.xml."""

    open: Callable[[str], Stream]
    descriptor: str


Content = Stream | Workbook | Described


@contextlib.contextmanager
def unpacked(
    location: Location, job: Job, progress: Progress | None = None, main: Sequence[str] = ()
) -> Iterator[Content]:
    """`main` names the files that hold the survey among a tool's other output, best first."""
    with contextlib.ExitStack() as stack:
        content: Content
        if isinstance(location, str | os.PathLike) and os.path.isdir(folder := expanded(location)):  # noqa: PTH112

            def open_file(name: str) -> Stream:
                return stack.enter_context(opened(folder / name, progress))

            with damage("cannot list the folder"):
                names = sorted(path.name for path in folder.iterdir() if path.is_file())
            content = _chosen("folder", names, open_file, job, main)
        else:
            content = stack.enter_context(opened(location, progress))
        for _ in range(limits.NESTED_CONTAINERS + 1):
            if not isinstance(content, Stream) or not (inner := _inside(content, stack, job, main)):
                yield content
                return
            content = inner
        raise DataError(f"it is compressed more than {limits.NESTED_CONTAINERS} times over")


def _inside(
    stream: Stream, stack: contextlib.ExitStack, job: Job, main: Sequence[str]
) -> Content | None:
    if not stream.start.startswith((*_ZIP, _OLD_EXCEL)):
        return decompressed(stream)
    path = stack.enter_context(stream.on_disk())
    if stream.start.startswith(_OLD_EXCEL):
        return Workbook(path, None)
    from zipfile import ZipFile

    with damage("the zip archive or workbook is cut short or damaged"):
        archive = stack.enter_context(ZipFile(path))
    if not _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
        return Workbook(path, archive)
    return _chosen("archive", archive.namelist(), lambda name: member(archive, name), job, main)


def _chosen(
    kind: str, names: list[str], open_file: Callable[[str], Stream], job: Job, main: Sequence[str]
) -> Content:
    names = [name for name in names if not _NOT_DATA.search(name)]
    bases = [name.rsplit("/", 1)[-1] for name in names]
    if "meta.xml" in bases:
        return Described(open_file, names[bases.index("meta.xml")])
    if not names:
        raise DataError(f"the {kind} holds no data file")
    wanted = job.options.sheet or next((name for name in main if bases.count(name) == 1), "")
    shown = bases if len(set(bases)) == len(names) and "/" not in wanted else names
    if len(names) == 1 and wanted.lower() not in (names[0].lower(), bases[0].lower()):
        return open_file(names[0])
    if not wanted:
        listed = some(shown, 20, whole=True)
        raise Several(f"the {kind} holds {listed}. Pass --sheet with one of them", "sheet", shown)
    name = names[bases.index(wanted) if wanted in bases else pick(shown, wanted, "file")]
    job.has_sheets, job.parsed = True, job.parsed.setdefault(name, {})
    job.notes.append(f"Read {name} from the {kind}.")
    return open_file(name)


def member(archive: ZipFile, name: str) -> Stream:
    with damage(f"cannot unpack {name}"):
        size = archive.getinfo(name).file_size
        limits.check(f"bytes in {name} once unpacked", size, limits.ARCHIVE_BYTES)
        return Stream(archive.open(name), kind=f"archived file {name}")
