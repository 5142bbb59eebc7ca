"""Darwin Core archives, whose meta.xml describes their tables (TDWG's Darwin Core Text Guide)."""

from __future__ import annotations

import posixpath
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np

from unseen.errors import DataError
from unseen.readers import limits
from unseen.readers.containers import member
from unseen.readers.job import Job, counted
from unseen.readers.rows import Delimited, Row
from unseen.readers.source import damage
from unseen.readers.table import Codebook, Column, RowTable, Table, column_of
from unseen.readers.text import Text

_KEY = "(id)"
_DESCRIPTOR_BYTES = 2**24


class _Part(NamedTuple):
    """One table of the archive, and the values that its terms have by default."""

    table: RowTable
    terms: dict[str, int | None]
    defaults: dict[str, str]

    def columns(self, terms: Sequence[str]) -> dict[str, Column]:
        places = sorted({j for term in terms if (j := self.terms[term]) is not None} or {0})
        loaded = dict(zip(places, self.table.columns(places), strict=True))
        blank = Column(np.zeros_like(loaded[places[0]].codes), [""])
        result = {}
        for term in terms:
            codes, texts = blank if (j := self.terms[term]) is None else loaded[j]
            filled = column_of(text or self.defaults.get(term, "") for text in texts)
            result[term] = Column(filled.codes[codes], filled.texts)
        return result


class Occurrences(Table):
    """The occurrences with the terms of their events, then a record for each event without any."""

    place = "record"

    def __init__(self, archive: ZipFile, descriptor: str, job: Job) -> None:
        self._job = job
        limits.check("bytes in meta.xml", archive.getinfo(descriptor).file_size, _DESCRIPTOR_BYTES)
        document = member(archive, descriptor).read()
        if b"<!ENTITY" in document.replace(b"\0", b""):
            raise DataError("meta.xml declares entities, which Darwin Core does not use")
        with damage("meta.xml is not valid XML"):
            root = ElementTree.fromstring(document)
        kinds = {_local(part.get("rowType", "")).lower(): part for part in list(root)[::-1]}
        for kind in ("simpledarwinrecord", ""):  # The default rowType.
            if kind in kinds and _local(kinds[kind].tag) == "core":
                kinds.setdefault("occurrence", kinds[kind])
        if "occurrence" not in kinds:
            raise DataError("this Darwin Core archive has no occurrences")
        folder = posixpath.dirname(descriptor)
        self._occurrences = _open(archive, folder, kinds["occurrence"], job)
        self._events = None
        if "event" in kinds and _local(kinds["event"].tag) == "core":
            self._events = _open(archive, folder, kinds["event"], job)
            if _KEY not in self._events.terms or _KEY not in self._occurrences.terms:
                raise DataError("meta.xml gives no id to join the events and the occurrences by")
            self._events.terms.setdefault("eventID", self._events.terms[_KEY])
        terms = {**self._occurrences.terms, **(self._events.terms if self._events else {})}
        super().__init__([term for term in terms if term != _KEY])

    def first_rows(self, count: int) -> Iterable[Row]:
        """Rows that show what each column is like; events and occurrences are not matched."""
        parts = [part for part in (self._occurrences, self._events) if part]
        for rows in zip(*(part.table.first_rows(count) for part in parts), strict=False):
            cells = {
                term: "" if j is None else row.cells[j]
                for part, row in zip(parts, rows, strict=True)
                for term, j in part.terms.items()
            }
            yield Row(rows[0].line, [cells[term] for term in self.header])

    def columns(self, indices: Sequence[int]) -> list[Column]:
        terms = [self.header[j] for j in indices]
        if not self._events:
            return list(self._occurrences.columns(terms).values())
        own = [term for term in terms if term in self._occurrences.terms and term != "eventID"]
        found = self._occurrences.columns([_KEY, *own])
        wanted = dict.fromkeys([_KEY, "eventID", "parentEventID", *terms])
        events = self._events.columns([term for term in wanted if term in self._events.terms])
        row_of = {key: row for row, key in enumerate(events[_KEY].cells())}
        if lost := [key for key in found[_KEY].texts if key not in row_of]:
            raise DataError(f"there are occurrences of the event {lost[0]!r}, but no such event")
        rows = np.array([row_of[key] for key in found[_KEY].texts], int)[found[_KEY].codes]
        rows = np.concatenate([rows, self._empty_events(events, set(found[_KEY].texts))])
        return [_joined(found.get(term), events.get(term), rows) for term in terms]

    def _empty_events(self, events: dict[str, Column], occupied: set[str]) -> np.ndarray:
        """An event that only groups others, such as a cruise, is not a unit."""
        parents = set(events["parentEventID"].texts) if "parentEventID" in events else set()
        names = zip(events[_KEY].cells(), events["eventID"].cells(), strict=True)
        empty = {row: name for row, (key, name) in enumerate(names) if key not in occupied}
        rows = [row for row, name in empty.items() if name not in parents]
        if rows:
            self._job.notes.append(f"Kept {counted(len(rows), 'event')} with no occurrences.")
        if len(empty) > len(rows):
            self._job.notes.append(f"Left out {counted(len(empty) - len(rows), 'parent event')}.")
        return np.array(rows, int)


def _joined(own: Column | None, of_event: Column | None, rows: np.ndarray) -> Column:
    """Each record's own value of a term or, where it has none, its event's."""
    book = Codebook()
    blank = book[""]
    codes: np.ndarray = np.full(rows.size, blank, np.int32)
    if own:
        codes[: own.codes.size] = book.encode(own.texts)[own.codes]
    if of_event:
        codes = np.where(codes == blank, book.encode(of_event.texts)[of_event.codes[rows]], codes)
    used, codes = np.unique(codes, return_inverse=True)
    return Column(codes.astype(np.int32), [book.texts[code] for code in used.tolist()])


def _local(name: str) -> str:
    """A tag or a term without its namespace."""
    return name.rsplit("}", 1)[-1].rsplit("/", 1)[-1]


def _open(archive: ZipFile, folder: str, element: ElementTree.Element, job: Job) -> _Part:
    children = [(_local(child.tag), child) for child in element.iter()]
    paths = [(child.text or "").strip() for tag, child in children if tag == "location"]
    if len(paths) != 1:
        raise DataError("meta.xml must name one file for each table. Join the files into one")
    terms: dict[str, int | None] = {}
    defaults = {}
    with damage(f"meta.xml describes {paths[0]} wrongly"):
        for tag, child in children:
            if tag in ("id", "coreid", "field"):
                term = _local(child.attrib["term"]) if tag == "field" else _KEY
                terms[term] = int(child.attrib["index"]) if "index" in child.attrib else None
                defaults[term] = child.get("default", "")
        skipped = int(element.get("ignoreHeaderLines") or 0)
        delimiter = chr(ord(element.get("fieldsTerminatedBy", ",").replace("\\t", "\t")))
        encoding = element.get("encoding") or "utf-8"
        is_utf8 = "\xe9".encode(encoding) == "\xe9".encode()
    stream = member(archive, posixpath.normpath(posixpath.join(folder, paths[0])))
    rows = Delimited(
        Text(stream, job, None if is_utf8 else encoding),
        delimiter=delimiter,
        quoted=element.get("fieldsEnclosedBy", '"') != "",
    )
    width = len(rows.head[0].cells) if rows.head else 0
    if not width or not all(j is None or 0 <= j < width for j in terms.values()):
        raise DataError(f"{paths[0]} has {counted(width, 'column')}, fewer than meta.xml describes")
    rows.head = [row for row in rows.head if row.line > skipped]
    header = [f"column {j + 1}" for j in range(width)]
    return _Part(RowTable(rows, job, header=header), terms, defaults)
