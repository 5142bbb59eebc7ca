"""Weighing the three shapes of a table: a matrix, records, or one list of individuals."""

from __future__ import annotations

import math

import numpy as np

from unseen.errors import DataError
from unseen.readers.sources.cells import Kind
from unseen.readers.sources.job import Job, Proposal
from unseen.readers.tables import labels, words
from unseen.readers.tables.evidence import ASK_SHAPE, FEW_ROWS, RECORDS, WARN, WARN_SHAPE, weigh
from unseen.readers.tables.fields import Fields, Pair
from unseen.readers.tables.lines import VALUES
from unseen.readers.tables.sides import is_serial
from unseen.readers.tables.words import INDIVIDUALS, Role

_MOST_COLUMNS, _MOST_FIELDS = 1000, 80


def _numbers(head: Fields) -> list[int]:
    """The columns of values that the user left open, other than one that numbers the rows."""
    table, given, cells = head.table, head.given, head.table.sample
    found = np.flatnonzero(cells.count(*VALUES) > cells.count(Kind.TEXT)).tolist()
    taken = {*given.label_columns, *given.aside_columns}
    taken.update([0] * (found[:1] == [0] and is_serial(cells, 0, table.header[0])))
    return [j for j in found if j not in taken]


def is_abundances(head: Fields) -> bool:
    """Whether it can only be one assemblage: a count for each feature, or a name a line."""
    table, numbers = head.table, _numbers(head)
    if head.size < 2 or head.given.unit_columns or len(numbers) > 1:
        return False
    used = [j for j in head.free if head.field(j).size or table.source.is_cut]
    if any(table.roles[j] in (Role.UNIT, Role.OCCASION) for j in used):
        return False
    named = [j for j in used if table.roles[j] == Role.FEATURE or head.field(j).axis.weight < 0]
    features = (*head.given.feature_columns, *named)
    if len(table.header) == 1:
        return (
            not numbers and head.kinds((0,)) < head.size and bool(features or not table.has_header)
        )
    if not (features and numbers and INDIVIDUALS.fullmatch(table.keys[numbers[0]])):
        return False
    ranks = (j for j in used if table.roles[j] == Role.TAXONOMY)
    return head.kinds((*features, *ranks)) == head.size


def is_long(head: Fields, job: Job) -> bool:
    table, given, options = head.table, head.given, job.options
    if given.count_columns or (given.unit_columns and given.feature_columns):
        return True
    if options.units or options.data_columns or not head.size:
        return False
    if not 2 - options.abundance <= len(table.header) <= _MOST_COLUMNS:
        return False
    is_matrix = len(_numbers(head)) > _MOST_FIELDS and Role.FEATURE not in table.roles
    if is_matrix or not (found := head.pairs):
        return False
    score = float(_score(head, found[0], job))
    records = [head.options(pair) for pair in found[:4] if pair.unit]
    wide: list[Proposal] = [{"format": "wide"}]
    this, other = (records[:1], wide) if score > 0 else (wide, records[:1])
    if head.size > FEW_ROWS and abs(score) < ASK_SHAPE and records:
        job.offer(*this, *other, *records[1:])
        raise DataError(
            "it could have one record a row, or be a matrix. Pass --format long or --format wide"
        )
    if head.size > FEW_ROWS and abs(score) < WARN_SHAPE and records:
        shapes = ("records", "a matrix")[:: 1 if score > 0 else -1]
        job.doubt(
            f"took the table for {shapes[0]}, but it may be {shapes[1]}. Pass --format long or "
            "--format wide to say which",
            *this,
            *other,
        )
    # If the reading fails, these may be why.
    job.fallbacks += (other if score > 0 else records) * (abs(score) < 2 * WARN)
    return score > 0


def _score(head: Fields, best: Pair, job: Job) -> float:
    table, roles, (_, unit, feature) = head.table, head.table.roles, best
    numbers = [j for j in _numbers(head) if roles[j] is None]
    has_words = head.field(feature[-1]).has_words
    is_known = roles[feature[-1]] == Role.FEATURE or bool(head.given.feature_columns)
    numbers = [j for j in numbers if not is_known or j not in feature]
    absences = table.sample.count(Kind.ZERO, Kind.NO, Kind.BLANK, Kind.MISSING)
    zeros, missing = table.sample.count(Kind.ZERO), table.sample.count(Kind.MISSING)
    fractions = table.sample.total(table.sample.value % 1 != 0)

    def worth(j: int) -> float:
        """A trait, a covariate or a measurement is no part of a matrix."""
        is_mixed = 0 < absences[j] < head.size and j in head.records.columns
        if is_mixed and any(head.describes((j,), part) for part in (unit, feature) if part):
            return 0
        name = table.header[j]
        is_measure = len(numbers) < 60 and (words.hints(name) or words.mentions(name, Role.COUNT))
        is_measure |= fractions[j] > 0 and not zeros[j] and missing[j] > 0
        return (1 if 5 * absences[j] > head.size else 0.3) * (0.15 if is_measure else 1)

    matrix = sum(map(worth, numbers))
    axis = labels.judge([table.header[j] for j in numbers] * table.has_header)
    # A species may have a row in each layer, and an epithet one in each genus.
    ranks = [j for j in head.free if roles[j] == Role.TAXONOMY and j not in feature][:8]
    things = [j for j in (*head.free, *head.given.label_columns) if head.kinds((j,)) == head.size]
    is_coded = head.kinds(feature) > 7 and not absences[feature[-1]] and matrix < 2.5
    is_feature = has_words or is_known or is_coded
    recurs = is_feature and head.kinds(feature) <= 0.8 * head.size
    is_list = job.options.abundance and len(_numbers(head)) <= 2 - bool(numbers)
    of_feature = head.features[0].score
    score: float = weigh(
        RECORDS,
        a_feature_column=np.clip(of_feature / 7, -1, 1) if is_feature else -1,
        a_unit_column=1 if is_list else np.clip((best.score - of_feature) / 7, -1, 1),
        a_count_column=any(roles[j] == Role.COUNT for j in head.free),
        features_recur=recurs,
        units_recur=bool(unit) and head.kinds(unit) < head.size,
        a_row_for_each_feature=matrix > 0
        and (
            any(roles[j] == Role.FEATURE for j in things)
            or (is_feature and head.kinds((*feature, *ranks)) == head.size)
        ),
        a_row_for_each_unit=(len(numbers) > 1 or not is_known)
        and any(roles[j] == Role.UNIT or j in head.given.unit_columns for j in things),
        no_other_numbers=is_feature
        and not (numbers or (is_list is False and len(_numbers(head)) > 1 and not recurs)),
        matrix=math.log2(1 + matrix),
        matrix_is_labelled=len(numbers) > 1 and (axis.weight != 0 or axis.kind == "numbers"),
        more_kinds_than_matrix=recurs
        * np.clip(math.log2(head.kinds(feature) / max(matrix, 2)), -2, 2),
    )
    return score
