"""How many individuals of each feature were counted."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from unseen._validate import MAX_COUNT
from unseen.data import coerce, frames, incidence
from unseen.data.context import DEFAULT_NOUNS, Nouns, Reading, of_individuals
from unseen.data.incidence import Incidence
from unseen.data.spectrum import (
    FrozenDict,
    Spectrum,
    arrays,
    checked_counts,
    describe,
    labels_for,
    read_only,
    tally,
)
from unseen.errors import DataError

_INDIVIDUALS = of_individuals(DEFAULT_NOUNS)


class _Table(NamedTuple):
    """The count of each presence, and where each unit's presences start."""

    presences: Incidence
    counts: NDArray[np.int64]
    starts: NDArray[Any]


class _Features(NamedTuple):
    """The count of each feature, and its place among `labels`, which many samples may share."""

    counts: NDArray[np.int64]
    places: NDArray[Any]
    labels: Sequence[str]


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Abundance:
    """The number of individuals of each feature: moths caught, reads of an OTU, uses of a word.

    Each individual is a unit, so every effort is a number of individuals. Features with none are
    dropped. Cover values, proportions and normalised counts are refused.

    Args:
        counts: A count for each feature. A Series or dict keeps its labels, and repeated labels
            add up. A table with plots or samples in rows is pooled, and `unseen.fit` then measures
            how much the individuals clump.
        feature_labels: Names for the features, in place of their own or 1, 2, 3...
        nouns: What to call the features and the individuals.

    Attributes:
        spectrum: The summary that the models use.

    Examples:
        >>> unseen.Abundance([46, 22, 17, 1, 1])
        <Abundance: 5 features in 87 individuals, 2 seen only once>
    """

    spectrum: Spectrum
    _features: _Features | None
    _table: _Table | None

    def __init__(
        self,
        counts: Any,
        *,
        feature_labels: Iterable[object] | None = None,
        nouns: Nouns = _INDIVIDUALS,
    ) -> None:
        def named(own: Sequence[str]) -> Sequence[str]:
            return (
                own if feature_labels is None else labels_for("feature", feature_labels, len(own))
            )

        if (listed := coerce.labelled_counts(counts)) is not None:
            labels, values = listed
            built = from_counts(values, named(labels or coerce.numbered(values.size)), nouns=nouns)
        else:
            rows, columns, units, labels, metadata, values = coerce.presences(counts)
            frames.warn_if_read_otherwise(counts, abundance=True)
            built = from_cells(
                rows, columns, values, units, named(labels), metadata=metadata, nouns=nouns
            )
        vars(self).update(vars(built))

    @classmethod
    def from_frequencies(
        cls, frequencies: Mapping[int, int], *, nouns: Nouns = _INDIVIDUALS
    ) -> Abundance:
        """From the number of features that have `r` individuals, for each `r`.

        Examples:
            >>> unseen.Abundance.from_frequencies({1: 118, 2: 74})
            <Abundance: 192 features in 266 individuals, 118 seen only once>
        """
        return _built(checked_counts(frequencies, math.inf), nouns)

    @property
    def n_individuals(self) -> int:
        """The number of individuals counted."""
        return self.spectrum.n_units

    @property
    def n_units(self) -> int:
        """The same as `n_individuals`, since each individual is a unit of effort."""
        return self.spectrum.n_units

    @property
    def n_features(self) -> int:
        """The number of features seen."""
        return self.spectrum.n_features

    @property
    def n_singletons(self) -> int:
        """The number of features with one individual."""
        return self.spectrum.n_singletons

    @property
    def nouns(self) -> Nouns:
        """What the features and the individuals are called."""
        return self.spectrum.nouns

    @property
    def reading(self) -> Reading | None:
        """How the file was read, if `unseen.read` made this."""
        return self.spectrum.reading

    @cached_property
    def feature_labels(self) -> tuple[str, ...] | None:
        """The names of the features. Frequency counts have none."""
        if self._features is None:
            return None
        return tuple(map(self._features.labels.__getitem__, self._features.places.tolist()))

    @cached_property
    def frequencies(self) -> NDArray[np.int64]:
        """The individuals of each feature, in the order of `feature_labels`, or else rising."""
        if self._features is None:
            return read_only(np.repeat(*(part.astype(np.int64) for part in arrays(self.spectrum))))
        return self._features.counts

    @property
    def metadata(self) -> Mapping[str, tuple[str, ...]]:
        """The columns that a pooled table set aside, each with one text per plot or sample."""
        return FrozenDict() if self._table is None else self._table.presences.metadata

    def take(self, units: ArrayLike) -> Abundance:
        """The pool of some of the table's plots or samples, by position or by a boolean mask."""
        table = _table_of(self)
        chosen = incidence.positions(table.presences, units)
        sizes = np.diff(table.starts)[chosen]
        rows = np.repeat(np.arange(chosen.size), sizes)
        picks = np.arange(rows.size) + (table.starts[chosen] - np.cumsum(sizes) + sizes)[rows]
        return from_cells(
            rows,
            incidence.cells(table.presences)[1][picks],
            table.counts[picks],
            [table.presences.unit_labels[i] for i in chosen],
            table.presences.feature_labels,
            metadata={name: [texts[i] for i in chosen] for name, texts in self.metadata.items()},
            nouns=self.nouns,
            unit_noun=table.presences.nouns.units,
        )

    def with_nouns(self, nouns: Nouns) -> Abundance:
        """The same data, called by other words."""
        return changed(self, nouns=nouns)

    def __repr__(self) -> str:
        return f"<Abundance: {describe(self.spectrum)}>"


def from_counts(
    counts: ArrayLike,
    feature_labels: Sequence[str],
    *,
    nouns: Nouns = _INDIVIDUALS,
    reading: Reading | None = None,
) -> Abundance:
    """An `Abundance` from one count for each label. Repeated labels add up."""
    values = _individuals(counts, lambda i: f"feature {feature_labels[i]!r}")
    places, labels = _merged(feature_labels)
    totals = np.bincount(places, values, len(labels)).astype(np.int64)
    seen = np.flatnonzero(totals)
    features = _Features(read_only(totals[seen]), seen, labels)
    return _built(tally(features.counts), nouns, reading, features)


def from_cells(
    rows: ArrayLike,
    columns: ArrayLike,
    counts: ArrayLike,
    unit_labels: Sequence[str],
    feature_labels: Sequence[str],
    *,
    metadata: Mapping[str, Sequence[str]] | None = None,
    nouns: Nouns = _INDIVIDUALS,
    reading: Reading | None = None,
    unit_noun: str = DEFAULT_NOUNS.units,
) -> Abundance:
    """The pool of a table of counts, which remembers its units. Repeated cells add up."""
    from scipy.sparse import csr_array

    unit, feature = np.asarray(rows), np.asarray(columns)
    values = _individuals(
        counts, lambda i: f"unit {unit_labels[unit[i]]!r}, feature {feature_labels[feature[i]]!r}"
    )
    matrix = csr_array((values, (unit, feature)), (len(unit_labels), len(feature_labels)))
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    units = incidence.from_pairs(
        np.repeat(np.arange(len(unit_labels), dtype=np.int32), np.diff(matrix.indptr)),
        matrix.indices,
        unit_labels,
        feature_labels,
        metadata=metadata,
        nouns=Nouns(nouns.features, unit_noun),
    )
    totals = np.bincount(incidence.cells(units)[1], matrix.data).astype(np.int64)
    features = _Features(read_only(totals), np.arange(totals.size), units.feature_labels)
    table = _Table(units, read_only(matrix.data), matrix.indptr)
    return _built(tally(totals), nouns, reading, features, table)


def presences(data: Abundance) -> Incidence | None:
    """Which features each unit of a pooled table holds."""
    return None if data._table is None else data._table.presences


def cell_counts(data: Abundance) -> NDArray[np.int64]:
    """The individuals behind each presence of a pooled table, in the order of `incidence.cells`."""
    return _table_of(data).counts


def of_unit(data: Abundance, position: int) -> Abundance:
    """One unit of a pooled table, on its own."""
    units, counts, starts = _table_of(data)
    part = slice(starts[position], starts[position + 1])
    features = _Features(counts[part], incidence.cells(units)[1][part], units.feature_labels)
    return _built(tally(features.counts), data.nouns, None, features)


def changed(data: Abundance, **fields: Any) -> Abundance:
    """A copy with other nouns, metadata or reading, which shares the counts."""
    nouns, table = fields.get("nouns", data.nouns), data._table
    if table is not None:
        units = incidence.changed(
            table.presences,
            nouns=replace(table.presences.nouns, features=nouns.features),
            metadata=fields.get("metadata", data.metadata),
        )
        table = table._replace(presences=units)
    reading = fields.get("reading", data.reading)
    return _built(data.spectrum.counts, nouns, reading, data._features, table)


def _built(
    counts: Mapping[int, int],
    nouns: Nouns,
    reading: Reading | None = None,
    features: _Features | None = None,
    table: _Table | None = None,
) -> Abundance:
    total = sum(r * count for r, count in counts.items())
    _check_total(total)
    spectrum = Spectrum(
        n_units=total,
        counts=counts,
        kind="abundance",
        presences=table.presences.spectrum if table and table.presences.n_units > 1 else None,
        nouns=nouns,
        reading=reading,
    )
    result = object.__new__(Abundance)
    vars(result).update(spectrum=spectrum, _features=features, _table=table)
    return result


def _table_of(data: Abundance) -> _Table:
    if data._table is None:
        raise DataError(
            "these counts are of one assemblage, with no plots or samples to tell apart. Give the "
            "table that has the counts of each"
        )
    return data._table


def _merged(labels: Sequence[str]) -> tuple[NDArray[np.intp], list[str]]:
    place: dict[str, int] = {}
    return np.array([place.setdefault(x, len(place)) for x in labels], np.intp), list(place)


def _individuals(counts: ArrayLike, where: Callable[[int], str]) -> NDArray[np.int64]:
    """The counts as integers, or the reason why they are not counts."""
    values = np.asarray(counts)
    if (bad := np.flatnonzero(~(np.isfinite(values) & (values >= 0)))).size:
        raise DataError(
            f"{where(bad[0])} holds {values[bad[0]]}, but counts are finite and never negative. "
            "Put 0 where there were none"
        )
    if values.dtype.kind == "f" and (bad := np.flatnonzero(values != np.floor(values))).size:
        raise DataError(
            f"{where(bad[0])} holds {values[bad[0]]}, which is not a number of individuals. "
            "Cover values, proportions and normalised counts do not show which features were seen "
            "once or twice, and every estimate rests on those. Give the raw counts, or use the "
            "presences in several units"
        )
    _check_total(values.sum(dtype=float))
    return values.astype(np.int64)


def _check_total(total: float) -> None:
    if not total:
        raise DataError("nothing was counted: there is no count above 0")
    if total > MAX_COUNT:
        raise DataError("the counts add up to more than 1e15; check that they are individuals")
