"""The spectrum file: versioned JSON that every later release must open.

Version 1 has `n_units`, `counts`, `singletons_per_unit`, `unit_labels` and `nouns`. Version 2 adds
`kind`, `sole_absences_per_unit` and `presences`, which is a spectrum with the same fields. A file
takes the oldest version that holds it whole, so a release that would misread it refuses it.
"""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any, TypeVar

from unseen._files import write_whole
from unseen.data.context import Nouns
from unseen.errors import DataError

FORMAT = "unseen-spectrum"
VERSIONS = (1, 2)

T = TypeVar("T")


def save(fields: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    """Write the fields of a spectrum."""
    is_old = fields["kind"] == "incidence" and fields["sole_absences_per_unit"] is None
    version = 1 if is_old else 2
    document = {"format": FORMAT, "version": version, **_written(fields, version)}
    write_whole(path, json.dumps(document, default=lambda array: array.tolist()) + "\n")


def load(document: Mapping[str, Any], make: Callable[..., T]) -> T:
    """What `make` builds from the fields of a parsed file."""
    version = document.get("version")
    if version not in VERSIONS:
        raise DataError(
            f"this spectrum file has version {version!r}, and this release opens versions up to "
            f"{VERSIONS[-1]}. Upgrade unseen"
        )
    try:
        return _read(document, version, make)
    except DataError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise DataError(
            f"the spectrum file is damaged ({error!r}). Save it again with `unseen inspect -o`"
        ) from error


def _written(fields: Mapping[str, Any], version: int) -> dict[str, Any]:
    names = ("n_units", "counts", "singletons_per_unit", "unit_labels")
    document = {name: fields[name] for name in names} | {"nouns": asdict(fields["nouns"])}
    if version >= 2:
        presences = fields["presences"]
        document |= {name: fields[name] for name in ("kind", "sole_absences_per_unit")}
        document["presences"] = presences and _written(vars(presences), version)
    return document


def _read(document: Mapping[str, Any], version: int, make: Callable[..., T]) -> T:
    fields = {
        "n_units": document["n_units"],
        "counts": {int(r): count for r, count in document["counts"].items()},
        "singletons_per_unit": document.get("singletons_per_unit"),
        "unit_labels": document.get("unit_labels"),
        "nouns": Nouns(**{key: str(word) for key, word in document.get("nouns", {}).items()}),
    }
    if version >= 2:
        presences = document.get("presences")
        fields["kind"] = document["kind"]
        fields["sole_absences_per_unit"] = document.get("sole_absences_per_unit")
        fields["presences"] = None if presences is None else _read(presences, version, make)
    return make(**fields)
