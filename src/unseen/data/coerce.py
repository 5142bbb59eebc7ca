"""Finding the presences and counts in frames, arrays, sparse matrices and lists."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unseen.errors import DataError, warn


class Cells(NamedTuple):
    rows: NDArray[Any]
    columns: NDArray[Any]
    unit_labels: Sequence[str]
    feature_labels: Sequence[str]
    metadata: Mapping[str, Sequence[str]]
    values: NDArray[Any]


def presences(table: Any) -> Cells:
    if hasattr(table, "column_names") or hasattr(table, "columns"):
        return _from_frame(table)
    if hasattr(table, "tocoo") and table.ndim == 2:
        sparse = table.tocoo()
        return _checked(sparse.row, sparse.col, sparse.data, *map(numbered, sparse.shape))
    try:
        array = np.ma.filled(table.astype(float), np.nan) if np.ma.isMA(table) else table
        array = np.asarray(array)
        array = array if array.dtype.kind in "biuf" else array.astype(float)
    except (TypeError, ValueError):
        raise DataError(
            "the table must be a rectangle of numbers. For lists of labels use "
            "Incidence.from_lists, and for a file use unseen.read"
        ) from None
    if array.ndim != 2:
        raise DataError(f"the table must be units by features, but its shape is {array.shape}")
    return _from_array(array, *map(numbered, array.shape))


def listed(units: Iterable[Iterable[object]] | Mapping[Any, Iterable[object]]) -> Cells:
    pairs = list(units.items() if isinstance(units, Mapping) else enumerate(units, 1))
    place: dict[str, int] = {}
    rows, columns = [], []
    for row, (unit, features) in enumerate(pairs):
        if isinstance(features, str | bytes) or not isinstance(features, Iterable):
            raise DataError(f"unit {unit} must be a list of labels; got {features!r}")
        for feature in features:
            label = str(feature).strip()
            if label and (isinstance(feature, str) or label not in ("None", "nan", "<NA>")):
                rows.append(row)
                columns.append(place.setdefault(label, len(place)))
    labels = [str(unit) for unit, _ in pairs]
    return Cells(np.array(rows), np.array(columns), labels, list(place), {}, np.ones(len(rows)))


def labelled_counts(counts: Any) -> tuple[Sequence[str] | None, NDArray[Any]] | None:
    """The labels and values of a single list of counts, or None for a table of several units."""
    labels: Iterable[object] | None = None
    if hasattr(counts, "column_names") or hasattr(counts, "columns"):
        units, features, numbers, texts = _columns(counts)
        if len(features) != 1:
            return None
        if len(texts) > 1:
            raise DataError(
                f"any of the columns {', '.join(texts)} could name the features. Keep only the "
                f"one that does, beside {features[0]!r}"
            )
        labels, counts = next(iter(texts.values()), units), numbers[0]
    elif hasattr(counts, "items"):
        labels, counts = [label for label, _ in counts.items()], [n for _, n in counts.items()]
    elif hasattr(counts, "tocoo"):
        if counts.ndim == 2 and counts.shape[1] > 1:
            return None
        counts = counts.toarray()
    elif isinstance(counts, Iterable) and not hasattr(counts, "__array__"):
        counts = [counts] if isinstance(counts, str | bytes) else list(counts)
    try:
        values = np.ma.filled(np.ma.asarray(counts).astype(float), np.nan)
    except (TypeError, ValueError, OverflowError):
        values = np.empty(())
    if not values.ndim:
        raise DataError(
            "counts must be numbers, one for each feature. For one label an individual use "
            "collections.Counter(labels), and for a file use unseen.read(path, abundance=True)"
        )
    if values.shape[1:] not in ((), (1,)):
        return None
    return None if labels is None else [str(label) for label in labels], values.ravel()


def numbered(size: int) -> Sequence[str]:
    return [str(i) for i in range(1, size + 1)]


def _columns(
    frame: Any,
) -> tuple[Sequence[str], list[str], list[NDArray[Any]], dict[str, list[str]]]:
    """A frame's row labels, the names and values of its numeric columns, and its text columns."""
    if hasattr(frame, "iloc"):
        named = [(name, column.to_numpy()) for name, column in frame.items()]
        units: Sequence[str] = [str(label) for label in frame.index]
    else:
        names = getattr(frame, "column_names", None) or frame.columns
        named = [(name, np.asarray(frame[name])) for name in names]
        units = numbered(len(frame))
    features, numbers, metadata = [], [], {}
    for name, column in named:
        values = _as_numbers(str(name), column)
        if values is None:
            metadata[str(name)] = [str(value) for value in column]
        else:
            features.append(str(name))
            numbers.append(values)
    return units, features, numbers, metadata


def _from_frame(frame: Any) -> Cells:
    units, features, numbers, metadata = _columns(frame)
    if metadata and not features:
        raise DataError(
            "the frame has only text columns. For one record per row, use "
            "Incidence.from_lists(frame.groupby(unit)[feature].agg(list).to_dict())"
        )
    if metadata:
        warn(f"set aside the text columns {', '.join(metadata)}; every other column is a feature")
    array = np.array(numbers).reshape(len(features), len(units)).T
    return _from_array(array, units, features)._replace(metadata=metadata)


def _as_numbers(name: str, column: NDArray[Any]) -> NDArray[Any] | None:
    """A column's numbers, or None for a column of text."""
    if column.dtype.kind in "biuf":
        return column
    if column.dtype.kind in "mM":
        return None
    numbers, texts = [], []
    for value in column:
        try:
            numbers.append(float(np.nan if str(value) in ("None", "<NA>") else value))
        except (TypeError, ValueError):
            texts.append(value)
    if texts and not np.isnan(numbers).all():
        raise DataError(
            f"column {name!r} mixes numbers with text such as {texts[0]!r}. "
            "Recode it as numbers, or drop it if it is not a feature"
        )
    return None if texts else np.array(numbers)


def _from_array(array: NDArray[Any], units: Sequence[str], features: Sequence[str]) -> Cells:
    rows, columns = np.nonzero(array)
    return _checked(rows, columns, array[rows, columns], units, features)


def _checked(
    rows: NDArray[Any],
    columns: NDArray[Any],
    values: NDArray[Any],
    units: Sequence[str],
    features: Sequence[str],
) -> Cells:
    bad = np.flatnonzero(~(np.isfinite(values) & (values >= 0)))
    if bad.size:
        value = values[bad[0]]
        remedy = (
            "Fill missing cells with 0 if they are absences"
            if np.isnan(value)
            else "Counts are finite and never negative; drop columns that are not features"
        )
        raise DataError(
            f"unit {units[rows[bad[0]]]!r}, feature {features[columns[bad[0]]]!r} "
            f"holds {'NaN' if np.isnan(value) else value}. {remedy}"
        )
    held = values > 0
    return Cells(rows[held], columns[held], units, features, {}, values[held])
