"""The spectrum file: versioned JSON that every later release must open."""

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
VERSION = 1

T = TypeVar("T")


def save(fields: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    if fields["kind"] != "incidence":
        raise DataError("the spectrum file holds only incidences")
    singletons = fields["singletons_per_unit"]
    document = {
        "format": FORMAT,
        "version": VERSION,
        "n_units": fields["n_units"],
        "counts": fields["counts"],
        "singletons_per_unit": None if singletons is None else singletons.tolist(),
        "unit_labels": fields["unit_labels"],
        "nouns": asdict(fields["nouns"]),
    }
    write_whole(path, json.dumps(document) + "\n")


def load(document: Mapping[str, Any], make: Callable[..., T]) -> T:
    """What `make` builds from the fields of a parsed file."""
    version = document.get("version")
    if version != VERSION:
        raise DataError(
            f"this spectrum file has version {version!r}, and this release opens version "
            f"{VERSION}. Upgrade unseen"
        )
    try:
        return make(
            n_units=document["n_units"],
            counts={int(r): count for r, count in document["counts"].items()},
            singletons_per_unit=document.get("singletons_per_unit"),
            unit_labels=document.get("unit_labels"),
            nouns=Nouns(**{key: str(word) for key, word in document.get("nouns", {}).items()}),
        )
    except DataError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise DataError(
            f"the spectrum file is damaged ({error!r}). Save it again with `unseen inspect -o`"
        ) from error


def from_document(document: Mapping[str, Any]) -> Any:
    """The former name of `spectrum.from_document`."""
    from unseen.data import spectrum

    return spectrum.from_document(document)
