"""Frames where data are expected, and files where trees and ranks are: the one way upwards."""

from __future__ import annotations

import importlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import unseen
from unseen.data import coerce
from unseen.data.tree import Tree, labels_of, matched
from unseen.errors import DataError, UnseenError, holding_warnings, warn

_JUDGED_CELLS, _LEAST_ROWS = 200_000, 30


def is_frame(source: object) -> bool:
    """Whether it is a table of pandas, Polars or Arrow, an AnnData or a `biom.Table`."""
    return any(hasattr(source, mark) for mark in ("columns", "obs_names", "matrix_data"))


def as_data(data: Any, group: object = None, ground: Sequence[str] = ()) -> Any:
    """Data as they are, or read if they are a frame, less its columns `group` and `ground`."""
    if isinstance(data, Mapping):
        return {name: as_data(part, ground=ground) for name, part in data.items()}
    if not is_frame(data):
        return data
    drop = [group] if isinstance(group, str) else []
    load = importlib.import_module("unseen.readers.api").load
    return load(data, drop=drop, about=tuple(ground), keep_matrix=True)


def as_tree(source: Any, *surveys: Any) -> Tree:
    """The tree, read if need be, and matched to the features of all these surveys."""
    if isinstance(source, Tree) and source.places:
        return source
    labels = [label for data in surveys for label in labels_of(data)]
    tree = importlib.import_module("unseen.readers.trees").read_tree(source)
    return matched(tree, labels, surveys[0].nouns.features)


def as_ranks(data: Any, taxonomy: Any) -> dict[str, list[str]]:
    """Each feature's taxon, by rank."""
    return dict(importlib.import_module("unseen.readers.taxonomy").taxa_by_rank(data, taxonomy))


def warn_if_read_otherwise(frame: Any, *, abundance: bool) -> None:
    """A constructor takes a frame literally, where the reader may see covariates or records."""
    if not hasattr(frame, "columns") or not len(frame.columns):
        return
    size = max(_JUDGED_CELLS // len(frame.columns), _LEAST_ROWS)
    head = frame.head(size) if hasattr(frame, "head") else frame.slice(0, size)
    with holding_warnings(drop=True):
        literal = coerce.presences(head)
        try:
            read: Any = unseen.read(head, abundance=abundance, keep_matrix=True)
        except UnseenError as error:
            read = error if isinstance(error, DataError) and error.choices else None
    names = [literal.feature_labels[j].strip() for j in np.unique(literal.columns).tolist()]
    if read is None or getattr(read, "n_features", None) == len(names):
        return
    kept = set(getattr(read, "feature_labels", None) or ())
    if isinstance(read, DataError):
        otherwise = "ask how it is laid out"
    elif kept <= set(names) and kept:
        aside = [name for name in names if name not in kept]
        otherwise = f"set aside {', '.join(aside[:12])}{', ...' * (len(aside) > 12)}"
    elif read.reading.warnings or not kept:
        return  # The reader is no surer.
    else:
        otherwise = f"take it for {read.reading.summary[0].lower()}{read.reading.summary[1:]}"
    warn(
        f"every column of numbers was counted as a feature, but unseen.read(frame) would "
        f"{otherwise.rstrip('.')}. Use that, or pass only the features, with units in rows"
    )
