"""What serves every kind of data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias, TypeVar, cast

from unseen.data import abundance, incidence
from unseen.data.abundance import Abundance
from unseen.data.incidence import Incidence
from unseen.data.spectrum import FrozenDict, Spectrum
from unseen.data.traits import TRAITS, Traits
from unseen.errors import DataError

Data: TypeAlias = Incidence | Abundance | Spectrum
D = TypeVar("D", bound=Data)


def as_spectrum(data: Data) -> Spectrum:
    if isinstance(data, Spectrum):
        return data
    if isinstance(data, Incidence | Abundance):
        return data.spectrum
    raise DataError(
        f"data must be an Incidence, an Abundance or a Spectrum; got {type(data).__name__}. "
        "Use unseen.read for a file or a frame, unseen.Incidence(table) for a matrix, or "
        "unseen.Abundance(counts) for counts of individuals"
    )


def traits_of(data: Data) -> Traits:
    return TRAITS[as_spectrum(data).kind]


def units_of(data: Data) -> Incidence | None:
    """The plots or samples behind the data, with their labels and metadata, where known."""
    if isinstance(data, Abundance):
        return abundance.presences(data)
    return data if isinstance(data, Incidence) else None


def changed(data: D, *, metadata: Mapping[str, Sequence[str]] | None = None, **fields: Any) -> D:
    """A copy with another `reading`, other `nouns` or other `metadata` of its units."""
    if metadata is not None:
        if units_of(data) is None:
            raise DataError("these data do not show their units, so metadata cannot describe them")
        fields["metadata"] = FrozenDict({name: tuple(texts) for name, texts in metadata.items()})
    if isinstance(data, Incidence):
        return cast(D, incidence.changed(data, **fields))
    if isinstance(data, Abundance):
        return cast(D, abundance.changed(data, **fields))
    return cast(D, replace(as_spectrum(data), **fields))
