"""Counting features as they stream past, in memory that does not grow with their number."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unseen.data import Data, Nouns, Spectrum
from unseen.errors import DataError
from unseen.readers.sources import limits
from unseen.readers.sources.job import Job
from unseen.readers.tables.assemble import all_units, assemble, dropped, summary
from unseen.readers.tables.layout import Found, Layout


class Tally:
    """The spectrum of the features added so far, and their matrix while it is small."""

    def __init__(self, units: Sequence[str], job: Job, *, keeps_matrix: bool = True) -> None:
        self._job = job
        self.places = np.delete(np.arange(len(units)), dropped(job, units))
        self.units = [units[i] for i in self.places.tolist()]
        if not self.units:
            raise DataError("there are no samples in it, so there are no units to count")
        limits.check("units", len(units), limits.UNITS)
        self._counts = np.zeros(len(self.units) + 1, np.int64)
        self._singletons, self._sole_absences = np.zeros((2, len(self.units)), np.int64)
        self._features: list[str] = []
        self._n_presences = 0
        # Positions in the flattened features x units matrix; None once that is too large.
        self._cells: list[NDArray[np.intp]] | None = [] if keeps_matrix else None

    def add(self, present: NDArray[np.bool_], label: Callable[[int], str]) -> None:
        """Count a block with a row for each feature. `label` names the feature in a row."""
        if present.shape[1] > self.places.size:
            present = present[:, self.places]
        frequencies = row_sums(present)
        np.add.at(self._counts, frequencies, 1)
        np.add.at(self._singletons, present[frequencies == 1].argmax(axis=1), 1)
        if len(self.units) > 1:
            np.add.at(
                self._sole_absences, present[frequencies == len(self.units) - 1].argmin(axis=1), 1
            )
        if self._cells is None:
            return
        self._n_presences += int(frequencies.sum())
        seen = np.flatnonzero(frequencies)
        start = len(self._features) * len(self.units)
        self._cells.append(start + np.flatnonzero(present[seen]))
        self._features += map(label, seen.tolist())
        if self._job.options.keep_matrix:
            limits.check("presences to keep", self._n_presences, limits.PRESENCES)
        elif (
            self._n_presences > limits.KEPT_PRESENCES or len(self._features) > limits.KEPT_FEATURES
        ):
            self._cells, self._features = None, self._features[:4]

    def add_frequencies(
        self, frequencies: NDArray[Any], rare: NDArray[Any], *, stride: int = 1
    ) -> None:
        """The same once the matrix is gone.

        `rare` has a row for each feature that is in one unit, or in all but one. Every `stride`th
        of its bits, lowest first, stands for a unit.
        """
        n, every = len(self.units), np.uint64((2**64 - 1) // (2**stride - 1))
        of_rare = frequencies[(frequencies == 1) | (frequencies == n - 1)]
        np.add.at(self._counts, frequencies, 1)
        np.add.at(self._singletons, _lowest_bits(rare[of_rare == 1]) // stride, 1)
        if n > 1:
            np.add.at(
                self._sole_absences, _lowest_bits(rare[of_rare == n - 1] ^ every) // stride, 1
            )

    @property
    def has_matrix(self) -> bool:
        return self._cells is not None

    def blank(self) -> Tally:
        """An empty spectrum over the same units."""
        other = copy.copy(self)
        other._counts, other._singletons, other._sole_absences = map(
            np.zeros_like, (self._counts, self._singletons, self._sole_absences)
        )
        return other

    def merge(self, other: Tally) -> None:
        """Take in another spectrum, once the matrix is gone."""
        self._counts += other._counts
        self._singletons += other._singletons
        self._sole_absences += other._sole_absences

    def result(self, layout: Layout, first_features: Sequence[str] = ()) -> Data:
        job, nouns = self._job, layout.nouns or Nouns()
        if self._cells is not None:
            cells = np.concatenate([np.zeros(0, np.intp), *self._cells])
            self._cells = []
            features, units = (part.astype(np.int32) for part in np.divmod(cells, len(self.units)))
            del cells
            return assemble(
                Found(units, features, None, self.units, self._features, {}), layout, job
            )
        job.layout = layout
        job.notes.append("Only the spectrum was kept; --keep-matrix keeps the whole table.")
        job.check_dropped(self.units)
        labels = all_units(job, self.units)
        added = (0, len(labels) - len(self.units))
        # One added empty unit alone lacks the features that are in all the others.
        absences = np.pad(self._sole_absences * (not added[1]), added)
        absences[-1] += self._counts[-1] * (added[1] == 1)
        return Spectrum(
            n_units=len(labels),
            counts={int(r): int(self._counts[r]) for r in np.flatnonzero(self._counts)},
            singletons_per_unit=np.pad(self._singletons, added),
            sole_absences_per_unit=absences,
            unit_labels=labels,
            nouns=nouns,
            reading=job.reading(
                summary(layout.title, nouns, labels, first_features or self._features)
            ),
        )


def _lowest_bits(rows: NDArray[np.uint64]) -> NDArray[np.intp]:
    word = (rows != 0).argmax(axis=1)
    found = rows[np.arange(word.size), word]
    return np.asarray(64 * word + np.bitwise_count(~found & (found - np.uint64(1))))


def row_sums(present: NDArray[np.bool_]) -> NDArray[np.int64]:
    """As `present.sum(axis=1)`, several times faster."""
    return np.asarray(np.bitwise_count(np.packbits(present, axis=1)).sum(axis=1, dtype=np.int64))
