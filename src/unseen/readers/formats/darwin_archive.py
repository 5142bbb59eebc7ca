"""Darwin Core archives, whose meta.xml describes their tables (TDWG's Darwin Core Text Guide)."""

from __future__ import annotations

import io
import posixpath
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from unseen.errors import DataError
from unseen.readers.sources import limits
from unseen.readers.sources.containers import Described
from unseen.readers.sources.dialect import Dialect
from unseen.readers.sources.grid import Codebook, Column, Row
from unseen.readers.sources.job import Job, counted
from unseen.readers.sources.rows import Delimited, Rows
from unseen.readers.sources.stream import Stream, damage
from unseen.readers.sources.text import Text
from unseen.readers.tables.records import Records
from unseen.readers.tables.table import Table

_KEY = "(id)"
_DESCRIPTOR_BYTES = 2**24
_STANDARD = re.compile(r"(https?://rs\.tdwg\.org/dwc/terms/|dwc:)?(\w+)")


class _Part(NamedTuple):
    """One file of the archive: where its terms stand, and the values that they have by default."""

    table: Table
    terms: dict[str, int | None]
    defaults: dict[str, str]

    def cell(self, row: Row, term: str) -> str:
        index = self.terms.get(term)
        return ("" if index is None else row.cells[index].strip()) or self.defaults.get(term, "")

    def load(self, terms: Sequence[str], counts: Sequence[str] = ()) -> Records:
        """A column for each term, by its position among them."""
        places, amounts = (
            {j for term in part if (j := self.terms.get(term)) is not None}
            for part in (terms, counts)
        )
        records = self.table.records(sorted(places or {0}), sorted(amounts))
        blank, columns = Column(np.zeros(records.lines.size, np.int8), [""]), {}
        for k, term in enumerate(terms):
            column = blank if (j := self.terms.get(term)) is None else records.columns[j]
            default = self.defaults.get(term)
            columns[k] = (
                column.renamed(text or default for text in column.texts) if default else column
            )
        return records._replace(columns=columns)


class Occurrences(Table):
    """The occurrences with the terms of their core, then a record for each event without any."""

    def __init__(self, archive: Described, job: Job) -> None:
        core, *extensions = sorted(_elements(archive), key=lambda part: _local(part.tag) != "core")
        kinds = [_local(part.get("rowType", "")).lower() for part in (core, *extensions)]
        is_own = kinds[0] in ("occurrence", "simpledarwinrecord", "")  # The last is the default.
        wanted = (
            [core]
            if is_own
            else [e for e, kind in zip(extensions, kinds[1:], strict=True) if kind == "occurrence"]
        )
        if not wanted:
            raise DataError("this Darwin Core archive has no occurrences")
        self._parts = [part for element in wanted for part in _open(archive, element, job)]
        cores = [] if is_own else _open(archive, core, job)
        if cores and not all(_KEY in part.terms for part in (*cores, *self._parts)):
            raise DataError("meta.xml gives no id to join the core and the occurrences by")
        self._has_events = kinds[0] == "event"
        for part in cores * self._has_events:
            part.terms.setdefault("eventID", part.terms[_KEY])
        terms = list(dict.fromkeys(term for part in cores for term in part.terms))
        loaded = _stacked([part.load(terms) for part in cores]).columns if cores else {}
        self._core = dict(zip(terms, loaded.values(), strict=True))
        self._row_of = {key: i for i, key in enumerate(self._core[_KEY].cells())} if cores else {}
        header = [
            t
            for t in dict.fromkeys([*(t for p in self._parts for t in p.terms), *terms])
            if t != _KEY
        ]
        rows = [
            Row(row.line, self._cells(part, row, header))
            for part in self._parts
            for row in part.table.head[:1000]
        ]
        super().__init__(Rows(rows, header or ["column 1"], "line"), job)
        self.source.is_cut = any(part.table.source.is_cut for part in self._parts)

    def _is_own(self, term: str) -> bool:
        return not (self._has_events and term == "eventID")

    def _cells(self, part: _Part, row: Row, terms: Sequence[str]) -> list[str]:
        i = self._row_of.get(part.cell(row, _KEY), 0)
        inherited = {
            term: texts[codes[i]] for term, (codes, texts) in self._core.items() if codes.size
        }
        return [
            part.cell(row, term) * self._is_own(term) or inherited.get(term, "") for term in terms
        ]

    def records(self, indices: Sequence[int], counts: Sequence[int] = ()) -> Records:
        terms, amounts = ([self.header[j] for j in part] for part in (indices, counts))
        keys = [_KEY] * bool(self._core)
        own = _stacked([part.load([*terms, *keys], amounts) for part in self._parts])
        if not self._core:
            return own._replace(columns={j: own.columns[k] for k, j in enumerate(indices)})
        key = own.columns[len(terms)]
        if lost := [name for name in key.used().texts if name not in self._row_of]:
            raise DataError(f"there are occurrences of the event {lost[0]!r}, but no such event")
        empty = self._empty_events(set(key.used().texts)) if self._has_events else []
        rows = np.array([self._row_of.get(name, 0) for name in key.texts], int)[key.codes]
        rows = np.append(rows, np.array(empty, int))
        columns = {
            j: _joined(own.columns[k] if self._is_own(term) else None, self._core.get(term), rows)
            for k, (j, term) in enumerate(zip(indices, terms, strict=True))
        }
        times = None if own.times is None else np.pad(own.times, (0, len(empty)), constant_values=1)
        return Records(columns, np.pad(own.lines, (0, len(empty))), times)

    def _empty_events(self, occupied: set[str]) -> list[int]:
        """An event that only groups others, such as a cruise, is not a unit."""
        parents = set(self._core["parentEventID"].texts) if "parentEventID" in self._core else set()
        names = self._core["eventID"].cells()
        empty = [row for key, row in self._row_of.items() if key not in occupied]
        rows = [row for row in empty if names[row] not in parents]
        self._job.counts["Events without occurrences, kept as empty units: {}."] += len(rows)
        self._job.counts["Parent events, left out: {}."] += len(empty) - len(rows)
        return rows


def _stacked(parts: Sequence[Records]) -> Records:
    if len(parts) == 1:
        return parts[0]
    columns = {}
    for k in parts[0].columns:
        book = Codebook()
        codes = [book.encode(part.columns[k].texts)[part.columns[k].codes] for part in parts]
        columns[k] = Column(np.concatenate(codes), book.texts)
    times = [
        np.ones(part.lines.size, np.uint32) if part.times is None else part.times for part in parts
    ]
    return Records(columns, np.concatenate([part.lines for part in parts]), np.concatenate(times))


def _joined(own: Column | None, of_core: Column | None, rows: np.ndarray) -> Column:
    """Each record's own value of a term or, where it has none, that of its core."""
    book, codes = Codebook(""), np.zeros(rows.size, np.int32)
    if own:
        codes[: own.codes.size] = book.encode(own.texts)[own.codes]
    if of_core:
        codes = np.where(codes == 0, book.encode(of_core.texts)[of_core.codes[rows]], codes)
    return Column(codes, book.texts).used()


def _local(name: str) -> str:
    """A tag or a term without its namespace."""
    return re.split("[}/#:]", name)[-1]


def _elements(archive: Described) -> list[ElementTree.Element]:
    stream = archive.open(archive.descriptor)
    document = b"".join(stream.blocks(_DESCRIPTOR_BYTES))
    if b"<!ENTITY" in document.replace(b"\0", b""):
        raise DataError("meta.xml declares entities, which Darwin Core does not use")
    with damage("meta.xml is not valid XML"):
        parts = list(ElementTree.fromstring(document))
    if not any(_local(part.tag) == "core" for part in parts):
        raise DataError("meta.xml describes no core, so this is no Darwin Core archive")
    return parts


def _open(archive: Described, element: ElementTree.Element, job: Job) -> list[_Part]:
    children = [(_local(child.tag), child) for child in element.iter()]
    paths = [(child.text or "").strip() for tag, child in children if tag == "location"]
    if not paths or any(
        ".." in path.split("/") or path.startswith("/") or ":" in path for path in paths
    ):
        raise DataError("cannot unpack a table: meta.xml must name files within the archive")
    terms: dict[str, int | None] = {}
    defaults = {}
    with damage(f"meta.xml describes {paths[0]} wrongly"):
        fields = [
            (child.attrib["term"] if tag == "field" else _KEY, child)
            for tag, child in children
            if tag in ("id", "coreid", "field")
        ]
        standard = {_local(term).lower() for term, _ in fields if _STANDARD.fullmatch(term)}
        for term, child in fields:
            # A term of another vocabulary does not hide Darwin Core's of the same name.
            is_other = not _STANDARD.fullmatch(term) and _local(term).lower() in standard
            name = f"other {_local(term)}" if is_other else _local(term)
            terms[name] = int(child.attrib["index"]) if "index" in child.attrib else None
            defaults[name] = child.get("default", "")
        skipped = int(element.get("ignoreHeaderLines") or 0)
    folder, parts = posixpath.dirname(archive.descriptor), []
    for path in paths:
        rows = _rows(
            archive.open(posixpath.normpath(posixpath.join(folder, path))), element.attrib, job
        )
        needed = 1 + max((j for j in terms.values() if j is not None), default=0)
        width = max((len(row.cells) for row in rows.head[:100]), default=needed)
        if width < needed or min(j or 0 for j in (0, *terms.values())) < 0:
            raise DataError(f"{path} has {counted(width, 'column')}, fewer than meta.xml describes")
        rows.head = [row for row in rows.head if row.line > skipped]
        rows.header = [f"column {j + 1}" for j in range(width)]
        parts.append(_Part(Table(rows, job), terms, defaults))
    return parts


def _rows(stream: Stream, about: Mapping[str, str], job: Job) -> Rows:
    with damage("meta.xml describes a table wrongly"):
        delimiter, quote, end = (
            about.get(name, usual).replace("\\t", "\t").replace("\\n", "\n").replace("\\r", "\r")
            for name, usual in (
                ("fieldsTerminatedBy", ","),
                ("fieldsEnclosedBy", '"'),
                ("linesTerminatedBy", "\n"),
            )
        )
        encoding = about.get("encoding") or "utf-8"
        is_utf8 = "\xe9".encode(encoding) == "\xe9".encode()
        if len(quote) > 1 or not delimiter:
            raise ValueError("its fieldsEnclosedBy or fieldsTerminatedBy")
    text = Text(stream, job, None if is_utf8 else encoding, ends_in_feed="\n" in end)
    if end.strip("\r\n") or len(delimiter) > 1:  # The csv module knows neither.
        content = text.at_least(limits.DOCUMENT_BYTES).decode()
        limits.check(
            "bytes in a table with such separators",
            len(content) + len(text.peek()),
            limits.DOCUMENT_BYTES,
        )
        if end.strip("\r\n"):
            content = content.replace("\n", " ").replace(end.strip("\r\n"), "\n")
        if len(delimiter) > 1:
            content, delimiter = content.replace("\t", " ").replace(delimiter, "\t"), "\t"
        text = Text(Stream(io.BytesIO(content.encode("utf-16"))), job)
    return Delimited(text, Dialect(delimiter, quote))
