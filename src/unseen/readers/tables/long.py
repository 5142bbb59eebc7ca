"""Long tables: one record a row, with a unit, a feature and perhaps a count."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from unseen.data import Nouns
from unseen.errors import DataError
from unseen.readers.sources.cells import (
    Kind,
    complaint,
    is_invalid,
    is_name,
    is_present,
    letter_codes,
    meanings,
)
from unseen.readers.sources.grid import Column
from unseen.readers.sources.job import Job, counted, marked, some
from unseen.readers.sources.lineages import RANKS, of_columns
from unseen.readers.tables import counts, words
from unseen.readers.tables.layout import AS_ASKED, Found, Layout, aside_note
from unseen.readers.tables.records import Records, combine, is_unit, per_group
from unseen.readers.tables.table import Table

_TOTAL = re.compile(r"(?im)^(?:(?:grand |sub)?totals?(?: [^\W\d]+)*|(?-i:Sum))$")
ABSENCES = "Records of absence: {}."


class Entries(NamedTuple):
    """What each record says. One that is not `present` still shows that its unit was surveyed."""

    unit: Column
    feature: Column
    present: NDArray[np.bool_]


def load(
    table: Table, given: Layout, needed: Iterable[int], units: Sequence[int], job: Job
) -> Records:
    """The needed columns, and those that the head shows may describe one of the `units`."""
    indices = {*needed, *(j for j, why in given.aside_columns.items() if why == AS_ASKED)}
    indices.update(job.about(table.header))
    if not table.source.is_cut:
        indices.update(range(len(table.header)))
    elif job.options.describe:
        indices.update(j for j, name in enumerate(table.header) if name.lower() in RANKS[:6])
        head = [
            Column(table.sample.codes(j), table.sample.grid.texts) for j in range(len(table.header))
        ]
        groups = (
            [combine([head[j] for j in given.unit_columns])]
            if given.unit_columns
            else [head[j] for j in units]
        )
        for j, column in enumerate(head):
            if any(per_group(group, column, where_filled=True) for group in groups):
                indices.add(j)
    # Of a count, it may matter only whether it is above zero.
    amounts = [
        j for j in indices if table.roles[j] == words.Role.COUNT and not job.options.abundance
    ]
    records = table.records(
        sorted(indices or {0}), [j for j in amounts if j not in given.label_columns]
    )
    if not records.lines.size:
        raise DataError("there is a header but no records below it")
    return records


def labels(layout: Layout, records: Records) -> tuple[Column, Column]:
    """The unit and the feature of each record. Individuals need no unit."""
    nothing = Column(np.zeros(records.lines.size, np.int8), ["all"])
    unit = records.joined(layout.unit_columns) if layout.unit_columns else nothing
    return unit, records.joined(layout.feature_columns)


def is_complete(unit: Column, feature: Column, records: Records) -> bool:
    """Whether every unit is listed with every feature."""
    sizes = len(unit.texts), len(feature.texts)
    return records.count() == sizes[0] * sizes[1] and min(sizes) > 1


def kinds_of(texts: Sequence[str]) -> NDArray[np.uint8]:
    """The `Kind` of each text of one column, in which letters may be codes."""
    kinds, _ = meanings(texts)
    unknown = np.flatnonzero(kinds == Kind.TEXT).tolist()
    if scheme := letter_codes(texts[code] for code in unknown):
        kinds[unknown] = [scheme[texts[code].lower()] for code in unknown]
    return kinds


def _first(
    table: Table, records: Records, index: int, flagged: NDArray[np.bool_]
) -> tuple[str, str]:
    column = records.columns[index]
    at = int(flagged[column.codes].argmax())
    return f"{table.place} {records.lines[at]:,}, column {table.title(index)!r}", column.texts[
        column.codes[at]
    ]


def amounts(table: Table, records: Records, index: int, job: Job) -> NDArray[np.uint8]:
    """The `Kind` of each text in a column that must hold counts or marks."""
    kinds = kinds_of(records.columns[index].texts)
    if is_invalid(kinds).any():
        job.offer({"drop": [table.header[index]]})
        where, text = _first(table, records, index, is_invalid(kinds))
        raise DataError(
            f"{where}: {complaint(text)}. Correct it, or pass --drop with that column to count "
            "every record as a presence"
        )
    return kinds


def entries(table: Table, layout: Layout, records: Records, job: Job) -> Entries:
    """The records of a table that no tool wrote, whose counts must all make sense."""
    unit, feature = labels(layout, records)
    if not layout.count_columns:
        return Entries(unit, feature, np.ones(unit.codes.size, bool))
    index, is_full = layout.count_columns[0], is_complete(unit, feature, records)
    kinds, column = amounts(table, records, index, job), records.columns[index]
    present = is_present(kinds)
    unknown = (kinds == Kind.MISSING) | ((kinds == Kind.BLANK) & (not is_full))
    if unknown.any():
        # Where absences are listed too, being listed says nothing.
        lists_absences = is_full or np.isin(kinds, (Kind.ZERO, Kind.NO)).any()
        present[unknown] = not lists_absences
        if size := records.count(
            unknown[column.codes] & feature.where(map(is_name, feature.texts))
        ):
            job.warnings.append(
                f"{counted(size, 'record')} with a blank or NA in {table.title(index)} counted as "
                + ("absent" if lists_absences else "present, as the table lists no absences")
            )
    job.counts[ABSENCES] += records.count(~present[column.codes]) if not present.all() else 0
    return Entries(unit, feature, present[column.codes])


def apply(
    table: Table, layout: Layout, records: Records, said: Entries, job: Job
) -> tuple[Found, Layout]:
    unit, feature, present = said
    # In a list of words, "none" and "total" are words like any other.
    are_words = words.plural(table.title(*layout.feature_columns[-1:]), words.FEATURES) == "words"
    has_unit = is_unit(unit)
    has_feature = np.fromiter(map(bool if are_words else is_name, feature.texts), bool)
    rows, columns = unit.codes, feature.codes
    if not (has_unit.all() and has_feature.all()):
        _report_gaps(has_unit[rows], has_feature[columns], rows, table.place, records, job)
    has_unit, has_feature = (
        has_unit & ~_totals(unit, job),
        has_feature if are_words else has_feature & ~_totals(feature, job),
    )
    if not (has_unit.all() and has_feature.all()):
        present = present & has_unit[rows] & has_feature[columns]
        rows = (np.cumsum(has_unit, dtype=np.int32) - 1)[rows]
        columns = (np.cumsum(has_feature, dtype=np.int32) - 1)[columns]
    metadata = {}
    used, about = (*layout.feature_columns, *layout.count_columns), job.about(table.header)
    for j, column in records.columns.items():
        name = table.header[j]
        is_asked = layout.aside_columns.get(j) == AS_ASKED or j in about
        is_idle = table.roles[j] == words.Role.COUNT or (j,) == layout.unit_columns
        if j in used or not name or (is_idle and not is_asked):
            continue
        if described := per_group(unit, column) or per_group(unit, column, where_filled=True):
            metadata[name] = marked(described.cells(), has_unit)
        elif j in about:
            job.offer({"unit_column": table.option(*dict.fromkeys([*about, *layout.unit_columns]))})
            raise DataError(
                f"{name} varies within units, so it cannot say where each one lies. Make it a "
                "part of the unit with --unit-column"
            )
        elif is_asked:
            job.notes.append(f"Left out the column {name}, which varies within units.")
    found = Found(
        rows,
        columns,
        None,
        marked(unit.texts, has_unit),
        marked(feature.texts, has_feature),
        metadata,
        _lineages(table, records, feature, has_feature),
    )
    found = found if present.all() else found.where(present)
    if job.options.abundance:
        found = found._replace(counts=_individuals(table, layout, records, present))
    return found, _described(table, layout, records, job)


def _lineages(
    table: Table, records: Records, feature: Column, kept: NDArray[np.bool_]
) -> list[str] | None:
    """From the columns of ranks that were read, if the feature determines them."""
    ranks = {
        table.header[j]: column
        for j in records.columns
        if table.header[j].lower() in RANKS[:6]
        and (column := per_group(feature, records.columns[j], where_filled=True))
    }
    return of_columns(ranks, lambda column: marked(column.cells(), kept))


def _individuals(
    table: Table, layout: Layout, records: Records, present: NDArray[np.bool_]
) -> NDArray[np.float64]:
    times = (
        np.ones(np.count_nonzero(present))
        if records.times is None
        else records.times[present].astype(float)
    )
    for j in layout.count_columns[:1]:
        counts.check_name(table.header[j])
        codes, texts = records.columns[j]
        times *= counts.of_cells(
            texts, codes[present], functools.partial(_first, table, records, j)
        )
    return times


def _described(table: Table, layout: Layout, records: Records, job: Job) -> Layout:
    parts = {
        "unit": layout.unit_columns,
        "feature": layout.feature_columns,
        "count": layout.count_columns,
    }
    used = {j for part in parts.values() for j in part}
    aside = {
        j: layout.aside_columns.get(j, "not needed")
        for j in range(len(table.header))
        if j not in used
    }
    if not layout.title:
        job.notes += aside_note("column", [table.header[j] for j in aside])
    roles = ", ".join(f"{thing} in {table.title(*part)}" for thing, part in parts.items() if part)
    names = [table.header[part[-1]] if part else "" for part in parts.values()]
    nouns = Nouns(
        words.plural(names[1], words.FEATURES) or "features",
        words.plural(names[0], words.UNITS) or "units",
    )
    title = f"{layout.title or 'A long table'} of {counted(records.count(), 'record')} ({roles})"
    return replace(layout, title=title, aside_columns=aside, nouns=layout.nouns or nouns)


def _totals(column: Column, job: Job) -> NDArray[np.bool_]:
    """A table that was turned from wide to long may still have its margins."""
    if not (totals := _TOTAL.findall("\n".join(column.texts))):
        return np.zeros(len(column.texts), bool)
    job.notes.append(f"Set aside the records of {some(totals)}.")
    return np.array([text in totals for text in column.texts], bool)


def _report_gaps(
    placed: NDArray[np.bool_],
    named: NDArray[np.bool_],
    rows: NDArray[np.int32],
    place: str,
    records: Records,
    job: Job,
) -> None:
    if not placed.any():
        raise DataError("no record names its unit. Choose another column with --unit-column")
    job.counts["Records with a blank or NA feature, which add only their unit: {}."] += (
        records.count(placed & ~named)
    )
    if lost := records.count(named & ~placed):
        first = f"{place} {records.lines[(named & ~placed).argmax()]:,}"
        if (
            placed[0]
            and 3 * lost > records.count()
            and np.unique(rows[placed]).size == records.count(placed)
        ):
            raise DataError(
                f"{first} has no unit, and each unit is named only once. If a name holds for the "
                "rows below it, fill it down the column"
            )
        job.warnings.append(
            f"left out {counted(lost, 'record')} with a blank or NA unit; the first is in {first}"
        )
