"""How a table is laid out, and what was found in it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from numpy.typing import NDArray

from unseen.data import Nouns
from unseen.readers.sources.job import counted, fold, some

SHOWN_ROWS = 12
AS_ASKED = "as asked"


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Which cells of a table say what. Columns, and rows below the header, are counted from 0.

    Detection or a tool's declaration makes one, and the user's options amend it. `wide.apply` and
    `long.apply` follow it and guess nothing.

    Attributes:
        units_in: `rows` or `columns` of a wide table, or `records` for one record a row.
        title: What kind of table it is, to begin a sentence.
        unit_columns: The columns that name the unit of a row; `feature_columns` likewise.
        count_columns: The columns of records that tell a presence from an absence.
        aside_columns: The columns that are not data, each with the reason; `aside_rows` likewise.
        absent: The texts that mark an absence, if any other text is a presence.
        merges_features: Whether lines with one label are one feature.
        data_columns: The run of a wide table's data, if the user stated it.
        header: The names of the columns, and `first_rows` some of the cells, to show it by.
    """

    units_in: str = ""
    title: str = ""
    nouns: Nouns | None = None
    unit_columns: tuple[int, ...] = ()
    feature_columns: tuple[int, ...] = ()
    count_columns: tuple[int, ...] = ()
    aside_columns: Mapping[int, str] = field(default_factory=dict)
    aside_rows: Mapping[int, str] = field(default_factory=dict)
    absent: frozenset[str] | None = None
    merges_features: bool = True
    data_columns: range | None = None
    header: tuple[str, ...] = ()
    first_rows: tuple[tuple[str, ...], ...] = ()

    @property
    def label_columns(self) -> tuple[int, ...]:
        return self.unit_columns + self.feature_columns

    def option(self, index: int) -> str:
        """What to pass for a column: its name, or its position if that is blank or repeated."""
        name, position = self.header[index], str(index + 1)
        while position in self._names:  # A name would win over the position.
            position = f"0{position}"
        return name if name and self._names[fold(name)] == 1 else position

    @cached_property
    def _names(self) -> Counter[str]:
        return Counter(map(fold, self.header))


class Found(NamedTuple):
    """Unit `rows[i]` holds feature `columns[i]`, with `counts[i]` individuals if those are read."""

    rows: NDArray[Any]
    columns: NDArray[Any]
    counts: NDArray[Any] | None
    units: Sequence[str]
    features: Sequence[str]
    metadata: Mapping[str, Sequence[str]]
    lineages: Sequence[str] | None = None  # Of the features, where their labels do not give them.
    tree: str | None = None

    def where(self, kept: NDArray[Any]) -> Found:
        counts = None if self.counts is None else self.counts[kept]
        return self._replace(rows=self.rows[kept], columns=self.columns[kept], counts=counts)


def aside_note(word: str, names: Sequence[str]) -> list[str]:
    return [f"Set aside {counted(len(names), word)}: {some(names, 12)}."] if names else []
