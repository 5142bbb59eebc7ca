"""A matrix whose source declares which side has the units."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from numpy.typing import NDArray

from unseen.data import Nouns


@dataclass(frozen=True, eq=False)
class Matrix:
    """Unit `rows[i]` has `values[i]` of feature `columns[i]`.

    Attributes:
        taxonomy: Each feature's lineage as one text, or a column of names for each rank.
        units_in: Where the source has its units.
        name: What to call it, if it is no file.
    """

    rows: NDArray[Any]
    columns: NDArray[Any]
    values: NDArray[Any]
    units: Sequence[str]
    features: Sequence[str]
    metadata: Mapping[str, Sequence[str]]
    taxonomy: Sequence[str] | Mapping[str, Sequence[str]] = ()
    _: KW_ONLY
    format: str
    title: str
    nouns: Nouns
    units_in: str = "columns"
    tree: str | None = None
    name: str = "the table"
