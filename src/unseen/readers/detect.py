"""The one place that picks a reader."""

from __future__ import annotations

from unseen.data import Data
from unseen.readers import wide
from unseen.readers.job import Job, Options, Progress
from unseen.readers.rows import Delimited
from unseen.readers.source import Location, decompressed, name_of, opened
from unseen.readers.table import RowTable
from unseen.readers.text import Text


def read_file(
    location: Location, options: Options, progress: Progress | None = None
) -> tuple[Data, Job]:
    job = Job(options, name_of(location))
    with opened(location, progress) as stream:
        job.begin("wide")
        rows = Delimited(Text(decompressed(stream) or stream, job))
        return wide.read(RowTable(rows, job), job), job
