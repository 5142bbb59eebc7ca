"""Counting features as they stream past, in memory that does not grow with their number."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from unseen.data import Data, Nouns, Spectrum
from unseen.errors import DataError
from unseen.readers import limits
from unseen.readers.assemble import all_units, assemble, note_dropped, summary
from unseen.readers.job import Job


class Tally:
    """The spectrum of the features added so far, and their matrix while it is small."""

    def __init__(self, units: Sequence[str], job: Job) -> None:
        self._job = job
        self._staying: NDArray[np.intp] | None = None
        if gone := job.dropped(units):
            note_dropped(job, [units[i] for i in gone])
            self._staying = np.delete(np.arange(len(units)), gone)
            units = [units[i] for i in self._staying.tolist()]
        if not units:
            raise DataError("there are no samples in it, so there are no units to count")
        limits.check("units", len(units), limits.UNITS)
        self._units = list(units)
        self._counts = np.zeros(len(units) + 1, np.int64)
        self._singletons = np.zeros(len(units), np.int64)
        self._features: list[str] = []
        self._n_presences = 0
        # Positions in the flattened features x units matrix; None once that is too large.
        self._cells: list[NDArray[np.intp]] | None = []

    def add(self, present: NDArray[np.bool_], label: Callable[[int], str]) -> None:
        """Count a block with a row for each feature. `label` names the feature in a row."""
        if self._staying is not None:
            present = present[:, self._staying]
        frequencies = row_sums(present)
        np.add.at(self._counts, frequencies, 1)
        np.add.at(self._singletons, present[frequencies == 1].argmax(axis=1), 1)
        if self._cells is None:
            return
        self._n_presences += int(frequencies.sum())
        seen = np.flatnonzero(frequencies)
        start = len(self._features) * len(self._units)
        self._cells.append(start + np.flatnonzero(present[seen]))
        self._features += map(label, seen.tolist())
        if self._job.options.keep_matrix:
            limits.check("presences to keep", self._n_presences, limits.PRESENCES)
        elif (
            self._n_presences > limits.KEPT_PRESENCES or len(self._features) > limits.KEPT_FEATURES
        ):
            self._cells, self._features = None, self._features[:4]

    def result(self, *, layout: str, nouns: Nouns) -> Data:
        job = self._job
        if self._cells is not None:
            cells = np.concatenate([np.zeros(0, np.intp), *self._cells])
            self._cells = []
            features, units = (part.astype(np.int32) for part in np.divmod(cells, len(self._units)))
            del cells
            return assemble(
                job, units, features, self._units, self._features, layout=layout, nouns=nouns
            )
        job.notes.append("Only the spectrum was kept; --keep-matrix keeps the whole table.")
        job.check_dropped(self._units)
        labels = all_units(job, self._units)
        return Spectrum(
            n_units=len(labels),
            counts={int(r): int(self._counts[r]) for r in np.flatnonzero(self._counts)},
            singletons_per_unit=np.pad(self._singletons, (0, len(labels) - len(self._units))),
            unit_labels=labels,
            nouns=nouns,
            reading=job.reading(summary(layout, nouns, labels, self._features)),
        )


def row_sums(present: NDArray[np.bool_]) -> NDArray[np.int64]:
    """As `present.sum(axis=1)`, several times faster."""
    return np.asarray(np.bitwise_count(np.packbits(present, axis=1)).sum(axis=1, dtype=np.int64))
