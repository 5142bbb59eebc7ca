"""The first rows of a table, marked with what the reader took them for."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from unseen.readers.sources.job import fold
from unseen.readers.tables.layout import AS_ASKED, Layout

_FIRST, _LAST, _MOST_ASIDE, _MOST_OFFERED = 16, 2, 5, 300
_ZERO = re.compile(r"0*([.,]0*)?")


class Cell(NamedTuple):
    """`role` is `unit`, `feature`, `count`, `group`, `aside`, `absent`, `gap` or empty."""

    text: str
    role: str = ""
    reason: str = ""
    name: str = ""  # Of a column that the user may set aside, or take back.
    position: int = 0


class Preview(NamedTuple):
    header: list[Cell]
    rows: list[list[Cell]]

    @property
    def roles(self) -> set[str]:
        cells = (cell for row in (self.header, *self.rows) for cell in row)
        return {cell.role for cell in cells} - {"", "gap", "absent"}


def preview(layout: Layout, options: Mapping[str, Any], group: str | None) -> Preview:
    # The layout of a summary or of a refused table may not hold the user's options.
    asked = dict.fromkeys(_called(layout, *options.get("drop", ())), AS_ASKED)
    layout = replace(
        layout,
        aside_columns={**layout.aside_columns, **asked},
        count_columns=layout.count_columns or _called(layout, options.get("count_column")),
    )
    roles = _roles(layout, group)
    heads = {"rows": "feature", "columns": "unit"}.get(layout.units_in, "")
    shown, header = _shown(len(layout.header), roles, asked), []
    for j in shown:
        if isinstance(j, range):
            is_aside = all(k in layout.aside_columns for k in j)
            header.append(Cell(f"{len(j):,} more", "gap", "set aside" * is_aside))
            continue
        role, reason = roles.get(j, heads), layout.aside_columns.get(j, "")
        can_drop = j not in roles or (role == "aside" and reason == AS_ASKED)
        header.append(Cell(layout.header[j], role, reason, layout.header[j] * can_drop, j))

    def cell(i: int, row: Sequence[str], j: int | range) -> Cell:
        if isinstance(j, range):
            return Cell("…", "gap")
        text = row[j] if j < len(row) else ""
        if i in layout.aside_rows:
            return Cell(text, "aside", layout.aside_rows[i] * (j == shown[0]))
        return Cell(text, roles.get(j, "absent" if _ZERO.fullmatch(text) else ""))

    rows = [[cell(i, row, j) for j in shown] for i, row in enumerate(layout.first_rows)]
    return Preview(header, rows)


def offered(layout: Layout) -> dict[int, tuple[str, str]]:
    """For a menu, by position: how the reader finds each column, and what to call it."""
    header = layout.header

    def entry(j: int) -> tuple[str, str]:
        if (key := layout.option(j)) == header[j]:
            return key, key
        return key, f"{header[j]} (column {j + 1})" if header[j] else f"column {j + 1}"

    every, used = range(len(header)), (*layout.label_columns, *layout.count_columns)
    return {j: entry(j) for j in sorted({*every[:_MOST_OFFERED], *every[-_FIRST:], *used})}


def _called(layout: Layout, *names: str | None) -> tuple[int, ...]:
    wanted = {fold(name) for name in names if name}
    return tuple(j for j, name in enumerate(layout.header) if fold(name) in wanted)


def _roles(layout: Layout, group: str | None) -> dict[int, str]:
    roles = dict.fromkeys(layout.aside_columns, "aside")
    roles |= dict.fromkeys(_called(layout, group), "group")
    for role in ("count", "feature", "unit"):
        roles |= dict.fromkeys(getattr(layout, f"{role}_columns"), role)
    return roles


def _shown(width: int, roles: Mapping[int, str], asked: Collection[int]) -> list[int | range]:
    """The marked columns and some of the others at each end. A range stands for those between."""
    plain = [j for j in range(width) if j not in roles]
    aside = sorted(j for j, role in roles.items() if role == "aside" and j not in asked)
    marked = {*roles}.difference(aside[_LAST:] if len(aside) > _MOST_ASIDE else ())
    shown: list[int | range] = []
    after = 0
    for j in sorted({*marked, *plain[:_FIRST], *plain[-_LAST:]}):
        shown += [range(after, j), j] if j > after else [j]
        after = j + 1
    return shown
