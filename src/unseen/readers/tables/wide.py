"""Wide tables: a row for each unit and a column for each feature, or the other way round."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from unseen.errors import DataError
from unseen.readers.sources.cells import Kind, complaint, is_invalid, is_present
from unseen.readers.sources.grid import column_of
from unseen.readers.sources.job import Job, counted, marked, short, some
from unseen.readers.sources.lineages import of_columns
from unseen.readers.tables import counts, wide_layout
from unseen.readers.tables.evidence import FEW_ROWS
from unseen.readers.tables.layout import Found, Layout, aside_note
from unseen.readers.tables.lines import Lines, columns_of
from unseen.readers.tables.sides import EMPTY, NOTE, row_names
from unseen.readers.tables.table import Table


def read(table: Table, given: Layout, job: Job) -> tuple[Found, Layout]:
    if not table.head:
        raise DataError(f"there is a header ({some(table.header)}) but no rows below it")
    cells = columns_of(table.grid(), len(table.header)) if table.source.is_cut else table.sample
    layout = wide_layout.detect(cells, given, table, job)
    return apply(layout, cells, table.place, job), layout


def apply(layout: Layout, cells: Lines, place: str, job: Job) -> Found:
    """`cells` has a line for each column."""
    names = {"column": layout.header, "row": row_names(cells, layout.label_columns)}
    aside = {"column": layout.aside_columns, "row": layout.aside_rows}
    kept = {word: np.delete(np.arange(len(names[word])), list(aside[word])) for word in names}
    kept["column"] = np.setdiff1d(kept["column"], layout.label_columns)
    body = cells.listing(layout.absent) if layout.absent else cells
    body = body.only(kept["column"]).across(kept["row"])
    if not len(body) or not body.length:
        job.offer({"format": "long"}, {"abundance": True})
        raise DataError(
            "found no counts or marks of presence in the table. If it has one record a row, "
            "pass --unit-column and --feature-column, or --abundance if each is an individual"
        )

    def first(flagged: NDArray[np.bool_]) -> tuple[str, str]:
        j, i, code = (part[0] for part in body.entries(flagged))
        line, name = cells.grid.lines[body.cross[i]], short(layout.header[body.own[j]])
        return f"{place} {line:,}, column {name!r}", cells.grid.texts[code]

    _check_cells(body, first, names, job)
    for word in names:
        listed = [names[word][i] for i, why in aside[word].items() if why not in (EMPTY, NOTE)]
        job.notes += aside_note(word, listed)
    unit, feature = ("row", "column") if layout.units_in == "rows" else ("column", "row")
    units = body.crosswise if unit == "row" else body
    labels = [names[unit][i] or f"({unit} {k + 1})" for k, i in enumerate(kept[unit].tolist())]
    _warn_of_blanks(units, labels, layout, job)
    features = [names[feature][i] for i in kept[feature].tolist()]
    rows, columns, codes = units.entries(is_present(body.kind))
    if layout.merges_features and len(set(features)) < len(features):
        repeated = [name for name, count in Counter(features).items() if count > 1]
        job.warnings.append(
            f"feature labels repeat ({some(repeated)}); {feature}s with the same label "
            "were merged into one feature"
        )
        merged = column_of(features)
        columns, features = merged.codes[columns], list(merged.texts)
    described = (cells if unit == "row" else cells.crosswise).across(kept[unit])
    metadata = {
        names[feature][i]: described.cells(i)
        for i, why in aside[feature].items()
        if names[feature][i] and why != NOTE
    }
    if unit == "row":
        metadata |= {
            layout.header[j]: described.cells(j) for j in layout.unit_columns if layout.header[j]
        }
    amounts = counts.of_cells(cells.grid.texts, codes, first) if job.options.abundance else None
    lineages = None
    if feature == "row" and len(features) == body.length:
        taxonomy = {layout.header[j]: j for j in layout.aside_columns}
        lineages = of_columns(taxonomy, lambda j: cells.across(kept["row"]).cells(j))
    return Found(rows, columns, amounts, labels, features, metadata, lineages)


def _check_cells(
    body: Lines,
    first: Callable[[NDArray[np.bool_]], tuple[str, str]],
    names: Mapping[str, Sequence[str]],
    job: Job,
) -> None:
    if body.count(Kind.NEGATIVE, Kind.TEXT).any():
        for word, lines in (("column", body), ("row", body.crosswise)):
            faulty = lines.own[lines.count(Kind.NEGATIVE, Kind.TEXT) > 0].tolist()
            job.offer(*[{"drop": [names[word][i] for i in faulty]}] * (len(faulty) <= 12))
        where, text = first(is_invalid(body.kind))
        raise DataError(
            f"{where}: {complaint(text)}. Correct the cell, or leave its column or row out "
            "with --drop"
        )
    if missing := int(body.count(Kind.MISSING).sum()):
        where, text = first(body.kind == Kind.MISSING)
        if missing > FEW_ROWS + 100 * body.count(Kind.BLANK, Kind.ZERO, Kind.NO).sum():
            job.notes.append(f"Took {text} for absent, as the table writes it no other way.")
        else:
            size = counted(missing, "missing value")
            job.warnings.append(f"counted {size} as absent; the first is {text} in {where}")


def _warn_of_blanks(units: Lines, labels: list[str], layout: Layout, job: Job) -> None:
    blanks, zeros = units.count(Kind.BLANK), units.count(Kind.ZERO, Kind.NO).sum()
    if (is_blank := blanks == units.length).any() and 2 * zeros > blanks.sum():
        job.warnings.append(
            f"took {some(marked(labels, is_blank))} for units in which nothing was found, but "
            "their cells are blank where others have zeros. Leave out any that were not surveyed "
            "with --drop"
        )
    is_bare = layout.units_in == "rows" and not (
        layout.label_columns or zeros or job.options.n_units
    )
    if is_bare and (gaps := int((np.diff(units.grid.lines[: units.own[-1] + 1]) - 1).sum())):
        job.warnings.append(
            f"skipped {counted(gaps, 'empty row')}. If empty rows are units in which nothing was "
            "found, give the number of units with --n-units"
        )
