"""The rows and the columns of a wide table: which hold words, and which name the others."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unseen.data.coerce import numbered
from unseen.readers.sources.cells import Kind
from unseen.readers.sources.job import Job, marked, short
from unseen.readers.tables import words
from unseen.readers.tables.layout import AS_ASKED, Layout
from unseen.readers.tables.lines import VALUES, Lines
from unseen.readers.tables.words import Role

_OUTER = 50
EMPTY, NOTE, TEXT = "empty", "a note", "text"
_FOOTNOTE = re.compile(
    r"(notes?|sources?|legend|key|fuente|fonte|quelle)\b ?:|[*\u2020]|.*\w ?= ?\w"
)


@dataclass
class Side:
    """The rows or the columns of a table, and those of them that are not data, with the reasons.

    Only some lines are `judged`: the outer ones, those with telling names, and a few of the rest.
    `codes` has their cells in the judged lines of the other side.
    """

    word: str
    lines: Lines
    names: Sequence[str]
    has_names: bool
    reasons: dict[int, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.roles = words.roles(self.names) if self.has_names else [None] * len(self.names)
        self.aside, size = np.isin(self.lines.own, list(self.reasons)), len(self.names)
        named = [i for i, role in enumerate(self.roles) if role]
        totals = [i for i in named if self.roles[i] == Role.TOTAL]
        every = range(size)
        some = (every[:_OUTER], every[-_OUTER:], every[:: size // _OUTER + 1], named[:300])
        self.judged = np.array(sorted(set(totals[:2000]).union(*some)), int)
        self.codes = np.zeros((0, 0), np.int32)

    def set_aside(self, which: Any, reason: str) -> list[str]:
        """Give the names of those that were data until now."""
        found = [i for i in np.arange(self.aside.size)[which].tolist() if not self.aside[i]]
        self.aside[found] = True
        self.reasons.update(dict.fromkeys(self.lines.own[found].tolist(), reason))
        return [self.names[i] for i in found]

    def within(self, other: Side) -> Lines:
        """The lines, with only their cells that may be data."""
        return self.lines.across(~other.aside)

    def kept(self) -> list[str]:
        return marked(self.names, ~self.aside)

    def aside_as(self, reason: str) -> NDArray[np.bool_]:
        return np.isin(self.lines.own, [j for j, why in self.reasons.items() if why == reason])


def row_names(cells: Lines, labels: Sequence[int]) -> list[str]:
    parts = zip(*(cells.cells(j) for j in labels), strict=True)
    return [" ".join(filter(None, part)) for part in parts] or list(numbered(cells.length))


def sides(cells: Lines, given: Layout, has_header: bool, job: Job) -> tuple[Side, Side, list[int]]:
    """The columns and the rows, with those of words set aside, and the columns of labels."""
    is_used = (cells.count(Kind.BLANK) < cells.length) | np.isin(cells.own, given.label_columns)
    is_used |= np.array(given.header) != "" if has_header else np.logical_or.accumulate(is_used)
    cells, header = cells.only(is_used), marked(given.header, is_used)
    size = cells.length - _footnotes(cells.crosswise)
    if notes := dict.fromkeys(range(size, cells.length), NOTE):
        note = next(filter(None, cells.crosswise.cells(size)))
        job.notes.append(f"Skipped the note below the table ({short(note)}).")
    cells = cells.across(slice(size))
    values = cells.listing(given.absent) if given.absent else cells
    unused = dict.fromkeys(np.flatnonzero(~is_used).tolist(), EMPTY)
    columns = Side("column", values, header, has_header, {**given.aside_columns, **unused})
    # A row of words has them where the other rows have values.
    across = values.only(~columns.aside & (values.count(*VALUES) > 0)).crosswise
    n_words = across.count(Kind.TEXT)
    is_text_row = (n_words > 1) & ((2 * n_words > across.length) | (across.count(*VALUES) == 0))
    body = cells.across(~is_text_row)
    # One stray word among numbers is left, to be refused.
    n_words, n_values = (values.across(~is_text_row).count(*k) for k in ([Kind.TEXT], VALUES))
    is_named = np.array([found not in (None, Role.COUNT) for found in columns.roles], bool)
    is_text = n_words > n_values * ~is_named
    is_text[0] |= len(cells) > 1 and is_serial(body, 0, header[0])
    is_stated = np.isin(cells.own, given.data_columns or cells.own)
    if given.data_columns:
        is_text = np.where(is_stated, is_text & (n_values == 0), is_text | (cells.own == 0))
    labels = np.searchsorted(cells.own, given.label_columns).tolist()
    labels = labels or _label_columns(body, columns, is_text)
    columns.set_aside(labels, "labels")
    columns.set_aside(is_text, TEXT)
    columns.set_aside(~is_stated, "outside the data columns")
    rows = Side("row", values.crosswise, row_names(cells, labels), bool(labels), notes)
    rows.set_aside(job.dropped(rows.names), AS_ASKED)
    rows.set_aside(is_text_row, TEXT)
    beside = rows.lines.across(columns.aside)
    blank = [i for i, name in enumerate(rows.names) if not name]
    rows.set_aside([i for i in blank if Role.TOTAL in map(words.role, beside.cells(i))], "a total")
    rows.codes = rows.lines.only(rows.judged).across(columns.judged).dense()
    columns.codes = rows.codes.T
    return columns, rows, labels


def _footnotes(rows: Lines) -> int:
    """How many of the last rows are notes below the table, and not units that hold nothing."""
    size, lines = rows.length - rows.count(Kind.BLANK), rows.grid.lines
    is_words = (size == rows.count(Kind.TEXT)) & (size <= max(1, min(2, rows.length - 3)))
    start = len(rows) - int(np.logical_and.accumulate(is_words[::-1]).sum())
    if start in (0, len(rows)):
        return 0
    longest = max(len(rows.cells(i)[0].split()) for i in range(max(start - 50, 0), start))
    is_spaced = np.any(np.diff(lines[:start]) > 1)
    for i in range(start, len(rows)):
        text = next(filter(None, rows.cells(i)), "")
        is_apart = lines[i] > lines[i - 1] + 1 and not is_spaced and len(text.split()) > longest
        if is_apart or _FOOTNOTE.match(text.lower()) or len(text.split()) > longest + 2:
            return len(rows) - i
    return 0


def is_serial(columns: Lines, index: int, name: str) -> bool:
    """Whether a first column that holds values numbers or names the rows."""
    if not name or words.role(name) in (Role.UNIT, Role.FEATURE, Role.IDENTIFIER):
        return True
    kinds, numbers = columns.kinds(index), columns.numbers(index)
    if np.unique(columns.codes(index)).size < columns.length or np.any(kinds <= Kind.MISSING):
        return False
    if np.any(kinds == Kind.TEXT) or np.count_nonzero(kinds == Kind.MARK) > 2:
        return True  # 1, 2, 3a, 3b
    steps = np.diff(numbers)
    if np.all(steps == 1) and columns.length > 3:
        return True
    return bool(np.all(steps >= 1) and np.all(numbers % 1 == 0) and columns.length > 7)


def _label_columns(body: Lines, columns: Side, is_text: NDArray[np.bool_]) -> list[int]:
    """The column that names the rows, or the few that do so together."""
    roles, size = columns.roles, body.length
    things = (Role.UNIT, Role.FEATURE)
    candidates = [
        j
        for j in np.flatnonzero(~columns.aside).tolist()
        if is_text[j] or (j < 10 and roles[j] in (Role.UNIT, Role.IDENTIFIER) and is_text[:j].all())
    ][:30]
    distinct = {j: len(set(body.cells(j)) - {""}) for j in candidates}
    has_words = body.count(Kind.TEXT) > 0
    genus = [j for j in candidates if words.key(columns.names[j]) == "genus"]

    def merit(j: int) -> tuple[bool, ...]:
        is_unique = distinct[j] == size
        names_things = roles[j] in things and 2 * distinct[j] >= size
        may_name = roles[j] in (None, Role.IDENTIFIER, *things) and 2 * distinct[j] > size
        is_first = j == candidates[0] and bool(has_words[j])
        return is_first and is_unique and may_name, names_things, may_name and j < 5, is_unique

    best = max(candidates, key=lambda j: (*merit(j), has_words[j]), default=None)
    if best is None or not (any(merit(best)) or roles[best] in things or best == 0):
        return []
    if distinct[best] == size or roles[best] not in (*things, None):
        return [best] if distinct[best] == size or roles[best] != Role.MEASURE else []
    if roles[best] == Role.FEATURE:
        unique = [j for j in candidates if distinct[j] == size and roles[j] == Role.FEATURE]
        is_epithet = all(cell[:1].islower() for cell in body.cells(best) if cell)
        return unique[:1] or ([*genus[:1], best] if is_epithet else [best])
    parts = [j for j, r in enumerate(roles[:10]) if j == best or r in (Role.UNIT, Role.OCCASION)]
    parts = [j for j in parts if j == best or not columns.aside[j]]
    is_unique = len(set(zip(*(body.cells(j) for j in parts), strict=True))) == size
    return parts if is_unique else [best]
