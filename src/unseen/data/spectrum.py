"""The frequency spectrum: all that a model needs to know about a survey."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from unseen._text import number
from unseen._validate import MAX_COUNT, is_whole, one_of
from unseen.data import spectrum_file
from unseen.data.context import DEFAULT_NOUNS, Nouns, Reading, of_individuals
from unseen.data.traits import TRAITS, Kind
from unseen.errors import DataError


class FrozenDict(dict[Any, Any]):
    """A dict that refuses changes and, unlike a mapping proxy, pickles and prints as a dict."""

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("this mapping is read-only; copy it with dict()")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Spectrum:
    """How many features were seen in exactly `r` of the units, for each `r`.

    Spectra of disjoint sets of features over the same units add up with `+`. In the spectrum of an
    `Abundance`, each individual is a unit.

    Args:
        n_units: The number of units surveyed, empty ones included.
        counts: For each frequency `r`, the number of features seen in exactly `r` units.
        singletons_per_unit: For each unit, the features seen in it and nowhere else.
            `unseen.fit` measures from these how much features clump.
        sole_absences_per_unit: For each unit, the features that it alone lacks. They show
            incomplete units when the core is predicted, and `==` ignores them.
        kind: `"incidence"`, or `"abundance"` where the units are individuals.
        presences: For abundances pooled over plots or samples, the incidence spectrum of those.
            `unseen.fit` measures from it how much individuals clump.
        unit_labels: The names of the units, by which spectra are matched when added.
        nouns: What to call the features and the units.
        reading: How the data were read. `unseen.read` sets it.

    Examples:
        >>> data = unseen.Spectrum(n_units=5, counts={1: 3, 2: 2, 5: 1})
        >>> data.n_features, data.n_singletons, data.n_incidences
        (6, 3, 12)
    """

    n_units: int
    counts: Mapping[int, int]
    singletons_per_unit: NDArray[np.int64] | None
    unit_labels: tuple[str, ...] | None
    nouns: Nouns = field(default=DEFAULT_NOUNS)
    reading: Reading | None = None
    sole_absences_per_unit: NDArray[np.int64] | None = None
    kind: Kind = "incidence"
    presences: Spectrum | None = None

    def __init__(
        self,
        *,
        n_units: int,
        counts: Mapping[int, int],
        singletons_per_unit: ArrayLike | None = None,
        sole_absences_per_unit: ArrayLike | None = None,
        kind: Kind = "incidence",
        presences: Spectrum | None = None,
        unit_labels: Iterable[object] | None = None,
        nouns: Nouns = DEFAULT_NOUNS,
        reading: Reading | None = None,
    ) -> None:
        if not is_whole(n_units) or not 1 <= n_units <= MAX_COUNT:
            raise DataError(f"n_units must be a whole number from 1 to 1e15; got {n_units!r}")
        one_of("kind", kind, TRAITS)
        clean = checked_counts(counts, int(n_units))
        vars(self).update(
            n_units=int(n_units),
            counts=clean,
            singletons_per_unit=_per_unit("singletons", singletons_per_unit, n_units, clean, 1),
            sole_absences_per_unit=_per_unit(
                "sole_absences", sole_absences_per_unit, n_units, clean, n_units - 1
            ),
            kind=kind,
            presences=presences,
            unit_labels=None if unit_labels is None else labels_for("unit", unit_labels, n_units),
            nouns=of_individuals(nouns) if kind == "abundance" else nouns,
            reading=reading,
        )
        _check_kind(self)

    @cached_property
    def n_features(self) -> int:
        """The number of features seen."""
        return sum(self.counts.values())

    @property
    def n_singletons(self) -> int:
        """The number of features seen in one unit only."""
        return self.counts.get(1, 0)

    @cached_property
    def n_incidences(self) -> int:
        """The number of presences, over all units and features."""
        return sum(r * count for r, count in self.counts.items())

    @cached_property
    def _arrays(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        return (
            read_only(np.fromiter(self.counts, float)),
            read_only(np.fromiter(self.counts.values(), float)),
        )

    def with_nouns(self, nouns: Nouns) -> Spectrum:
        """The same data, called by other words."""
        return replace(self, nouns=nouns)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the spectrum file, which `unseen.read` and every command open."""
        spectrum_file.save(vars(self), path)

    def __add__(self, other: Spectrum) -> Spectrum:
        if not isinstance(other, Spectrum):
            return NotImplemented
        if "abundance" in (self.kind, other.kind):
            raise DataError(
                "spectra of abundances do not add up, as they cannot tell which features they "
                "share. Add the counts of each feature, and make an Abundance of the sums"
            )
        order = _matching_order(self, other)

        def both(ours: NDArray[Any] | None, theirs: NDArray[Any] | None) -> NDArray[Any] | None:
            return None if ours is None or theirs is None else ours + theirs[order]

        return Spectrum(
            n_units=self.n_units,
            counts=Counter(self.counts) + Counter(other.counts),
            singletons_per_unit=both(self.singletons_per_unit, other.singletons_per_unit),
            sole_absences_per_unit=both(self.sole_absences_per_unit, other.sole_absences_per_unit),
            unit_labels=self.unit_labels or other.unit_labels,
            nouns=self.nouns,
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Spectrum):
            return NotImplemented
        ours, theirs = self.singletons_per_unit, other.singletons_per_unit
        same = ours is theirs if ours is None or theirs is None else np.array_equal(ours, theirs)
        names = ("kind", "n_units", "counts", "presences")
        return same and all(getattr(self, name) == getattr(other, name) for name in names)

    def __hash__(self) -> int:
        return hash((self.n_units, *self.counts.items()))

    def __repr__(self) -> str:
        return f"<Spectrum: {describe(self)}>"


def arrays(data: Spectrum) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The frequencies `r` that occur, rising, and their counts `f_r`, as doubles."""
    return data._arrays


def tally(frequencies: NDArray[Any]) -> dict[int, int]:
    """The number of features with each frequency."""
    r, count = np.unique(frequencies, return_counts=True)
    return dict(zip(r.tolist(), count.tolist(), strict=True))


def from_document(document: Mapping[str, Any]) -> Spectrum:
    """The spectrum that a parsed spectrum file holds."""
    return spectrum_file.load(document, Spectrum)


def describe(data: Spectrum) -> str:
    return (
        f"{number(data.n_features)} {data.nouns.features} in {data.n_units:,} {data.nouns.units}, "
        f"{number(data.n_singletons)} seen only once"
    )


def require_enough(data: Spectrum) -> None:
    if not data.n_features:
        raise DataError(
            f"no {data.nouns.features} were seen, so there is nothing to estimate from. "
            "Check that the table holds presences"
        )
    if data.n_units < 2:
        raise DataError(TRAITS[data.kind].one_unit)


def labels_for(kind: str, labels: Iterable[object], size: int) -> tuple[str, ...]:
    result = tuple(map(str, labels))
    if len(result) != size:
        raise DataError(f"there are {size:,} {kind}s but {len(result):,} {kind} labels")
    return result


def checked_counts(counts: Mapping[int, int], n_units: float) -> FrozenDict:
    if not hasattr(counts, "items"):
        raise DataError(
            "counts must map each frequency to a number of features, as in {1: 21, 2: 19}; "
            "for one frequency per feature, pass collections.Counter(frequencies)"
        )
    clean = {}
    for r, count in counts.items():
        are_whole = type(r) is type(count) is int or (is_whole(r) and is_whole(count))
        if not (are_whole and r >= 0 and 0 <= count <= MAX_COUNT):
            raise DataError(
                f"frequencies and their counts must be whole numbers from 0 to 1e15; "
                f"got {r!r}: {count!r}"
            )
        if r > n_units and count:
            raise DataError(
                f"a feature cannot be in {int(r):,} units when there are only {n_units:,}. "
                "These may be abundances: read them as such (--abundance, or unseen.Abundance), "
                "or give the number of units in which each feature occurs"
            )
        if r and count:
            clean[int(r)] = int(count)
    return FrozenDict(sorted(clean.items()))


def _check_kind(data: Spectrum) -> None:
    presences = data.presences
    if data.kind == "incidence":
        if presences is not None:
            raise DataError('presences go only with kind="abundance"')
        return
    if data.n_incidences != data.n_units:
        raise DataError(
            f"the units of abundances are the individuals, so n_units must be "
            f"{data.n_incidences:,}; got {data.n_units:,}"
        )
    if presences is not None and not (
        isinstance(presences, Spectrum)
        and presences.kind == "incidence"
        and presences.n_features == data.n_features
        and presences.n_incidences <= data.n_units
        and presences.n_singletons >= data.n_singletons
    ):
        raise DataError("presences must be the incidence spectrum of the same individuals")


def _per_unit(
    name: str, values: ArrayLike | None, n_units: int, counts: Mapping[int, int], r: int
) -> NDArray[Any] | None:
    """Checked shares, one for each unit, of the features that are in `r` units."""
    if values is None:
        return None
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.empty(0)
    if array.shape != (n_units,):
        raise DataError(f"{name}_per_unit needs one number for each of the {n_units:,} units")
    if array.dtype.kind not in "iuf" or not np.all(
        (array >= 0) & (array <= MAX_COUNT) & (array == np.floor(array))
    ):
        raise DataError(f"{name}_per_unit must hold whole numbers from 0 up")
    if array.sum(dtype=float) != (total := counts.get(r, 0)):
        raise DataError(
            f"{name}_per_unit adds up to {array.sum(dtype=float):,.0f}, but {total:,} features "
            f"were seen in {'one unit' if r == 1 else 'all units but one'}; the two must agree"
        )
    return read_only(array.astype(np.int64))


def _matching_order(ours: Spectrum, theirs: Spectrum) -> NDArray[np.intp] | slice:
    """Where each of our units stands among theirs."""
    if ours.n_units != theirs.n_units:
        raise DataError(
            f"spectra add up only over the same units, but one has {ours.n_units:,} units "
            f"and the other {theirs.n_units:,}"
        )
    if not ours.unit_labels or not theirs.unit_labels or ours.unit_labels == theirs.unit_labels:
        return slice(None)
    place = {label: index for index, label in enumerate(theirs.unit_labels)}
    odd = sorted(set(place).symmetric_difference(ours.unit_labels))
    if odd:
        raise DataError(
            "spectra add up only over the same units, but these are in one and not the other: "
            + ", ".join(odd[:5])
        )
    if len(place) < ours.n_units:
        raise DataError("units cannot be matched, because labels repeat; make them unique")
    return np.array([place[label] for label in ours.unit_labels])
