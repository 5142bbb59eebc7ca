"""The rows and the columns of a wide table: which hold words, and which name the others."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unseen.data.coerce import numbered
from unseen.readers.sources.cells import Kind
from unseen.readers.sources.job import Job, marked, short
from unseen.readers.tables import orientation, words
from unseen.readers.tables.layout import AS_ASKED, Layout
from unseen.readers.tables.lines import VALUES, Lines
from unseen.readers.tables.words import Role

# Metadata comes in a block at one end, where a few names may be unknown to us.
GAP = 3
EMPTY, NOTE, TEXT = "empty", "a note", "text"
_FOOTNOTE = re.compile(
    r"(notes?|sources?|legend|key|fuente|fonte|quelle)\b ?:|[*\u2020]|.*\w ?= ?\w"
)


@dataclass
class Side:
    """The rows or the columns of a table, and those of them that are not data, with the reasons."""

    word: str
    lines: Lines
    names: Sequence[str]
    has_names: bool
    reasons: dict[int, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.roles = words.roles(self.names) if self.has_names else [None] * len(self.names)
        self.aside = np.zeros(len(self.names), bool)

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

    @cached_property
    def is_like_others(self) -> Callable[[str], bool | None]:
        return orientation.likeness(self.kept() if self.has_names else ())


def at_ends(flagged: NDArray[np.bool_], gap: int = 0) -> NDArray[np.bool_]:
    """The flagged lines that reach an end of the table without crossing more than `gap` others."""
    reached = np.zeros(len(flagged), bool)
    for flags, result in ((flagged, reached), (flagged[::-1], reached[::-1])):
        where = np.flatnonzero(flags)
        result[where[np.logical_and.accumulate(np.diff(where, prepend=-1) <= gap + 1)]] = True
    return reached


def row_names(cells: Lines, labels: Sequence[int]) -> list[str]:
    parts = zip(*(cells.cells(j) for j in labels), strict=True)
    return [" ".join(filter(None, part)) for part in parts] or list(numbered(cells.length))


def sides(cells: Lines, given: Layout, has_header: bool, job: Job) -> tuple[Side, Side, list[int]]:
    """The columns and the rows, with those of words set aside, and the columns of labels."""
    is_used = cells.count(Kind.BLANK) < cells.length
    is_used |= np.array([bool(name) for name in given.header]) & has_header
    is_used[list(given.label_columns)] = True
    if not has_header:
        is_used[is_used.argmax() :] = True
    cells, header = cells.only(is_used), marked(given.header, is_used)
    size = cells.length - _footnotes(cells.crosswise)
    notes = dict.fromkeys(range(size, cells.length), NOTE)
    if notes:
        note = next(filter(None, cells.crosswise.cells(size)))
        job.notes.append(f"Skipped the note below the table ({short(note)}).")
    cells = cells.across(slice(size))
    columns = Side("column", cells, header, has_header)
    columns.set_aside(np.isin(cells.own, list(given.aside_columns)), AS_ASKED)
    columns.reasons |= {
        **given.aside_columns,
        **dict.fromkeys(np.flatnonzero(~is_used).tolist(), EMPTY),
    }
    values = cells.listing(given.absent) if given.absent else cells
    is_text_row = _text_rows(values.only(~columns.aside))
    body = cells.across(~is_text_row)
    is_text = _text_columns(values.across(~is_text_row), columns.roles)
    is_text[0] |= len(cells) > 1 and is_serial(body, 0, header[0])
    labels = np.searchsorted(cells.own, given.label_columns).tolist()
    labels = labels or _label_columns(body, columns, is_text)
    columns.set_aside(labels, "labels")
    columns.set_aside(is_text, TEXT)
    names = row_names(cells, labels)
    if (inside := np.flatnonzero(is_text_row & ~at_ends(is_text_row, GAP))).size:
        job.warnings.append(
            f"set aside the row {short(names[inside[0]])!r}, which has words for values. If it "
            "heads a second table, the rows below it were read under the wrong names"
        )
    columns.lines = values
    rows = Side("row", values.crosswise, names, bool(labels), notes)
    rows.set_aside(job.dropped(names), AS_ASKED)
    rows.set_aside(is_text_row, TEXT)
    beside = rows.lines.across(columns.aside)
    blank = [i for i, name in enumerate(names) if not name]
    rows.set_aside([i for i in blank if Role.TOTAL in map(words.role, beside.cells(i))], "a total")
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


def _text_rows(columns: Lines) -> NDArray[np.bool_]:
    """The rows that have words where the other rows have values."""
    rows = columns.only(columns.count(*VALUES) > 0).crosswise
    n_words = rows.count(Kind.TEXT)
    mostly = (n_words > 1) & (2 * n_words > rows.length)
    only = (n_words > 1) & (rows.count(*VALUES) == 0)
    return np.asarray(mostly | (only & at_ends(mostly | only, GAP)))


def _text_columns(columns: Lines, roles: Sequence[Role | None]) -> NDArray[np.bool_]:
    """The columns of words. One stray word among numbers is left, to be refused."""
    n_words, values = columns.count(Kind.TEXT), columns.count(*VALUES)
    is_named = np.array([found not in (None, Role.COUNT) for found in roles], bool)
    is_text = (n_words > 0) & ((values == 0) | is_named)
    is_text |= at_ends(is_text | (n_words > values), GAP) & (n_words > values)
    # A yes/no column in a table of counts describes the units.
    answers = columns.count(Kind.YES, Kind.NO)
    numeric = (columns.count(Kind.NUMBER) > 0) & ~is_text & ~is_named
    is_answer = (answers > 0) & (answers == values)
    return np.asarray(is_text | (is_answer & (numeric.sum() > is_answer.sum())))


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
