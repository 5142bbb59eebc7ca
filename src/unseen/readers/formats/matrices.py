"""The presences in a matrix that needs no weighing: of BIOM, phyloseq or AnnData."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from unseen.errors import DataError
from unseen.readers.sources.job import Job
from unseen.readers.sources.lineages import of_columns
from unseen.readers.sources.matrix import Matrix
from unseen.readers.tables.layout import Found, Layout


def found_in(matrix: Matrix, job: Job) -> tuple[Found, Layout]:
    values, units, features = matrix.values, matrix.units, matrix.features
    for places, size in ((matrix.rows, len(units)), (matrix.columns, len(features))):
        if places.ndim != 1 or not np.all((places >= 0) & (places < size) & (places % 1 == 0)):
            raise DataError(f"an entry lies outside its {len(features):,} x {len(units):,} matrix")
    rows, columns = matrix.rows.astype(np.int64), matrix.columns.astype(np.int64)
    if (negative := np.flatnonzero(values < 0)).size:
        at = negative[0]
        raise DataError(
            f"observation {features[columns[at]]!r} has {values[at]:g} in sample "
            f"{units[rows[at]]!r}, and a negative number is not a count"
        )
    if missing := int(np.isnan(values).sum()):
        job.warnings.append(f"counted {missing:,} missing values as absent")
    if isinstance(taxonomy := matrix.taxonomy, Mapping):
        lineages = of_columns(taxonomy, list)
    else:
        lineages = list(taxonomy) if any(taxonomy) else None
    counts = values if job.options.abundance else None
    found = Found(rows, columns, counts, units, features, matrix.metadata, lineages, matrix.tree)
    return found.where(values > 0), Layout(title=matrix.title, nouns=matrix.nouns)
