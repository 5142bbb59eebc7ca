"""`unseen.read`"""

from __future__ import annotations

import codecs
import functools
import io
import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from unseen._choices import CHOICES
from unseen._validate import one_of, whole
from unseen.data import Abundance, Data, abundance, changed, units_of
from unseen.data.frames import is_frame
from unseen.errors import DataError, ParameterError, as_called, warn
from unseen.readers import choices
from unseen.readers.detect import FORMATS, read_file
from unseen.readers.formats import frames
from unseen.readers.sources.job import Job, Options, Progress, Several
from unseen.readers.sources.lineages import RANKS
from unseen.readers.sources.stream import Location


def read(
    source: Location | Sequence[str | os.PathLike[str]],
    *,
    format: str | None = None,
    units: str | None = None,
    unit_column: str | Sequence[str] | None = None,
    feature_column: str | Sequence[str] | None = None,
    count_column: str | None = None,
    data_columns: str | None = None,
    drop: str | Sequence[str] = (),
    sheet: str | None = None,
    n_units: int | None = None,
    encoding: str | None = None,
    label: str | None = None,
    pass_only: bool = False,
    by: str | None = None,
    rank: str | None = None,
    abundance: bool = False,
    strict: bool = False,
    keep_matrix: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Data:
    r"""Read a survey from a file or a frame, whose format is recognised by its content.

    The result's `reading` says how the file was read and what was left out. A doubt gives an
    `UnseenWarning`. A file that could mean two things is refused, and the error's `choices`
    are the readings that work.

    Args:
        source: A file, a tool's folder, `"-"` for standard input, or a file opened in binary mode,
            plain or compressed. A list of paths is a cohort: files with different features over
            the same units, whose spectra are added. A pandas, Polars or Arrow table is read as the
            same table in a file would be. An AnnData or a `biom.Table` is read as it declares.
        format: `wide`, `long`, or the name of a tool or summary, as the manual lists them.
        units: `"rows"` or `"columns"`: where a wide table has its units.
        unit_column: The column that names the unit, or several that do so together. A column is
            given by its name, in any case, or by its position from 1.
        feature_column: The same for the feature.
        count_column: The column of a long table in which zero means absent, or the column of a
            summary to read.
        data_columns: The run of a wide table's data, as `"FIRST:LAST"`, by names or positions.
        drop: Names of columns, rows or samples that are not data. Those that describe the units
            are kept in `metadata`.
        sheet: The sheet of a workbook, by name or position from 1, the file in a zip archive
            or a folder, or the object in R data.
        n_units: The number of units surveyed, where the file does not show the empty ones.
        encoding: The text encoding, if names come out wrong.
        label: The clustering level of a mothur file, such as `"0.03"`.
        pass_only: Leave out the records of a VCF, BCF or MAF that failed a filter.
        by: `"variant"` (the default) or `"gene"`: the features of a MAF.
        rank: The rank of taxa to count, from `"kingdom"` to `"strain"`. Where ranks are nested,
            the default is `"species"`.
        abundance: Read counts of individuals, and pool the units of a table.
        strict: Refuse a reading that would give a warning.
        keep_matrix: Give an `Incidence` however large a streamed file is.
        workers: The number of processes that read a cohort or a large VCF; by default, one a core.
        scheduler: The address of a Dask scheduler whose workers read a cohort.
        progress: Called with the bytes (for a cohort, the files) done so far and their total,
            which is None if it is unknown.

    Returns:
        An `Incidence`. A `Spectrum` for a cohort, for a file that holds only counts, and for a
        streamed file (VCF, BCF, Roary, Rtab) of over 3,000,000 presences or 500,000 features.
        An `Abundance` with `abundance=True`, and for a file that can only hold individuals.

    Raises:
        DataError: The file cannot be read, or is ambiguous.
        ParameterError: An option is out of range, or does not fit the file.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("plots.csv").write_text("plot,Year,oak,elm\nA,2019,4,0\nB,2021,2,1\n")
        >>> data = unseen.read("plots.csv")
        >>> data
        <Incidence: 2 features in 2 plots, 1 seen only once>
        >>> data.reading.notes
        ('Set aside 1 column: Year.',)
    """
    return load(**locals())


def load(
    source: object,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    offers: bool = True,
    **given: Any,
) -> Data:
    """As `read`, with the `Options` that are not for users. Without `offers`, none are tried."""
    workers = None if workers is None else whole("workers", workers, least=1, most=1024)
    options = _checked(Options(**given, workers=workers))
    if workers and scheduler:
        raise ParameterError("give --workers for this machine or --scheduler, not both")
    locations = _locations(source)
    if len(locations) == 1 and not scheduler:
        data = choices.read_one(locations[0], options, progress, offers=offers)
    else:
        from unseen.readers.cohorts.cohort import read_cohort

        def read_all(options: Options) -> tuple[Data, Job]:
            each = functools.partial(read_file, options=replace(options, describe=False, workers=1))
            return read_cohort(locations, each, options, workers, scheduler, progress), Job(
                options, ""
            )

        data = choices.offering(read_all, options)
    reading = data.reading
    assert reading
    if options.strict and reading.warnings:
        doubts = (warning.partition(CHOICES)[0] for warning in reading.warnings)
        error = DataError(
            f"{reading.source}: --strict refuses a doubtful reading: {'. Also, '.join(doubts)}"
        )
        error.choices = reading.choices
        raise error
    for message in reading.warnings:
        warn(message)
    notes, said = (tuple(map(as_called, texts)) for texts in (reading.notes, reading.warnings))
    is_same = (notes, said) == (reading.notes, reading.warnings)
    return data if is_same else changed(data, reading=replace(reading, notes=notes, warnings=said))


def read_groups(source: Location, **options: Any) -> dict[str, Data] | None:
    """The assemblages of a file that has one in each column, sheet or R object; else None."""
    if source == "-" or not isinstance(source, str | os.PathLike):
        content = (sys.stdin.buffer if isinstance(source, str) else source).read()
        source = io.BytesIO(content)
    try:
        data = load(source, **options)
    except Several as several:
        if several.option == "label":  # Levels of clustering are one survey, seen several ways.
            raise
        groups = {}
        for name in several.names:
            if isinstance(source, io.BytesIO):
                source.seek(0)
            try:
                groups[name] = load(source, **{**options, several.option: name})
            except DataError as error:
                error.args = (
                    f"{error.args[0]}. That is in {name!r}, one of {len(several.names)} tables "
                    "that were each taken for a group. If a column holds the groups, pass --group",
                )
                raise
        return groups
    if not isinstance(data, Abundance) or not (units := units_of(data)) or units.n_units < 2:
        return None
    if len(set(units.unit_labels)) < units.n_units:
        raise DataError("some assemblages have the same name. Give each a name of its own")
    return {
        name: changed(abundance.of_unit(data, i), reading=data.reading)
        for i, name in enumerate(units.unit_labels)
    }


def _checked(given: Options) -> Options:
    choices = {
        "format": FORMATS,
        "units": ("rows", "columns"),
        "by": ("variant", "gene"),
        "rank": RANKS,
    }
    given = replace(given, rank=given.rank and str(given.rank).lower().replace("domain", "kingdom"))
    for name, allowed in choices.items():
        if (value := getattr(given, name)) is not None:
            one_of(name, value, allowed)
    return replace(
        given,
        unit_column=_names(given.unit_column),
        feature_column=_names(given.feature_column),
        count_column=_name(given.count_column),
        data_columns=_name(given.data_columns),
        drop=_names(given.drop),
        sheet=_name(given.sheet),
        n_units=None if given.n_units is None else whole("n_units", given.n_units, least=1),
        encoding=None if given.encoding is None else _codec(given.encoding),
        label=_name(given.label),
    )


def _locations(source: object) -> list[Any]:
    if is_frame(source):
        return [frames.opened(source)]
    is_one = isinstance(source, str | bytes | os.PathLike) or hasattr(source, "read")
    is_many = isinstance(source, Iterable) and not is_one and not hasattr(source, "shape")
    locations: list[Location] = list(source) if is_many else [source]  # type: ignore[call-overload, list-item]
    if not locations:
        raise ParameterError("the list of files is empty")
    for location in locations:
        if not isinstance(location, str | os.PathLike) and not hasattr(location, "read"):
            raise ParameterError(
                f"source must be a path, a binary file, a frame or a list of paths; got "
                f"{type(location).__name__}. For a matrix, use unseen.Incidence(table)"
            )
    return locations


def _name(value: object) -> str | None:
    return None if value is None else str(value).strip()


def _names(value: object) -> tuple[str, ...]:
    if value is None:
        return ()
    many = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    return tuple(str(name).strip() for name in many)


def _codec(encoding: str) -> str:
    try:
        "".encode(encoding)
        return codecs.lookup(encoding).name
    except (LookupError, TypeError, ValueError):
        raise ParameterError(
            f"encoding must name a text encoding, such as utf-8 or cp1252; got {encoding!r}"
        ) from None
