"""What travels with the data without entering any estimate: its nouns and how it was read."""

from __future__ import annotations

from dataclasses import dataclass, field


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


def of_individuals(nouns: Nouns) -> Nouns:
    """The nouns of abundance data, whose units are individuals unless they have another name."""
    return Nouns(nouns.features, "individuals") if nouns.units == DEFAULT_NOUNS.units else nouns


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How a file was read.

    Attributes:
        source: The name of the file, without its folder.
        format: The format, as `format=` names it.
        summary: A sentence or two: the layout, and a few labels of the units and the features.
        notes: What was left out or merged, one sentence each.
        warnings: The doubts that were also given as `UnseenWarning`.
        layout: For a table, which of its rows and columns were taken for what. It is not saved.
    """

    source: str
    format: str
    summary: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    layout: object | None = field(default=None, compare=False, repr=False)
