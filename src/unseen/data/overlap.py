"""Two surveys side by side: their features matched by label, and the signs of a bad match."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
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
_HARDLY = 0.1  # Of the shorter list.
_COMPARED = 20_000  # The most unmatched labels of a survey that are searched for other spellings.
_MARKS = re.compile(r"[\W_]+")
# The names that clustering tools give by counting, afresh in each run.
_SERIAL = re.compile(r"(z?otu|asv|denovo|group|og|cluster)[ _.-]?\d+", re.IGNORECASE)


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


def doubts(pair: Paired, first: Data, second: Data, *, apart: bool) -> Iterator[str]:
    """What to warn of. Groups that were not given `apart` come from one table, and match."""
    features, fewer = first.nouns.features, min(map(len, pair.labels))
    if all(map(np.array_equal, pair.own, pair.other)):
        yield (
            f"all the {features} have the same frequency in both, as if one survey were given "
            f"twice. Further {first.nouns.units} are taken to differ, so the predicted lists do too"
        )
    elif not apart or (first.reading and first.reading is second.reading):
        return
    elif (respelt := _respelt(pair)) and len(respelt) >= pair.n_shared / 100:
        yield (
            f"{len(respelt):,} names differ only in case, spaces or punctuation, such as "
            f"{respelt[0][0]!r} and {respelt[0][1]!r}, and were not matched. Spell them alike"
        )
    elif pair.n_shared < _HARDLY * fewer:
        ours, theirs = (next(_unmatched(pair, side)) for side in (0, 1))
        yield (
            f"the labels hardly match: {pair.n_shared:,} of {fewer:,} {features} are in both. "
            f"Check that they are named alike, as one has {ours!r} and the other {theirs!r}"
        )
    elif _from_two_files(first, second) and all(map(_are_serial, pair.labels)):
        serial = next(filter(_SERIAL.fullmatch, pair.labels[0]))
        yield (
            f"the {features} have serial names such as {serial!r}, which agree between "
            "files only if one run of the tool made both. Otherwise the overlap is meaningless"
        )


def _unmatched(pair: Paired, side: int) -> Iterator[str]:
    return map(pair.labels[side].__getitem__, np.flatnonzero(pair.other[side] == 0)[:_COMPARED])


def _respelt(pair: Paired) -> list[tuple[str, str]]:
    ours, theirs = (
        {_MARKS.sub(" ", label).strip().casefold(): label for label in _unmatched(pair, side)}
        for side in (0, 1)
    )
    return [(label, theirs[key]) for key, label in ours.items() if key in theirs]


def _from_two_files(first: Data, second: Data) -> bool:
    return bool(first.reading and second.reading and first.reading.source != second.reading.source)


def _are_serial(labels: tuple[str, ...]) -> bool:
    some = labels[:: len(labels) // 200 + 1]
    return sum(map(bool, map(_SERIAL.fullmatch, some))) > len(some) / 4
