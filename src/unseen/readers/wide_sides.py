"""The rows and the columns of a wide table: which hold words, and which name the others."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from unseen.data.coerce import numbered
from unseen.errors import DataError, ParameterError
from unseen.readers import margins, words
from unseen.readers.cells import Kind
from unseen.readers.job import Job, marked, short, some
from unseen.readers.table import Table
from unseen.readers.wide_cells import Lines, columns_of
from unseen.readers.words import Role


@dataclass
class Side:
    """The rows or the columns of a table, and those of them that are not data."""

    word: str
    lines: Lines
    names: Sequence[str]
    has_names: bool
    aside: NDArray[np.bool_]

    def __post_init__(self) -> None:
        self.roles = words.roles(self.names) if self.has_names else [None] * len(self.names)

    def within(self, other: Side) -> Lines:
        """The lines, with only their cells that may be data."""
        return self.lines.across(~other.aside)

    def kept(self) -> list[str]:
        return marked(self.names, ~self.aside)


def used_cells(table: Table, job: Job) -> tuple[Lines, list[str], NDArray[np.int64]]:
    """The columns that are in use, their names, and the line of the file that each row is on."""
    grid = table.grid()
    if not grid.lines.size:
        raise DataError(f"there is a header ({some(table.header)}) but no rows below it")
    cells = columns_of(grid)
    is_used = cells.count(Kind.BLANK) < cells.length
    is_used |= np.array([bool(name) for name in table.header]) & table.has_header
    if not table.has_header:
        is_used[is_used.argmax() :] = True
    cells = cells.only(is_used)
    size = cells.length - margins.footnotes(cells.crosswise, grid.lines)
    if size < cells.length:
        note = next(cell for cell in cells.crosswise.cells(size) if cell)
        job.notes.append(f"Skipped the note below the table ({short(note)}).")
    header = [name for name, used in zip(table.header, is_used, strict=True) if used]
    return cells.across(np.arange(cells.length) < size), header, grid.lines[:size]


def sides(table: Table, cells: Lines, header: list[str], job: Job) -> tuple[Side, Side, list[int]]:
    """The columns and the rows, with those of words set aside, and the columns of labels."""
    columns = Side("column", cells, header, table.has_header, np.zeros(len(cells), bool))
    columns.aside[job.dropped(header)] = True
    is_text_row = margins.text_rows(cells.only(~columns.aside))
    body = cells.across(~is_text_row)
    is_text = margins.text_columns(body, columns.roles)
    is_text[0] |= len(cells) > 1 and margins.is_serial(body, 0, header[0])
    labels = _given_labels(table, header, job) or _label_columns(body, columns, is_text)
    columns.aside |= is_text
    columns.aside[labels] = True
    parts = zip(*(cells.cells(j) for j in labels), strict=True)
    names = [" ".join(filter(None, part)) for part in parts] or numbered(cells.length)
    is_heading = np.array([name == header[0] for name in names]) & is_text_row
    inside = np.flatnonzero(is_heading | (is_text_row & ~margins.at_ends(is_text_row, gap=3)))
    if inside.size:
        job.warnings.append(
            f"set aside the row {short(names[inside[0]])!r}, which has words for values. If it "
            "heads a second table, the rows below it were read under the wrong names"
        )
    rows = Side("row", cells.crosswise, names, bool(labels), is_text_row)
    rows.aside[job.dropped(names)] = True
    beside = rows.lines.across(columns.aside)
    for i in (i for i, name in enumerate(names) if not name):
        rows.aside[i] |= Role.TOTAL in map(words.role, beside.cells(i))
    if not table.has_header:
        job.notes.append("The table has no header.")
    return columns, rows, labels


def _given_labels(table: Table, header: list[str], job: Job) -> list[int]:
    given = [*job.options.unit_column, *job.options.feature_column]
    wanted = [table.header[table.find(name)] for name in given]
    if not set(wanted) <= set(header):
        raise ParameterError(f"the column {some(given)} is empty")
    return [header.index(name) for name in wanted]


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
