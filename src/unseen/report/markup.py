"""The templates' surroundings, in which every label is escaped."""

from __future__ import annotations

import base64
from dataclasses import replace
from typing import TYPE_CHECKING

from unseen._table import Table
from unseen._text import heading, printable

if TYPE_CHECKING:
    import jinja2

# Matplotlib's markers, for legends that are text.
_MARKERS = {"o": "●", "s": "■", "^": "▲", "D": "◆", "v": "▼", "P": "✚", "X": "✖", "*": "★"}


def environment(*packages: str, most_rows: int, most_saved: int) -> jinja2.Environment:
    """Tables show up to `most_rows` rows, and carry their CSV up to `most_saved`."""
    import jinja2

    found = jinja2.Environment(
        loader=jinja2.ChoiceLoader(
            [jinja2.PackageLoader(name, ".") for name in (*packages, "unseen.report")]
        ),
        autoescape=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
        trim_blocks=True,
    )
    found.filters |= {"base64": _base64, "first_rows": _first, "sentence": sentence}
    found.globals |= {"markers": _MARKERS, "most_rows": most_rows, "most_saved": most_saved}
    return found


def sentence(message: str) -> str:
    return heading(message) + "." * (not message.endswith((".", "?")))


def csv_file(text: str) -> bytes:
    """With the byte-order mark that makes Excel read it as UTF-8."""
    return text.encode("utf-8-sig")


def _base64(content: str | bytes) -> str:
    return base64.b64encode(csv_file(content) if isinstance(content, str) else content).decode()


def _first(table: Table, most: int) -> Table:
    return replace(table, records=table.records[:most])
