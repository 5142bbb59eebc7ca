"""Wide tables: a row for each unit and a column for each feature, or the other way round."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from unseen.data import Incidence, Nouns
from unseen.errors import DataError, ParameterError
from unseen.readers import margins, orientation, words
from unseen.readers.assemble import assemble
from unseen.readers.cells import Kind, complaint, is_invalid, is_name
from unseen.readers.job import Job, counted, marked, short, some
from unseen.readers.table import Table
from unseen.readers.wide_cells import Lines
from unseen.readers.wide_sides import Side, sides, used_cells
from unseen.readers.words import Role


def read(table: Table, job: Job, *, layout: str = "", nouns: Nouns | None = None) -> Incidence:
    """Read a wide table. A named format, which has its units in columns, passes its own words."""
    cells, header, lines = used_cells(table, job)
    columns, rows, labels = sides(table, cells, header, job)
    axes = {side.word: _judge(side) for side in (rows, columns)}
    corner = next((header[j] for j in labels[::-1] if columns.roles[j]), "")
    units = "columns" if layout else _given_units(job)
    units = units or _find_units(rows, columns, axes, labels, corner, job)
    unit_side, feature_side = (rows, columns) if units == "rows" else (columns, rows)
    _set_aside(unit_side, feature_side, job)
    core = rows.within(columns).only(~rows.aside)
    if not core.kinds.size:
        raise DataError(
            "found no counts or marks of presence in the table. If it has one record a row, "
            "pass --unit-column and --feature-column"
        )
    _check_cells(core, table.place, lines[~rows.aside], columns.kept(), job)
    if units == "rows" and not labels and not core.count(Kind.ZERO, Kind.NO).any():
        _warn_of_gaps(lines, job)
    _note_aside(columns, rows, labels, job)
    unit_axis, feature_axis = axes[unit_side.word], axes[feature_side.word]
    nouns = nouns or Nouns(
        features=(units == "columns" and words.plural(corner, words.FEATURES))
        or (feature_axis.weight < 0 and feature_axis.noun)
        or "features",
        units=words.plural(corner, words.UNITS)
        or (unit_axis.weight > 0 and unit_axis.noun)
        or "units",
    )
    core = core if units == "rows" else core.crosswise
    layout = layout or f"A wide table with units in {units}"
    return _incidence(core, unit_side, feature_side, layout, nouns, job)


def _judge(side: Side) -> orientation.Axis:
    if not side.has_names:
        return orientation.Axis(is_numbered=True, is_bare=True, size=int((~side.aside).sum()))
    kept = [side.names[i] for i in np.flatnonzero(~side.aside).tolist() if not side.roles[i]]
    return orientation.judge(kept or side.kept())


def _given_units(job: Job) -> str | None:
    options = job.options
    implied = "rows" if options.unit_column else "columns" if options.feature_column else None
    if implied and (options.units or implied) != implied:
        raise ParameterError(
            "in a wide table, --unit-column goes with --units rows, "
            "and --feature-column with --units columns"
        )
    if options.unit_column and options.feature_column:
        raise ParameterError("a wide table takes --unit-column or --feature-column, not both")
    return options.units or implied


def _find_units(
    rows: Side,
    columns: Side,
    axes: dict[str, orientation.Axis],
    labels: list[int],
    corner: str,
    job: Job,
) -> str:
    def metadata_roles(side: Side, other: Side) -> list[Role | None]:
        found, _ = margins.named(
            side.within(other), side.names, side.roles, side.aside, are_units=False
        )
        found |= side.aside
        if side is columns:
            found[labels] = False
        return list(itertools.compress(side.roles, found))

    return orientation.units_in(
        axes["row"],
        axes["column"],
        corner=words.role(corner),
        column_roles=metadata_roles(columns, rows),
        row_roles=metadata_roles(rows, columns),
        job=job,
    )


def _set_aside(units: Side, features: Side, job: Job) -> None:
    """Set aside the totals, and the metadata that is written as numbers."""
    for side, other, noun in ((features, units, "features"), (units, features, "units")):
        found, doubtful = margins.named(
            side.within(other), side.names, side.roles, side.aside, are_units=side is units
        )
        side.aside |= found
        margins.warn_of_doubt(marked(side.names, doubtful), noun, job)
    for side, other in ((features, units), (units, features)):
        found = margins.sums(side.within(other), side.names, side.aside)
        side.aside |= found
        if found.any():
            names = some(marked(side.names, found))
            job.warnings.append(f"set aside the {side.word} {names}, which sums up the others")
    _set_aside_unlabelled(units, features, job)
    lines = features.within(units)
    unnamed = np.array([not is_name(name) for name in features.names], bool) & ~features.aside
    if lost := int(lines.present[unnamed].any(axis=1).sum()):
        job.warnings.append(
            f"left out {counted(lost, features.word)} with presences but a blank or NA name"
        )
    features.aside |= unnamed
    features.aside |= margins.measurements(lines, features.names, features.aside, job)


def _set_aside_unlabelled(units: Side, features: Side, job: Job) -> None:
    """A line with neither a label nor a presence is a spacer, or gives units of measurement."""
    unlabelled = np.array([name in ("", "-") for name in units.names], bool) & ~units.aside
    if not unlabelled.any() or 2 * unlabelled.sum() > unlabelled.size:
        return
    is_empty = ~units.within(features).present.any(axis=1)
    has_zeros = units.within(features).having(np.array([t == "0" for t in units.lines.texts]))
    units.aside |= unlabelled & is_empty & ~has_zeros
    if kept := int((unlabelled & ~units.aside).sum()):
        job.warnings.append(f"counted {counted(kept, units.word)} without a label among the units")


def _check_cells(
    core: Lines, place: str, lines: NDArray[np.int64], header: Sequence[str], job: Job
) -> None:
    def first(found: NDArray[np.bool_]) -> tuple[str, str]:
        i, j = divmod(int(found.argmax()), found.shape[1])
        return f"{place} {lines[i]:,}, column {short(header[j])!r}", core.texts[core.codes[i, j]]

    if (bad := is_invalid(core.kinds)).any():
        where, text = first(bad)
        raise DataError(
            f"{where}: {complaint(text)}. Correct the cell, or leave its column or row out "
            "with --drop"
        )
    if missing := int(core.count(Kind.MISSING).sum()):
        where, text = first(core.kinds == Kind.MISSING.value)
        job.warnings.append(
            f"counted {counted(missing, 'missing value')} as absent; the first is {text} in {where}"
        )


def _warn_of_gaps(lines: NDArray[np.int64], job: Job) -> None:
    if (gaps := int((np.diff(lines) - 1).sum())) and not job.options.n_units:
        job.warnings.append(
            f"skipped {counted(gaps, 'empty row')}. If empty rows are units in which nothing was "
            "found, give the number of units with --n-units"
        )


def _note_aside(columns: Side, rows: Side, labels: list[int], job: Job) -> None:
    for side in (columns, rows):
        aside = [i for i in np.flatnonzero(side.aside).tolist() if side is rows or i not in labels]
        if names := [side.names[i] for i in aside]:
            job.notes.append(f"Set aside {counted(len(names), side.word)}: {some(names, 12)}.")
    inside = np.flatnonzero(columns.aside & ~margins.at_ends(columns.aside, gap=3)).tolist()
    asked = job.dropped(columns.names)
    if names := [columns.names[j] for j in inside if not columns.roles[j] and j not in asked]:
        job.warnings.append(
            f"set aside {some(names)} from the middle of the table. If it holds data, "
            "give it a name and write its cells as numbers"
        )


def _incidence(
    core: Lines, units: Side, features: Side, layout: str, nouns: Nouns, job: Job
) -> Incidence:
    """`core` has a line for each unit."""
    rows, columns = np.nonzero(core.present)
    names = features.kept()
    place = {name: j for j, name in enumerate(dict.fromkeys(names))}
    if len(place) < len(names):
        repeated = [name for name, count in Counter(names).items() if count > 1]
        job.warnings.append(
            f"feature labels repeat ({some(repeated)}); {features.word}s with the same label "
            "were merged into one feature"
        )
        columns = np.array([place[name] for name in names])[columns]
    if groups := [name for name in place if "|" in name and name.rpartition("|")[0] in place]:
        job.warnings.append(
            f"{short(groups[0])} and the clade above it were both counted as features. "
            "Keep the rows of one rank only"
        )
    labels = units.kept()
    is_blank = core.count(Kind.BLANK) == core.length
    if is_blank.any() and 2 * core.count(Kind.ZERO, Kind.NO).sum() > core.count(Kind.BLANK).sum():
        blank = some(marked(labels, is_blank))
        job.warnings.append(
            f"took {blank} for units in which nothing was found, but their cells are blank where "
            "others have zeros. Leave out any that were not surveyed with --drop"
        )
    described = features.within(units)
    metadata = {
        features.names[i]: described.cells(i)
        for i in np.flatnonzero(features.aside).tolist()
        if features.names[i]
    }
    labels = [label or f"({units.word} {i + 1})" for i, label in enumerate(labels)]
    return assemble(
        job, rows, columns, labels, list(place), layout=layout, nouns=nouns, metadata=metadata
    )
