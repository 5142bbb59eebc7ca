"""The sizes past which a file is refused, each well above what surveys reach."""

from __future__ import annotations

from unseen.errors import DataError

LINE_BYTES = 256 * 2**20
COLUMNS = 10_000_000
SHEET_CELLS = 100_000_000  # Also the limit of calamine, which loads the sheets.
UNITS = 10_000_000
PRESENCES = 1_000_000_000
DOCUMENT_BYTES = 2 * 2**30
ARCHIVE_BYTES = 64 * 2**30
NESTED_CONTAINERS = 4

# Streamed formats keep their matrix up to these sizes, and only their spectrum past them.
KEPT_PRESENCES = 3_000_000
KEPT_FEATURES = 500_000


def check(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise DataError(f"too many {what}: {size:,}, and the limit is {limit:,}")
