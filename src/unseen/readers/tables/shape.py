"""Whether a table has one record a row, and which columns could name its units and its features."""

from __future__ import annotations

import re
from functools import cached_property

import numpy as np

from unseen.errors import DataError
from unseen.readers.sources.cells import Kind
from unseen.readers.sources.job import Options
from unseen.readers.tables import words
from unseen.readers.tables.layout import Layout
from unseen.readers.tables.lines import VALUES
from unseen.readers.tables.orientation import judge
from unseen.readers.tables.sides import is_serial
from unseen.readers.tables.table import Table
from unseen.readers.tables.words import Role

_MOST_COLUMNS = 1000
INDIVIDUALS = re.compile(
    r"(total|n|no|num|number)?(of)?(counts?|abund\w*|individu\w*|inds?|reads|specimens|caught|"
    r"catch|quantity|qty|anzahl|aantal|cantidad|effectif)?(?<=.)"
)


class Shape:
    """The first rows of a table, column by column. `free` are those that the user left open."""

    def __init__(self, table: Table, given: Layout) -> None:
        self.table, self.given = table, given
        self.cells = cells = table.sample
        self.size = cells.length
        n_words, n_values = cells.count(Kind.TEXT), cells.count(*VALUES)
        self.has_words = n_words > n_values
        self.has_absences = cells.count(Kind.ZERO, Kind.NO, Kind.BLANK) > 0
        self.is_filled = n_words + n_values > 0
        taken = {*given.label_columns, *given.aside_columns}
        self.free = [j for j in range(len(cells)) if j not in taken]

    def with_role(self, *roles: Role | None) -> list[int]:
        found = self.table.roles
        is_used = self.is_filled | self.table.source.is_cut
        return [
            j for j in self.free if found[j] in roles and (is_used[j] or found[j] == Role.FEATURE)
        ]

    def distinct(self, *indices: int) -> int:
        return len(set(zip(*(self.cells.codes(j).tolist() for j in indices), strict=True)))

    def repeats(self, *indices: int) -> bool:
        return self.distinct(*indices) < self.size

    @cached_property
    def unnamed_values(self) -> list[int]:
        """The columns that would be the data, were this a wide table."""
        found = [j for j in self.with_role(None) if self.is_filled[j] > self.has_words[j]]
        return [j for j in found if not self.is_serial(j)]

    @cached_property
    def unnamed_words(self) -> list[int]:
        return [j for j in self.with_role(None, Role.IDENTIFIER) if self.has_words[j]]

    @cached_property
    def _is_measured(self) -> bool:
        """Whether the numbers are fields of a record, such as effort, and not a matrix."""
        header, values = self.table.header, self.unnamed_values
        names = [header[j] for j in values]
        zeros = self.cells.count(Kind.ZERO, Kind.NO, Kind.BLANK)
        is_matrix = [not words.hints(header[j]) and 0 < zeros[j] < self.size for j in values]
        return (
            3 * sum(is_matrix) <= len(values)
            and not judge(names).weight
            and not judge(names).is_series
        )

    def is_abundances(self) -> bool:
        """Whether it can only be one assemblage: a count for each feature, or a name a line."""
        if self.size < 2 or self.with_role(Role.UNIT, Role.OCCASION) or self.given.unit_columns:
            return False
        numbers = [
            j for j in self.free if self.is_filled[j] > self.has_words[j] and not self.is_serial(j)
        ]
        if len(numbers) > 1 or not all(INDIVIDUALS.fullmatch(self.table.keys[j]) for j in numbers):
            return False
        named, others = self.feature_candidates()
        features = [
            *self.given.feature_columns,
            *named,
            *(j for j in others if self._weight(j) < 0),
        ]
        if len(self.cells) == 1:
            return not numbers and self.repeats(0) and bool(features or not self.table.has_header)
        return bool(features and numbers) and not self.repeats(
            *features, *self.with_role(Role.TAXONOMY)
        )

    def is_serial(self, index: int) -> bool:
        return index == 0 and is_serial(self.cells, 0, self.table.header[0])

    def is_long(self, options: Options) -> bool:
        given = self.given
        if given.count_columns or (given.unit_columns and given.feature_columns):
            return True
        if (
            options.units
            or not self.size
            or not 2 - options.abundance <= len(self.cells) <= _MOST_COLUMNS
        ):
            return False
        features = given.feature_columns or self.with_role(Role.FEATURE)
        units = given.unit_columns or self.with_role(Role.UNIT)
        counts, values = self.with_role(Role.COUNT), self.unnamed_values
        sparse = [j for j in values if self.has_absences[j]]
        # A species may have a row in each layer, and an epithet one in each genus.
        ranks = self.with_role(Role.TAXONOMY)
        feature_each = bool(features) and not self.repeats(*features, *ranks)
        unit_each = bool(units) and not self.repeats(*units)
        recurs = [
            j for j in features if self.has_words[j] and 1 < self.distinct(j) <= 0.8 * self.size
        ]
        if recurs and len(values) > 2 and self._is_measured:
            return True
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
        if options.abundance and names and len(values) + len(counts) <= 1:
            return True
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
        return 2 * int(np.count_nonzero(self.cells.kinds(index) == Kind.ZERO)) > self.size

    def feature_candidates(self) -> tuple[list[int], list[int]]:
        """The columns whose names say so, and the others to fall back on."""
        unnamed = [j for j in self.unnamed_words if self._weight(j) <= 0]
        evident = [j for j in unnamed if self._weight(j) < 0]
        ranks = [j for j in self.with_role(Role.TAXONOMY) if self.has_words[j]]
        return self.with_role(Role.FEATURE), evident or sorted(
            [*unnamed, *ranks]
        ) or self._numbered()

    def unit_candidates(self) -> tuple[list[int], list[int]]:
        unnamed = [j for j in self.unnamed_words if self._weight(j) >= 0]
        groups = [j for j in self.with_role(Role.MEASURE) if self.has_words[j]]
        others = sorted([*unnamed, *self.with_role(Role.OCCASION), *self._numbered()])
        return self.with_role(Role.UNIT), others or groups

    def _numbered(self) -> list[int]:
        """Columns of whole numbers that may be labels."""
        found = [
            j
            for j in self.with_role(None, Role.IDENTIFIER)
            if self.is_filled[j] > self.has_words[j]
        ]
        return [j for j in found if self.repeats(j) and not np.any(self.cells.numbers(j) % 1)]

    def _weight(self, index: int) -> int:
        return judge(list(dict.fromkeys(self.cells.cells(index)))).weight
