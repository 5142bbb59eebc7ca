"""Recognising a narrow table of whole numbers as a summary, and saying which kind it is.

A column of numbers can be five different things, and each gives a plausible answer when taken for
another. So this module decides only on strong evidence, and otherwise asks.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from unseen.errors import DataError
from unseen.readers.sources.cells import Kind, clean, filled, is_value, kind_of, whole_number
from unseen.readers.sources.grid import Row
from unseen.readers.sources.job import Job, Several, short, some
from unseen.readers.tables import counts, words
from unseen.readers.tables.labels import judge
from unseen.readers.tables.table import Table
from unseen.readers.tables.words import INDIVIDUALS, Role

FORMATS = ("incidence-freq", "frequencies", "histogram", "pangrowth")

_MOST_ASSEMBLAGES = 20
_R = re.compile(
    r"[rkijm]|var1|freq(uency)?|occupancy|coverage|multiplicity|incidences?|times(seen)?|"
    r"(n|no|num|number|seenin|in)?(of)?(unit|site|plot|sample|genome|quadrat|isolate|strain|trap)s"
)
_F = re.compile(r"f[rk]?|n[rj]|(n|no|num|number)(of)?(species|taxa|otus|features|kmers)")
_N_UNITS = re.compile(
    r"[tn]|(n|no|num|number|total)(of)?(sampling)?(unit|site|plot|sample|quadrat|trap)s?|"
    r"(sampling)?units|samplesize"
)


class Summary:
    """A table seen as columns of numbers, with or without a first column of labels."""

    def __init__(self, table: Table) -> None:
        self._table = table

    @cached_property
    def _sample(self) -> dict[int, list[str]]:
        return self._columns(self._table.head)

    @cached_property
    def _whole(self) -> dict[int, list[str]]:
        return self._columns(self._table.rows())

    def _columns(self, rows: Iterable[Row]) -> dict[int, list[str]]:
        """The columns in use, by position. A single row of numbers is turned into a column."""
        cells = [list(map(clean, row.cells)) for row in rows]
        if len(cells) == 1 and not self._table.has_header:
            row = filled(cells[0])
            return {0: row[kind_of(row[0]) == Kind.TEXT :]}
        columns = {j: list(c) for j, c in enumerate(zip(*cells, strict=True)) if any(c)}
        serial = [[str(i + start) for i in range(len(cells))] for start in (0, 1)]
        if len(columns) > 1 and not self._table.header[0] and columns.get(0) in serial:
            del columns[0]
        return columns

    def format(self, job: Job) -> str | None:
        """The summary format that the table is in, or None if it is a table of units."""
        table, options = self._table, job.options
        if options.units or options.unit_column or options.feature_column or options.data_columns:
            return None
        if len(table.header) > _MOST_ASSEMBLAGES and len(table.head) > 1:
            return None
        if self._named_histogram:
            return "histogram"
        if options.abundance:
            return self._of_individuals(job)
        if len(table.head) == 1 and table.has_header:
            return "incidence-freq" if _N_UNITS.fullmatch(table.keys[0]) else None
        numbers = {j: found for j, c in self._sample.items() if (found := _numbers(c))}
        labels = [j for j in self._sample if j not in numbers]
        if not numbers or labels not in ([], [min(self._sample)]):
            return None
        if max(max(column) for column in numbers.values()) <= 1:
            return None
        if labels:
            return self._labelled(labels[0], numbers, job)
        if len(numbers) == 1:
            return self._vector(*next(iter(numbers.items())), job)
        if len(numbers) == 2 and self._is_histogram(*next(iter(numbers.items())), job):
            return "histogram"
        columns = numbers.values()
        if all(len(c) > 5 and c[0] == max(c) > 1 for c in columns) and not table.roles[0]:
            return self._assemblages(list(numbers), job)
        return None

    def _of_individuals(self, job: Job) -> str | None:
        """Counts without labels: of each feature, or of the features with r individuals."""
        table, columns = self._table, self._sample
        if (
            table.head
            and _N_UNITS.fullmatch(words.key(size := table.head[0].cells[0]))
            and len(size) > 1
        ):
            raise DataError(
                f"its first row, {size!r}, is the number of units, so the rest are no individuals. "
                "Leave out --abundance"
            )
        if any(2 * sum(map(is_value, filled(c))) < len(filled(c)) for c in columns.values()):
            return None
        first = _numbers(next(iter(columns.values()), []))
        if len(columns) > 2 and table.keys[0] in ("r", "k", "frequency") and is_rising(first):
            return "histogram"  # One for each assemblage.
        if len(columns) == 1 or job.options.count_column:
            return "frequencies"
        is_named = table.roles[0] in (Role.UNIT, Role.FEATURE, Role.IDENTIFIER)
        if len(columns) != 2 or not self._could_be_r(first) or is_named:
            return None
        if 2 < first[-1] - first[0] + 1 == len(first) < 1000 and "0" not in columns[max(columns)]:
            job.doubt(
                "took the first column for r, and the second for the features with r individuals. "
                "Pass --format histogram to confirm this, or --count-column 2 if the first column "
                "only numbers the features",
                {"format": "histogram"},
                {"count_column": "2"},
            )
        return "histogram"

    @cached_property
    def _named_histogram(self) -> tuple[int, int] | None:
        """The columns of r and of the counts, if the header tells them."""
        table, columns = self._table, self._sample
        numeric = [j for j, c in columns.items() if 2 * sum(map(is_value, c)) > len(c)]
        if not table.has_header or len(numeric) != 2 or min(columns) not in numeric:
            return None
        for r, count in sorted(
            itertools.permutations(numeric), key=lambda p: table.keys[p[0]] != "r"
        ):
            is_distinct = len(set(columns[r])) == len(columns[r]) or table.keys[r] == "r"
            is_label = table.roles[count] in (Role.UNIT, Role.OCCASION, Role.IDENTIFIER)
            is_r = _R.fullmatch(table.keys[r]) or (
                INDIVIDUALS.fullmatch(table.keys[r]) and _F.fullmatch(table.keys[count])
            )
            if is_r and is_distinct and not is_label:
                return r, count
        return None

    def _labelled(self, index: int, numbers: dict[int, list[int]], job: Job) -> str | None:
        table, labels = self._table, self._sample[index]
        # A row of plot numbers may also exceed the rest, but its numbers all differ.
        sizes = [column[0] for column in numbers.values() if column[0] == max(column) > 1]
        heads = len(sizes) == len(numbers) > len(set(sizes)) or len(sizes) == len(numbers) == 1
        heads = heads and words.role(labels[0]) in (Role.UNIT, Role.COUNT)
        heads = heads or (len(sizes) == len(numbers) == 1 and not labels[0])  # As R's c(n, counts).
        if heads or (sizes and _N_UNITS.fullmatch(words.key(labels[0]))):
            return self._assemblages(list(numbers), job)
        if len(numbers) > 1 or len(set(labels)) < len(labels):
            return None
        found = table.roles[next(iter(numbers))]
        weight = judge(labels).weight
        if table.roles[index] in (Role.UNIT, Role.OCCASION) or weight > 0:
            return None
        if table.roles[index] != Role.FEATURE and weight == 0 and found is None:
            return None
        if not job.options.n_units and INDIVIDUALS.fullmatch(table.keys[next(iter(numbers))]):
            return None
        if not job.options.n_units:
            job.offer({"abundance": True}, {"format": "incidence-freq"})
            raise DataError(
                "it has one number for each feature. Pass --abundance if those are individuals, or "
                "--n-units if each is the number of units that the feature is in (or --format "
                "incidence-freq, if the first is the number of units)"
            )
        if not re.search("freq|incid|occ", table.keys[-1]) and not _R.fullmatch(table.keys[-1]):
            job.warnings.append(
                "took each number for the units that its feature is in. Pass --format frequencies "
                "to confirm this, or --abundance instead of --n-units if they are individuals"
            )
        return "frequencies"

    def _vector(self, index: int, values: list[int], job: Job) -> str | None:
        table = self._table
        first, rest = values[0], values[1:]
        is_row = len(table.head) == 1
        is_named = table.has_header and table.keys[index] != "x"
        is_sparse = 2 * values.count(0) >= len(values)
        if "incidence" in table.keys[index]:
            return "incidence-freq"
        if is_named and is_sparse and not table.roles[index]:
            return None
        # No survey has only features that are in thousands of units each.
        if not is_named and not is_row and len(values) > 2 and min(values) >= 1000:
            return "pangrowth"
        if first < max(values) and is_named and 0 in values and not table.roles[index]:
            return None
        # A number of units would be the largest, and a pangenome's histogram has no ones.
        is_counted = is_named and INDIVIDUALS.fullmatch(table.keys[index])
        if first < max(values) and not job.options.n_units and (1 in values or is_counted):
            job.options = replace(job.options, abundance=True)
            if not is_counted:
                job.warnings.append(
                    "took each number for the individuals of one feature. Pass --abundance to "
                    "confirm this"
                )
            return "frequencies"
        if first < max(values):
            return "incidence-freq"
        # A histogram with so many ones would have zeros too.
        has_ones = rest.count(1) >= max(3, len(rest) / 10) and first < 10 * len(rest)
        is_assemblage = table.has_header and (not is_named or not table.roles[index])
        if is_row and not is_sparse and not has_ones:
            job.notes.append("If the numbers are individuals, pass --abundance.")
            return "incidence-freq"
        if is_row or (0 not in rest and (has_ones or is_assemblage)):
            job.doubt(
                f"took the first number, {first:,}, for the number of units. "
                "Pass --format incidence-freq to confirm this, or --abundance if all the numbers "
                "are individuals",
                {"format": "incidence-freq"},
                {"abundance": True},
            )
            return "incidence-freq"
        job.offer({"abundance": True}, *({"format": f} for f in ("incidence-freq", "pangrowth")))
        raise DataError(
            "a single column of numbers can mean several things. Pass --abundance if each is the "
            "individuals of a feature, --format incidence-freq if "
            f"{first:,} is the number of units and the rest are the features' frequencies, "
            "--format pangrowth if line r counts the features in r units, --format frequencies "
            "with --n-units if each line is a feature, or --format wide if each line is a unit"
        )

    def _could_be_r(self, values: list[int]) -> bool:
        """A shallow library's histogram may have only two lines, the first of singletons."""
        counts = _numbers(self._sample[max(self._sample)])
        is_steep = len(values) == len(counts) == 2 and counts[0] > 10 * counts[1]
        return is_rising(values) or (is_steep and values[0] == 1 < values[1])

    def _is_histogram(self, index: int, values: list[int], job: Job) -> bool:
        table = self._table
        if not self._could_be_r(values) or table.roles[index] in (Role.UNIT, Role.OCCASION):
            return False
        if job.options.n_units and not table.has_header:
            return True
        job.offer({"abundance": True}, {"format": "histogram"}, {"format": "wide"})
        raise DataError(
            "two columns of numbers can mean several things. Pass --abundance if they are r and "
            "the number of features with r individuals, --format histogram with --n-units if "
            "those are the features in r units, or --format wide if each line is a unit"
        )

    def _assemblages(self, indices: list[int], job: Job) -> str:
        if len(indices) > 1 and not job.options.count_column:
            names = [self._table.title(j) for j in indices]
            job.fallbacks += [{"abundance": True}, {"format": "wide"}]
            raise Several(
                f"each of the columns {some(names, _MOST_ASSEMBLAGES)} looks like an "
                "incidence_freq vector, headed by its "
                "number of units. Pass --count-column with one, --abundance if they are "
                "individuals, or --format wide",
                "count_column",
                names,
            )
        return "incidence-freq"

    def values(self, job: Job) -> list[int]:
        """The numbers of the chosen column, or else of the last."""
        table, name = self._table, job.options.count_column
        if len(table.head) == 1 and table.has_header and job.format != "histogram":
            cells = [column[0] for column in self._whole.values()] or [""]
            return self._checked(cells[kind_of(cells[0]) == Kind.TEXT :])
        if job.format == "histogram" and self._named_histogram and not name:
            return self._checked(self._whole[self._named_histogram[1]])
        numeric = [
            j for j, column in self._whole.items() if Kind.TEXT not in map(kind_of, column[:2])
        ]
        if not numeric:
            raise DataError("there is no column of numbers")
        if not name and len(numeric) > 1 + (job.format == "histogram"):
            titles = [table.title(j) for j in numeric[job.format == "histogram" :]]
            listed = some(titles, _MOST_ASSEMBLAGES)
            raise Several(
                f"there are several columns ({listed}). Pass --count-column with one",
                "count_column",
                titles,
            )
        return self._checked(
            self._whole.get(table.find(name), []) if name else self._whole[numeric[-1]]
        )

    def labels(self, n_values: int) -> list[str] | None:
        """The text at the start of each value's row, if every one has some."""
        first, *others = self._whole.values()
        texts = first[:n_values]
        is_named = len(texts) == n_values > 1 and all(texts) and kind_of(texts[-1]) == Kind.TEXT
        return texts if others and is_named else None

    def frequencies(self) -> list[int] | None:
        """The column of r, if there is one beside the counts."""
        if self._named_histogram:
            return self._checked(self._whole[self._named_histogram[0]])
        first, *others = self._whole.values()
        return self._checked(first) if others else None

    def _checked(self, cells: list[str]) -> list[int]:
        cells = _trimmed(cells)
        for i, cell in enumerate(cells):
            if whole_number(cell) is None or "%" in cell:
                raise DataError(
                    f"number {i + 1:,} is {short(cell)!r}, and not a whole number. {counts.WHY}"
                )
        if not cells:
            raise DataError("there are no numbers in that column")
        return _numbers(cells)


def is_rising(values: list[int]) -> bool:
    """Whether numbers could be the r of a histogram."""
    return len(values) > 2 and values[0] <= 2 and all(a < b for a, b in itertools.pairwise(values))


def _trimmed(cells: list[str]) -> list[str]:
    """Without the padding that makes a short column as long as the others."""
    padding = itertools.takewhile(lambda cell: kind_of(cell) <= Kind.MISSING, cells[::-1])
    return cells[: len(cells) - len(list(padding))]


def _numbers(cells: list[str]) -> list[int]:
    """The whole numbers of a column, or none if it holds anything else."""
    numbers = []
    for cell in _trimmed(cells):
        if (number := whole_number(cell)) is None:
            return []
        numbers.append(number)
    return numbers
