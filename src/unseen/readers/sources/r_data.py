"""R's .rds and .RData files: their matrices, data frames and vectors, also inside lists."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import rdata

from unseen.errors import DataError
from unseen.readers.sources.grid import Row
from unseen.readers.sources.job import Job, Several, pick, some
from unseen.readers.sources.rows import Rows
from unseen.readers.sources.stream import Stream, damage


def read_rows(stream: Stream, job: Job) -> Rows:
    """The object that was asked for, or the only one that could be a survey."""
    job.has_sheets = True
    suffix = ".rda" if stream.start.startswith(b"RD") else ".rds"
    damaged = "the R data are damaged or of a kind that cannot be read. Use write.csv"
    # rdata warns of each class that it reads as plain data.
    with damage(damaged), warnings.catch_warnings(action="ignore"):
        parsed = rdata.parser.parse_data(stream.read(), extension=suffix)
        _unname_dimensions(parsed.object)
        found = dict(_frames(rdata.conversion.convert(parsed, default_encoding="utf-8"), ()))
    if not found:
        raise DataError("the R data hold no matrix, data frame or vector. Use write.csv")
    # What all the names start with need not be typed: ant$h50m is h50m.
    while all(len(path) > 1 for path in found) and len({path[0] for path in found}) == 1:
        found = {path[1:]: frame for path, frame in found.items()}
    names, wanted = ["$".join(path) for path in found], job.options.sheet
    if not wanted and len(found) > 1:
        listed = some(names, 30, whole=True)
        raise Several(f"it holds the R objects {listed}. Pass --sheet with one", "sheet", names)
    wanted = next((name for name in names if f"${wanted}".endswith(f"${name}")), wanted)
    place = pick(names, wanted or "1", "object")
    if len(found) > 1:
        job.notes.append(f"Read the object {names[place]!r}, of {len(found):,}.")
    return _rows(list(found.values())[place])


def _unname_dimensions(item: Any) -> None:
    """rdata cannot convert two dimensions of one name, and table() leaves both names blank."""
    if isinstance(item, rdata.parser.RObject):
        tag = item.tag and (item.tag.referenced_object or item.tag)
        if tag and getattr(tag.value, "value", None) == b"dimnames":
            item.value[0].attributes = None
        for part in (
            item.attributes,
            *(item.value if isinstance(item.value, list | tuple) else ()),
        ):
            _unname_dimensions(part)


def _frames(value: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    if hasattr(value, "to_pandas") and value.ndim <= 2:  # An array with names.
        value = value.to_pandas()
    if isinstance(value, np.ndarray | pd.Series) and value.ndim == 1 and value.size > 1:
        yield path, pd.Series(value).to_frame("x")  # As write.csv has it.
    elif isinstance(value, np.ndarray | pd.DataFrame) and value.ndim == 2:
        yield path, pd.DataFrame(value)
    elif isinstance(value, dict | list):
        for name, item in value.items() if isinstance(value, dict) else enumerate(value, 1):
            if not str(name).startswith("."):  # Such as .Random.seed
                yield from _frames(item, (*path, str(name)))
    elif hasattr(value, "otu_table"):  # phyloseq
        yield from _frames(value.otu_table, (*path, "otu_table"))


def _rows(frame: Any) -> Rows:
    header = None if isinstance(frame.columns, pd.RangeIndex) else list(map(str, frame.columns))
    columns = [_texts(column) for _, column in frame.items()]
    if frame.index.dtype.kind not in "iu":
        columns.insert(0, _texts(frame.index.to_series()))
        header = header and ["", *header]
    rows = (Row(i, list(cells)) for i, cells in enumerate(zip(*columns, strict=True), 1))
    return Rows(rows, header)


def _texts(column: Any) -> list[str]:
    cells = column.astype(object).where(column.notna(), "NA").tolist()
    return [f"{cell:.15g}" if isinstance(cell, float) else str(cell) for cell in cells]
