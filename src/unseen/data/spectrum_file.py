"""The spectrum file: versioned JSON that every later release must open."""

from __future__ import annotations

import json
import os
from dataclasses import asdict
from typing import Any

from unseen._files import write_whole
from unseen.data.context import Nouns
from unseen.data.spectrum import Spectrum
from unseen.errors import DataError

FORMAT = "unseen-spectrum"
VERSION = 1


def save(spectrum: Spectrum, path: str | os.PathLike[str]) -> None:
    singletons = spectrum.singletons_per_unit
    document = {
        "format": FORMAT,
        "version": VERSION,
        "n_units": spectrum.n_units,
        "counts": spectrum.counts,
        "singletons_per_unit": None if singletons is None else singletons.tolist(),
        "unit_labels": spectrum.unit_labels,
        "nouns": asdict(spectrum.nouns),
    }
    write_whole(path, json.dumps(document) + "\n")


def from_document(document: dict[str, Any]) -> Spectrum:
    """The spectrum that a parsed file holds."""
    version = document.get("version")
    if version != VERSION:
        raise DataError(
            f"this spectrum file has version {version!r}, and this release opens version "
            f"{VERSION}. Upgrade unseen"
        )
    try:
        return Spectrum(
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
