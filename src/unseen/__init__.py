"""Estimate the species, genes or variants that a survey has missed."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "1.0.0"

if TYPE_CHECKING:
    from unseen.data import Incidence, Nouns, Spectrum, example
    from unseen.errors import DataError, ParameterError, UnseenError, UnseenWarning
    from unseen.readers import read

__all__ = [
    "DataError",
    "Incidence",
    "Nouns",
    "ParameterError",
    "Spectrum",
    "UnseenError",
    "UnseenWarning",
    "example",
    "read",
]

# Names load on first use, so that `unseen --help` does not wait for NumPy.
_HOMES = {
    "errors": ("DataError", "ParameterError", "UnseenError", "UnseenWarning"),
    "data": ("Incidence", "Nouns", "Spectrum", "example"),
    "readers": ("read",),
}
_SUBPACKAGES = ("classical", "models", "plots")


def __getattr__(name: str) -> Any:
    if name in _SUBPACKAGES:
        return importlib.import_module(f"unseen.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"unseen.{home}"), name)
    raise AttributeError(f"module 'unseen' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
