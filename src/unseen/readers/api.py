"""`unseen.read`"""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterable, Sequence

from unseen._validate import one_of, whole
from unseen.data import Data
from unseen.errors import ParameterError, warn
from unseen.readers.detect import read_file
from unseen.readers.job import FORMATS, Options, Progress
from unseen.readers.source import Location


def read(
    source: Location | Sequence[str | os.PathLike[str]],
    *,
    format: str | None = None,
    units: str | None = None,
    unit_column: str | Sequence[str] | None = None,
    feature_column: str | Sequence[str] | None = None,
    count_column: str | None = None,
    drop: str | Sequence[str] = (),
    sheet: str | None = None,
    n_units: int | None = None,
    encoding: str | None = None,
    label: str | None = None,
    pass_only: bool = False,
    by: str | None = None,
    keep_matrix: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Data:
    r"""Read a survey from a file, whose format is recognised by its content.

    The result's `reading` says how the file was read and what was left out. A doubt gives an
    `UnseenWarning`. A file that could mean two things is refused, with the option that settles it.

    Args:
        source: A path, `"-"` for standard input, or a file opened in binary mode, plain or
            compressed. A list of paths is a cohort: files with different features over the same
            units, whose spectra are added.
        format: One of `wide`, `long`, `darwin-core`, `roary`, `rtab`, `orthofinder`, `biom`,
            `mothur`, `estimates`, `vcf`, `maf`, `incidence-freq`, `frequencies`, `histogram`,
            `pangrowth`, `panacus` and `spectrum`.
        units: `"rows"` or `"columns"`: where a wide table has its units.
        unit_column: The column that names the unit, or several that do so together. A column is
            given by its name, in any case, or by its position from 1.
        feature_column: The same for the feature.
        count_column: The column of a long table in which zero means absent, or the column of a
            summary to read.
        drop: Names of columns, rows or samples that are not data. Those that describe the units
            are kept in `metadata`.
        sheet: The sheet of a workbook, by name or position from 1, or the file in a zip archive.
        n_units: The number of units surveyed, where the file does not show the empty ones.
        encoding: The text encoding, if names come out wrong.
        label: The clustering level of a mothur file, such as `"0.03"`.
        pass_only: Leave out the records of a VCF, BCF or MAF that failed a filter.
        by: `"variant"` (the default) or `"gene"`: the features of a MAF.
        keep_matrix: Give an `Incidence` however large a streamed file is.
        workers: The number of processes that read a cohort; by default, one for each core.
        scheduler: The address of a Dask scheduler whose workers read a cohort.
        progress: Called with the bytes (for a cohort, the files) done so far and their total,
            which is None if it is unknown.

    Returns:
        An `Incidence`. A `Spectrum` for a cohort, for a file that holds only counts, and for a
        streamed file (VCF, BCF, Roary, Rtab) of over 3,000,000 presences or 500,000 features.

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
    options = Options(
        format=None if format is None else one_of("format", format, FORMATS),
        units=None if units is None else one_of("units", units, ("rows", "columns")),
        unit_column=_names(unit_column),
        feature_column=_names(feature_column),
        count_column=_name(count_column),
        drop=_names(drop),
        sheet=_name(sheet),
        n_units=None if n_units is None else whole("n_units", n_units, least=1),
        encoding=None if encoding is None else _codec(encoding),
        label=_name(label),
        pass_only=bool(pass_only),
        by=None if by is None else one_of("by", by, ("variant", "gene")),
        keep_matrix=bool(keep_matrix),
    )
    workers = None if workers is None else whole("workers", workers, least=1, most=1024)
    if workers and scheduler:
        raise ParameterError("give --workers for this machine or --scheduler, not both")
    locations = _locations(source)
    if len(locations) == 1 and not scheduler:
        data, _ = read_file(locations[0], options, progress)
    else:
        from unseen.readers.cohort import read_cohort

        data = read_cohort(locations, options, workers, scheduler, progress)
    for message in data.reading.warnings if data.reading else ():
        warn(message)
    return data


def _locations(source: object) -> list[Location]:
    is_one = isinstance(source, str | bytes | os.PathLike) or hasattr(source, "read")
    is_many = isinstance(source, Iterable) and not is_one and not hasattr(source, "columns")
    locations: list[Location] = list(source) if is_many else [source]  # type: ignore[call-overload, list-item]
    if not locations:
        raise ParameterError("the list of files is empty")
    for location in locations:
        if not isinstance(location, str | os.PathLike) and not hasattr(location, "read"):
            raise ParameterError(
                f"source must be a path, a binary file or a list of paths; got "
                f"{type(location).__name__}. For a frame or matrix, use unseen.Incidence(table)"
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
