"""What travels with the data without entering any estimate: its nouns and how it was read."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Nouns:
    """What to call the features and the units in text and plots, in the plural.

    Examples:
        >>> unseen.example("bci").nouns
        Nouns(features='species', units='plots')
    """

    features: str = "features"
    units: str = "units"


DEFAULT_NOUNS = Nouns()


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How a file was read.

    Attributes:
        source: The name of the file, without its folder.
        format: The format, as `format=` names it.
        summary: A sentence or two: the layout, and a few labels of the units and the features.
        notes: What was left out or merged, one sentence each.
        warnings: The doubts that were also given as `UnseenWarning`.
    """

    source: str
    format: str
    summary: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
