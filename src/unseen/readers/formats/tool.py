"""A tool's table as a declaration: the header that shows it, and the layout that it implies."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from unseen.data import Nouns
from unseen.errors import DataError, ParameterError
from unseen.readers.sources.cells import Kind, is_value, meanings
from unseen.readers.sources.grid import Column
from unseen.readers.sources.job import ROLES, Job, Options
from unseen.readers.tables import long
from unseen.readers.tables.layout import Found, Layout
from unseen.readers.tables.lists import ABSENT
from unseen.readers.tables.records import Records
from unseen.readers.tables.table import Table
from unseen.readers.tables.words import Role


@dataclass(frozen=True)
class Loaded:
    """The records of a tool's table, for the rules that are its own."""

    table: Table
    layout: Layout
    records: Records
    job: Job

    def column(self, *keys: str) -> Column | None:
        """The first of these that the table has and the user did not drop."""
        places = (self.table.keys.index(key) for key in keys if key in self.table.keys)
        return next(
            (self.records.columns[j] for j in places if j not in self.layout.aside_columns), None
        )


@dataclass(frozen=True, kw_only=True)
class Tool:
    """Columns go by their keys: their names in lower case, with only letters and digits.

    Attributes:
        signature: Patterns, each of which must match a key; `starts` matches the first keys, joined
            by spaces; and `when` is any further test.
        unit: Patterns for the columns that name the unit, and likewise `feature` and `counts`.
        aside: A pattern for the columns that are not data, or else `data` for the names of those
            that are.
        pools: Whether it is one list of individuals, unless it names several units.
        is_weak: Whether other tables have its signature too.
        main: The names of the file among the tool's other output.
        refusal: Why this table of the tool's cannot be used.
        takes: The options that only this tool takes.
        prepare: Rewrites rows that are not a plain table.
        amend: Fits the layout to the table and the options.
        refine: Corrects what the records say, from the further columns that match `needs`.
    """

    format: str
    title: str
    nouns: Nouns | None = None
    units_in: str = "columns"
    signature: str = ""
    starts: str = ""
    when: Callable[[Table], bool] = lambda table: True
    unit: str = ""
    feature: str = ""
    counts: str = ""
    aside: str = ""
    data: str = ""
    absent: frozenset[str] | None = None
    merges_features: bool = True
    note: str = ""
    pools: bool = False
    is_weak: bool = False
    main: tuple[str, ...] = ()
    refusal: str = ""
    takes: tuple[str, ...] = ("abundance", "rank")
    prepare: Callable[[Table, Job], Table] = lambda table, job: table
    amend: Callable[[Table, Layout, Job], Layout] = lambda table, layout, job: layout
    needs: str = ""
    refine: Callable[[long.Entries, Loaded], long.Entries] = lambda said, loaded: said

    def matches(self, table: Table) -> bool:
        is_started = re.match(self.starts, " ".join(table.keys[:5]) + " ")
        return (
            bool(is_started)
            and all(places(table, p) for p in self.signature.split())
            and self.when(table)
        )

    def yields_to(self, options: Options) -> bool:
        """Whether the options contradict a weak signature, so that this is another table."""
        is_other = options.units not in (None, self.units_in)
        is_other |= self.units_in == "columns" and bool(options.unit_column or options.count_column)
        return self.is_weak and (is_other or bool(options.data_columns))

    def begin(self, table: Table, job: Job) -> tuple[Table, Layout]:
        """The table to read, and its layout with the user's options."""
        if self.refusal:
            raise DataError(f"it is {self.title[0].lower()}{self.title[1:]}. {self.refusal}")
        is_long = self.units_in == "records"
        own = (
            ROLES
            if is_long
            else ("units", "unit_column" if self.units_in == "rows" else "feature_column")
        )
        job.begin(self.format, *own, *self.takes, units=None if is_long else self.units_in)
        job.notes += [self.note] * bool(self.note)
        table = self.prepare(table, job)
        unit, feature = (
            tuple(j for p in part.split() for j in places(table, p)[:1])
            for part in (self.unit, self.feature)
        )
        aside = set(places(table, self.aside)) if self.aside else set()
        aside |= {j for j, name in enumerate(table.header) if not re.search(self.data, name)}
        if self.absent:
            feature = feature or (0,) * (0 not in aside)
            aside |= _not_listing(table, aside)
        layout = Layout(
            units_in=self.units_in,
            title=self.title,
            nouns=self.nouns,
            unit_columns=unit,
            feature_columns=feature,
            count_columns=tuple(j for p in self.counts.split() for j in places(table, p)),
            aside_columns=dict.fromkeys(sorted(aside - {*unit, *feature}), "the tool's annotation"),
            absent=self.absent,
            merges_features=self.merges_features,
        )
        layout = self.amend(table, table.amended(layout), job)
        if self.pools and not job.options.unit_column and not job.options.n_units:
            units = [set(table.sample.cells(j)) for j in layout.unit_columns]
            if not units or (len(units[0]) < 2 and not table.source.is_cut):
                job.options = replace(job.options, abundance=True)
        return table, layout

    def read(self, table: Table, layout: Layout, job: Job) -> tuple[Found, Layout]:
        """The records of a long table."""
        if not layout.feature_columns or not (layout.unit_columns or job.options.abundance):
            raise ParameterError(
                f"it lacks the columns of the {self.format} format. Pass --unit-column and "
                "--feature-column, or leave out --format"
            )
        needed = [
            *layout.label_columns,
            *layout.count_columns,
            *places(table, self.needs or "(?!)"),
        ]
        records = long.load(table, layout, needed, (), job)
        present = has_individuals(
            [records.columns[j] for j in layout.count_columns], records.lines.size
        )
        said = self.refine(
            long.Entries(*long.labels(layout, records), present),
            Loaded(table, layout, records, job),
        )
        return long.apply(table, layout, records, said, job)


def places(table: Table, pattern: str) -> list[int]:
    matches = re.compile(pattern).fullmatch
    return [j for j, key in enumerate(table.keys) if matches(key)]


def _not_listing(table: Table, aside: set[int]) -> set[int]:
    """Totals, and what was added by hand among gene names, which are no prose and seldom repeat."""

    def lists_genes(index: int) -> bool | None:
        cells = [
            cell
            for row in table.head[:: len(table.head) // 50 + 1]
            if (cell := row.cells[index].strip()) not in ABSENT
        ]
        names = {cell for cell in cells if re.search(r"\d|^\S+$", cell) and not is_value(cell)}
        return 2 * len(names) > len(cells) if cells else None

    found = {j: lists_genes(j) for j in range(len(table.header)) if j not in aside}
    odd = {j for j, lists in found.items() if lists is False}
    blank = {j for j, role in enumerate(table.roles) if role == Role.TOTAL or not table.header[j]}
    return blank | (odd if sum(map(bool, found.values())) > 2 * len(odd - {0}) else set())


def has_individuals(amounts: list[Column], size: int) -> NDArray[np.bool_]:
    """A quantity may be blank or in words, as in `many`, so only a zero denies a presence."""
    zero, positive = np.zeros(size, bool), np.zeros(size, bool)
    for column in amounts:
        kinds, values = meanings(column.texts)
        zero |= column.where(np.isin(kinds, (Kind.ZERO, Kind.NO)))
        positive |= column.where(values > 0)
    return positive | ~zero
