"""Numbers and user-supplied labels as safe, readable text."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """The text with control characters spelled out, so that a label cannot drive a terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def heading(text: str) -> str:
    """With a capital first letter. `str.capitalize` would also turn OTUs into Otus."""
    return text[:1].upper() + text[1:]


def called(group: str) -> str:
    """A group's name in a sentence, where one like 3 or A would read as a number or a word."""
    return group if len(group) > 2 and group[0].isalpha() else f"group {group}"


def number(value: float) -> str:
    """Whole numbers in full, and others to about three significant digits."""
    if math.isinf(value):
        return "unbounded"
    if value == round(value) or abs(value) >= 1000:
        return f"{value:,.0f}"
    return f"{value:.1f}" if abs(value) >= 10 else f"{value:.3g}"


def span(lower: float, upper: float) -> str:
    if math.isinf(lower):
        return "unbounded"
    if math.isinf(upper):
        return f"at least {number(lower)}" if lower else "0 to unbounded"
    return f"{number(lower)} to {number(upper)}"


def percent(share: float) -> str:
    """A share that is never rounded to certainty."""
    if 0.999 < share < 1:
        return "over 99.9%"
    if 0 < share < 0.001:
        return "under 0.1%"
    return f"{share:.1%}".replace(".0%", "%")


def chance(probability: float) -> str:
    """A computed probability, whose 0 or 1 means only that it is very near."""
    return percent(min(max(probability, 1e-9), 1 - 1e-9))


def p_text(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"


def interval(level: float, lower: float, upper: float) -> str:
    return f"({percent(level)} interval: {span(lower, upper)})"


def csv_text(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """CSV in which no text can be taken for a formula by a spreadsheet."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return buffer.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.15g}"
    if isinstance(value, str):
        text = printable(value)
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return value


def some(labels: Sequence[str], most: int = 5) -> str:
    return ", ".join(labels[:most]) + ", ..." * (len(labels) > most)
