"""The one check of what was read, whatever the format, for readings that contradict themselves."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from unseen.errors import DataError
from unseen.readers.sources.grid import Column
from unseen.readers.sources.job import Job, fold, marked, short, some
from unseen.readers.tables.labels import pattern, usual
from unseen.readers.tables.layout import Found, Layout
from unseen.readers.tables.records import per_group
from unseen.readers.tables.sides import TEXT
from unseen.readers.tables.words import role

_AS_RECORDS = "If it has one record a row, pass --unit-column and --feature-column"


def check(found: Found, layout: Layout, job: Job) -> None:
    """Warn of what is implausible, and refuse a reading that is surely wrong."""
    job.warnings += of_labels("feature", found.features)
    absurd: list[str] = []
    if not found.rows.size:
        absurd = ["no feature is present in any unit"]
    elif layout.units_in == "records" and found.counts is None:
        absurd = list(_of_records(found))
    elif job.format == "wide":
        absurd = list(_of_columns(found, layout, job))
        job.warnings += () if job.options.units else _of_twins(found)
    job.is_absurd = bool(absurd) or (found.counts is None and len(found.units) < 2)
    if not (found.rows.size and (job.options.units or job.options.data_columns)):
        for warning in absurd:
            job.doubt(
                warning, {}, *job.fallbacks, *[{"abundance": True}] * ("--abundance" in warning)
            )


def _of_columns(found: Found, layout: Layout, job: Job) -> Iterator[str]:
    """In a survey, few columns are words and few have no absence."""
    names, lines = (found.units, found.features)[:: 1 if layout.units_in == "columns" else -1]
    places = found.rows if layout.units_in == "columns" else found.columns
    # Counts of individuals need no absences.
    filled = np.bincount(places, minlength=len(names)) / len(lines) * (found.counts is None)
    share = np.mean(filled >= 1)
    unknown = [layout.header[j] for j, why in layout.aside_columns.items() if why == TEXT]
    unknown = [name for name in unknown if not role(name)]
    remedy = f"{_AS_RECORDS}; if it is a survey as it stands, pass --units {layout.units_in}"
    is_listed = len(unknown) >= len(names) > 1 or 3 * len(set(lines)) <= len(lines)
    is_dense = np.mean(filled > 0.9) > 0.6 and len(lines) >= 10 and 2 < len(names) < 60
    if share > 0.5 and len(lines) >= 5 and is_listed:
        refusal = f"its numbers ({some(names)}) look like statistics of each row. {remedy}"
        if not (job.options.units or job.options.data_columns):
            raise DataError(refusal)
        yield refusal
    elif len(unknown) > max(len(names), 3):
        yield f"most of the table was set aside as text ({some(unknown)}). {remedy}"
    elif share == 1 and min(len(names), len(lines)) > 1 and len(names) * len(lines) >= 12:
        yield f"every unit holds every feature, so these may be measurements. {remedy}"
    elif is_dense and not usual([pattern(name) for name in names])[0]:
        yield f"most columns ({some(names)}) are nearly full, and may be measurements. {remedy}"


def _of_twins(found: Found) -> Iterator[str]:
    marks = np.bincount(found.rows, np.sin(np.arange(1, len(found.features) + 1))[found.columns])
    times = np.unique(marks[marks != 0], return_counts=True)[1]
    if times.size > 3 and times.min() == times.max() > 1 and found.rows.size >= 3 * marks.size:
        twins = marked(found.units, marks == marks[found.rows[0]])
        yield (
            f"every unit has the same presences as another ({some(twins)}), so each may be in the "
            "table more than once. Leave out the repeats with --drop"
        )


def _of_records(found: Found) -> Iterator[str]:
    if per_group(Column(found.rows, found.units), Column(found.columns, found.features)):
        lists = [name for name in found.features if "," in name or ";" in name or "|" in name]
        if 2 * len(lists) > len(found.features):
            yield (
                f"each unit has one record, and {short(lists[0])!r} was counted as one feature. "
                "If it is a list, give each feature a row of its own"
            )
        elif len(found.units) > 10 and len(found.features) > 1:
            yield (
                "no unit has more than one feature, so these may be sightings and not surveys. "
                "Group them with --unit-column, or pass --abundance to count individuals"
            )
    elif len(found.features) > 10 * len(found.units) > 10 and np.bincount(found.columns).max() == 1:
        yield (
            f"no feature is in two records, so {short(found.features[0])!r} may name a record and "
            "not a kind. If so, choose another column with --feature-column"
        )


def of_labels(kind: str, labels: Sequence[str], *about: Sequence[str]) -> Iterator[str]:
    """Labels that may stand for one thing twice, unless what is known `about` them differs."""
    distinct = dict.fromkeys(labels)
    if len(distinct) < len(labels) > len(set(zip(labels, *about, strict=True))):
        repeated = [label for label, count in Counter(labels).items() if count > 1]
        yield f"{kind} labels repeat ({some(repeated)}); each time counts as a separate {kind}"
    # Folding all the labels as one text is much faster, and nearly always finds nothing.
    if len(set(fold("\0".join(distinct)).split("\0"))) == len(distinct):
        return
    first: dict[str, str] = {}
    alike = [
        f"{short(other)!r} and {short(label)!r}"
        for label in distinct
        # A space between numbers is no slip: 1 11 is not 11 1.
        if (other := first.setdefault(fold(re.sub(r"(?<=\d)\s+(?=\d)", "_", label)), label))
        is not label
    ]
    if alike:
        more = f", among {len(alike):,} pairs" if len(alike) > 3 else ""
        yield (
            f"some {kind} labels differ only in case or spacing ({'; '.join(alike[:3])}{more}) and "
            f"were counted as different {kind}s. If they are the same, spell them alike"
        )
