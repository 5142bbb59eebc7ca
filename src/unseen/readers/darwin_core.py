"""Darwin Core occurrences: a unit is an event, and a feature is a scientific name."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from unseen.data import Incidence, Nouns
from unseen.errors import DataError
from unseen.readers import records
from unseen.readers.cells import Kind, meanings
from unseen.readers.job import Job, counted, marked, some
from unseen.readers.long_columns import check_distinct
from unseen.readers.table import Column, Table

_TELLTALES = {"eventid", "occurrenceid", "occurrencestatus", "basisofrecord", "gbifid"}
_AMOUNTS = ("individualcount", "organismquantity")
_OTHER_UNITS = (
    ("locationid",),
    ("locality",),
    ("eventdate",),
    ("materialsampleid",),
    ("fieldnumber",),
    ("decimallatitude", "decimallongitude"),
)


def matches(table: Table) -> bool:
    return "scientificname" in table.keys and not _TELLTALES.isdisjoint(table.keys)


def read(table: Table, job: Job) -> Incidence:
    options = job.options
    dropped = job.dropped(table.header)
    place = {key: j for j, key in enumerate(table.keys) if j not in dropped}
    units = [table.find(name) for name in options.unit_column]
    if not units and "eventid" not in place:
        raise _no_events(table, place)
    units = units or [place["eventid"]]
    features = [table.find(name) for name in options.feature_column or ["scientificName"]]
    check_distinct(units, features)
    amounts = [place[key] for key in _AMOUNTS if key in place]
    amounts = [table.find(options.count_column)] if options.count_column else amounts
    status = [place[key] for key in ("occurrencestatus",) if key in place]
    columns = records.load(table, [*units, *features, *amounts, *status], job)
    unit, feature = (records.combine([columns[j] for j in part]) for part in (units, features))
    if not options.unit_column and 2 * records.is_unit(unit)[unit.codes].sum() < unit.codes.size:
        raise _no_events(table, place)
    present = _has_individuals([columns[j] for j in amounts], unit.codes.size)
    for j in status:
        present &= _has_present_status(columns[j], job)
    records.note_absences(present, job)
    if len(unit.texts) == unit.codes.size > 10:
        job.warnings.append(
            "every unit has just one record, so these may be sightings and not surveys. "
            "Group them with --unit-column"
        )
    titles = (" + ".join(map(table.title, part)) for part in (units, features))
    nouns = records.nouns_of(table, units, features)
    used = (*units, *features, *amounts, *status)
    return records.incidence(
        job,
        unit,
        feature,
        present,
        layout="Darwin Core, {} (unit in {}, feature in {})".format(
            counted(unit.codes.size, "record"), *titles
        ),
        nouns=Nouns(nouns.features if options.feature_column else "taxa", nouns.units),
        others={table.header[j]: column for j, column in columns.items() if j not in used},
    )


def _no_events(table: Table, place: Mapping[str, int]) -> DataError:
    candidates = [
        ",".join(table.title(place[key]) for key in keys)
        for keys in _OTHER_UNITS
        if all(key in place and any(table.sample.column(place[key]).texts) for key in keys)
    ]
    return DataError(
        "most of these Darwin Core records have no eventID to say which unit they are from. "
        "Pass --unit-column with one or several of: "
        + ("; ".join(candidates) or some(table.header, 20))
    )


def _has_individuals(amounts: list[Column], size: int) -> NDArray[np.bool_]:
    """A quantity may be blank or in words, as in `many`, so only a zero denies a presence."""
    zero, positive = np.zeros(size, bool), np.zeros(size, bool)
    for column in amounts:
        kinds, values = meanings(column.texts)
        zero |= np.isin(kinds, (Kind.ZERO, Kind.NO))[column.codes]
        positive |= (values > 0)[column.codes]
    return positive | ~zero


def _has_present_status(column: Column, job: Job) -> NDArray[np.bool_]:
    # A status may be given as the address of its term.
    texts = [text.rsplit("/", 1)[-1].lower() for text in column.texts]
    kinds, _ = meanings(texts)
    absent = np.isin(kinds, (Kind.ZERO, Kind.NO)) | np.isin(texts, ("excluded", "a", "afwezig"))
    odd = (kinds == Kind.TEXT) & ~absent & ~np.isin(texts, ("common", "rare", "irregular", "p"))
    if odd.any():
        job.warnings.append(
            f"occurrenceStatus {some(marked(column.texts, odd))} "
            "is neither present nor absent, and was counted as present"
        )
    return np.asarray(~absent[column.codes])
