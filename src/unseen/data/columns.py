"""The columns that describe units, as people name and fill them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from unseen._text import some
from unseen.errors import DataError

_MISSING = {"", "NA", "N/A", "#N/A", "nan", "NaN", "NaT", "None", "<NA>"}


def name_in(columns: Mapping[str, Sequence[str]], name: str) -> str | None:
    """The column's own name, if it is there in any letter case."""
    alike = (key for key in columns if key.strip().casefold() == name.strip().casefold())
    return name if name in columns else next(alike, None)


def column(columns: Mapping[str, Sequence[str]], name: str) -> Sequence[str]:
    if (key := name_in(columns, name)) is None:
        found = f"Those at hand: {some(list(columns), 20)}" if columns else "The table has none"
        raise DataError(f"there is no column {name!r} with one value for each unit. {found}")
    return columns[key]


def filled(cell: str) -> str:
    """The cell's text, which is empty if it marks a missing value."""
    return "" if cell.strip() in _MISSING else cell.strip()
