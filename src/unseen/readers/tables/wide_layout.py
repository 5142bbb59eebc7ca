"""Weighing the readings of a wide table: which way round it is, and which lines hold its data."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from unseen.data import Nouns
from unseen.errors import ParameterError
from unseen.readers.sources import lineages
from unseen.readers.sources.cells import Kind, is_name, is_present
from unseen.readers.sources.job import Job, counted, marked, some
from unseen.readers.tables import labels, ranks, words
from unseen.readers.tables.evidence import ROWS, UNSURE_ROWS, weigh
from unseen.readers.tables.layout import Layout
from unseen.readers.tables.lines import PRESENCES, Lines
from unseen.readers.tables.profile import Mask, Run, run_of
from unseen.readers.tables.sides import TEXT, Side, sides
from unseen.readers.tables.table import Table
from unseen.readers.tables.words import OF_UNITS, Role

_MEASURES = re.compile(
    r"(?i).*(\b|_)(num|n|frac\w*|counts?|reads?|abund\w*|rel\w*|pct|perc\w*|prop\w*|tpm|[rf]pkm|cpm|"
    r"mean|sd|cov\w*|depth|norm\w*|raw|biomass|density|all|lvl|variance|length)(\b|_).*|.*%.*"
)


def detect(cells: Lines, given: Layout, table: Table, job: Job) -> Layout:
    """Fill in what `given` leaves open."""
    columns, rows, named = sides(cells, given, table.has_header, job)
    # A first look, by which neither side is judged in the other's metadata.
    first = {
        side.word: run_of(side, other, ~other.aside, as_="look", is_tools=bool(given.title)).is_data
        for side, other in ((columns, rows), (rows, columns))
    }
    axes = {side.word: _judged(side) for side in (rows, columns)}
    corner = next((columns.names[j] for j in named[::-1] if columns.roles[j]), "")
    units_in = given.units_in or _given_units(given, job)
    if not units_in:
        described = [j for j in np.flatnonzero(~first["column"]).tolist() if j not in named]
        signs = _of_labels(rows, columns, axes, words.role(corner), table)
        signs |= _of_metadata([columns.roles[j] for j in described], rows, first["row"])
        units_in = _units_in(signs | _of_shape(rows, columns, first, job), rows, job)
    units, features = (rows, columns) if units_in == "rows" else (columns, rows)
    _set_aside_unnamed(units, features, job)
    if not given.absent:
        _set_aside_second_measures(units, features, job)
        _keep_run(units, features, first[features.word], "units", given, job)
    if features is rows:
        _set_aside_other_ranks(rows, columns, cells, job)
    if not given.absent:
        _keep_run(features, units, ~units.aside, "features", given, job)
    for side in (columns, rows):
        _warn_of_words_within(side, job)
    job.notes += ["The table has no header."] * (not table.has_header)
    unit_axis, feature_axis = axes[units.word], axes[features.word]
    nouns = given.nouns or Nouns(
        features=(units_in == "columns" and words.plural(corner, words.FEATURES))
        or (feature_axis.weight < 0 and feature_axis.noun)
        or "features",
        units=words.plural(corner, words.UNITS)
        or (unit_axis.weight > 0 and unit_axis.noun)
        or "units",
    )
    naming = tuple(columns.lines.own[named].tolist())
    return replace(
        given,
        units_in=units_in,
        title=given.title or f"A wide table with units in {units_in}",
        nouns=nouns,
        unit_columns=naming * (units is rows),
        feature_columns=naming * (units is columns),
        aside_columns={j: why for j, why in sorted(columns.reasons.items()) if j not in naming},
        aside_rows=dict(sorted(rows.reasons.items())),
    )


def _judged(side: Side) -> labels.Axis:
    places = np.flatnonzero(~side.aside)
    kept = [side.names[i] for i in places[:: places.size // 1000 + 1] if not side.roles[i]]
    return labels.judge(kept or side.kept()) if side.has_names else labels.Axis("numbers")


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


def _of_labels(
    rows: Side, columns: Side, axes: dict[str, labels.Axis], corner: Role | None, table: Table
) -> dict[str, float]:
    def speaks(role: Role | None) -> int:
        return (role in (Role.UNIT, Role.OCCASION)) - (role in (Role.FEATURE, Role.TAXONOMY))

    def is_numbered(side: Side, other: Side) -> bool:
        """Plots are often only numbered, and species seldom. Long runs of numbers may be OTUs."""
        is_named = axes[other.word].kind not in ("numbers", "series")
        is_short = (~side.aside).sum() <= 2 * (~other.aside).sum()
        return bool(axes[side.word].kind == "numbers" and side.has_names and is_named and is_short)

    def digits(side: Side) -> float:
        names = side.kept()[:200] * side.has_names
        return sum(bool(re.search(r"\d", n)) for n in names) / len(names) if names[4:] else 0.5

    down, across = (speaks(words.role(name)) for name in table.source.dimensions)
    is_plain = axes["row"].weight <= 0 and axes["row"].kind not in ("numbers", "series")
    return {
        "labels": axes["row"].weight - axes["column"].weight,
        "named_dimensions": down - across,
        "corner": speaks(corner),
        "corner_names_the_numbers_beside_it": corner == Role.UNIT
        and axes["column"].kind == "numbers"
        and is_plain,
        "numbered_beside_names": is_numbered(rows, columns) - is_numbered(columns, rows),
        "digits_beside_words": round(digits(rows) - digits(columns)),
    }


def _of_metadata(beside: list[Role | None], rows: Side, is_data: Mask) -> dict[str, float]:
    above = list(itertools.compress(rows.roles, ~is_data))
    return {
        "columns_describe_units": min(sum(role in OF_UNITS for role in beside), 2),
        "columns_describe_features": Role.FEATURE in beside or Role.TAXONOMY in beside,
        "rows_describe_units": sum(role in OF_UNITS for role in above) > 1 or Role.UNIT in above,
    }


def _of_shape(rows: Side, columns: Side, first: dict[str, Mask], job: Job) -> dict[str, float]:
    height, width = (max(int(first[word].sum()), 1) for word in ("row", "column"))
    codes = rows.codes[first["row"][rows.judged]][:, first["column"][columns.judged]]
    present = is_present(rows.lines.kind[codes])
    uneven = 0.0
    if min(present.shape) >= 4 and present.size >= 100 and present.any():
        # Beyond what chance gives, in lines of each length.
        fills = [part[part > 0] for part in (present.mean(axis=0), present.mean(axis=1))]
        chance = [f.mean() * (1 - f.mean()) / present.shape[k] for k, f in enumerate(fills)]
        spreads = [
            max(f.var() - chance[k], 0) ** 0.5 / f.mean() + 0.15 for k, f in enumerate(fills)
        ]
        uneven = float(np.clip(np.log(spreads[0] / spreads[1]), -1.5, 1.5))
    return {
        "uneven_features": uneven,
        "more_features_than_units": np.clip(np.log(width / height), -3, 3) * (present.size >= 100),
        "a_single_line": (width == 1) - (height == 1),
        "assemblages_side_by_side": job.options.abundance and height > 2 * width,
        "habit": 1,
    }


def _units_in(signs: dict[str, float], rows: Side, job: Job) -> str:
    score = weigh(ROWS, **signs)
    units, other = ("rows", "columns") if score >= 0 else ("columns", "rows")
    if signs["assemblages_side_by_side"] and units == "columns" and not rows.has_names:
        job.warnings.append(
            "the rows have no names, so each was taken for one feature in all the columns. "
            "That is wrong for separate lists, which cannot be pooled or matched: read one "
            "with --count-column, or pass --units columns to confirm this"
        )
    elif abs(score) < UNSURE_ROWS:
        job.doubt(
            f"the table does not show clearly whether its rows or its columns are the units. Took "
            f"the {units}; if the units are the {other}, pass --units {other}"
            + ", or --abundance if the numbers are individuals"
            * (signs["a_single_line"] > 0),
            {"units": units},
            {"units": other},
            *[{"abundance": True}] * (signs["a_single_line"] > 0),
        )
    return units


def _keep_run(side: Side, other: Side, across: Mask, things: str, given: Layout, job: Job) -> None:
    """Set aside the totals, and the metadata that is written as numbers."""
    run = run_of(side, other, across & ~other.aside, as_=things, is_tools=bool(given.title))
    side.set_aside(run.is_total, "a total")
    if given.data_columns and side.word == "column":
        return
    is_unsure = run.is_unsure
    if is_unsure.any() and things == "features":  # One that was never seen changes nothing.
        is_unsure = is_unsure & (side.within(other).count(*PRESENCES) > 0)
    if run.is_data.any() and is_unsure.any():
        _doubt_run(side, run, is_unsure, things, given, job)
    side.set_aside(~run.is_data, "metadata")


def _doubt_run(side: Side, run: Run, is_unsure: Mask, things: str, given: Layout, job: Job) -> None:
    def span(kept: Mask) -> dict[str, str]:
        if side.word == "row":
            return {}
        ends = side.lines.own[np.flatnonzero(kept)[[0, -1]]].tolist()
        return {"data_columns": ":".join(map(given.option, ends))}

    same = span(run.is_data)
    names = marked(side.names, is_unsure & run.is_data)
    if names := [name for name in names if not labels.REMAINDER.match(name)]:
        job.doubt(
            f"counted {some(names, 8)} among the {things}, but this may be metadata or a "
            "total. If so, leave it out with --drop",
            same,
            *({"drop": part} for part in (names, names[:1], names[-1:]) if all(part)),
        )
    if names := marked(side.names, is_unsure & ~run.is_data):
        job.doubt(
            f"set aside {some(names, 8)} as metadata, but this may be among the {things}. If so, "
            + ("state the data with --data-columns" if same else "name it like the others"),
            same or {"drop": names},
            span(run.is_data | is_unsure),
        )


def _warn_of_words_within(side: Side, job: Job) -> None:
    """Words that stand among the data, or are named like them. A heading says only one thing."""
    before, texts = np.cumsum(~side.aside), np.flatnonzero(side.aside_as(TEXT))[:20].tolist()
    is_within = (before > 3) & (before[-1] - before > 3)
    inside = [i for i in texts if is_within[i] or labels.is_like(side.names[i], side.kept())]
    inside = [i for i in inside if not side.roles[i] and len(set(side.lines.cells(i))) > 2]
    if names := [side.names[i] for i in inside]:
        job.warnings.append(
            f"set aside {some(names)} from among the data, as it has words for values. "
            "If it holds data, write it as numbers; if it heads a second table, part the two"
        )


def _set_aside_second_measures(side: Side, other: Side, job: Job) -> None:
    """The lines that measure a unit again, as S1_frac does beside S1_num."""
    kept = np.flatnonzero(~side.aside).tolist()
    parts = [re.split(r"(?<=[ ._:|-])(?=[^ ._:|-])", side.names[i]) for i in kept]
    cuts = [cut for cut in (-1, 1, -2, 2, -3, 3) if abs(cut) < max(map(len, parts), default=0)]
    for cut, part in itertools.product(cuts, (0, 1)):
        kinds: dict[str, dict[str, int]] = defaultdict(dict)
        for i, tokens in zip(kept, parts, strict=True):
            halves = "".join(tokens[:cut]).strip(" ._:|-"), "".join(tokens[cut:])
            kinds[halves[part]][halves[1 - part]] = i
        units = sorted(max(kinds.values(), key=len, default=()))
        kinds = {kind: found for kind, found in kinds.items() if sorted(found) == units}
        # A few annotations may stand beside the pairs.
        is_most = 3 * len(units) * len(kinds) >= 2 * len(kept)
        if not (2 <= len(kinds) <= 8 and len(units) > 1 and is_most):
            continue
        lines = side.within(other)
        places = np.array([[found[unit] for unit in units] for found in kinds.values()])
        marks = lines.total(is_present(lines.kind), np.sin(np.arange(1, lines.length + 1)))[places]
        is_same = bool(np.all(marks == marks[0]) and np.unique(marks[0]).size > 1)
        is_worded = all(_MEASURES.fullmatch(kind) for kind in kinds if kind)
        if is_worded or (is_same and len(units) > 2):
            best = (lines.total(lines.value % 1 != 0) > 0)[places].any(axis=1).argmin()  # Counts.
            names = side.set_aside(np.setdiff1d(kept, places[best]), "a second measure")
            if not (is_same and is_worded and places.size == len(kept)):
                job.warnings.append(
                    f"set aside {some(names)}, as further measures of the same units. Pass --drop "
                    "to choose which to leave out or, if they are units, give them other names"
                )
            return


def _set_aside_other_ranks(rows: Side, columns: Side, cells: Lines, job: Job) -> None:
    """A column may give each taxon's rank, as in Kraken's reports."""
    for j in np.flatnonzero(columns.aside).tolist():
        if not re.fullmatch(
            r"(tax|taxon|taxonomy)?(rank|lvl|level)(type|code)?", words.key(columns.names[j])
        ):
            continue
        found = [
            lineages.named(cell) for cell in cells.cells(columns.lines.own[j])[: len(rows.names)]
        ]
        sums = rows.within(columns).total(cells.value)
        totals = [
            sums[[rank == one for rank in found]].sum()
            for one in lineages.RANKS[:-1]
            if one in found
        ]
        is_nested = len(totals) > 2 and all(a >= 0.9 * b for a, b in itertools.pairwise(totals))
        if is_nested or (job.options.rank and totals):
            wanted = ranks.chosen(found, job)
            rows.set_aside([rank != wanted for rank in found], "another rank")


def _set_aside_unnamed(units: Side, features: Side, job: Job) -> None:
    """A line with neither a label nor a presence is a spacer, or gives units of measurement."""
    unlabelled = np.array([name in ("", "-") for name in units.names], bool) & ~units.aside
    if 0 < 2 * unlabelled.sum() <= unlabelled.size:
        lines = units.within(features)
        # Zeros may be a unit, unless they come first, as JUICE's layers do.
        is_unit = (2 * lines.count(Kind.ZERO) > lines.length) & (np.cumsum(~units.aside) > 1)
        units.set_aside(unlabelled & (lines.count(*PRESENCES) == 0) & ~is_unit, "a spacer")
    unnamed = np.array([not is_name(name) for name in features.names], bool) & ~features.aside
    if unnamed.any() and (
        lost := np.count_nonzero(features.within(units).count(*PRESENCES)[unnamed])
    ):
        job.warnings.append(
            f"left out {counted(int(lost), features.word)} with presences but a blank or NA name"
        )
    features.set_aside(unnamed, "no name")
