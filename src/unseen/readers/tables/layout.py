"""How a table is laid out, and what was found in it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from numpy.typing import NDArray

from unseen.data import Nouns
from unseen.readers.sources.job import counted, some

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
        doubts: What may be wrong with it, each with its remedy.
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
    doubts: tuple[str, ...] = ()
    header: tuple[str, ...] = ()
    first_rows: tuple[tuple[str, ...], ...] = ()

    @property
    def label_columns(self) -> tuple[int, ...]:
        return self.unit_columns + self.feature_columns


class Found(NamedTuple):
    """Unit `rows[i]` holds feature `columns[i]`, with `counts[i]` individuals if those are read."""

    rows: NDArray[Any]
    columns: NDArray[Any]
    counts: NDArray[Any] | None
    units: Sequence[str]
    features: Sequence[str]
    metadata: Mapping[str, Sequence[str]]

    def where(self, kept: NDArray[Any]) -> Found:
        counts = None if self.counts is None else self.counts[kept]
        return self._replace(rows=self.rows[kept], columns=self.columns[kept], counts=counts)


def aside_note(word: str, names: Sequence[str]) -> list[str]:
    return [f"Set aside {counted(len(names), word)}: {some(names, 12)}."] if names else []
