"""Finding the layout of a table with one record a row."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from unseen.errors import DataError, ParameterError
from unseen.readers.sources.cells import Kind, is_invalid, is_present
from unseen.readers.sources.grid import Column
from unseen.readers.sources.job import Job, counted, flag, some
from unseen.readers.tables import long
from unseen.readers.tables.layout import Layout
from unseen.readers.tables.orientation import judge
from unseen.readers.tables.records import Records, per_group
from unseen.readers.tables.shape import INDIVIDUALS, Shape
from unseen.readers.tables.table import Table
from unseen.readers.tables.words import Role

_GROUPINGS = ("treatment", "habitat", "region", "zone", "country", "area")
_GENUS = ("genus", "genero", "género")
_STATUS_WORDS = {"present", "absent", "presence", "absence"}
# With more records than this, one for each unit or one feature for all is no survey.
_FEW = 10
_FEW_KINDS = 5


class _Candidates(NamedTuple):
    """The columns whose names say that they hold a thing, and the others to fall back on."""

    named: list[int]
    others: list[int]

    def to_load(self, may_be_absurd: Callable[[int], bool]) -> list[int]:
        return self.named + self.others * all(map(may_be_absurd, self.named))


def detect(shape: Shape, job: Job) -> tuple[Layout, Records]:
    """The head shows what each column could be, and the whole of those columns settles it."""
    table, given = shape.table, shape.given
    counts = list(given.count_columns) or shape.with_role(Role.COUNT)
    if job.options.abundance:
        counts = counts or [
            j for j in shape.free if INDIVIDUALS.fullmatch(table.keys[j]) and not shape.is_serial(j)
        ]
    units, features = (
        _Candidates(*([j for j in part if j not in counts] for part in found))
        for found in (shape.unit_candidates(), shape.feature_candidates())
    )
    needed = [*given.label_columns, *counts, *_telling(shape)]
    named = given.feature_columns or features.named
    needed += given.unit_columns or units.to_load(
        lambda j: shape.distinct(j) in (1, shape.distinct(j, *named))
    )
    needed += given.feature_columns or features.to_load(lambda j: shape.distinct(j) <= _FEW_KINDS)
    records = long.load(table, given, needed, units.named or units.others, counts, job)
    layout = _labels(table, given, units, features, records, job)
    unit, feature = long.labels(layout, records)
    doubts = list(layout.doubts)
    if not given.count_columns:
        is_complete = long.is_complete(unit, feature, records)
        counts = _count_columns(shape, layout, counts, records, is_complete, doubts, job)
    if layout.unit_columns and not given.unit_columns:
        doubts += _pooling(table, layout, unit, feature, records, counts)
    return replace(layout, count_columns=tuple(counts), doubts=tuple(doubts)), records


def _labels(
    table: Table,
    given: Layout,
    for_unit: _Candidates,
    for_feature: _Candidates,
    records: Records,
    job: Job,
) -> Layout:
    columns, size, doubts = records.columns, records.count(), []

    def settled(
        thing: str, among: _Candidates, taken: Sequence[int], yields: Callable[[int, int], bool]
    ) -> list[int]:
        """A familiar name is trusted unless the result is absurd, and another column's is not."""
        named, others = ([j for j in part if j in columns and j not in taken] for part in among)
        found = _narrow(named or others, columns, size)
        rivals = [k for k in others if 2 < len(columns[k].texts) < size] * (size > _FEW)
        if not named or not (better := [k for k in rivals if all(yields(j, k) for j in found)]):
            return found
        better = _narrow(better, columns, size)
        doubts.append(
            f"{table.title(found[0])} has {counted(len(columns[found[0]].texts), 'value')} and "
            f"makes no sense as the {thing}, so {table.title(better[0])} was taken. Pass "
            f"--{thing}-column to confirm or change this"
        )
        return better

    def has_few_kinds(j: int, rival: int) -> bool:
        """As a marker gene has, beside the taxa that it showed."""
        few, many = len(columns[j].texts), len(columns[rival].texts)
        is_evident = few == 1 or judge(columns[rival].texts).weight < 0
        return few <= _FEW_KINDS <= many and 4 * few <= many and is_evident

    def is_no_survey(j: int) -> bool:
        """One unit, or one feature in each unit."""
        feature = columns[features[0]] if features else columns[j]
        return len(columns[j].texts) == 1 or (
            len(feature.texts) > 1 and bool(per_group(columns[j], feature))
        )

    features = list(given.feature_columns) or settled("feature", for_feature, (), has_few_kinds)
    units = list(given.unit_columns) or settled(
        "unit",
        for_unit,
        features * (len(features) == 1),
        lambda j, k: not job.options.abundance and is_no_survey(j) and not is_no_survey(k),
    )
    if len(units) == 1 < len(features) and not given.feature_columns:
        features = [j for j in features if j not in units]
    if job.options.abundance and not given.unit_columns and (len(units) > 1 or not for_unit.named):
        units = []  # The individuals are pooled, so no unit is needed.
    choices = {"unit_column": units, "feature_column": features}
    is_open = {
        "unit_column": not (given.unit_columns or job.options.abundance),
        "feature_column": not given.feature_columns,
    }
    only(table, {option: found for option, found in choices.items() if is_open[option]})
    if set(units) & set(features):
        raise ParameterError("--unit-column and --feature-column must name different columns")
    if not given.feature_columns:
        features = _with_genus(table, features[0], columns)
    return replace(
        given,
        units_in="records",
        unit_columns=tuple(units),
        feature_columns=tuple(features),
        doubts=tuple(doubts),
    )


def _telling(shape: Shape) -> list[int]:
    """The columns that could mark absences, tell units apart or complete a name."""
    table = shape.table
    first_unit = min(shape.with_role(Role.UNIT), default=0)
    return [
        j
        for j in shape.free
        if table.roles[j] == Role.OCCASION
        or table.keys[j] in (*_GROUPINGS, *_GENUS)
        or (table.roles[j] is None and not shape.has_words[j])
        or (table.roles[j] is None and j < first_unit and 2 * shape.distinct(j) < shape.size)
        or _is_status(shape.cells.cells(j))
    ]


def _is_status(texts: Sequence[str]) -> bool:
    return any(texts) and {text.lower() for text in texts if text} <= _STATUS_WORDS


def _narrow(candidates: Sequence[int], columns: Mapping[int, Column], size: int) -> list[int]:
    """The candidates that really differ: not constants, record numbers or second names."""
    found = [j for j in candidates if any(columns[j].texts)] or list(candidates)
    found = [j for j in found if len(columns[j].texts) > 1] or found
    found = [j for j in found if len(columns[j].texts) < size] or found
    # Of two columns that say the same, the longer text is the name and the shorter the code.
    kept: list[int] = []
    for j in sorted(found, key=lambda j: -len(columns[j].texts[0])):
        alike = (columns[k] for k in kept if len(columns[k].texts) == len(columns[j].texts))
        if not any(per_group(columns[j], other) for other in alike):
            kept.append(j)
    return sorted(kept)


def only(table: Table, choices: Mapping[str, Sequence[int]]) -> None:
    """Refuse unless there is just one candidate for each option."""
    doubts = []
    for option, candidates in choices.items():
        thing = option.removesuffix("_column")
        names = [table.title(j) for j in candidates]
        if not names:
            doubts.append(
                f"no column is clearly the {thing}; pass {flag(option)} with one of "
                f"{some([table.title(j) for j in range(len(table.header))], 20)}"
                + ", or --abundance to count individuals"
                * (thing == "unit")
            )
        elif len(names) > 1:
            together = f', or several as in --unit-column "{names[0]},{names[1]}"' * (
                thing == "unit"
            )
            doubts.append(
                f"the {thing} could be {' or '.join(names[:12])}; pass {flag(option)} with "
                f"one{together}"
            )
    if doubts:
        advice = "" if table.has_header else ". There is no header, so columns go by position"
        raise DataError(f"it has one record a row, but {', and '.join(doubts)}{advice}")


def _with_genus(table: Table, feature: int, columns: Mapping[int, Column]) -> list[int]:
    """A species column that holds only epithets needs the genus beside it."""
    genus = [j for j in columns if table.keys[j] in _GENUS and j != feature]
    texts = [text for text in columns[feature].texts[:1000] if text]
    epithets = sum(text[0].islower() or " " not in text for text in texts)
    if genus and 2 * epithets > len(texts) and not per_group(columns[feature], columns[genus[0]]):
        return [genus[0], feature]
    return [feature]


def _count_columns(
    shape: Shape,
    layout: Layout,
    named: Sequence[int],
    records: Records,
    is_complete: bool,
    doubts: list[str],
    job: Job,
) -> list[int]:
    """The column, if any, that tells presences from absences, or counts the individuals."""
    table, columns = shape.table, records.columns
    spare = [j for j in shape.free if j not in layout.label_columns and table.header[j]]
    kinds = {j: long.kinds_of(columns[j].texts[:10_000]) for j in spare if j in columns}
    has_zeros = [j for j in kinds if np.isin(kinds[j], (Kind.ZERO, Kind.NO)).any()]
    named = [j for j in named if j in spare and (j in has_zeros or not shape.has_words[j])]
    if job.options.abundance:
        unnamed = [j for j in shape.unnamed_values if j in spare]
        # Where no feature is listed twice, the rows are not individuals.
        is_list = len(long.labels(layout, records)[1].texts) == records.count()
        if found := named or (unnamed if is_list or len(spare) == 1 else []):
            only(table, {"count_column": found})
            if not named and not is_list:
                doubts.append(
                    f"took the column {table.title(*found)} for counts. Pass --count-column to "
                    "confirm this, or --drop if each record is one individual"
                )
            return found
        if unnamed:
            doubts.append(
                "each record was counted as one individual. If "
                f"{some([table.title(j) for j in unnamed])} has the counts, pass --count-column"
            )
    if found := sorted({*named, *(j for j in has_zeros if _is_status(columns[j].texts))}):
        if len(found) > 1 and not set(found) & set(has_zeros):
            return []
        masks = (is_present(long.amounts(table, records, j))[columns[j].codes] for j in found)
        if len(found) > 1 and len({mask.tobytes() for mask in masks}) > 1:
            only(table, {"count_column": found})
        return found[:1]
    unnamed = [j for j in has_zeros if not is_invalid(kinds[j]).any() and table.roles[j] is None]
    if is_complete:
        # Every unit is listed with every feature, so some column has to say which are there.
        blanks = [j for j in kinds if j in shape.unnamed_values and Kind.BLANK in kinds[j]]
        if found := unnamed or blanks:
            only(table, {"count_column": found})
        return found
    titles = some([table.title(j) for j in unnamed])
    if unnamed and len(spare) == 1:
        doubts.append(
            f"took the column {titles} for counts, so that its zeros are absences. Pass "
            "--count-column to confirm this, or --drop to count every record as a presence"
        )
        return unnamed
    if unnamed:
        doubts.append(
            f"every record was counted as a presence, though {titles} has zeros. "
            "If those are absences, pass --count-column"
        )
    return []


def _pooling(
    table: Table,
    layout: Layout,
    unit: Column,
    feature: Column,
    records: Records,
    counts: Sequence[int],
) -> Iterator[str]:
    """Plot 1 of two forests, or of two years, may well be two units."""
    index = layout.unit_columns[0]
    for j, column in records.columns.items():
        found = table.roles[j]
        may_group = found == Role.OCCASION or table.keys[j] in _GROUPINGS
        may_group |= found is None and j < index and 4 * len(column.texts) < records.count()
        if not may_group or j in (*layout.label_columns, *layout.aside_columns, *counts):
            continue
        if not per_group(unit, column) and not per_group(feature, column):
            name, other = table.title(index), table.title(j)
            yield (
                f"records with the same {name} but a different {other} were pooled into one unit. "
                f'Pass --unit-column "{name},{other}" to keep them apart, or --unit-column '
                f'"{name}" '
                "to confirm this"
            )
            return
