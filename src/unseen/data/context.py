"""What travels with the data without entering any estimate: its nouns and how it was read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from unseen._choices import Choice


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
        layout: For a table, which of its rows and columns were taken for what. It is not saved,
            and nor are the rest.
        choices: If a warning says that another reading may be right, this one and the others.
        lineages: The lineage of each feature by its label, if the file has a taxonomy.
        tree: The tree that the file holds, as Newick.
    """

    source: str
    format: str
    summary: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    layout: object | None = field(default=None, compare=False, repr=False)
    choices: tuple[Choice, ...] = field(default=(), compare=False, repr=False)
    lineages: Mapping[str, str] | None = field(default=None, compare=False, repr=False)
    tree: str | None = field(default=None, compare=False, repr=False)
