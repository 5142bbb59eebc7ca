"""Finding where a table starts, and whether its first row holds names or data."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from unseen.readers.sources.cells import (
    Kind,
    clean,
    filled,
    is_value,
    kind_of,
    meaning,
    whole_number,
)
from unseen.readers.sources.grid import Row
from unseen.readers.tables.labels import is_like
from unseen.readers.tables.words import Role, role

_LOOK_AHEAD = 80
_COLUMNS_JUDGED = 100
_LABELS = (Role.UNIT, Role.FEATURE)


def is_comment(cells: Sequence[str]) -> bool:
    return cells[0].lstrip().startswith("#")


def is_remark(cells: Sequence[str]) -> bool:
    """Whether a row below the header is a comment or a sentence, and not a record."""
    first = cells[0].strip()
    if not is_comment(cells):
        is_prose = len(first.split()) > 2 or ": " in first or first.endswith(":")
        return is_prose and (len(cells) == 1 or (len(cells) < 4 and cells[1].startswith(" ")))
    # Labels may start with # too: #7, or a spreadsheet's #REF!.
    if len(filled(cells)) == 1:
        return len(cells) == 1 or not first[1:].isdecimal()
    is_spaced = first[1:2] in ("", " ", "#") and not any(map(is_value, cells[1:4]))
    return is_spaced or first.lower() == "#q2:types"


def first_row(rows: Sequence[Row]) -> int:
    """The position of the table's first row, below any title, comments or other preamble."""
    comments = sum(1 for _ in itertools.takewhile(lambda r: is_comment(r.cells), rows[:-1]))
    # A header may itself start with #, and have comments both above and below it.
    start = max(comments - 20, 0)
    top = [
        row._replace(cells=[clean(cell) for cell in row.cells[:_COLUMNS_JUDGED]])
        for row in rows[start : start + _LOOK_AHEAD]
    ]
    for i, row in enumerate(top):
        # A wider table may follow, which would make this one look like a preamble.
        things = [role(name) in _LABELS for name in filled(row.cells)]
        if things[:1] == [True] and (len(things) > 2 or things == [True, True]):
            top = top[:i] + block if len(block := first_block(top[i:])) > 2 else top
            break
    margin = min(next((j for j, cell in enumerate(row.cells) if cell), 0) for row in top[-20:])
    # An empty corner is no sign of a title.
    sizes = [1 + len(filled(row.cells[margin + 1 :])) for row in top]
    usual = sorted(sizes)[-2 if len(sizes) > 2 else -1]
    full = [size >= 0.6 * usual for size in sizes]
    for i, (row, below) in enumerate(itertools.pairwise(top)):
        if full[i]:
            is_preamble = _yields_to(row, below, sizes[i], sizes[i + 1], top[i + 2 : i + 12])
        else:
            later = (top[k].cells for k in range(i + 1, min(i + 40, len(top))) if full[k])
            is_preamble = is_comment(row.cells) or _is_title(row.cells) or _names(next(later, []))
        if not is_preamble:
            return start + i
    return start + len(top) - 1


def first_block(rows: Sequence[Row]) -> list[Row]:
    """The rows up to the first empty one."""
    return [*rows[:1], *itertools.takewhile(lambda row: not row.is_apart, rows[1:])]


def lacks_corner(names: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether the rows start with a name that has no header, as R's write.table leaves them."""
    if not below or any(len(cells) != len(names) + 1 for cells in below):
        return False
    if not any(cells[-1].strip() for cells in below) or len({c[0] for c in below}) < len(below):
        return False
    heads_labels = role(clean(names[0])) in _LABELS
    if heads_labels and all(is_value(cells[1]) and not is_value(cells[0]) for cells in below):
        return False
    return not all(map(is_value, names)) or len(set(names)) == len(names) > 2


def _is_title(cells: Sequence[str]) -> bool:
    words = filled(cells)
    return len(cells) == 1 or (len(words) == 1 and len(words[0].split()) > 2)


def _names(cells: Sequence[str]) -> bool:
    """Whether a row could be a header: mostly words, or numbers that all differ."""
    names = filled(cells)
    if not names:
        return False
    if role(names[0]) in _LABELS or 2 * sum(map(is_value, names[1:])) < len(names) - 1:
        return True
    return len(set(names)) == len(names) and "0" not in names and (len(names) > 3 or not cells[0])


def _yields_to(row: Row, below: Row, size: int, size_below: int, later: Sequence[Row]) -> bool:
    """Whether a row as wide as the table is still only a title, because a header follows."""
    names, names_below = filled(row.cells), filled(below.cells)
    known, known_below = (sum(role(name) in _LABELS for name in n) for n in (names, names_below))
    if is_comment(row.cells) and (size < size_below or len(row.cells) != len(below.cells)):
        return not known
    # R's header is one cell short, and the first row below it may be the number of plots.
    may_be_short = len(row.cells) + 1 == len(below.cells) and " " not in "".join(names)
    is_numbered = known_below and size < size_below and not may_be_short
    if any(map(is_value, names_below)) and not is_numbered:
        return False
    over_values = any(is_value(cell) for other in later for cell in other.cells)
    is_apart = size < size_below or below.line > row.line + 1 or is_comment(row.cells)
    if known_below > known:
        return is_apart or size <= 3
    return not known and over_values and (size < size_below or (size == 1 and is_apart))


def is_data(first: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether a table has no header, so that its first row is like those below it."""
    first = [clean(cell) for cell in first[:_COLUMNS_JUDGED]]
    rows = [[clean(cell) for cell in row[: len(first)]] for row in below[:_LOOK_AHEAD]]
    if len(first) == 1 and not is_value(first[0]) and role(first[0]) is None and rows:
        names = [row[0] for row in rows]
        if first[0] in (clean(row[0]) for row in below) or is_like(first[0], names):
            return True
    columns = list(itertools.zip_longest(first, *rows, fillvalue=""))
    texts = {cell for row in rows for cell in row}
    kinds = {text: kind_of(text) for text in texts}
    has_marks = Kind.MARK in kinds.values()
    if any(role(name) in _LABELS for name in first if name not in texts):
        return False
    numbers: list[str] = []
    for name, *cells in columns:
        kind = kind_of(name)
        if kind == Kind.TEXT or (kind == Kind.MARK and rows and not has_marks):
            below_kinds = [kinds[cell] for cell in cells if cell]
            if 2 * below_kinds.count(Kind.TEXT) <= len(below_kinds) and (rows or numbers):
                return False
        elif name:
            numbers.append(name)
    if not numbers:
        return first not in rows and any(name and name in cells for name, *cells in columns)
    if not rows:
        return True
    corner, *labels = next(column for column in columns if any(column))
    if not corner and all(labels) and len(set(labels)) == len(labels) > 1:
        return False
    values = [meaning(cell)[1] for row in rows for cell in row if kinds[cell] != Kind.TEXT]
    return not _are_serial_numbers(numbers, values)


def _are_serial_numbers(names: Sequence[str], values: Sequence[float]) -> bool:
    """Whether numbers in the first row name the columns, given the values below them."""
    numbers = [number for name in names if (number := whole_number(name)) is not None]
    if len(set(numbers)) < len(names) or len(names) < 2:
        return False
    if numbers == list(range(numbers[0], numbers[0] + len(numbers))) and len(numbers) > 3:
        return True
    if all(1900 <= number <= 2100 for number in numbers):
        return True
    if max(values, default=0) <= 1:
        return len(numbers) > 2
    return 0 not in numbers and len(numbers) > 7 and 4 * values.count(0) > len(values)
