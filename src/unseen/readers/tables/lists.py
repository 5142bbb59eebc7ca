"""Tables whose cells are names: of a unit's features, as in `A oak:3 elm:1`, or of its genes."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator

from unseen.readers.sources.cells import Kind, clean, filled, is_value
from unseen.readers.sources.grid import Row
from unseen.readers.sources.job import Job
from unseen.readers.sources.rows import Rows
from unseen.readers.tables.header import is_comment
from unseen.readers.tables.labels import is_like
from unseen.readers.tables.layout import Layout
from unseen.readers.tables.table import Table
from unseen.readers.tables.words import Role, role

ABSENT = frozenset(("", "0", "0.0", "-", "NA", "*", ".", '""'))
_IDENTIFIER = re.compile(r"(?!\d+[-/:.]\d+[-/:.]\d)\S*\d\S*([\s,;]+\S*\d\S*)*")
_COUNTED = re.compile(r"(.+?) ?[:=] ?(\d+(?:\.\d+)?)")


def as_records(source: Rows) -> Rows | None:
    """The rows as a long table, if they are such lists."""
    if source.header or any(is_value(cell) for row in source.head[1:9] for cell in row.cells[1:99]):
        return None
    head = [filled(row.cells) for row in source.head[:200] if not is_comment(row.cells)]
    title = head[0][0] if head and role(head[0][0]) in (Role.UNIT, Role.IDENTIFIER) else None
    lists = head[title is not None :]
    if len(lists) < 3 or len(set(map(len, lists))) < 2:
        return None
    if any(is_value(cell) for cells in lists for cell in cells[1:]):
        return None
    places = defaultdict(set)
    for row in source.head[title is not None : 200]:
        for j, cell in enumerate(row.cells[1:]):
            places[_split(cell)[0]].add(j)
    units = {cells[0] for cells in lists}
    wanderers = sum(len(found) > 1 for name, found in places.items() if name)
    # In a table, a name keeps to its column.
    if (
        len(units) < len(lists)
        or not units.isdisjoint(places)
        or 5 * wanderers < len(places) - 1
        or not wanderers
    ):
        return None

    def records() -> Iterator[Row]:
        rows = (
            row for row in itertools.chain(source.head, source.rest()) if not is_comment(row.cells)
        )
        for row in itertools.islice(rows, title is not None, None):
            for cell in filled(row.cells[1:]) or [""]:
                yield Row(row.line, [row.cells[0], *_split(cell)])

    return Rows(
        records(),
        [title if title and role(title) == Role.UNIT else "unit", "feature", "count"],
        source.place,
    )


def _split(cell: str) -> tuple[str, str]:
    match = _COUNTED.fullmatch(cell := clean(cell))
    return (match[1], match[2]) if match else (cell, "1")


def of_identifiers(table: Table, job: Job) -> Layout | None:
    """The layout of a table whose last columns list genes or the like, each where it is present."""
    if not table.has_header or len(table.head) < 3 or {Role.UNIT, Role.FEATURE} <= set(table.roles):
        return None
    start, has_gaps, columns = len(table.header), False, table.sample.across(slice(200))
    n_words, rows = columns.count(Kind.TEXT), table.head[:200]
    while start > 1 and table.roles[start - 1] in (None, Role.TOTAL):
        cells = [row.cells[start - 1].strip() for row in rows]
        listed = [cell for cell in cells if cell not in ABSENT]
        is_own = 10 * len(set(listed)) >= 9 * len(listed) and 2 * n_words[start - 1] > len(listed)
        echoes = {table.header[start - 1], *(row.cells[0].strip() for row in rows)}
        is_listing = echoes >= set(listed) or (is_own and all(map(_IDENTIFIER.fullmatch, listed)))
        if not table.roles[start - 1] and not (is_listing and (n_words[start - 1] or not listed)):
            break
        start, has_gaps = start - 1, has_gaps or 0 < len(listed) < len(cells)
    size = sum(n_words[start:] > 0)
    sparse = sum((columns.count(Kind.ZERO, Kind.BLANK) * columns.count(Kind.NUMBER))[:start] > 0)
    if size < (2 if start == 1 else 3) or size <= sparse or not (has_gaps or size > 9):
        return None
    label = next((j for j in range(start) if len(set(columns.cells(j))) == columns.length), None)
    # A first row like the others is no header.
    if label is None or is_like(table.header[label], columns.cells(label)):
        return None
    units = job.options.units or ("rows" if table.roles[label] == Role.UNIT else "columns")
    if start > 1 and not job.options.units:
        job.warnings.append(
            f"took any text in the columns from {table.title(start)} on for a presence. If some of "
            "them are annotation, leave those out with --drop, or pass --units to confirm this"
        )
    is_spare = [
        role or not (name or n)
        for role, name, n in zip(table.roles, table.header, n_words, strict=True)
    ]
    aside = (j for j, spare in enumerate(is_spare) if (j < start or spare) and j != label)
    return Layout(
        units_in=units,
        title="A table of identifiers",
        unit_columns=(label,) * (units == "rows"),
        feature_columns=(label,) * (units == "columns"),
        aside_columns=dict.fromkeys(aside, "annotation"),
        absent=ABSENT,
    )
