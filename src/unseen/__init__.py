"""Estimate the species, genes or variants that a survey has missed."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "1.2.0"

if TYPE_CHECKING:
    from unseen import classical, models, plots
    from unseen.analysis import (
        Check,
        Comparison,
        Overlap,
        Plan,
        SampleComparison,
        check,
        compare,
        compare_each,
        estimate_each,
        estimate_ranks,
        overlap,
        plan,
    )
    from unseen.data import Abundance, Incidence, Nouns, Spectrum, example
    from unseen.errors import DataError, ParameterError, UnseenError, UnseenWarning
    from unseen.inference import Posterior, fit
    from unseen.models.distribution import Distribution
    from unseen.readers import read
    from unseen.report import write_report

__all__ = [
    "Abundance",
    "Check",
    "Comparison",
    "DataError",
    "Distribution",
    "Incidence",
    "Nouns",
    "Overlap",
    "ParameterError",
    "Plan",
    "Posterior",
    "SampleComparison",
    "Spectrum",
    "UnseenError",
    "UnseenWarning",
    "check",
    "classical",
    "compare",
    "compare_each",
    "estimate_each",
    "estimate_ranks",
    "example",
    "fit",
    "models",
    "overlap",
    "plan",
    "plots",
    "read",
    "write_report",
]

# Names load on first use, so that `unseen --help` does not wait for NumPy.
_HOMES = {
    "analysis": (
        "Check",
        "Comparison",
        "Overlap",
        "Plan",
        "SampleComparison",
        "check",
        "compare",
        "compare_each",
        "estimate_each",
        "estimate_ranks",
        "overlap",
        "plan",
    ),
    "data": ("Abundance", "Incidence", "Nouns", "Spectrum", "example"),
    "errors": ("DataError", "ParameterError", "UnseenError", "UnseenWarning"),
    "inference": ("Posterior", "fit"),
    "models.distribution": ("Distribution",),
    "readers": ("read",),
    "report": ("write_report",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"unseen.{home}"), name)
    if name in __all__:
        return importlib.import_module(f"unseen.{name}")
    raise AttributeError(f"module 'unseen' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
