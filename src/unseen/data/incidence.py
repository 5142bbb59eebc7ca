"""Which features each unit holds."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from unseen.data import coerce, frames
from unseen.data.context import DEFAULT_NOUNS, Nouns, Reading
from unseen.data.spectrum import FrozenDict, Spectrum, describe, labels_for, read_only, tally
from unseen.errors import DataError, ParameterError

if TYPE_CHECKING:
    import pandas as pd
    from scipy.sparse import csr_array

_BLOCK = 2**16


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Incidence:
    """A presence/absence table of units by features.

    Any value above zero is a presence. Features that occur nowhere are dropped; empty units stay.

    Args:
        table: A pandas or Polars frame, an Arrow table, a NumPy array or a SciPy sparse matrix,
            with units in rows. A frame's text columns are set aside in `metadata`, and all its
            numbers count, with a warning if `unseen.read` would take it otherwise.
        unit_labels: Names for the rows, in place of the frame's own or 1, 2, 3...
        feature_labels: The same for the columns.
        nouns: What to call the features and the units.

    Attributes:
        metadata: The columns that were set aside, each with one text per unit.
        reading: How the file was read, if `unseen.read` made this.

    Examples:
        >>> data = unseen.Incidence([[4, 0, 1], [2, 0, 0]], feature_labels=["oak", "elm", "ash"])
        >>> data.feature_labels, data.spectrum.counts
        (('oak', 'ash'), {1: 1, 2: 1})
    """

    unit_labels: tuple[str, ...]
    feature_labels: tuple[str, ...]
    metadata: Mapping[str, tuple[str, ...]]
    nouns: Nouns
    reading: Reading | None
    _rows: NDArray[np.signedinteger[Any]]
    _columns: NDArray[np.signedinteger[Any]]

    def __init__(
        self,
        table: Any,
        *,
        unit_labels: Iterable[object] | None = None,
        feature_labels: Iterable[object] | None = None,
        nouns: Nouns = DEFAULT_NOUNS,
    ) -> None:
        found = coerce.presences(table)
        frames.warn_if_read_otherwise(table, abundance=False)
        units, features = found.unit_labels, found.feature_labels
        if unit_labels is not None:
            units = labels_for("unit", unit_labels, len(units))
        if feature_labels is not None:
            features = labels_for("feature", feature_labels, len(features))
        built = from_pairs(
            found.rows, found.columns, units, features, metadata=found.metadata, nouns=nouns
        )
        vars(self).update(vars(built))

    @classmethod
    def from_lists(
        cls,
        units: Iterable[Iterable[object]] | Mapping[Any, Iterable[object]],
        *,
        nouns: Nouns = DEFAULT_NOUNS,
    ) -> Incidence:
        """From each unit's list of feature labels; a mapping also names the units.

        Examples:
            >>> unseen.Incidence.from_lists({"north": ["oak", "ash"], "south": ["oak"], "bog": []})
            <Incidence: 2 features in 3 units, 1 seen only once>
        """
        found = coerce.listed(units)
        return from_pairs(
            found.rows, found.columns, found.unit_labels, found.feature_labels, nouns=nouns
        )

    @property
    def n_units(self) -> int:
        """The number of units, empty ones included."""
        return len(self.unit_labels)

    @property
    def n_features(self) -> int:
        """The number of features seen."""
        return len(self.feature_labels)

    @property
    def n_singletons(self) -> int:
        """The number of features seen in one unit only."""
        return self.spectrum.n_singletons

    @cached_property
    def frequencies(self) -> NDArray[np.int64]:
        """The number of units that hold each feature, in the order of `feature_labels`."""
        return read_only(np.bincount(self._columns, minlength=self.n_features))

    @cached_property
    def spectrum(self) -> Spectrum:
        """The summary that the models use."""

        def per_unit(features: NDArray[np.bool_]) -> NDArray[np.intp]:
            return np.bincount(self._rows[features[self._columns]], minlength=self.n_units)

        all_but_one = self.frequencies == self.n_units - 1
        return Spectrum(
            n_units=self.n_units,
            counts=tally(self.frequencies),
            singletons_per_unit=per_unit(self.frequencies == 1),
            sole_absences_per_unit=all_but_one.sum() - per_unit(all_but_one),
            unit_labels=self.unit_labels,
            nouns=self.nouns,
            reading=self.reading,
        )

    def take(self, units: ArrayLike) -> Incidence:
        """The survey of some of the units, given by position or by a boolean mask."""
        chosen = positions(self, units)
        place = np.full(self.n_units, -1)
        place[chosen] = np.arange(chosen.size)
        rows = place[self._rows]
        return from_pairs(
            rows[rows >= 0],
            self._columns[rows >= 0],
            [self.unit_labels[i] for i in chosen],
            self.feature_labels,
            metadata={name: [texts[i] for i in chosen] for name, texts in self.metadata.items()},
            nouns=self.nouns,
        )

    def with_nouns(self, nouns: Nouns) -> Incidence:
        """The same data, called by other words."""
        return changed(self, nouns=nouns)

    def to_sparse(self) -> csr_array:
        """The table as a boolean SciPy matrix, units in rows."""
        from scipy.sparse import csr_array

        ones = np.ones(self._rows.size, bool)
        return csr_array((ones, (self._rows, self._columns)), (self.n_units, self.n_features))

    def to_frame(self) -> pd.DataFrame:
        """The table as a labelled frame of 0 and 1, units in rows."""
        import pandas as pd

        table = self.to_sparse().astype(np.int8).toarray()
        return pd.DataFrame(table, list(self.unit_labels), list(self.feature_labels))

    def __repr__(self) -> str:
        return f"<Incidence: {describe(self.spectrum)}>"


def from_pairs(
    rows: ArrayLike,
    columns: ArrayLike,
    unit_labels: Sequence[str],
    feature_labels: Sequence[str],
    *,
    metadata: Mapping[str, Sequence[str]] | None = None,
    nouns: Nouns = DEFAULT_NOUNS,
    reading: Reading | None = None,
) -> Incidence:
    """An `Incidence` from the positions of its presences. Repeats collapse."""
    if not len(unit_labels):
        raise DataError("there are no units: the table needs at least one row")
    width = max(len(feature_labels), 1)
    unit, feature = _distinct(rows, columns, len(unit_labels), width)
    seen = np.zeros(width, bool)
    seen[feature] = True
    result = object.__new__(Incidence)
    vars(result).update(
        unit_labels=tuple(unit_labels),
        feature_labels=tuple(feature_labels[i] for i in np.flatnonzero(seen).tolist()),
        metadata=FrozenDict({name: tuple(texts) for name, texts in (metadata or {}).items()}),
        nouns=nouns,
        reading=reading,
        _rows=read_only(unit),
        _columns=read_only(feature if seen.all() else (np.cumsum(seen) - 1)[feature]),
    )
    return result


def _distinct(
    rows: ArrayLike, columns: ArrayLike, height: int, width: int
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Each pair once, in order. Narrow types and work in place halve a large table's cost."""
    keys: NDArray[np.integer] = np.array(rows, np.int32 if height * width < 2**31 else np.int64)
    keys *= width
    np.add(keys, columns, out=keys, casting="unsafe")
    keys.sort()
    is_first = np.ones(keys.size, bool)
    np.not_equal(keys[1:], keys[:-1], out=is_first[1:])
    unit, feature = np.empty((2, np.count_nonzero(is_first)), np.int32)
    done = 0
    for start in range(0, keys.size, _BLOCK):
        block = keys[start : start + _BLOCK][is_first[start : start + _BLOCK]]
        part = slice(done, done := done + block.size)
        unit[part] = quotient = block // width
        feature[part] = block - quotient * width
    return unit, feature


def cells(data: Incidence) -> tuple[NDArray[Any], NDArray[Any]]:
    """The unit and the feature of each presence, by position, sorted by unit and then feature."""
    return data._rows, data._columns


def positions(data: Incidence, units: ArrayLike) -> NDArray[np.intp]:
    """The positions of distinct units, from positions or a boolean mask."""
    try:
        picks = np.asarray(units)
        chosen: NDArray[np.intp] = np.arange(data.n_units)[picks if picks.size else []].ravel()
    except IndexError as error:
        raise ParameterError(f"units must be positions or a mask: {error}") from None
    if np.unique(chosen).size < chosen.size:
        raise ParameterError("a unit is taken twice; give each position once")
    return chosen


def changed(data: Incidence, **fields: object) -> Incidence:
    """A copy with other nouns, metadata or reading, which shares the presences."""
    result = object.__new__(Incidence)
    vars(result).update(vars(data), **fields)
    vars(result).pop("spectrum", None)
    return result
