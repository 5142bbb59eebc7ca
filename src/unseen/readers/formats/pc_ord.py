"""PC-ORD's matrix, whose first rows give its size, what its sides hold and each column's type."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from unseen.errors import DataError
from unseen.readers.sources.cells import clean, filled, whole_number
from unseen.readers.sources.grid import Row
from unseen.readers.sources.job import Job, some
from unseen.readers.sources.rows import Rows
from unseen.readers.tables.words import Role, role


def plain(source: Rows, job: Job) -> Rows | None:
    """The table below those rows, without its categorical columns."""
    top = [filled([clean(cell) for cell in row.cells]) for row in source.head[:4]]
    if source.header or len(top) < 4 or not set(" ".join(top[2]).upper().split()) <= set("QCM"):
        return None
    sizes = [" ".join(cells).partition(" ") for cells in top[:2]]
    height, width = (whole_number(size[0].rstrip(".")) for size in sizes)
    if height is None or width is None:
        return None
    if not width == len(top[2]) <= len(top[3]):
        raise DataError(
            f"as PC-ORD's matrix it declares {width:,} columns, but {len(top[2]):,} have a type "
            f"and {len(top[3]):,} a name. Correct its first four rows"
        )
    names = ["", *top[3][-width:]]
    kept = [0, *(j for j, code in enumerate(top[2], 1) if code.upper() != "C")]
    if others := [name for j, name in enumerate(names) if j not in kept]:
        job.notes.append(f"Left out the categorical columns: {some(others, 12)}.")

    def rows() -> Iterator[Row]:
        size = 0
        for size, row in enumerate(itertools.chain(source.head[4:], source.rest()), 1):  # noqa: B007
            yield row._replace(
                cells=[cell for j, cell in enumerate(row.cells) if j in held or j > width]
            )
        if size != height:
            raise DataError(
                f"as PC-ORD's matrix it declares {height:,} rows, but it has {size:,}. The file "
                "may be cut short"
            )

    held = set(kept)
    job.notes.append("It has the header of a PC-ORD matrix.")
    table = Rows(rows(), [names[j] for j in kept], source.place)
    is_turned = role(sizes[0][2]) == Role.FEATURE or role(sizes[1][2]) == Role.UNIT
    table.dimensions = ("species", "plots") if is_turned else ("plots", "species")
    return table
