"""Wide tables: a row for each unit and a column for each feature, or the other way round."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from unseen.data import Incidence, Nouns
from unseen.data.coerce import numbered
from unseen.errors import DataError, ParameterError
from unseen.readers import margins, orientation, words
from unseen.readers.assemble import assemble
from unseen.readers.cells import Kind, complaint, is_invalid, is_name
from unseen.readers.job import Job, counted, marked, short, some
from unseen.readers.table import Table
from unseen.readers.wide_cells import Lines, columns_of
from unseen.readers.words import Role


@dataclass
class _Side:
    """The rows or the columns of a table, and those of them that are not data."""

    word: str
    lines: Lines
    names: Sequence[str]
    has_names: bool
    aside: NDArray[np.bool_]

    def __post_init__(self) -> None:
        self.roles = words.roles(self.names) if self.has_names else [None] * len(self.names)

    def within(self, other: _Side) -> Lines:
        """The lines, with only their cells that may be data."""
        return self.lines.across(~other.aside)

    def kept(self) -> list[str]:
        return marked(self.names, ~self.aside)


def read(table: Table, job: Job, *, layout: str = "", nouns: Nouns | None = None) -> Incidence:
    """Read a wide table. A named format, which has its units in columns, passes its own words."""
    cells, header, lines = _cells(table, job)
    columns, rows, labels = _sides(table, cells, header, job)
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


def _cells(table: Table, job: Job) -> tuple[Lines, list[str], NDArray[np.int64]]:
    """The columns that are in use, their names, and the line of the file that each row is on."""
    grid = table.grid()
    if not grid.lines.size:
        raise DataError(f"there is a header ({some(table.header)}) but no rows below it")
    cells = columns_of(grid)
    is_used = cells.count(Kind.BLANK) < cells.length
    is_used |= np.array([bool(name) for name in table.header]) & table.has_header
    if not table.has_header:
        is_used[is_used.argmax() :] = True
    cells = cells.only(is_used)
    size = cells.length - margins.footnotes(cells.crosswise, grid.lines)
    if size < cells.length:
        note = next(cell for cell in cells.crosswise.cells(size) if cell)
        job.notes.append(f"Skipped the note below the table ({short(note)}).")
    header = [name for name, used in zip(table.header, is_used, strict=True) if used]
    return cells.across(np.arange(cells.length) < size), header, grid.lines[:size]


def _sides(
    table: Table, cells: Lines, header: list[str], job: Job
) -> tuple[_Side, _Side, list[int]]:
    """The columns and the rows, with those of words set aside, and the columns of labels."""
    columns = _Side("column", cells, header, table.has_header, np.zeros(len(cells), bool))
    dropped = job.dropped(header)
    columns.aside[dropped] = True
    is_text_row = margins.text_rows(cells.only(~columns.aside))
    # A last row such as Total must not make words of a column of plot numbers.
    body = cells.across(~is_text_row)
    is_text = margins.text_columns(body, columns.roles)
    is_text[0] |= len(cells) > 1 and margins.is_serial(body, 0, header[0])
    given = [*job.options.unit_column, *job.options.feature_column]
    wanted = [table.header[table.find(name)] for name in given]
    if not set(wanted) <= set(header):
        raise ParameterError(f"the column {some(given)} is empty")
    labels = [header.index(name) for name in wanted]
    labels = labels or _label_columns(body, columns, is_text)
    columns.aside |= is_text
    columns.aside[labels] = True
    parts = zip(*(cells.cells(j) for j in labels), strict=True)
    names = [" ".join(filter(None, part)) for part in parts] or numbered(cells.length)
    rows = _Side("row", cells.crosswise, names, bool(labels), is_text_row)
    rows.aside[job.dropped(names)] = True
    for j in np.flatnonzero(columns.aside).tolist()[:10]:
        # Total may stand in a column beside the labels.
        for i in {0, cells.length - 1, max(cells.length - 2, 0)}:
            text = cells.texts[cells.codes[j, i]]
            if not names[i] and words.role(text) == Role.TOTAL:
                rows.aside[i] = True
    if not table.has_header:
        job.notes.append("The table has no header.")
    return columns, rows, labels


def _label_columns(body: Lines, columns: _Side, is_text: NDArray[np.bool_]) -> list[int]:
    """The column that names the rows, or the few that do so together."""
    roles, size = columns.roles, body.length
    things = (Role.UNIT, Role.FEATURE)
    candidates = [
        j
        for j in np.flatnonzero(~columns.aside).tolist()
        if is_text[j] or (j < 10 and roles[j] in (Role.UNIT, Role.IDENTIFIER) and is_text[:j].all())
    ][:30]
    distinct = {j: len(set(body.cells(j)) - {""}) for j in candidates}
    has_words = body.count(Kind.TEXT) > 0
    genus = [j for j in candidates if words.key(columns.names[j]) == "genus"]

    def merit(j: int) -> tuple[bool, ...]:
        is_unique = distinct[j] == size
        names_things = roles[j] in things and 2 * distinct[j] >= size
        may_name = roles[j] in (None, Role.IDENTIFIER, *things) and 2 * distinct[j] > size
        is_first = j == candidates[0] and bool(has_words[j])
        return is_first and is_unique and may_name, names_things, may_name and j < 5, is_unique

    best = max(candidates, key=lambda j: (*merit(j), has_words[j]), default=None)
    if best is None or not (any(merit(best)) or roles[best] in things or best == 0):
        return []
    if distinct[best] == size or roles[best] not in (*things, None):
        return [best] if distinct[best] == size or roles[best] != Role.MEASURE else []
    if roles[best] == Role.FEATURE:
        unique = [j for j in candidates if distinct[j] == size and roles[j] == Role.FEATURE]
        is_epithet = all(cell[:1].islower() for cell in body.cells(best) if cell)
        return unique[:1] or ([*genus[:1], best] if is_epithet else [best])
    parts = [j for j, r in enumerate(roles[:10]) if j == best or r in (Role.UNIT, Role.OCCASION)]
    parts = [j for j in parts if j == best or not columns.aside[j]]
    is_unique = len(set(zip(*(body.cells(j) for j in parts), strict=True))) == size
    return parts if is_unique else [best]


def _judge(side: _Side) -> orientation.Axis:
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
    rows: _Side,
    columns: _Side,
    axes: dict[str, orientation.Axis],
    labels: list[int],
    corner: str,
    job: Job,
) -> str:
    def metadata_roles(side: _Side, other: _Side) -> list[Role | None]:
        found, _ = margins.named(side.within(other), side.roles, side.aside, are_units=False)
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


def _set_aside(units: _Side, features: _Side, job: Job) -> None:
    """Set aside the totals, and the metadata that is written as numbers."""
    for side, other, noun in ((features, units, "features"), (units, features, "units")):
        found, doubtful = margins.named(
            side.within(other), side.roles, side.aside, are_units=side is units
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


def _set_aside_unlabelled(units: _Side, features: _Side, job: Job) -> None:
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


def _note_aside(columns: _Side, rows: _Side, labels: list[int], job: Job) -> None:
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
    core: Lines, units: _Side, features: _Side, layout: str, nouns: Nouns, job: Job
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
