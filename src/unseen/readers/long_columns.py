"""Whether a table has one record a row, and which columns name its units and its features."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from unseen.errors import DataError, ParameterError
from unseen.readers import margins, words
from unseen.readers.cells import Kind
from unseen.readers.job import Job, flag, some
from unseen.readers.orientation import judge
from unseen.readers.records import per_group
from unseen.readers.table import Column, Table
from unseen.readers.wide_cells import columns_of
from unseen.readers.words import Role

_MOST_COLUMNS = 1000


class Survey:
    """The first rows of a table, column by column, without the columns that were dropped."""

    def __init__(self, table: Table, job: Job) -> None:
        self.table, self.options = table, job.options
        cells = columns_of(table.sample)
        self.size = cells.length
        self.cells = cells
        n_words, n_values = cells.count(Kind.TEXT), cells.count(*margins.VALUES)
        self.has_words = n_words > n_values
        self.has_absences = cells.count(Kind.ZERO, Kind.NO, Kind.BLANK) > 0
        self.is_filled = n_words + n_values > 0
        self.given_units = [table.find(name) for name in self.options.unit_column]
        self.given_features = [table.find(name) for name in self.options.feature_column]
        taken = {*self.given_units, *self.given_features, *job.dropped(table.header)}
        self.free = [j for j in range(len(cells)) if j not in taken]

    def with_role(self, *roles: Role | None) -> list[int]:
        found = self.table.roles
        is_used = self.is_filled | (not self.table.is_whole)
        return [
            j for j in self.free if found[j] in roles and (is_used[j] or found[j] == Role.FEATURE)
        ]

    def distinct(self, *indices: int) -> int:
        return len(set(zip(*self.cells.codes[list(indices)].tolist(), strict=True)))

    def repeats(self, *indices: int) -> bool:
        return self.distinct(*indices) < self.size

    @cached_property
    def unnamed_values(self) -> list[int]:
        """The columns that would be the data, were this a wide table."""
        found = [j for j in self.with_role(None) if not self.has_words[j] and self.is_filled[j]]
        if found[:1] == [0] and margins.is_serial(self.cells, 0, self.table.header[0]):
            return found[1:]
        return found

    @cached_property
    def unnamed_words(self) -> list[int]:
        return [j for j in self.with_role(None, Role.IDENTIFIER) if self.has_words[j]]

    def is_long(self) -> bool:
        options = self.options
        if options.count_column or (options.unit_column and options.feature_column):
            return True
        if options.units or not self.size or not 2 <= len(self.cells) <= _MOST_COLUMNS:
            return False
        features = self.given_features or self.with_role(Role.FEATURE)
        units = self.given_units or self.with_role(Role.UNIT)
        counts, values = self.with_role(Role.COUNT), self.unnamed_values
        sparse = [j for j in values if self.has_absences[j]]
        # A species may have a row in each layer, and an epithet one in each genus.
        feature_each = bool(features) and not self.repeats(
            *features, *self.with_role(Role.TAXONOMY)
        )
        unit_each = bool(units) and not self.repeats(*units)
        if features and units:
            if len(sparse) >= 5 and all(map(self._is_sparse, features)):
                return False  # SP and SU are codes of species here.
            if len(values) > 1 and (unit_each or (sparse and feature_each)):
                return False
            if len(sparse) >= 5 and 2 * len(sparse) > len(self.cells) and not counts:
                raise DataError(
                    f"it has the columns {self.table.title(units[0])} and "
                    f"{self.table.title(features[0])} like a long table, but also {len(sparse):,} "
                    "columns of counts like a wide one. Pass --format long or --format wide"
                )
            return True
        names = [*features, *units, *self.unnamed_words]
        others = self.with_role(Role.OCCASION, Role.TAXONOMY, Role.IDENTIFIER)
        if not values and not counts:
            return len({*names, *others}) > 1 and bool(names)
        if unit_each or len(sparse) > 2:
            return False
        if feature_each:
            return not values and bool(self.unnamed_words or self.with_role(Role.OCCASION))
        repeating = [j for j in names if 5 * self.distinct(j) <= 4 * self.size]
        if len(values) <= 1 and len(names) > 1 and names[0] in repeating:
            return True
        if features and features[0] in repeating:
            return len(values) <= 2 or bool(counts) or len(repeating) > 1
        is_labelled = any(not self.repeats(j) for j in names)
        if counts and len(values) <= 2:
            return bool(repeating or not names) and len({*names, *values, *others}) > 1
        return len(repeating) > 1 and len(values) <= 2 and len(sparse) < 2 and not is_labelled

    def _is_sparse(self, index: int) -> bool:
        return 2 * int(np.count_nonzero(self.cells.kinds[index] == Kind.ZERO)) > self.size

    def feature_candidates(self) -> list[int]:
        if named := self.with_role(Role.FEATURE):
            return named
        unnamed = [j for j in self.unnamed_words if self._weight(j) <= 0]
        evident = [j for j in unnamed if self._weight(j) < 0]
        ranks = [j for j in self.with_role(Role.TAXONOMY) if self.has_words[j]]
        return evident or sorted([*unnamed, *ranks]) or self._numbered()

    def unit_candidates(self) -> list[int]:
        if named := self.with_role(Role.UNIT):
            return named
        unnamed = [j for j in self.unnamed_words if self._weight(j) >= 0]
        occasions = self.with_role(Role.OCCASION)
        groups = [j for j in self.with_role(Role.MEASURE) if self.has_words[j]]
        return sorted([*unnamed, *occasions, *self._numbered()]) or groups

    def _numbered(self) -> list[int]:
        """Columns of whole numbers that may be labels."""
        return [
            j
            for j in self.with_role(None, Role.IDENTIFIER)
            if not self.has_words[j]
            and self.is_filled[j]
            and self.repeats(j)
            and not np.any(self.cells.numbers(j) % 1)
        ]

    def _weight(self, index: int) -> int:
        return judge(list(dict.fromkeys(self.cells.cells(index)))).weight


def narrow(candidates: Sequence[int], columns: Mapping[int, Column]) -> list[int]:
    """The candidates that really differ: not constants, record numbers or second names."""
    found = list(candidates)
    for is_useful in (
        lambda column: any(column.texts),
        lambda column: len(column.texts) > 1,
        lambda column: len(column.texts) < len(column.codes),
    ):
        found = [j for j in found if is_useful(columns[j])] or found  # type: ignore[no-untyped-call]
    # Of two columns that say the same, the longer text is the name and the shorter the code.
    found.sort(key=lambda j: -len(columns[j].texts[0]) if len(found) > 1 else 0)
    kept: list[int] = []
    for j in found:
        if not any(_same(columns[j], columns[k]) for k in kept):
            kept.append(j)
    return sorted(kept)


def _same(one: Column, other: Column) -> bool:
    return len(one.texts) == len(other.texts) and per_group(one, other) is not None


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
            )
        elif len(names) > 1:
            together = f", or several as in {names[0]},{names[1]}" * (thing == "unit")
            doubts.append(
                f"the {thing} could be {' or '.join(names[:12])}; "
                f"pass {flag(option)} with one{together}"
            )
    if doubts:
        advice = "" if table.has_header else ". There is no header, so columns go by position"
        raise DataError(f"it has one record a row, but {', and '.join(doubts)}{advice}")


def check_distinct(units: Sequence[int], features: Sequence[int]) -> None:
    if set(units) & set(features):
        raise ParameterError("--unit-column and --feature-column must name different columns")


def with_genus(table: Table, feature: int, columns: Mapping[int, Column]) -> list[int]:
    """A species column that holds only epithets needs the genus beside it."""
    genus = [j for j in columns if words.key(table.header[j]) in ("genus", "genero", "género")]
    texts = [text for text in columns[feature].texts[:1000] if text]
    epithets = sum(text[0].islower() or " " not in text for text in texts)
    if not genus or genus[0] == feature or 2 * epithets <= len(texts):
        return [feature]
    return (
        [feature]
        if per_group(columns[feature], columns[genus[0]]) is not None
        else [genus[0], feature]
    )
