"""How a text file separates and quotes its cells."""

from __future__ import annotations

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from unseen.readers.sources import limits
from unseen.readers.sources.cells import is_value

_DELIMITERS = ("\t", ";", ",", "|", " ")
_JUDGED_ROWS = 100
_NAME = re.compile(r"[^\W\d_a-z][^\W\d_A-Z-]{2,}( [^\W\d_]{2}[\w.-]*)+")

# The csv module has one limit for the whole process, and by default a polygon exceeds it.
csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))


class Dialect(NamedTuple):
    delimiter: str
    quote: str = '"'

    def rows(self, lines: Iterable[str], *, strict: bool = False) -> Iterator[list[str]]:
        return csv.reader(
            lines,
            delimiter=self.delimiter,
            quotechar=self.quote,
            skipinitialspace=True,
            strict=strict,
        )

    def cells(self, line: str) -> list[str]:
        """The cells of one line. The last ends in a line feed if its quotation is still open."""
        if not self.quote or self.quote not in line:
            return line.split(None if self.delimiter == " " else self.delimiter)
        return next(self.rows([(line.strip() if self.delimiter == " " else line) + "\n"]))


def find(start: bytes) -> Dialect:
    """The delimiter that gives rows of one width, with numbers standing alone in their cells."""
    filled = (
        match[0][: 2**22].decode(errors="ignore") for match in re.finditer(rb"(?m)^.*\S.*", start)
    )
    lines = list(itertools.islice(filled, 30 * _JUDGED_ROWS))
    # The last comment may be the header.
    comments = sum(1 for _ in itertools.takewhile(lambda line: line.startswith("#"), lines[:-1]))
    lines = lines[max(comments - 1, 0) :]
    return max(map(Dialect, _DELIMITERS), key=lambda dialect: _score(lines, dialect))


def _score(lines: list[str], dialect: Dialect) -> float:
    if not any(dialect.delimiter in line for line in lines[:_JUDGED_ROWS]):
        return 0
    if dialect.delimiter == " " and _are_names(lines[:_JUDGED_ROWS]):
        return 0
    readings = [list(map(dialect.cells, lines[:_JUDGED_ROWS]))]
    if any(row and row[-1].endswith("\n") for row in readings[0]):
        # An open quotation mark may be a stray one, or start a cell of several lines.
        readings.append(list(itertools.islice(dialect.rows(lines), _JUDGED_ROWS)))
    least, weight = (0.5, 0.6) if dialect.delimiter == " " else (0.3, 1)
    return weight * max(_regularity(rows, least) for rows in readings)


def _are_names(lines: list[str]) -> bool:
    """Whether each line is one name, such as Poa annua, below a heading or another such name."""
    names = [bool(_NAME.fullmatch(line.strip())) for line in lines]
    is_headed = names[0] or re.fullmatch(r"(?i)\S+( name)?", lines[0].strip())
    return bool(is_headed) and 2 * sum(names[1:]) >= len(names) - 1


def _regularity(rows: list[list[str]], least: float) -> float:
    widths = Counter(len(row) for row in rows if len(row) > 1)
    # Titles have no delimiter, but a table has it in a good part of its lines.
    if widths.total() < least * len(rows):
        return 0
    width, agreeing = widths.most_common(1)[0]
    cells = [cell for row in rows[-10:] for cell in row[:30]]
    values = sum(not cell.strip() or is_value(cell) for cell in cells) / len(cells)
    # R leaves the corner out of the header.
    return (agreeing + widths[width - 1] / 2 + widths.total()) / 2 / len(rows) + values / 2
