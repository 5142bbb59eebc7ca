"""Telling the lines of a wide table that hold data from those that describe or sum it."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from unseen.readers.cells import Kind
from unseen.readers.job import Job, marked, some
from unseen.readers.wide_cells import Lines
from unseen.readers.words import Role, role

VALUES = (Kind.ZERO, Kind.NO, Kind.NUMBER, Kind.MARK, Kind.YES, Kind.NEGATIVE)

# Metadata comes in a block at one end, where a few names may be unknown to us.
_GAP = 3
_FEW_LINES = 300
_CODE_LETTERS = 4
_FOOTNOTE = re.compile(
    r"(notes?|sources?|legend|key|fuente|fonte|quelle)\b ?:|[*\u2020]|.*\w ?= ?\w"
)


def at_ends(flagged: NDArray[np.bool_], gap: int = 0) -> NDArray[np.bool_]:
    """The flagged lines that reach an end of the table without crossing more than `gap` others."""
    reached = np.zeros(len(flagged), bool)
    for flags, result in ((flagged, reached), (flagged[::-1], reached[::-1])):
        where = np.flatnonzero(flags)
        result[where[np.logical_and.accumulate(np.diff(where, prepend=-1) <= gap + 1)]] = True
    return reached


def footnotes(rows: Lines, lines: NDArray[np.int64]) -> int:
    """How many of the last rows are notes below the table, and not units that hold nothing."""
    size = rows.length - rows.count(Kind.BLANK)
    is_words = (size == rows.count(Kind.TEXT)) & (size <= max(1, min(2, rows.length - 3)))
    start = len(rows) - int(np.logical_and.accumulate(is_words[::-1]).sum())
    if start == 0:
        return 0
    longest = max(len(rows.cells(i)[0].split()) for i in range(max(start - 50, 0), start))
    is_spaced = np.any(np.diff(lines[:start]) > 1)
    for i in range(start, len(rows)):
        text = next(filter(None, rows.cells(i)), "")
        is_apart = lines[i] > lines[i - 1] + 1 and not is_spaced and len(text.split()) > longest
        if is_apart or _FOOTNOTE.match(text.lower()) or len(text.split()) > longest + 2:
            return len(rows) - i
    return 0


def text_rows(columns: Lines) -> NDArray[np.bool_]:
    """The rows that have words where the other rows have values."""
    rows = columns.only(columns.count(*VALUES) > 0).crosswise
    words = rows.count(Kind.TEXT)
    mostly = (words > 1) & (2 * words > rows.length)
    only = (words > 1) & (rows.count(*VALUES) == 0)
    return np.asarray(mostly | (only & at_ends(mostly | only, _GAP)))


def text_columns(columns: Lines, roles: Sequence[Role | None]) -> NDArray[np.bool_]:
    """The columns of words. One stray word among numbers is left, to be refused."""
    words, values = columns.count(Kind.TEXT), columns.count(*VALUES)
    is_named = np.array([found not in (None, Role.COUNT) for found in roles], bool)
    is_text = (words > 0) & ((values == 0) | is_named)
    is_text |= at_ends(is_text | (words > values), _GAP) & (words > values)
    # A yes/no column in a table of counts describes the units.
    answers = columns.count(Kind.YES, Kind.NO)
    numeric = (columns.count(Kind.NUMBER) > 0) & ~is_text & ~is_named
    is_answer = (answers > 0) & (answers == values)
    if numeric.sum() > is_answer.sum():
        is_text |= is_answer
    return np.asarray(is_text)


def is_serial(columns: Lines, index: int, name: str) -> bool:
    """Whether a first column that holds values numbers or names the rows."""
    if not name or role(name) in (Role.UNIT, Role.FEATURE, Role.IDENTIFIER):
        return True
    kinds, numbers = columns.kinds[index], columns.numbers(index)
    if len(set(columns.codes[index].tolist())) < columns.length or np.any(kinds <= Kind.MISSING):
        return False
    if np.any(kinds == Kind.TEXT) or np.count_nonzero(kinds == Kind.MARK) > 2:
        return True  # 1, 2, 3a, 3b
    steps = np.diff(numbers)
    if np.all(steps == 1) and columns.length > 3:
        return True
    return bool(np.all(steps >= 1) and np.all(numbers % 1 == 0) and columns.length > 7)


def named(
    lines: Lines,
    names: Sequence[str],
    roles: Sequence[Role | None],
    aside: NDArray[np.bool_],
    *,
    are_units: bool,
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """The lines whose names and values say that they are not data, and those left in doubt.

    The values must agree because `lon` is also a gene, `Loc` the code of a loach, and `Slope` may
    be a site.
    """
    has_role = np.array([found is not None for found in roles], bool)
    is_edge, is_outer = (at_ends(aside | has_role, gap) for gap in (0, _GAP))
    result, doubtful = np.zeros((2, len(lines)), bool)
    candidates = np.flatnonzero(has_role & ~aside).tolist()
    rest = lines.only(~aside & ~has_role & bool(candidates))
    for i in candidates:
        numbers = lines.numbers(i)
        is_binary = bool(np.all((numbers == 0) | (numbers == 1)))
        is_dense = 5 * np.count_nonzero(lines.kinds[i] == Kind.ZERO) <= lines.length
        is_dense &= 2 * np.count_nonzero(numbers) > lines.length
        is_subtotal = not is_binary and np.all(lines.present[i] >= lines.present[i - 1])
        may_be_code = len(names[i]) <= _CODE_LETTERS and lines.present[i].mean() < 0.8
        if may_be_code and is_outer[i] and not (is_edge[i] or is_subtotal or are_units):
            doubtful[i] = True
        elif roles[i] == Role.TOTAL:
            result[i] = is_outer[i] or is_subtotal
        elif roles[i] == Role.COUNT:
            result[i] = is_outer[i] and len(rest) and np.all(lines.present[i] >= rest.present)
        elif are_units and roles[i] in (Role.TAXONOMY, Role.IDENTIFIER):
            result[i] = is_outer[i] and len(rest)
        elif are_units:
            doubtful[i] = is_dense and not is_binary
            result[i] = doubtful[i] and _stands_out(numbers, rest)
        elif roles[i] in (Role.COORDINATE, Role.FEATURE):
            doubtful[i] = not is_binary
            result[i] = doubtful[i] and (is_dense or is_outer[i])
        else:
            doubtful[i] = not is_binary
            result[i] = is_outer[i] or (is_dense and not is_binary)
    # In a table of the words in documents, many names mean something to us.
    return result, doubtful & ~result & (len(lines) < _FEW_LINES or is_outer)


def _stands_out(numbers: NDArray[np.float64], rest: Lines) -> bool:
    """Whether a line without absences is unlike the rest."""
    if not rest.kinds.size:
        return False
    is_unlikely = rest.present.mean() ** (0.8 * rest.length) < 0.01
    return bool(is_unlikely or 3 * rest.largest() <= np.abs(numbers).min())


def warn_of_doubt(names: Sequence[str], noun: str, job: Job) -> None:
    if names:
        job.warnings.append(
            f"counted {some(names, 8)} among the {noun}, but this may be metadata. "
            "If so, leave it out with --drop"
        )


def sums(lines: Lines, names: Sequence[str], aside: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The lines at either end that are the sum, the mean or the count of all the others."""
    result = np.zeros(len(lines), bool)
    kept = np.flatnonzero(~aside)
    for ends in (kept[-1:], kept[-2:], kept[:1]):
        others = ~aside
        others[ends] = False
        if others.sum() < 2 or not all(_may_sum(lines, i, others) for i in ends):
            continue
        rest = lines.only(others)
        total, count = rest.sums(), np.count_nonzero(rest.present, axis=0)
        # A small table can add up by chance, unless the line also lacks a name.
        evidence = int(np.count_nonzero(count > 1)) + 3 * (not any(names[i] for i in ends))
        targets = [total] * (evidence >= 4) + [count, total / len(rest)] * (evidence >= 7)
        if all(any(_agree(lines.numbers(i), target) for target in targets) for i in ends):
            result[ends] = True
            break
    return result


def _may_sum(lines: Lines, index: int, others: NDArray[np.bool_]) -> bool:
    numbers = lines.numbers(index)
    is_binary = np.all((numbers == 0) | (numbers == 1))
    return not is_binary and bool(np.all(lines.present[index] >= lines.present[others.argmax()]))


def _agree(found: NDArray[np.float64], expected: NDArray[np.float64]) -> bool:
    is_rounded = np.any(expected % 1)
    return bool(np.allclose(found, expected, rtol=0.01 * is_rounded, atol=0.051 * is_rounded))


def measurements(
    lines: Lines, names: Sequence[str], aside: NDArray[np.bool_], job: Job
) -> NDArray[np.bool_]:
    """The outer lines, under unknown names, whose numbers cannot be counts like the others.

    Those that only may be measurements stay, with a warning.
    """
    result = np.zeros(len(lines), bool)
    is_dense = 10 * lines.count(Kind.NUMBER, Kind.NEGATIVE) >= 9 * lines.length
    outer = at_ends(aside | is_dense) & ~aside
    inner = ~aside & ~outer
    if lines.length < 4 or inner.sum() < max(outer.sum(), 2):
        return result
    rest = lines.only(inner)
    is_whole = outer.any() and not rest.having(lines.values % 1 != 0).any()
    largest = rest.largest() if outer.any() else 0
    is_binary = is_whole and largest <= 1
    doubtful = _between(aside)
    for i in np.flatnonzero(outer).tolist():
        numbers = lines.numbers(i)
        varies = len(set(numbers.tolist())) >= 4
        is_fractional = 2 * np.count_nonzero(numbers % 1) > lines.length
        is_negative = 4 * np.count_nonzero(numbers < 0) > lines.length
        is_steady = numbers.min() > 5 and numbers.std() < 0.1 * numbers.mean()
        is_far = is_steady and numbers.std() < 0.02 * numbers.mean()
        is_far = is_far and numbers.min() >= 10 * largest
        result[i] = is_far or (varies and (is_negative or (is_whole and is_fractional)))
        is_numbering = i == 0 and len(set(numbers.tolist())) == lines.length >= 5
        doubtful[i] |= is_numbering and rest.present.mean() < 0.6
        stands_out = is_binary or numbers.min() > largest
        doubtful[i] |= is_steady or (stands_out and varies and len(rest) >= 5)
    if found := marked(names, result):
        job.warnings.append(
            f"set aside {some(found, 8)}, whose numbers look like measurements and not counts"
        )
    warn_of_doubt(marked(names, doubtful & ~result), "features", job)
    return result


def _between(aside: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The few lines that stand inside the block of metadata at the start of a table."""
    result = np.zeros(len(aside), bool)
    block = np.flatnonzero(at_ends(aside, _GAP)[: max(len(aside) - 6, 0)] & aside[:-6])
    if block.size > 1 and block[0] <= _GAP:
        end = block[np.logical_and.accumulate(np.diff(block, prepend=-1) <= _GAP + 1)][-1]
        result[:end] = ~aside[:end]
    return result
