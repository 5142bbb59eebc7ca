"""Tables of 0 and 1 with a row for each feature, such as Roary's Rtab, streamed."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from unseen.data import Data, Nouns
from unseen.errors import DataError
from unseen.readers import words
from unseen.readers.cells import Kind, clean, complaint, is_invalid, is_name, is_present, meanings
from unseen.readers.job import Job, short
from unseen.readers.rows import Delimited, Row
from unseen.readers.table import RowTable, Table, grid_of
from unseen.readers.tally import Tally
from unseen.readers.text import line_spans
from unseen.readers.words import Role


def matches(table: Table, job: Job) -> bool:
    """An Rtab proper, or any large table of its shape."""
    options = job.options
    if options.units == "rows" or options.unit_column or options.feature_column:
        return False
    is_rtab = table.keys[0] == "gene" and not options.drop and not options.count_column
    is_like_one = not table.is_whole and (options.units or table.roles[0] == Role.FEATURE)
    if not (is_rtab or is_like_one) or any(table.roles[1:]) or not all(table.header[1:]):
        return False
    sample = table.sample
    is_bit = np.array([text in ("0", "1") for text in sample.texts], bool)
    return sample.codes[:, 1:].size > 0 and bool(is_bit[sample.codes[:, 1:]].all())


def read(table: Table, job: Job) -> Data:
    tally = Tally(table.header[1:], job)
    if isinstance(table, RowTable) and isinstance(table.source, Delimited):
        source = table.source
        _add_rows(table.regular(table.head), table, tally, job)
        for block in source.text.blocks():
            if lines := _add_plain(block, source.delimiter, len(table.header) - 1, tally):
                source.lines_done += lines
            else:
                _add_rows(table.regular(source.split(block)), table, tally, job)
    else:
        _add_rows(table.rows(), table, tally, job)
    features = words.plural(table.header[0], words.FEATURES) or "features"
    nouns = Nouns(features, "genomes" if features == "genes" else "units")
    return tally.result(layout="A presence/absence table with units in columns", nouns=nouns)


def _add_plain(block: bytes, delimiter: str, n_units: int, tally: Tally) -> int:
    """Count a block of nothing but labels, 0 and 1, and give its lines; any other block gives 0."""
    lines, view, size = list(line_spans(block)), memoryview(block), 2 * n_units
    labels = [block[start : max(end - size, start)] for start, end in lines]
    separator = delimiter.encode()
    if not all(labels) or separator in b"".join(labels):
        return 0
    # Each cell, with the separator before it, is one 16-bit word.
    cells = np.frombuffer(b"".join([view[end - size : end] for _, end in lines]), "<u2")
    zero, one = np.frombuffer(separator + b"0" + separator + b"1", "<u2")
    present = cells == one
    if np.count_nonzero(present) + np.count_nonzero(cells == zero) < cells.size:
        return 0
    tally.add(present.reshape(len(lines), n_units), lambda i: clean(labels[i].decode()))
    return len(lines)


def _add_rows(rows: Iterable[Row], table: Table, tally: Tally, job: Job) -> None:
    grid = grid_of(rows, table.header)
    kinds, values = meanings(grid.texts)
    labels = [grid.texts[code] for code in grid.codes[:, 0].tolist()]
    codes = grid.codes[:, 1:]
    cells = kinds[codes]
    present = is_present(cells)
    for i in np.flatnonzero((values > 1)[codes].any(axis=1)).tolist():
        if words.role(labels[i]) == Role.TOTAL or not is_name(labels[i]):
            present[i] = False
            job.notes.append(f"Set aside the row {labels[i] or '(unnamed)'}.")
    if (bad := is_invalid(cells)).any():
        i, j = np.argwhere(bad)[0]
        raise DataError(
            f"{table.place} {grid.lines[i]:,}, column {short(table.header[j + 1])!r}: "
            f"{complaint(grid.texts[codes[i, j]])}. Correct it, or pass --format wide"
        )
    if (cells == Kind.MISSING.value).any():
        job.warnings.append("the table has missing values, which were counted as absent")
    if nameless := [i for i, label in enumerate(labels) if not label and present[i].any()]:
        present[nameless] = False
        job.warnings.append("left out rows with presences but a blank name")
    tally.add(present, labels.__getitem__)
