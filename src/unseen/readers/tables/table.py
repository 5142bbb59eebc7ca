"""A header and the rows that belong to it."""

from __future__ import annotations

import functools
import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from unseen.errors import DataError, ParameterError
from unseen.readers.sources.cells import Kind, clean, extent, filled, kind_of
from unseen.readers.sources.grid import Grid, Row, grid_of, stacked
from unseen.readers.sources.job import Job, counted, fold, short, some
from unseen.readers.sources.rows import HEAD_CELLS, Columnar, Delimited, Rows, Sparse
from unseen.readers.tables import header as headers
from unseen.readers.tables.body import Body
from unseen.readers.tables.layout import AS_ASKED, SHOWN_ROWS, Layout
from unseen.readers.tables.lines import Lines, columns_of
from unseen.readers.tables.records import Records, gathered
from unseen.readers.tables.words import Role, key, role

if TYPE_CHECKING:
    from unseen.readers.sources.blocks import Parser

_ABSENCES = (Kind.BLANK, Kind.ZERO, Kind.NO)


class Table:
    """The table within some rows. Only one of `rows`, `chunks`, `grid` and `records` may be used.

    Attributes:
        header: The names of the columns, or their positions from 1 if `has_header` is false.
        raw_head: The first rows below the header, as they are in the file.
    """

    def __init__(self, source: Rows, job: Job, *, is_headed: bool = False) -> None:
        self.source, self.place, self.has_header, self._job = source, source.place, True, job
        self.raw_head = source.head
        self.header = [clean(name) for name in source.header or self._take_header(is_headed)]
        self._body = Body(self.header, self.has_header, self.raw_head, self.place, job)

    def _take_header(self, is_headed: bool) -> list[str]:
        if not (head := self.raw_head):
            raise DataError("the file is empty")
        start = headers.first_row(head)
        names, self.raw_head = head[start].cells, head[start + 1 :]
        if titles := [row for row in head[:start] if not headers.is_comment(row.cells)]:
            title = short(filled(titles[0].cells)[0])
            skipped = counted(len(titles), self.place)
            self._job.notes.append(f"Skipped {skipped} above the table ({title}).")
        block = headers.first_block(self.raw_head[:200])
        below = [row.cells for row in (block if len(block) > 2 else self.raw_head[:200])]
        below = [cells for cells in below if not headers.is_remark(cells)]
        if headers.lacks_corner(names, below):
            return ["", *names]
        if is_headed or not headers.is_data(names, below):
            return names
        self.has_header, self.raw_head = False, head[start:]
        if any(len(filled(row.cells)) > 1 for row in titles):
            self._job.warnings.append(
                f"the table seems to have no header, and {self.place} {titles[-1].line} above "
                "it was skipped. If that is the header, give it a name for every column"
            )
        # Blank cells at the ends of all the rows are only padding.
        return [
            str(j + 1) for j in range(max(extent(row.cells[: len(names)]) for row in head[start:]))
        ]

    @cached_property
    def keys(self) -> list[str]:
        return [key(name) for name in self.header]

    @cached_property
    def roles(self) -> list[Role | None]:
        return [role(name) if self.has_header else None for name in self.header]

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, to judge the table by."""
        rows = list(self._body.regular(self.raw_head))
        return rows if self.source.is_cut else rows + self._body.last()

    @cached_property
    def sample(self) -> Lines:
        """The columns of the head."""
        return columns_of(grid_of(self.head, self.fill), len(self.header))

    @cached_property
    def fill(self) -> str:
        """The usual way to write an absence."""
        cells = Counter(cell for row in self.head[-20:] for cell in row.cells[:1000])
        usual = (cell for cell, _ in cells.most_common(5) if kind_of(cell) in _ABSENCES)
        return next((cell for cell in usual if "," not in cell and clean(cell) == cell), "0")

    def rows(self) -> Iterator[Row]:
        return itertools.chain.from_iterable(self.chunks())

    def chunks(self, parse: Parser[Any] | None = None, scale: int = 1) -> Iterator[Any]:
        """Lists of rows, and what `parse` makes of each plain block of a large text."""
        yield self.head
        parts: Iterable[Any] = [self.source.rest()]
        if parse and self.source.is_large and isinstance(self.source, Delimited):
            from unseen.readers.sources import blocks

            parts = blocks.chunks(self.source, parse, self.header, self._body.is_calm, scale)
        for part in itertools.takewhile(lambda _: not self._body.is_ended, parts):
            if isinstance(part, tuple):
                yield part
                continue
            rows = self._body.regular(part)
            while batch := list(itertools.islice(rows, HEAD_CELLS // len(self.header) + 1)):
                yield batch
        yield self._body.last()

    def _parser(self, name: str, **options: object) -> Parser[Any] | None:
        if not self.source.is_large or not isinstance(self.source, Delimited):
            return None
        from unseen.readers.sources import arrow

        options.update(dialect=self.source.dialect, width=len(self.header))
        return functools.partial(getattr(arrow, name), **options)

    def grid(self) -> Grid:
        if isinstance(self.source, Sparse):
            return self.source.grid
        fill = self.fill
        grids = (
            grid_of(part, fill) if isinstance(part, list) else part[0]._replace(lines=part[1])
            for part in self.chunks(self._parser("sparse", fill=fill))
        )
        return stacked(grids, fill)

    def records(self, indices: Sequence[int], counts: Sequence[int] = ()) -> Records:
        """Some columns. Of `counts` it will matter only whether a number is above zero."""
        # Each block builds its own dictionary of labels, so larger ones are quicker.
        parts = self.chunks(self._parser("columns", indices=indices), scale=4)
        if isinstance(self.source, Columnar) and self.source.is_large:
            parts = itertools.chain([self.head + self._body.last()], self.source.columns(indices))
        return gathered(parts, indices, counts, is_large=self.source.is_large)

    def find(self, name: str) -> int:
        """The column that the user means by a name, or by a position from 1."""
        for form in (str, fold, key):
            found = [j for j, other in enumerate(self.header) if form(other) == form(name) != ""]
            if len(found) == 1:
                return found[0]
            if found:
                places = some([str(j + 1) for j in found], 5)
                raise ParameterError(f"columns {places} are all called {name!r}. Give a position")
        if name.isdecimal() and len(name) < 10 and 1 <= int(name) <= len(self.header):
            return int(name) - 1
        raise ParameterError(
            f"there is no column called {name!r}. The columns are {some(self.header, 20)}"
        )

    def title(self, *indices: int) -> str:
        """What to call a column, such that `find` finds it."""
        return " + ".join(self.header[j] or str(j + 1) for j in indices)

    def option(self, *indices: int) -> tuple[str, ...]:
        """What to pass for some columns: their names, or their positions where those fail."""
        return tuple(self.shown.option(j) for j in indices)

    def _span(self, text: str) -> range:
        """The columns FIRST:LAST, whose names may have colons too. Either end may be left open."""
        refusal = ParameterError(f"--data-columns takes FIRST:LAST, as in 3:40; got {text!r}")
        for cut in (k for k, letter in enumerate(text) if letter == ":"):
            ends = text[:cut].strip() or "1", text[cut + 1 :].strip()
            try:
                first, last = self.find(ends[0]), self.find(ends[1]) if ends[1] else None
            except ParameterError as error:
                refusal = error
                continue
            if span := range(first, len(self.header) if last is None else last + 1):
                return span
            raise ParameterError(f"in --data-columns, {ends[0]!r} comes after {ends[1]!r}")
        raise refusal

    @cached_property
    def shown(self) -> Layout:
        """A layout that says nothing yet, with the cells to show it by."""
        rows = (
            row
            for row in self.raw_head
            if not headers.is_comment(row.cells) or not headers.is_remark(row.cells)
        )
        cells = tuple(
            tuple(map(str.strip, row.cells)) for row in itertools.islice(rows, SHOWN_ROWS)
        )
        return Layout(header=tuple(self.header), first_rows=cells)

    def amended(self, layout: Layout) -> Layout:
        """The layout with the user's options, and with the cells to show it by."""
        options = self._job.options
        units, features = (
            tuple(map(self.find, names)) for names in (options.unit_column, options.feature_column)
        )
        if set(units) & set(features):
            raise ParameterError("--unit-column and --feature-column must name different columns")
        counts = (self.find(options.count_column),) if options.count_column else ()
        dropped = dict.fromkeys(self._job.dropped(self.header), AS_ASKED)
        return replace(
            layout,
            unit_columns=units or layout.unit_columns,
            feature_columns=features or layout.feature_columns,
            count_columns=counts or tuple(j for j in layout.count_columns if j not in dropped),
            aside_columns={**layout.aside_columns, **dropped},
            data_columns=self._span(options.data_columns) if options.data_columns else None,
            header=tuple(self.header),
            first_rows=self.shown.first_rows,
        )
