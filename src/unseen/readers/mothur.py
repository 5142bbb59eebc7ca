"""mothur's shared file: a row for each sample at each level of clustering."""

from __future__ import annotations

import numpy as np

from unseen.data import Incidence, Nouns
from unseen.errors import DataError, ParameterError
from unseen.readers.assemble import assemble
from unseen.readers.cells import Kind, clean, complaint, is_value, kind_of, meaning, whole_number
from unseen.readers.header import extent, is_remark
from unseen.readers.job import Job, some
from unseen.readers.table import RowTable, Table

_FIRST_OTU = 3


def matches(table: Table) -> bool:
    if not table.has_header:  # Early versions wrote none.
        rows = [row.cells for row in table.first_rows(1) if extent(row.cells) > _FIRST_OTU + 2]
        return any(
            (cells[0] == "unique" or cells[0].startswith("0."))
            and not is_value(cells[1])
            and whole_number(cells[2]) == extent(cells) - _FIRST_OTU
            for cells in rows
        )
    return table.keys[:2] == ["label", "group"] and table.keys[2:3] in (["numotus"], ["numasvs"])


def read(table: Table, job: Job) -> Incidence:
    wanted = job.options.label
    labels: dict[str, None] = {}
    units, found = [], [np.zeros(0, int)]
    width = extent(table.header)
    # Each level has its own number of OTUs, and the header is that of the first.
    for line, cells in table.ragged_rows() if isinstance(table, RowTable) else table.rows():
        label = clean(cells[0])
        if is_remark(cells) or label.lower() == "label":
            continue
        size = extent(cells)
        declared = whole_number(cells[2]) if size >= _FIRST_OTU else None
        if declared is None or size not in (width, _FIRST_OTU + declared):
            raise DataError(
                f"{table.place} {line:,} has {max(size - _FIRST_OTU, 0):,} counts, which agrees "
                "with neither its numOtus nor the header. The file may be cut short"
            )
        labels[label] = None
        if _same_level(label, wanted or next(iter(labels))):
            units.append(clean(cells[1]))
            found.append(_present(cells[_FIRST_OTU:size], f"{table.place} {line:,}", job))
    choices = some(list(labels), 30)
    if not labels:
        raise DataError("there is a header but no samples below it")
    if not units:
        raise ParameterError(f"there is no label {wanted!r}. The labels are {choices}")
    if not wanted and len(labels) > 1:
        raise DataError(
            f"it holds {len(labels):,} levels of clustering, which must not be pooled: "
            f"{choices}. Pass --label with one"
        )
    columns = np.concatenate(found)
    names = table.header[_FIRST_OTU:width] if table.has_header else []
    names += [f"Otu{j + 1}" for j in range(len(names), columns.max(initial=0) + 1)]
    return assemble(
        job,
        np.repeat(np.arange(len(units)), [len(part) for part in found[1:]]),
        columns,
        units,
        names,
        layout=f"A mothur shared file at label {wanted or next(iter(labels))}",
        nouns=Nouns("OTUs", "samples"),
    )


def _same_level(label: str, wanted: str) -> bool:
    """0.030 is 0.03."""
    is_numeric = kind_of(label) in (Kind.ZERO, Kind.NUMBER)
    return label.lower() == wanted.lower() or (is_numeric and meaning(label) == meaning(wanted))


def _present(cells: list[str], where: str, job: Job) -> np.ndarray:
    kinds = {text: kind_of(text) for text in dict.fromkeys(cells)}
    for text, kind in kinds.items():
        if kind >= Kind.NEGATIVE:
            raise DataError(f"{where}: {complaint(text)}")
        if kind == Kind.MISSING:
            job.warnings.append("the table has missing values, which were counted as absent")
    present = {text for text, kind in kinds.items() if kind >= Kind.NUMBER}
    return np.flatnonzero(np.fromiter(map(present.__contains__, cells), bool))
