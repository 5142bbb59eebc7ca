"""The one check of what was read, whatever the format, for readings that contradict themselves."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from unseen.errors import DataError
from unseen.readers.sources.job import fold, short, some
from unseen.readers.tables.layout import Found, Layout
from unseen.readers.tables.sides import TEXT
from unseen.readers.tables.words import role

_AS_RECORDS = "If it has one record a row, pass --unit-column and --feature-column"


def doubts(found: Found, layout: Layout) -> Iterator[str]:
    """Each doubt with its remedy. A reading that is surely wrong is refused."""
    yield from layout.doubts
    yield from of_labels("feature", found.features)
    if not found.rows.size:
        yield "no feature is present in any unit"
    elif layout.units_in in ("rows", "columns"):
        yield from _of_wide(found, layout)
    elif layout.units_in == "records" and found.counts is None:
        yield from _of_records(found)


def _of_wide(found: Found, layout: Layout) -> Iterator[str]:
    n_units, n_features = len(found.units), len(found.features)
    sizes = np.bincount(found.rows, minlength=n_units)
    n_columns = n_units if layout.units_in == "columns" else n_features
    unknown = [layout.header[j] for j, why in layout.aside_columns.items() if why == TEXT]
    unknown = [name for name in unknown if not role(name)]
    # In a table of data, columns without an absence are few.
    others = np.bincount(found.columns, minlength=n_features)
    is_full = sizes >= n_features if layout.units_in == "columns" else others >= n_units
    is_dense = 2 * is_full.sum() > n_columns and (n_units + n_features - n_columns) >= 5
    repeats = layout.units_in == "rows" and 3 * len(set(found.units)) <= n_units
    if is_dense and found.counts is None and (len(unknown) >= n_columns > 1 or repeats):
        names = found.units if layout.units_in == "columns" else found.features
        raise DataError(
            f"its numbers ({some(names)}) look like statistics of each row, and not like a survey. "
            f"{_AS_RECORDS}; if they are the survey, pass --units {layout.units_in}"
        )
    if len(unknown) > max(n_columns, 3):
        yield (
            f"most of the table was set aside as text ({some(unknown)}). {_AS_RECORDS}; if those "
            "are metadata, pass --drop to confirm it"
        )
    if (
        is_full.all()
        and min(n_units, n_features) > 1
        and n_units * n_features >= 12
        and found.counts is None
    ):
        yield (
            "every unit holds every feature, so these may be measurements, or counts to which "
            "something was added. Give a table with zeros for what was not seen"
        )
    marks = np.bincount(found.rows, np.sin(np.arange(1, n_features + 1))[found.columns])[
        sizes[: found.rows.max() + 1] > 0
    ]
    times = np.unique(marks, return_counts=True)[1]
    if times.size > 3 and times.min() == times.max() > 1 and sizes.mean() >= 3:
        twins = [found.units[i] for i in np.flatnonzero(sizes)[marks == marks[0]].tolist()]
        yield (
            f"every unit has the same presences as another ({some(twins)}), so each may be in the "
            "table more than once. Leave out the repeats with --drop"
        )


def _of_records(found: Found) -> Iterator[str]:
    if len(found.units) == found.rows.size and np.bincount(found.rows).max() == 1:
        lists = [name for name in found.features if "," in name or ";" in name or "|" in name]
        if 2 * len(lists) > len(found.features):
            yield (
                f"each unit has one record, and {short(lists[0])!r} was counted as one feature. "
                "If it is a list, give each feature a row of its own"
            )
        elif found.rows.size > 10:
            yield (
                "every unit has just one record, so these may be sightings and not surveys. "
                "Group them with --unit-column, or pass --abundance to count individuals"
            )
    elif len(found.features) > 10 * len(found.units) > 10 and np.bincount(found.columns).max() == 1:
        yield (
            f"no feature is in two records, so {short(found.features[0])!r} may name a record and "
            "not a kind. If so, choose another column with --feature-column"
        )


def of_labels(kind: str, labels: Sequence[str]) -> Iterator[str]:
    """Labels that may stand for one thing twice."""
    distinct = dict.fromkeys(labels)
    if len(distinct) < len(labels):
        repeated = [label for label, count in Counter(labels).items() if count > 1]
        yield f"{kind} labels repeat ({some(repeated)}); each time counts as a separate {kind}"
    # Folding all the labels as one text is much faster, and nearly always finds nothing.
    if len(set(fold("\0".join(distinct)).split("\0"))) == len(distinct):
        return
    first: dict[str, str] = {}
    alike = [
        f"{short(other)!r} and {short(label)!r}"
        for label in distinct
        if (other := first.setdefault(fold(label), label)) is not label
    ]
    if alike:
        more = f", among {len(alike):,} pairs" if len(alike) > 3 else ""
        yield (
            f"some {kind} labels differ only in case or spacing ({'; '.join(alike[:3])}{more}) and "
            f"were counted as different {kind}s. If they are the same, spell them alike"
        )
