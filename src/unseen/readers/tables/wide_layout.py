"""Finding the layout of a wide table."""

from __future__ import annotations

import itertools
import re
from dataclasses import replace
from typing import Any

import numpy as np

from unseen.data import Nouns
from unseen.errors import ParameterError
from unseen.readers.sources.cells import Kind, is_name
from unseen.readers.sources.job import Job, counted, marked, some
from unseen.readers.tables import margins, orientation, ranks, words
from unseen.readers.tables.layout import Layout
from unseen.readers.tables.lines import PRESENCES, Lines
from unseen.readers.tables.sides import GAP, TEXT, Side, at_ends, sides
from unseen.readers.tables.table import Table
from unseen.readers.tables.words import Role

ABSENT = frozenset(("", "0", "0.0", "-", "NA", "*", ".", '""'))
_IDENTIFIER = re.compile(r"(?!\d+[-/:.]\d+[-/:.]\d)\S*\d\S*([\s,;]+\S*\d\S*)*")


def of_identifiers(table: Table, units_in: str | None) -> Layout | None:
    """The layout of a table whose last columns list genes or the like, each where it is present."""
    if not table.has_header or len(table.head) < 3:
        return None
    start, has_gaps, columns = len(table.header), False, table.sample.across(slice(200))
    n_words = columns.count(Kind.TEXT)
    while start > 1 and table.roles[start - 1] in (None, Role.TOTAL):
        cells = [row.cells[start - 1].strip() for row in table.head[:200]]
        listed = [cell for cell in cells if cell not in ABSENT]
        is_own = 10 * len(set(listed)) >= 9 * len(listed) and 2 * n_words[start - 1] > len(listed)
        if (
            listed
            and not table.roles[start - 1]
            and not (is_own and all(map(_IDENTIFIER.fullmatch, listed)))
        ):
            break
        start, has_gaps = start - 1, has_gaps or 0 < len(listed) < len(cells)
    size = np.count_nonzero(n_words[start:])
    is_sparse = columns.count(Kind.ZERO, Kind.BLANK) * columns.count(Kind.NUMBER) > 0
    if (
        size < (2 if start == 1 else 3)
        or size <= is_sparse[:start].sum()
        or not (has_gaps or size > 9)
    ):
        return None
    label = next((j for j in range(start) if len(set(columns.cells(j))) == columns.length), None)
    # A first row like the others is no header.
    if label is None or orientation.likeness(columns.cells(label))(table.header[label]):
        return None
    if {Role.UNIT, Role.FEATURE} <= set(table.roles):
        return None
    is_unit = units_in == "rows" if units_in else table.roles[label] == Role.UNIT
    doubt = (
        f"took any text in the columns from {table.title(start)} on for a presence. If some of "
        "them are annotation, leave those out with --drop, or pass --units to confirm this"
    )
    return Layout(
        units_in="rows" if is_unit else "columns",
        title="A table of identifiers",
        unit_columns=(label,) * is_unit,
        feature_columns=(label,) * (not is_unit),
        aside_columns={
            j: "annotation" for j, r in enumerate(table.roles) if (j < start or r) and j != label
        },
        absent=ABSENT,
        doubts=(doubt,) * (start > 1 and not units_in),
    )


def detect(
    cells: Lines, given: Layout, has_header: bool, job: Job, folded: tuple[Any, int] = (0, 0)
) -> Layout:
    """Fill in what `given` leaves open. `folded` is as in `margins.sums`, for the rows."""
    columns, rows, labels = sides(cells, given, has_header, job)
    axes = {side.word: _judge(side) for side in (rows, columns)}
    corner = next((columns.names[j] for j in labels[::-1] if columns.roles[j]), "")
    doubts = list(given.doubts)
    units_in = given.units_in or _given_units(given, job)
    units_in = units_in or _find_units(rows, columns, axes, labels, corner, doubts, job)
    units, features = (rows, columns) if units_in == "rows" else (columns, rows)
    if not given.absent:
        _set_aside(units, features, doubts, folded, is_declared=bool(given.title))
    _set_aside_unnamed(units, features, doubts)
    if features is rows:
        _set_aside_other_ranks(rows, columns, cells, job)
    inside = np.flatnonzero(columns.aside & ~at_ends(columns.aside, GAP)).tolist()
    inside = [j for j in inside if columns.reasons[columns.lines.own[j]] == TEXT]
    if names := [columns.names[j] for j in inside if not columns.roles[j]]:
        doubts.append(
            f"set aside {some(names)} from the middle of the table. If it holds data, "
            "give it a name and write its cells as numbers"
        )
    if not has_header:
        job.notes.append("The table has no header.")
    unit_axis, feature_axis = axes[units.word], axes[features.word]
    nouns = given.nouns or Nouns(
        features=(units_in == "columns" and words.plural(corner, words.FEATURES))
        or (feature_axis.weight < 0 and feature_axis.noun)
        or "features",
        units=words.plural(corner, words.UNITS)
        or (unit_axis.weight > 0 and unit_axis.noun)
        or "units",
    )
    named = tuple(columns.lines.own[labels].tolist())
    return replace(
        given,
        units_in=units_in,
        title=given.title or f"A wide table with units in {units_in}",
        nouns=nouns,
        unit_columns=named * (units is rows),
        feature_columns=named * (units is columns),
        aside_columns={j: why for j, why in sorted(columns.reasons.items()) if j not in named},
        aside_rows=dict(sorted(rows.reasons.items())),
        doubts=tuple(doubts),
    )


def _judge(side: Side) -> orientation.Axis:
    if not side.has_names:
        return orientation.Axis(is_numbered=True, is_bare=True, size=int((~side.aside).sum()))
    kept = [side.names[i] for i in np.flatnonzero(~side.aside).tolist() if not side.roles[i]]
    return orientation.judge(kept or side.kept())


def _given_units(given: Layout, job: Job) -> str | None:
    implied = "rows" if given.unit_columns else "columns" if given.feature_columns else None
    if given.unit_columns and given.feature_columns:
        raise ParameterError("a wide table takes --unit-column or --feature-column, not both")
    if implied and (job.options.units or implied) != implied:
        raise ParameterError(
            "in a wide table, --unit-column goes with --units rows, "
            "and --feature-column with --units columns"
        )
    return job.options.units or implied


def _find_units(
    rows: Side,
    columns: Side,
    axes: dict[str, orientation.Axis],
    labels: list[int],
    corner: str,
    doubts: list[str],
    job: Job,
) -> str:
    def metadata_roles(side: Side, other: Side) -> list[Role | None]:
        found = margins.named(side, other, are_units=False)[0] | side.aside
        found[labels if side is columns else []] = False
        return list(itertools.compress(side.roles, found))

    units, is_sure = orientation.units_in(
        axes["row"],
        axes["column"],
        corner=words.role(corner),
        column_roles=metadata_roles(columns, rows),
        row_roles=metadata_roles(rows, columns),
    )
    if not is_sure and job.options.abundance and axes["row"].size > 2 * axes["column"].size:
        units = "columns"  # A few assemblages, side by side.
        if axes["row"].is_bare:
            doubts.append(
                "the rows have no names, so each was taken for one feature in all the columns. "
                "That is wrong for separate lists, which cannot be pooled or matched: read one "
                "with --count-column, or pass --units columns to confirm this"
            )
            return units
    if not is_sure:
        other = "columns" if units == "rows" else "rows"
        doubts.append(
            f"the table does not show clearly whether its rows or its columns are the units. Took "
            f"the {units}; if the units are the {other}, pass --units {other} "
            f"(--units {units} silences this)"
            + ", or --abundance if the numbers are individuals"
            * (axes["column"].size == 1)
        )
    return units


def _set_aside(
    units: Side, features: Side, doubts: list[str], folded: tuple[Any, int], *, is_declared: bool
) -> None:
    """Set aside the totals, and the metadata that is written as numbers."""

    def doubt(side: Side, flagged: margins.Mask) -> None:
        if names := marked(side.names, flagged & ~side.aside):
            doubts.append(
                f"counted {some(names, 8)} among the {'units' if side is units else 'features'}, "
                "but this may be metadata. If so, leave it out with --drop"
            )

    pairs = ((features, units), (units, features))
    for side, other in pairs:
        found, doubtful = margins.named(
            side, other, are_units=side is units, keeps_binary=is_declared
        )
        side.set_aside(found, "metadata")
        doubt(side, doubtful)
    again, is_sure = margins.second_measures(units, features)
    if (names := units.set_aside(again, "a second measure")) and not is_sure:
        doubts.append(
            f"set aside {some(names)}, as further measures of the same units. Pass --drop to "
            "choose which to leave out or, if they are units, give them names of their own"
        )
    for side, other in pairs:
        more = (
            (folded[0][other.lines.own[~other.aside]], folded[1])
            if folded[1] and side.word == "row"
            else (0, 0)
        )
        if names := side.set_aside(margins.sums(side, other, more), "a total"):
            doubts.append(f"set aside the {side.word} {some(names)}, which sums up the others")
    for side, other in () if is_declared else pairs:
        found, doubtful = margins.unlike_data(side, other, are_units=side is units)
        if names := side.set_aside(found, "measurements"):
            doubts.append(
                f"set aside {some(names, 8)}, whose numbers look like measurements and not counts. "
                "Pass --drop to confirm this or, if they are data, name them like the others"
            )
        doubt(side, doubtful)


def _set_aside_other_ranks(rows: Side, columns: Side, cells: Lines, job: Job) -> None:
    """A column may give each taxon's rank, as in Kraken's reports."""
    for j in np.flatnonzero(columns.aside).tolist():
        if not re.fullmatch(
            r"(tax|taxon|taxonomy)?(rank|lvl|level)(type|code)?", words.key(columns.names[j])
        ):
            continue
        found = [ranks.named(cell) for cell in cells.cells(columns.lines.own[j])[: len(rows.names)]]
        sums = rows.within(columns).total(cells.value)
        totals = [
            sums[[rank == one for rank in found]].sum() for one in ranks.RANKS[:-1] if one in found
        ]
        is_nested = len(totals) > 2 and all(a >= 0.9 * b for a, b in itertools.pairwise(totals))
        if is_nested or (job.options.rank and totals):
            wanted = ranks.chosen(found, job)
            rows.set_aside([rank != wanted for rank in found], "another rank")


def _set_aside_unnamed(units: Side, features: Side, doubts: list[str]) -> None:
    """A line with neither a label nor a presence is a spacer, or gives units of measurement."""
    unlabelled = np.array([name in ("", "-") for name in units.names], bool) & ~units.aside
    if 0 < 2 * unlabelled.sum() <= unlabelled.size:
        lines, places = units.within(features), np.flatnonzero(unlabelled).tolist()
        spacers = [i for i in places if not lines.present(i).any() and "0" not in lines.cells(i)]
        if kept := len(places) - len(units.set_aside(spacers, "a spacer")):
            doubts.append(f"counted {counted(kept, units.word)} without a label among the units")
    unnamed = np.array([not is_name(name) for name in features.names], bool) & ~features.aside
    if unnamed.any() and (
        lost := np.count_nonzero(features.within(units).count(*PRESENCES)[unnamed])
    ):
        doubts.append(
            f"left out {counted(int(lost), features.word)} with presences but a blank or NA name"
        )
    features.set_aside(unnamed, "no name")
