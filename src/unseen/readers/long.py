"""Long tables: one record a row, with a unit, a feature and perhaps a count."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from unseen.data import Incidence
from unseen.readers import long_columns, records
from unseen.readers.cells import Kind, is_invalid, is_present
from unseen.readers.job import Job, counted, short, some
from unseen.readers.long_columns import Survey, narrow, only
from unseen.readers.table import Column, Table
from unseen.readers.words import Role

_GROUPINGS = ("treatment", "habitat", "region", "zone", "country", "area")
_STATUS_WORDS = {"present", "absent", "presence", "absence"}


def read(table: Table, job: Job) -> Incidence:
    survey = Survey(table, job)
    units = survey.given_units or survey.unit_candidates()
    features = survey.given_features or survey.feature_candidates()
    name = job.options.count_column
    counts = [table.find(name)] if name else survey.with_role(Role.COUNT)
    units = [j for j in units if survey.given_units or j not in counts]
    columns = records.load(table, [*units, *features, *counts, 0], job)
    if not survey.given_features:
        features = narrow([j for j in features if j not in counts], columns)
    if not survey.given_units:
        settled = features if len(features) == 1 else []
        units = narrow([j for j in units if j not in settled], columns)
        if len(units) == 1 < len(features) and not survey.given_features:
            features = [j for j in features if j not in units]
    choices = {"unit_column": units, "feature_column": features}
    only(table, {option: c for option, c in choices.items() if not getattr(job.options, option)})
    long_columns.check_distinct(units, features)
    if not survey.given_features:
        features = long_columns.with_genus(table, features[0], columns)
    unit, feature = (records.combine([columns[j] for j in part]) for part in (units, features))
    rest = {j: column for j, column in columns.items() if j not in (*units, *features)}
    is_complete = unit.codes.size == len(unit.texts) * len(feature.texts)
    is_complete &= len(unit.texts) > 1 < len(feature.texts)
    if not name:
        counts = _count_columns(survey, counts, rest, is_complete, job)
    present = None
    if counts:
        present = _presences(columns[counts[0]], table.title(counts[0]), feature, is_complete, job)
    if unit.codes.size == len(unit.texts):
        _warn_of_lists(feature, job)
    if not survey.given_units:
        _warn_of_pooling(table, units[0], unit, feature, rest, job)
    if unused := [
        name for j, name in enumerate(table.header) if j not in (*units, *features, *counts)
    ]:
        job.notes.append(f"Set aside {counted(len(unused), 'column')}: {some(unused, 8)}.")
    parts = {"unit": units, "feature": features, "count": counts}
    layout = ", ".join(
        f"{thing} in {' + '.join(map(table.title, part))}" for thing, part in parts.items() if part
    )
    return records.incidence(
        job,
        unit,
        feature,
        present,
        layout=f"A long table of {counted(unit.codes.size, 'record')} ({layout})",
        nouns=records.nouns_of(table, units, features),
        others={table.header[j]: column for j, column in rest.items() if j not in counts},
    )


def _count_columns(
    survey: Survey, named: Sequence[int], rest: Mapping[int, Column], is_complete: bool, job: Job
) -> list[int]:
    """The column, if any, that tells presences from absences."""
    table = survey.table
    spare = [j for j in rest if j in survey.free and table.header[j]]
    kinds = {j: records.kinds_of(rest[j].texts[:10_000]) for j in spare}
    has_zeros = [j for j in spare if np.isin(kinds[j], (Kind.ZERO, Kind.NO)).any()]
    status = [j for j in has_zeros if {t.lower() for t in rest[j].texts if t} <= _STATUS_WORDS]
    named = [j for j in named if j in spare and (j in has_zeros or not survey.has_words[j])]
    if found := sorted({*named, *status}):
        if len(found) > 1 and not set(found) & set(has_zeros):
            return []
        masks = (is_present(records.amounts(rest[j], table.title(j)))[rest[j].codes] for j in found)
        if len(found) > 1 and len({mask.tobytes() for mask in masks}) > 1:
            only(table, {"count_column": found})
        return found[:1]
    unnamed = [j for j in has_zeros if not is_invalid(kinds[j]).any()]
    if is_complete:
        # Every unit is listed with every feature, so some column has to say which are there.
        with_zeros = [j for j in unnamed if table.roles[j] is None]
        blanks = [j for j in spare if j in survey.unnamed_values and survey.has_absences[j]]
        if found := with_zeros or blanks:
            only(table, {"count_column": found})
        return found
    unnamed = [j for j in unnamed if table.roles[j] is None]
    titles = some([table.title(j) for j in unnamed])
    if unnamed and len(spare) == 1:
        job.warnings.append(
            f"took the column {titles} for counts, so that its zeros are absences. Pass "
            "--count-column to confirm this, or --drop to count every record as a presence"
        )
        return unnamed
    if unnamed:
        job.warnings.append(
            f"every record was counted as a presence, though {titles} has zeros. "
            "If those are absences, pass --count-column"
        )
    return []


def _presences(
    column: Column, title: str, feature: Column, is_complete: bool, job: Job
) -> NDArray[np.bool_]:
    kinds = records.amounts(column, title)
    present = is_present(kinds)
    unknown = (kinds == Kind.MISSING) | ((kinds == Kind.BLANK) & (not is_complete))
    if unknown.any():
        # Where absences are listed too, being listed says nothing.
        lists_absences = is_complete or np.isin(kinds, (Kind.ZERO, Kind.NO)).any()
        present[unknown] = not lists_absences
        features = feature.codes[unknown[column.codes]]
        if size := int(np.count_nonzero(records.is_feature(feature)[features])):
            job.warnings.append(
                f"{counted(size, 'record')} with a blank or NA in {title} counted as "
                + ("absent" if lists_absences else "present, as the table lists no absences")
            )
    present = np.ones(column.codes.size, bool) if present.all() else present[column.codes]
    records.note_absences(present, job)
    return present


def _warn_of_lists(feature: Column, job: Job) -> None:
    lists = [text for text in feature.texts if "," in text or ";" in text or "|" in text]
    if 2 * len(lists) > len(feature.texts):
        job.warnings.append(
            f"each unit has one record, and {short(lists[0])!r} was counted as one feature. "
            "If it is a list, give each feature a row of its own"
        )


def _warn_of_pooling(
    table: Table, index: int, unit: Column, feature: Column, rest: Mapping[int, Column], job: Job
) -> None:
    """Plot 1 of two forests, or of two years, may well be two units."""
    for j, column in rest.items():
        found = table.roles[j]
        may_group = found == Role.OCCASION or table.keys[j] in _GROUPINGS
        may_group |= found is None and j < index and 4 * len(column.texts) < len(column.codes)
        if not may_group or job.dropped([table.header[j]]):
            continue
        if all(records.per_group(group, column) is None for group in (unit, feature)):
            name, other = table.title(index), table.title(j)
            job.warnings.append(
                f"records with the same {name} but a different {other} were pooled into one unit. "
                f"Pass --unit-column {name},{other} to keep them apart, or --unit-column {name} "
                "to confirm this"
            )
            return
