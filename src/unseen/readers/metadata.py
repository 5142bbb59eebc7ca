"""Tables that describe units, to be joined to a survey by their labels."""

from __future__ import annotations

from collections.abc import Sequence

from unseen.errors import DataError, ParameterError
from unseen.readers.detect import naming
from unseen.readers.sources.containers import Described, unpacked
from unseen.readers.sources.job import Job, Options, Several
from unseen.readers.sources.matrix import Matrix
from unseen.readers.sources.stream import Location, name_of
from unseen.readers.sources.tabular import as_text, rows_of
from unseen.readers.tables.table import Table


def read_metadata(source: Location, sheet: str | None = None) -> dict[str, tuple[str, ...]]:
    """The columns of a table with a header, as trimmed text.

    A column whose name is blank or taken goes by its position, as in `column 1`.
    """
    try:
        return _columns(source, Job(Options(sheet=sheet), name_of(source)))
    except (DataError, ParameterError) as error:
        error.args = (error.args[0].replace("--sheet", "--metadata-sheet"),)
        raise


def _columns(source: Location, job: Job) -> dict[str, tuple[str, ...]]:
    with naming(job), unpacked(source, job) as content:
        if isinstance(content, Described):
            raise DataError("it is a Darwin Core archive, and not a plain table")
        with rows_of(as_text(content, job) or content, job) as rows:
            if isinstance(rows, Matrix):
                return {"sample": tuple(rows.units)} | {
                    k: tuple(v) for k, v in rows.metadata.items()
                }
            job.begin("")
            table = Table(rows, job, is_headed=True)
            records = table.records(range(len(table.header)))
    columns: dict[str, tuple[str, ...]] = {}
    for j, name in enumerate(table.header):
        cells = tuple(records.columns[j].cells())
        if name or any(cells):
            columns[name if name and name not in columns else f"column {j + 1}"] = cells
    return columns


def sheets_of(source: Location) -> Sequence[str]:
    """The names of a file's tables, if it holds several."""
    try:
        read_metadata(source)
    except DataError as error:
        return error.names if isinstance(error, Several) else ()
    return ()
