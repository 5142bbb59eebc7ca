"""Tables that describe units, to be joined to a survey by their labels."""

from __future__ import annotations

from unseen.errors import DataError
from unseen.readers.containers import DarwinArchive, unpacked
from unseen.readers.detect import naming, tabular
from unseen.readers.job import Job, Options
from unseen.readers.rows import Rows
from unseen.readers.source import Location, name_of
from unseen.readers.table import RowTable


def read_metadata(source: Location) -> dict[str, tuple[str, ...]]:
    """The columns of a table with a header, as trimmed text.

    A column whose name is blank or taken goes by its position, as in `column 1`.
    """
    job = Job(Options(), name_of(source))
    with naming(job), unpacked(source, job) as content:
        if isinstance(content, DarwinArchive):
            raise DataError("it is a Darwin Core archive, and not a plain table")
        with tabular(content, job) as found:
            table = RowTable(found, job, is_headed=True) if isinstance(found, Rows) else found
            grid = table.grid()
    columns: dict[str, tuple[str, ...]] = {}
    for j, name in enumerate(table.header):
        cells = tuple(grid.column(j).cells())
        if name or any(cells):
            columns[name if name and name not in columns else f"column {j + 1}"] = cells
    return columns
