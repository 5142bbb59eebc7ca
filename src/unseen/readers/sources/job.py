"""One reading of one file: what was asked for, and what there is to tell about it."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from unseen._choices import flag
from unseen.data import Reading
from unseen.errors import DataError, ParameterError, speaks_in_flags

Progress: TypeAlias = Callable[[int, int | None], None]
# Options that may mend a reading, not yet tried. Its `drop` adds to what is dropped already.
Proposal: TypeAlias = Mapping[str, Any]

ROLES = ("unit_column", "feature_column", "count_column")
# The options that only some formats take.
_PARTICULAR = (*ROLES, "units", "data_columns", "label", "pass_only", "by", "rank", "abundance")


class Several(DataError):
    """A file holds several surveys, of which `option` picks one."""

    def __init__(self, message: str, option: str = "", names: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.option, self.names = option, names


@dataclass(frozen=True, kw_only=True)
class Options:
    """The arguments of `unseen.read` that apply to each file."""

    format: str | None = None
    units: str | None = None
    unit_column: tuple[str, ...] = ()
    feature_column: tuple[str, ...] = ()
    count_column: str | None = None
    data_columns: str | None = None
    drop: tuple[str, ...] = ()
    sheet: str | None = None
    n_units: int | None = None
    encoding: str | None = None
    label: str | None = None
    pass_only: bool = False
    by: str | None = None
    keep_matrix: bool = False
    rank: str | None = None
    abundance: bool = False
    strict: bool = False
    # Whether to keep what long tables say of their units, which costs time in a large one.
    describe: bool = True
    # Columns that must describe the units. Unlike those dropped, they may also name them.
    about: tuple[str, ...] = ()
    workers: int | None = None


@dataclass
class Job:
    """Warnings wait here until the reading succeeds, and so can cross from a worker process."""

    options: Options
    name: str
    format: str = ""
    has_sheets: bool = False
    layout: object = None
    rank: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # Notes with a `{}` for a number, which add up over the files of a cohort.
    counts: Counter[str] = field(default_factory=Counter)
    # The lowest and highest position on each chromosome, for variant files.
    spans: dict[str, tuple[int, int]] = field(default_factory=dict)
    # Whether the number of units is the most that were called, which may differ from file to file.
    is_sized_by_calls: bool = False
    # What to try if the file is refused: for that fault, and then for any.
    offers: list[Proposal] = field(default_factory=list)
    fallbacks: list[Proposal] = field(default_factory=list)
    # The warnings that another reading may be right, each with this reading and then the others.
    doubts: dict[str, Sequence[Proposal]] = field(default_factory=dict)
    # Whether what was read is no survey, so that it must not be offered.
    is_absurd: bool = False
    # What was slow to parse, kept for the readings that are tried next.
    parsed: dict[object, Any] = field(default_factory=dict)
    _to_drop: dict[str, str] = field(init=False)
    _dropped: set[str] = field(default_factory=set, init=False)

    def __post_init__(self) -> None:
        self._to_drop = {fold(name): name for name in (*self.options.drop, *self.options.about)}

    def begin(self, format: str, *takes: str, units: str | None = None) -> None:
        """Settle on a format, and refuse the options other than those that it `takes`."""
        self.format = format
        if self.options.format not in (None, format):
            raise ParameterError(
                f"its format is {format}, not {self.options.format}. Leave out --format"
            )
        for name in _PARTICULAR:
            if getattr(self.options, name) and name not in takes:
                raise ParameterError(f"{flag(name)} does not apply to the {format} format")
        if self.options.sheet and not self.has_sheets:
            raise ParameterError("--sheet applies only to workbooks, archives and R data")
        if units and self.options.units not in (None, units):
            raise ParameterError(
                f"the {format} format has its units in {units}. Leave out --units, "
                "or pass --format wide to read it as a plain table"
            )

    def offer(self, *proposals: Proposal) -> None:
        self.offers += proposals

    def doubt(self, warning: str, same: Proposal, *others: Proposal) -> None:
        self.warnings.append(warning)
        if others := tuple(filter(None, others)):
            self.doubts[warning] = (same, *others)

    def dropped(self, names: Sequence[str]) -> list[int]:
        """The positions of the names that the user asked to drop."""
        if not self._to_drop:
            return []
        found = [i for i, name in enumerate(names) if fold(name) in self._to_drop]
        self._dropped.update(fold(names[i]) for i in found)
        return found

    def about(self, names: Sequence[str]) -> list[int]:
        """The positions of the names that must describe the units."""
        wanted = set(map(fold, self.options.about))
        return [i for i, name in enumerate(names) if fold(name) in wanted]

    def check_dropped(self, known: Iterable[str]) -> None:
        if missing := [name for key, name in self._to_drop.items() if key not in self._dropped]:
            names = [name for name in known if name]
            remedy = ". If it is in another file, pass --metadata" * (
                missing[0] in self.options.about
            )
            raise ParameterError(
                f"there is no column or row called {missing[0]!r}"
                + (f". The names include {some(names, 12)}" if names else " to drop" * (not remedy))
                + remedy * speaks_in_flags.get()
            )

    def reading(self, summary: str, **declared: Any) -> Reading:
        counted = [note.format(f"{count:,}") for note, count in self.counts.items() if count]
        return Reading(
            source=self.name,
            format=self.format,
            summary=summary,
            notes=tuple(dict.fromkeys([*self.notes, *counted])),
            warnings=tuple(dict.fromkeys(self.warnings)),
            layout=self.layout,
            **declared,
        )


def pick(names: Sequence[str], wanted: str, what: str) -> int:
    """The position of what the user means by a name, or by a position from 1."""
    for form in (str, fold):
        if found := [i for i, name in enumerate(names) if form(name) == form(wanted)]:
            return found[0]
    if wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    listed = some(names, 30, whole=True)
    raise ParameterError(f"there is no {what} called {wanted!r}. The {what}s are {listed}")


def fold(name: str) -> str:
    """A name without its case and spacing."""
    return "".join(name.casefold().split())


def short(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:57]}..."


def some(names: Sequence[str], most: int = 3, *, whole: bool = False) -> str:
    """The first few names, for a message; `whole` for those that the user must type."""
    shown = ", ".join((name if whole else short(name)) or "(unnamed)" for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def marked(names: Iterable[str], mask: Iterable[object]) -> list[str]:
    return list(itertools.compress(names, mask))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
