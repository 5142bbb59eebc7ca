"""Tables in memory, recognised by what they can do, so that none of their libraries is needed."""

from __future__ import annotations

import io
import re
from typing import Any

import numpy as np

from unseen.data import Nouns
from unseen.readers.formats.biom import taxonomy_of
from unseen.readers.sources.matrix import Matrix
from unseen.readers.sources.stream import damage


def opened(source: Any) -> Matrix | io.BytesIO:
    with damage(f"cannot read the {type(source).__name__}"):
        if hasattr(source, "obs_names"):
            return _annotated(source)
        return _biom(source) if hasattr(source, "matrix_data") else _as_file(source)


def _as_file(frame: Any) -> io.BytesIO:
    """The frame as CSV, which then takes the road of any file."""
    import pyarrow as pa
    from pyarrow import csv

    from unseen.readers.sources.parquet import as_text

    if hasattr(frame, "iloc"):
        names, columns = _of_pandas(frame)
    else:
        table = frame.to_arrow() if hasattr(frame, "to_arrow") else frame
        names, columns = table.column_names, table.columns
    # A frame read from a file names the columns that had no name there.
    header = [
        re.sub(r"^(Unnamed: \d+|_duplicated_\d+|__index_level_\d+__)$", "", n) for n in names or ()
    ]
    is_number = (pa.types.is_integer, pa.types.is_floating)
    columns = [
        column
        if not column.null_count and any(test(column.type) for test in is_number)
        else as_text(column)
        for column in columns
    ]
    file = io.BytesIO()
    file.write(b"sep=,\n" * (len(columns) == 1))
    table = pa.table(columns, names=header or [""] * len(columns))
    csv.write_csv(table, file, csv.WriteOptions(include_header=names is not None))
    file.seek(0)
    file.name = "the frame"
    return file


def _of_pandas(frame: Any) -> tuple[list[str] | None, list[Any]]:
    """The names, unless the columns are only numbered, and the columns with the index first."""
    import pandas as pd
    import pyarrow as pa

    def array(column: Any) -> Any:
        if isinstance(column.dtype, pd.SparseDtype):
            column = pd.Series(np.asarray(column))
        try:
            return pa.array(column, from_pandas=True)
        except (pa.ArrowException, OverflowError):  # Words among numbers.
            return pa.array(column.astype(str).mask(column.isna(), ""))

    def title(name: object) -> str:
        parts = name if isinstance(name, tuple) else (name,)
        return " ".join(str(part) for part in parts if part is not None)

    index = frame.index
    is_numbered = isinstance(index, pd.RangeIndex) and index.name is None
    levels = [] if is_numbered else [index.get_level_values(k) for k in range(index.nlevels)]
    columns = [*map(pd.Series, levels), *(column for _, column in frame.items())]
    names = [*(title(level.name) for level in levels), *map(title, frame.columns)]
    is_bare = is_numbered and isinstance(frame.columns, pd.RangeIndex)
    return None if is_bare else names, list(map(array, columns))


def _annotated(data: Any) -> Matrix:
    from scipy.sparse import coo_array

    cells = coo_array(data.X[:] if hasattr(data.X, "file") else data.X)
    metadata, taxonomy = (
        {
            str(name): column.astype(str).mask(column.isna(), "").tolist()
            for name, column in part.items()
        }
        for part in (data.obs, data.var)
    )
    units, features = (list(map(str, names)) for names in (data.obs_names, data.var_names))
    parts = (cells.row, cells.col, cells.data.astype(float), units, features, metadata, taxonomy)
    nouns = Nouns(units="samples")
    return Matrix(*parts, format="wide", title="An AnnData", nouns=nouns, units_in="rows")


def _biom(table: Any) -> Matrix:
    cells = table.matrix_data.tocoo()
    units, features = (list(map(str, table.ids(axis=axis))) for axis in ("sample", "observation"))
    described = [entry or {} for entry in table.metadata(axis="sample") or ()]
    names = dict.fromkeys(name for entry in described for name in entry)
    metadata = {name: [str(entry.get(name, "")) for entry in described] for name in names}
    taxonomy = list(map(taxonomy_of, table.metadata(axis="observation") or ()))
    parts = (cells.col, cells.row, cells.data.astype(float), units, features, metadata, taxonomy)
    return Matrix(*parts, format="biom", title="A BIOM table", nouns=Nouns("OTUs", "samples"))
