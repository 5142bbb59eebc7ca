"""Sparse rows: the name of a unit and then its features, each perhaps with a count, as in oak:3."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator

from unseen.readers.sources.cells import clean, filled, is_value
from unseen.readers.sources.grid import Row
from unseen.readers.sources.rows import Rows
from unseen.readers.tables.header import is_comment
from unseen.readers.tables.words import Role, role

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
