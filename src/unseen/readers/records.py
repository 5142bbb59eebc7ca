"""From columns of records, each naming a unit and a feature, to an `Incidence`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from unseen.data import Incidence, Nouns
from unseen.errors import DataError
from unseen.readers import words
from unseen.readers.assemble import assemble
from unseen.readers.cells import Kind, complaint, is_invalid, is_name, letter_codes, meanings
from unseen.readers.job import Job, counted, marked, some
from unseen.readers.table import Column, Table

_MOST_EXTRA_COLUMNS = 20
_TOTALS = {"Total", "TOTAL", "total", "Totals", "Grand Total", "Grand total", "Subtotal", "Sum"}
_NO_UNIT = {"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "<NA>", "\\N"}


def load(table: Table, needed: Sequence[int], job: Job) -> dict[int, Column]:
    """The needed columns, and those that may describe the units."""
    extra = list(range(len(table.header)))
    if not table.is_whole:
        codes = table.sample.codes
        extra = [j for j in extra if 1 <= 2 * np.unique(codes[:, j]).size <= len(codes)]
        extra = [j for j in extra if any(table.sample.column(j).texts)][:_MOST_EXTRA_COLUMNS]
    indices = sorted({*needed, *extra, *job.dropped(table.header)})
    columns = dict(zip(indices, table.columns(indices), strict=True))
    if not columns[indices[0]].codes.size:
        raise DataError("there is a header but no records below it")
    return columns


def combine(columns: Sequence[Column], separator: str = " ") -> Column:
    """One column whose cells join those of several."""
    result, *others = columns
    for other in others:
        width = len(other.texts)
        pairs, codes = np.unique(result.codes * np.int64(width) + other.codes, return_inverse=True)
        parts = [(result.texts[p // width], other.texts[p % width]) for p in pairs.tolist()]
        texts = [separator.join(p) if set(p) - _NO_UNIT else "" for p in parts]
        result = Column(codes.astype(np.int32), [text.strip() for text in texts])
    return result


def per_group(group: Column, other: Column) -> NDArray[np.int32] | None:
    """The code of `other` in each group, or None if it varies within a group."""
    codes = np.zeros(len(group.texts), np.int32)
    for part in (slice(10_000), slice(None)):  # A column that varies shows it early.
        codes[group.codes[part]] = other.codes[part]
        if not np.array_equal(codes[group.codes[part]], other.codes[part]):
            return None
    return codes


def kinds_of(texts: Sequence[str]) -> NDArray[np.uint8]:
    """The `Kind` of each text of one column, in which letters may be codes."""
    kinds, _ = meanings(texts)
    unknown = np.flatnonzero(kinds == Kind.TEXT).tolist()
    if scheme := letter_codes(texts[code] for code in unknown):
        kinds[unknown] = [scheme[texts[code].lower()] for code in unknown]
    return kinds


def amounts(column: Column, name: str) -> NDArray[np.uint8]:
    """The `Kind` of each text in a column that must hold counts or marks."""
    kinds = kinds_of(column.texts)
    if is_invalid(kinds).any():
        record = int(is_invalid(kinds)[column.codes].argmax())
        raise DataError(
            f"record {record + 1:,}, column {name!r}: "
            f"{complaint(column.texts[column.codes[record]])}. Correct it, or pass --drop with "
            "that column to count every record as a presence"
        )
    return kinds


def describing(unit: Column, columns: Mapping[str, Column], job: Job) -> dict[str, list[str]]:
    """The columns that have one value in each unit."""
    found = {}
    for name, column in columns.items():
        if (codes := per_group(unit, column)) is None:
            codes = _per_group_where_filled(unit, column)
        if codes is not None and name:
            found[name] = Column(codes, column.texts).cells()
        elif job.dropped([name]):
            job.notes.append(f"Left out the column {name}, which varies within units.")
    return found


def _per_group_where_filled(group: Column, other: Column) -> NDArray[np.int32] | None:
    if "" not in other.texts:
        return None
    blank = other.texts.index("")
    filled = (other.codes != blank) & is_unit(group)[group.codes]
    codes = np.full(len(group.texts), blank, np.int32)
    codes[group.codes[filled]] = other.codes[filled]
    return codes if np.array_equal(codes[group.codes[filled]], other.codes[filled]) else None


def is_unit(column: Column) -> NDArray[np.bool_]:
    return np.array([text not in _NO_UNIT for text in column.texts], bool)


def is_feature(column: Column) -> NDArray[np.bool_]:
    return np.fromiter(map(is_name, column.texts), bool)


def nouns_of(table: Table, units: Sequence[int], features: Sequence[int]) -> Nouns:
    return Nouns(
        features=words.plural(table.header[features[-1]], words.FEATURES) or "features",
        units=words.plural(table.header[units[-1]], words.UNITS) or "units",
    )


def note_absences(present: NDArray[np.bool_], job: Job) -> None:
    if absent := present.size - int(np.count_nonzero(present)):
        job.counts["Records of absence: {}."] += absent


def incidence(
    job: Job,
    unit: Column,
    feature: Column,
    present: NDArray[np.bool_] | None,
    *,
    layout: str,
    nouns: Nouns,
    others: Mapping[str, Column],
) -> Incidence:
    """A record that is absent, or has no feature, still shows that its unit was surveyed."""
    has_unit, has_feature = is_unit(unit), is_feature(feature)
    is_total = [_totals(column, job) for column in (unit, feature)]
    metadata = describing(unit, others, job)
    rows, columns = unit.codes, feature.codes
    if not (has_unit.all() and has_feature.all()):
        _report_gaps(has_unit[rows], has_feature[columns], rows, job)
    has_unit, has_feature = has_unit & ~is_total[0], has_feature & ~is_total[1]
    if not (has_unit.all() and has_feature.all()):
        is_kept = has_unit[rows] & has_feature[columns]
        present = is_kept if present is None else present & is_kept
        rows = (np.cumsum(has_unit, dtype=np.int32) - 1)[rows]
        columns = (np.cumsum(has_feature, dtype=np.int32) - 1)[columns]
    if present is not None and not present.all():
        rows, columns = rows[present], columns[present]
    units = np.flatnonzero(has_unit).tolist()
    return assemble(
        job,
        rows,
        columns,
        [unit.texts[i] for i in units],
        marked(feature.texts, has_feature),
        layout=layout,
        nouns=nouns,
        metadata={name: [texts[i] for i in units] for name, texts in metadata.items()},
    )


def _totals(column: Column, job: Job) -> NDArray[np.bool_]:
    """A table that was turned from wide to long may still have its margins."""
    found = np.array([text in _TOTALS for text in column.texts], bool)
    if found.any():
        job.notes.append(f"Set aside the records of {some(marked(column.texts, found))}.")
    return found


def _report_gaps(
    placed: NDArray[np.bool_], named: NDArray[np.bool_], rows: NDArray[np.int32], job: Job
) -> None:
    if not placed.any():
        raise DataError("no record names its unit. Choose another column with --unit-column")
    if nameless := int(np.count_nonzero(placed & ~named)):
        job.counts["Records with a blank or NA feature, which add only their unit: {}."] += nameless
    if lost := int(np.count_nonzero(named & ~placed)):
        first = int((named & ~placed).argmax()) + 1
        if placed[0] and 3 * lost > placed.size and np.bincount(rows[placed]).max() == 1:
            raise DataError(
                f"record {first:,} has no unit, and each unit is named only once. If a name "
                "holds for the rows below it, fill it down the column"
            )
        job.warnings.append(
            f"left out {counted(lost, 'record')} with a blank or NA unit; "
            f"the first is record {first:,}"
        )
