"""Records of sightings: Darwin Core, eBird and camera traps."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from unseen.data import Nouns
from unseen.errors import DataError, ParameterError
from unseen.readers.formats.tool import Loaded, Tool, has_individuals, places
from unseen.readers.sources.cells import Kind, meanings
from unseen.readers.sources.grid import Column
from unseen.readers.sources.job import Job, Proposal, counted, marked, some
from unseen.readers.tables import words
from unseen.readers.tables.layout import Layout
from unseen.readers.tables.long import ABSENCES, Entries
from unseen.readers.tables.records import combine, is_unit, per_group
from unseen.readers.tables.table import Table

_PLACES = "(location|site|plot|station|deployment|camera|trap|transect)(id|code)|site|plot|station"
_OTHER_UNITS = (
    "decimallatitude+decimallongitude eventdate locality materialsampleid fieldnumber "
    "decimallatitude+decimallongitude+eventdate year"
)
# An eventID need be unique only within its data set.
_SCOPES = ("datasetkey", "datasetid", "datasetname", "parenteventid")
_OUTINGS = "observedon latitude+longitude placeguess userlogin|userid+observedon userlogin|userid"
# In eBird: Anas sp., a choice between two species, or a hybrid.
_NO_SPECIES = re.compile(r"\bsp\.|^\S+ \S+/|\S/[A-Z]\S+ [a-z]|^\S+ \S+ x ")


def _offer(table: Table, choices: str, job: Job) -> None:
    """The units that records without one may have, and among those the reading as individuals.

    `choices` has a pattern for each, or several joined by +.
    """
    offers: list[Proposal] = []
    for choice in choices.split():
        found = [places(table, pattern) for pattern in choice.split("+")]
        found = [[j for j in part if any(table.sample.cells(j))] for part in found]
        if all(found):
            offers.append({"unit_column": table.option(*(part[0] for part in found))})
    job.offer(*offers[:3], {"abundance": True}, *offers[3:])


def _no_events(table: Table, job: Job) -> DataError:
    _offer(table, f"{_PLACES} {_OTHER_UNITS}", job)
    return DataError(
        "most of these Darwin Core records have no eventID to say which unit they are from. Pass "
        "--unit-column with one column or several, or --abundance to count individuals"
    )


def _darwin_layout(table: Table, layout: Layout, job: Job) -> Layout:
    units = (
        layout.unit_columns
        if job.options.unit_column
        else tuple(j for j in layout.unit_columns if j not in layout.aside_columns)
    )
    if not units and not job.options.abundance:
        raise _no_events(table, job)
    features = words.plural(table.title(*layout.feature_columns[-1:]), words.FEATURES) or "features"
    nouns = Nouns(
        features if job.options.feature_column else "taxa",
        words.plural(table.title(*units[-1:]), words.UNITS) or "units",
    )
    return replace(layout, unit_columns=units, nouns=nouns)


def _darwin_entries(said: Entries, loaded: Loaded) -> Entries:
    unit, feature, present = said
    records, job = loaded.records, loaded.job
    if [loaded.table.keys[j] for j in loaded.layout.unit_columns] == ["eventid"]:
        unit = _events(unit, feature, loaded)
    if status := loaded.column("occurrencestatus"):
        # Beside a status, a dash is a count that was not made.
        amounts = [records.columns[j] for j in loaded.layout.count_columns]
        amounts = [
            column.renamed(t.strip("-.\u2013\u2014") for t in column.texts) for column in amounts
        ]
        present = present | (status.where(status.texts) & has_individuals(amounts, present.size))
        present &= _has_present_status(status, job)
    job.counts[ABSENCES] += records.count(~present)
    return Entries(unit, feature, present)


def _events(unit: Column, feature: Column, loaded: Loaded) -> Column:
    table, records, job = loaded.table, loaded.records, loaded.job
    is_placed = is_unit(unit)[unit.codes]
    if not job.options.unit_column and 2 * records.count(is_placed) < records.count():
        if not job.options.abundance:
            raise _no_events(table, job)
        return unit.renamed("all" for _ in unit.texts)
    for key in _SCOPES:
        if (scope := loaded.column(key)) and not per_group(unit, scope, where_filled=True):
            job.notes.append(
                f"Events with one eventID but a different {table.title(table.keys.index(key))} "
                "were kept apart."
            )
            named = Column(np.where(is_placed, scope.codes, len(scope.texts)), [*scope.texts, ""])
            unit = combine([named, unit])
    if job.options.unit_column or len(unit.texts) < 5 or not per_group(unit, feature):
        return unit
    for j in places(table, _PLACES):
        if 1 < len((place := records.columns[j]).texts) < len(unit.texts) and is_unit(place).all():
            job.warnings.append(
                f"no event has more than one taxon, so {table.title(j)} was taken for the unit. "
                "Pass --unit-column to confirm or change this"
            )
            return place
    return unit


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
    return column.where(~absent)


def _ebird_entries(said: Entries, loaded: Loaded) -> Entries:
    unit, feature, present = said
    job, group = loaded.job, loaded.column("groupidentifier")
    checklist = loaded.column("samplingeventidentifier") or unit
    if group and unit is group:  # A checklist that was not shared has no group.
        codes = np.where(
            group.where(group.texts), group.codes, len(group.texts) + checklist.codes.astype(int)
        )
        unit = Column(codes, [*group.texts, *checklist.texts]).used()
    elif group and not job.options.unit_column and (of := per_group(unit, group)):
        shared = list(filter(None, of.cells()))
        if copies := len(shared) - len(set(shared)):
            job.doubt(
                f"{counted(copies, 'checklist')} only copy one that was shared, which hides rare "
                'species. Pass --unit-column "GROUP IDENTIFIER" to count each visit once',
                {},
                {"unit_column": loaded.table.option(*places(loaded.table, "groupidentifier"))},
            )
    if job.options.rank not in (None, "species"):
        raise ParameterError("eBird's taxa can only be rolled up with --rank species")
    if job.options.rank:
        job.rank = "species"
        feature = feature.renamed(
            "" if _NO_SPECIES.search(t) else " ".join(t.split()[:2]) for t in feature.texts
        )
    elif not job.options.feature_column:
        others = [name for name in feature.texts if _NO_SPECIES.search(name) or name.count(" ") > 1]
        if others:
            job.doubt(
                f"counted taxa that are not species ({some(others)}). Pass --rank species to count "
                "species only",
                {},
                {"rank": "species"},
            )
    return Entries(unit, feature, present)


def _inaturalist_layout(table: Table, layout: Layout, job: Job) -> Layout:
    """Sightings have no unit of their own. The user may have added one, or must choose."""
    if layout.unit_columns or job.options.abundance:
        return layout
    added = [j for j, role in enumerate(table.roles) if role == words.Role.UNIT]
    if len(added) == 1:
        return replace(layout, unit_columns=tuple(added))
    job.offer(*({"unit_column": table.option(j)} for j in added))
    if added or places(table, "|".join(re.split("[ +]", _OUTINGS))):
        _offer(table, _OUTINGS, job)
        raise DataError(
            "iNaturalist's sightings have no sampling unit. Pass --unit-column with the day or the "
            "place, or --abundance to count each sighting as an individual"
        )
    return layout


DARWIN_CORE = Tool(
    format="darwin-core",
    title="A Darwin Core table",
    units_in="records",
    signature="scientificname eventid|occurrenceid|occurrencestatus|basisofrecord|gbifid",
    unit="eventid",
    feature="scientificname",
    counts="individualcount organismquantity",
    is_weak=True,
    amend=_darwin_layout,
    needs="|".join(("occurrencestatus", _PLACES, *_SCOPES)),
    refine=_darwin_entries,
)
TOOLS = (
    Tool(
        format="ebird",
        title="An eBird download",
        nouns=Nouns("species", "checklists"),
        units_in="records",
        signature="samplingeventidentifier|submissionid scientificname",
        unit="samplingeventidentifier|submissionid",
        feature="scientificname",
        counts="observationcount|count",
        needs="groupidentifier|samplingeventidentifier",
        refine=_ebird_entries,
    ),
    Tool(
        format="camtrap-dp",
        title="A Camtrap DP table",
        nouns=Nouns("taxa", "deployments"),
        units_in="records",
        signature="deploymentid scientificname observationid|observationtype",
        unit="deploymentid",
        feature="scientificname",
        note="Deployments without an observation have no record; --n-units adds them.",
        main=("observations.csv",),
        takes=(),
    ),
    Tool(
        format="camtrapr",
        title="A camtrapR table",
        nouns=Nouns("species", "stations"),
        units_in="records",
        signature="station species datetimeoriginal",
        unit="station",
        feature="species",
        note="Stations without a picture have no record; --n-units adds them.",
    ),
    Tool(
        format="inaturalist",
        title="An iNaturalist export",
        nouns=Nouns("taxa"),
        units_in="records",
        signature="scientificname speciesguess|iconictaxonname|qualitygrade",
        feature="scientificname",
        pools=True,
        is_weak=True,
        amend=_inaturalist_layout,
    ),
    DARWIN_CORE,
)
