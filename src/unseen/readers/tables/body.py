"""Which rows below a header belong to the table. Every reader of rows goes through these rules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from unseen.errors import DataError
from unseen.readers.sources.cells import Kind, clean, extent, filled, is_value, kind_of
from unseen.readers.sources.grid import Row
from unseen.readers.sources.job import Job, counted, fold, short
from unseen.readers.tables.header import first_block, is_comment, is_remark
from unseen.readers.tables.words import Role, role

_JUDGED = 200


class Body:
    """Brings rows to the header's width, and leaves out comments, notes and later tables."""

    def __init__(
        self, header: Sequence[str], has_header: bool, head: Sequence[Row], place: str, job: Job
    ) -> None:
        self._header, self._has_header, self._place, self._job = header, has_header, place, job
        self._least = max(extent(header), 1) if has_header else len(header)
        self._is_named = has_header and not all(map(is_value, filled(header)[:50]))
        self._first = next((j for j, name in enumerate(header) if name), 0)
        self._top = [row.cells for row in first_block(head)[:20]]
        self._judged = [row.cells for row in head[:_JUDGED] if not is_remark(row.cells)]
        self._footer: Row | None = None
        self._held: list[Row] = []
        self._has_warned = self._is_started = self.is_ended = False
        self._short: dict[int, bool] = {}

    def is_calm(self) -> bool:
        """Whether a row of the right width would be taken as it is."""
        return not (self._footer or self._held or self.is_ended)

    def regular(self, rows: Iterable[Row]) -> Iterator[Row]:
        width, first, name = len(self._header), self._first, self._header[self._first].lower()
        for row in rows:
            cells = row.cells
            if self.is_ended:
                return
            if cells[0].startswith("#") and is_remark(cells):
                continue
            is_headed = len(cells) > first and clean(cells[first]).lower() == name
            if is_headed and self._is_named and self._repeats_header(cells):
                self._held.clear()  # Files that were joined end to end, perhaps with their titles.
            elif self._held or (self._is_started and (row.is_apart or is_headed)):
                yield from self._after_gap(row)
            elif len(cells) == width and not self._footer:
                self._is_started = True
                yield row
            else:
                yield from self._fitted([row])

    def last(self) -> list[Row]:
        """The rows that were held back in case a table followed them."""
        held, self._held = self._held, []
        return [] if self.is_ended else list(self._fitted(held))

    def _repeats_header(self, cells: Sequence[str]) -> bool:
        return list(map(clean, cells[: extent(cells)])) == self._header[: extent(self._header)]

    def _after_gap(self, row: Row) -> Iterator[Row]:
        if self._held and self._heads_table(self._held[-1].cells):
            self.is_ended = True
            self._job.warnings.append(
                f"a second table starts at {self._place} {self._held[-1].line:,}, and only the "
                "first was read. If both are data, join them under one header"
            )
            return
        self._held.append(row)
        is_title = len(filled(row.cells)) == 1 < len(self._header) and len(self._held) < 4
        if not is_title and not self._heads_table(row.cells):
            yield from self.last()

    def _heads_table(self, cells: Sequence[str]) -> bool:
        names = filled([clean(cell) for cell in cells[:_JUDGED]])
        if not self._has_header or len(set(names)) < max(len(names), 2):
            return False
        corner = role(names[0])
        if corner in (Role.UNIT, Role.FEATURE) and 2 * sum(map(is_value, names)) < len(names):
            known = (role(name) or fold(name) in map(fold, self._header) for name in names[1:])
            if len(names) > len(filled(self._header)) or any(known):
                return True
        columns = zip(cells[1:_JUDGED], *(row[1:] for row in self._top), strict=False)
        over_values = [kind_of(cell) for cell, *top in columns if cell and all(map(is_value, top))]
        is_words = set(over_values) == {Kind.TEXT} and not any(map(is_value, names))
        is_thing = corner in (Role.UNIT, Role.FEATURE)
        return is_words and (
            is_thing or (len(over_values) > 1 and corner in (None, Role.IDENTIFIER))
        )

    def _fitted(self, rows: Iterable[Row]) -> Iterator[Row]:
        width = len(self._header)
        for row in rows:
            is_short = len(row.cells) < self._least
            if is_short and is_remark(row.cells):
                if not self._footer and not is_comment(row.cells):
                    self._footer = row
                    note = short(row.cells[0])
                    self._job.notes.append(f"Skipped the note below the table ({note}).")
            elif self._footer or extent(row.cells) > width or (is_short and not self._may_end(row)):
                raise self._ragged(self._footer or row)
            else:
                self._is_started = True
                yield row._replace(cells=(row.cells + [""] * width)[:width])

    def _may_end(self, row: Row) -> bool:
        """Whether a row is short because its last cells are empty, as some programs leave them."""
        size = len(row.cells)
        if size not in self._short:
            rows = self._judged
            is_habit = sum(1 < len(cells) < self._least for cells in rows) > 1
            is_habit &= size > 1 and sum(len(cells) <= size + 1 for cells in rows) > 1
            is_habit &= all(cells[-1].strip() for cells in rows)
            left_off = [kind_of(cell) for cells in rows for cell in cells[size : size + _JUDGED]]
            has_zeros = 10 * left_off.count(Kind.ZERO) > len(left_off)
            is_optional = Kind.BLANK in left_off or Kind.NUMBER not in left_off
            self._short[size] = is_habit or (size > 1 and is_optional and not has_zeros)
            if is_habit and not has_zeros:
                self._job.notes.append("Cells left off the end of a row were read as empty.")
            elif self._short[size] and not self._has_warned:
                self._has_warned = True
                self._job.warnings.append(
                    f"{self._size(row)}; the last cells of such rows were read as empty. Check "
                    "that no separator is missing, and that the file is not cut off"
                )
        return self._short[size]

    def _size(self, row: Row) -> str:
        first = "the header" if self._has_header else f"the first {self._place}"
        cells = counted(len(row.cells), "cell")
        return f"{self._place} {row.line:,} has {cells}, but {first} has {len(self._header):,}"

    def _ragged(self, row: Row) -> DataError:
        remedy = "Look there for a missing or extra separator, or a cut-off file"
        return DataError(f"{self._size(row)}. {remedy}")
