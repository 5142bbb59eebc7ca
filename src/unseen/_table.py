"""Answers as sentences and tables, drawn alike in a terminal, a notebook and a page."""

from __future__ import annotations

import html
import math
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from unseen._text import csv_text, heading, number, percent, printable, span

if TYPE_CHECKING:
    import pandas as pd

WIDTH = 88

Record: TypeAlias = Mapping[str, Any]
# A heading, and a key whose value is shown or a function that writes the cell.
Column: TypeAlias = tuple[str, str | Callable[[Record], str]]


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    records: list[Record]
    columns: list[Column]

    @property
    def header(self) -> list[str]:
        return [heading(title) for title, _ in self.columns]

    @property
    def rows(self) -> list[list[str]]:
        return [[_cell(record, source) for _, source in self.columns] for record in self.records]

    def csv(self) -> str:
        return records_csv(self.records)


# A sentence or a table. An empty sentence starts a new paragraph.
Block: TypeAlias = str | Table


def records(frame: pd.DataFrame) -> list[Record]:
    """What is missing becomes None."""
    return [
        {key: None if value != value else value for key, value in row.items()}
        for row in frame.to_dict("records")
    ]


def records_csv(rows: Sequence[Record]) -> str:
    return csv_text(list(rows[0]), (list(row.values()) for row in rows))


def interval_column(level: float) -> Column:
    def cell(row: Record) -> str:
        return "-" if is_absent(row["lower"]) else span(row["lower"], row["upper"])

    return f"{percent(level)} interval", cell


def is_absent(value: float | None) -> bool:
    return value is None or math.isnan(value)


def aligned(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Columns that are never cut to fit the terminal, which would change a number."""
    lines = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  " + "   ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]).rstrip()
        for first, *rest in lines
    )


def as_text(blocks: Iterable[Block]) -> str:
    def wrapped(text: str) -> str:
        return textwrap.fill(printable(text), WIDTH, break_long_words=False, break_on_hyphens=False)

    return "\n".join(
        wrapped(block)
        if isinstance(block, str)
        else f"\n{wrapped(block.title)}:\n{aligned(block.header, block.rows)}"
        for block in blocks
    )


def as_html(blocks: Iterable[Block]) -> str:
    def tags(name: str, texts: Iterable[str]) -> str:
        return "".join(f"<{name}>{html.escape(printable(text))}</{name}>" for text in texts)

    def table(block: Table) -> str:
        rows = [tags("th", block.header), *(tags("td", row) for row in block.rows)]
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        return f"<table>{tags('caption', [block.title])}{body}</table>"

    return "".join(tags("p", [b]) if isinstance(b, str) else table(b) for b in blocks if b)


def _cell(record: Record, source: str | Callable[[Record], str]) -> str:
    if callable(source):
        return source(record)
    value = record[source]
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if is_absent(value):
        return "-"
    return percent(value) if source.startswith(("prob", "coverage")) else number(value)
