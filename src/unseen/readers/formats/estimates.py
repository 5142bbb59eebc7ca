"""The input of EstimateS: a title record, a record of the numbers of species and samples, data."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from unseen.data import Nouns
from unseen.data.coerce import numbered
from unseen.errors import DataError, ParameterError
from unseen.readers.sources import limits
from unseen.readers.sources.cells import (
    Kind,
    clean,
    complaint,
    extent,
    filled,
    is_value,
    meaning,
    whole_number,
)
from unseen.readers.sources.grid import Row
from unseen.readers.sources.job import Job
from unseen.readers.sources.rows import Rows
from unseen.readers.tables.layout import Found, Layout

_NOUNS = Nouns("species", "samples")
_MOST_LABEL_LINES = 5


def matches(rows: Rows) -> bool:
    if rows.head and any(
        "sampleset" in cell.lower() and "*" in cell for cell in rows.head[0].cells
    ):
        return True
    if len(rows.head) < 3 or len(filled(rows.head[0].cells)) > 1:
        return False
    title, declared, *data = (row.cells for row in rows.head[:50])
    if is_value(title[0]) or not title[0].strip() or not _declared(declared):
        return False
    width = max(map(extent, data))
    return width > 2 or (width == 2 and sorted(_declared(declared)) == sorted([2, len(data)]))


def _declared(cells: Sequence[str]) -> list[int]:
    numbers = [whole_number(cell) or 0 for cell in cells[: extent(cells)]]
    return numbers if len(numbers) == 2 and all(numbers) else []


def read(source: Rows, job: Job) -> tuple[Found, Layout]:
    rows = [*source.head, *source.rest()]
    if sum("*sampleset*" in cell.lower() for row in rows for cell in row.cells[:3]) > 1:
        raise DataError("it is an EstimateS batch of several sample sets. Save each on its own")
    if rows and rows[0].cells[0].lower().startswith("*multiplesamplesets*"):
        rows = rows[1:]
    shape = _declared(rows[1].cells[:2]) if len(rows) > 2 else []
    if not shape:
        raise DataError(
            "an EstimateS file has a title, then the numbers of species and samples, then the data"
        )
    limits.check("species or samples declared", max(shape), limits.UNITS)
    title = [clean(cell).lower() for cell in rows[0].cells]
    after = title[title.index("*sampleset*") + 1 :] if "*sampleset*" in title else []
    code = whole_number(after[0]) if after else None
    data, (n_species, n_samples) = rows[2:], shape
    is_ended = filled(data[-1].cells)[:1] == ["-1"]
    if code == 5:
        raise DataError("it is in Biota format. Delete its first two lines to get a long table")
    is_listed = code in (3, 4) or is_ended or (code is None and _are_triplets(data, *shape))
    reader = _triplets if is_listed else _matrix
    found, name = reader(
        data[: -1 if is_ended else None], n_species, n_samples, code, source.place, job
    )
    assert found.counts is not None
    found = found.where(found.counts > 0)
    return found if job.options.abundance else found._replace(counts=None), Layout(
        title=name, nouns=_NOUNS
    )


def _spare(data: Sequence[Row], height: int, width: int) -> tuple[int, int] | None:
    """The rows and columns of labels, if the data are a matrix of this shape."""
    top = len(data) - height
    left = max(extent(row.cells) for row in data) - width
    if left < 0:  # Blank cells at the ends of all the rows.
        left = min(len(data[-1].cells) - width, 0)
    return (top, left) if 0 <= top <= _MOST_LABEL_LINES >= left >= 0 else None


def _are_triplets(data: Sequence[Row], n_species: int, n_samples: int) -> bool:
    is_matrix = (0, 0) in (_spare(data, n_species, n_samples), _spare(data, n_samples, n_species))
    triplets = all(extent(row.cells) == 3 and all(map(is_value, row.cells[:3])) for row in data)
    return triplets and not is_matrix


def _matrix(
    data: Sequence[Row], n_species: int, n_samples: int, code: int | None, place: str, job: Job
) -> tuple[Found, str]:
    fits = {
        "columns": _spare(data, n_species, n_samples),
        "rows": _spare(data, n_samples, n_species),
    }
    given = job.options.units or {1: "columns", 2: "rows"}.get(code or 0)
    spare = {units: fit for units, fit in fits.items() if fit and given in (None, units)}
    if not spare:
        raise DataError(
            f"it declares {n_species:,} species and {n_samples:,} samples, but has "
            f"{len(data):,} rows of up to {max(extent(row.cells) for row in data):,} cells"
        )
    if len(spare) > 1:
        job.warnings.append(
            "the samples could be the rows or the columns. Took the columns, as in format 1 of "
            "EstimateS; otherwise pass --units rows"
        )
    units, (top, left) = next(iter(spare.items()))
    width = left + (n_samples if units == "columns" else n_species)
    present = []
    for line, cells, _ in data[top:]:
        if len(cells) < width:
            raise DataError(f"{place} {line:,} has {len(cells):,} cells, and needs {width:,}")
        present.append([_amount(cell, f"{place} {line:,}", job) for cell in cells[left:width]])
    names = [clean(cell) for cell in data[top - 1].cells[:width]][left - width :] if top else []
    across = names if len(names) == width - left else numbered(width - left)
    down = [clean(row.cells[0]) for row in data[top:]] if left else numbered(len(present))
    amounts = np.array(present) if units == "rows" else np.array(present).T
    rows, columns = np.nonzero(amounts)
    labels = (down, across) if units == "rows" else (across, down)
    found = Found(rows, columns, amounts[rows, columns], *labels, {})
    return found, f"An EstimateS matrix with samples in {units}"


def _triplets(
    data: Sequence[Row], n_species: int, n_samples: int, code: int | None, place: str, job: Job
) -> tuple[Found, str]:
    pairs, present = [], []
    for line, cells, _ in itertools.dropwhile(lambda row: not is_value(row.cells[0]), data):
        pair = [whole_number(cell) or 0 for cell in cells[:2]]
        if extent(cells) != 3 or not all(pair):
            raise DataError(f"{place} {line:,} is not two numbers from 1 up and an abundance")
        pairs.append(pair)
        present.append(_amount(cells[2], f"{place} {line:,}", job))
    numbers = np.array(pairs, int).reshape(-1, 2).T - 1
    most = numbers.max(axis=1, initial=0)
    named = ",".join(job.options.unit_column)
    if named not in ("", "1", "2"):
        raise ParameterError("--unit-column must be 1 or 2 for EstimateS triplets")
    given = int(named) - 1 if named else {3: 1, 4: 0}.get(code or 0)
    fits = [j for j in (0, 1) if most[j] < n_samples and most[1 - j] < n_species]
    fits = [j for j in fits if given in (None, j)]
    if not fits:
        raise DataError(
            f"it declares {n_species:,} species and {n_samples:,} samples, but its triplets "
            f"number up to {most[0] + 1:,} and {most[1] + 1:,}"
        )
    if len(fits) > 1:
        raise DataError("the sample could be either number of a triplet. Pass --unit-column 1 or 2")
    species, columns = np.unique(numbers[1 - fits[0]], return_inverse=True)
    names = [str(number + 1) for number in species.tolist()]
    found = Found(numbers[fits[0]], columns, np.array(present), numbered(n_samples), names, {})
    return found, "EstimateS triplets"


def _amount(cell: str, where: str, job: Job) -> float:
    kind, value = meaning(clean(cell))
    if kind >= Kind.NEGATIVE:
        raise DataError(f"{where}: {complaint(cell)}")
    if kind == Kind.MISSING:
        job.warnings.append("the table has missing values, which were counted as absent")
    return value
