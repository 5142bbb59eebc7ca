"""Two surveys side by side: the frequency of each feature in both."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from unseen.data.abundance import Abundance
from unseen.data.context import Reading
from unseen.data.incidence import Incidence
from unseen.data.kinds import Data, as_spectrum, changed
from unseen.errors import DataError

Array = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Paired:
    """Two surveys whose features were matched by label.

    Attributes:
        n_units: The size of each.
        labels: Each one's features.
        own: Their frequencies in it.
        other: Their frequencies in the other survey, 0 where they were not seen there.
    """

    n_units: tuple[int, int]
    labels: tuple[tuple[str, ...], tuple[str, ...]]
    own: tuple[Array, Array]
    other: tuple[Array, Array]

    @cached_property
    def n_shared(self) -> int:
        return int(np.count_nonzero(self.other[0]))

    @cached_property
    def frequencies(self) -> tuple[Array, Array]:
        """The frequency in the first and in the second, of every feature seen in either."""
        rest = self.own[1][self.other[1] == 0]
        return np.append(self.own[0], np.zeros_like(rest)), np.append(self.other[0], rest)

    def swapped(self) -> Paired:
        return Paired(self.n_units[::-1], self.labels[::-1], self.own[::-1], self.other[::-1])

    def only(self, side: int) -> Array:
        """The frequencies of the features that this side alone has shown."""
        return np.asarray(self.own[side][self.other[side] == 0])


@dataclass(frozen=True, kw_only=True)
class _NamedReading(Reading):
    """The reading of a summary that named its features. Saved spectra do not keep the names."""

    labels: tuple[str, ...] = field(repr=False)
    frequencies: tuple[int, ...] = field(repr=False)


def with_names(data: Data, labels: Sequence[str], frequencies: Sequence[int]) -> Data:
    """A summary that remembers which feature had each frequency, so that it can be paired."""
    names, seen = tuple(compress(labels, frequencies)), tuple(filter(None, frequencies))
    return changed(
        data, reading=_NamedReading(**vars(data.reading), labels=names, frequencies=seen)
    )


def labelled(data: Data) -> tuple[tuple[str, ...], Array]:
    """The features' labels and frequencies."""
    spectrum = as_spectrum(data)
    if isinstance(named := data.reading, _NamedReading) and (
        Counter(named.frequencies) == spectrum.counts
    ):
        return named.labels, np.array(named.frequencies)
    if not isinstance(data, Incidence | Abundance) or data.feature_labels is None:
        raise DataError(
            f"{data.nouns.features} are matched by name, and these data hold only how often each "
            "was seen. Give the table that names them"
        )
    return data.feature_labels, data.frequencies


def paired(first: Data, second: Data) -> Paired:
    if as_spectrum(first).kind != as_spectrum(second).kind:
        raise DataError("one survey holds presences and the other abundances; read both alike")
    (ours, in_first), (theirs, in_second) = labelled(first), labelled(second)
    i, j = _equal_labels(ours + theirs)
    repeated = (j < len(ours)) | (i >= len(ours))
    if repeated.any():
        raise DataError(
            f"{first.nouns.features} are matched by name, and "
            f"{(ours + theirs)[i[repeated.argmax()]]!r} names several. Merge or rename them"
        )
    j, other = j - len(ours), (np.zeros_like(in_first), np.zeros_like(in_second))
    other[0][i], other[1][j] = in_second[j], in_first[i]
    return Paired((first.n_units, second.n_units), (ours, theirs), (in_first, in_second), other)


def _equal_labels(labels: tuple[str, ...]) -> tuple[Array, Array]:
    """The places `i < j` of each label and its next repeat. A sort beats a dict of millions."""
    hashes = np.fromiter(map(hash, labels), np.int64, len(labels))
    order = hashes.argsort()
    same = np.diff(hashes[order]) == 0
    if (same[1:] & same[:-1]).any():
        order = hashes.argsort(kind="stable")  # Only a run of three needs this slower sort.
    i, j = np.sort([order[:-1][same], order[1:][same]], axis=0)
    texts = np.fromiter(labels, object, len(labels))
    equal = texts[i] == texts[j]
    return i[equal], j[equal]
