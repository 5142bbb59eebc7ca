"""BIOM 1.0 (JSON) and 2 (HDF5), which both hold observations by samples."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from unseen.data import Nouns
from unseen.errors import DataError
from unseen.readers.sources import limits, native
from unseen.readers.sources.matrix import Matrix
from unseen.readers.sources.stream import damage

_NOT_BIOM = "the BIOM table does not follow its specification"
_PARTS = (
    "observation/ids",
    "sample/ids",
    *(f"observation/matrix/{n}" for n in ("data", "indices", "indptr")),
)
_TAXONOMY = ("observation/metadata/taxonomy", "observation/metadata/Taxonomy")
_NOUNS_BY_TYPE = {"gene": "genes", "taxon": "taxa", "pathway": "pathways", "ortholog": "orthologs"}
_NOUNS_BY_TYPE |= {"function": "functions", "metabolite": "metabolites"}


def is_document(document: Mapping[str, Any]) -> bool:
    return {"rows", "columns", "data"} <= document.keys()


def from_document(document: Mapping[str, Any]) -> Matrix:
    for axis in ("rows", "columns"):
        entries = document[axis] if isinstance(document[axis], list) else [None]
        if not all(isinstance(entry, dict) and "id" in entry for entry in entries):
            raise DataError(f"{_NOT_BIOM}: each of its {axis} needs an id. Export it again")
    described = [column.get("metadata") or {} for column in document["columns"]]
    if not all(isinstance(entry, dict) for entry in described):
        raise DataError(
            f"{_NOT_BIOM}: the metadata of a sample must be names and values, or null. Export it "
            "again"
        )
    features, units = ([str(x["id"]) for x in document[axis]] for axis in ("rows", "columns"))
    shape = (len(features), len(units))
    is_dense = str(document.get("matrix_type")).lower() == "dense"
    try:
        _check_shape(document.get("shape", shape), shape)
        data = np.array(document["data"], float)
        if is_dense:
            _check_shape(data.shape if data.size else shape, shape)
            data = np.column_stack([np.argwhere(data.reshape(shape)), data[data != 0]])
        rows, columns, values = data.T if data.size else np.zeros((3, 0))
    except DataError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise DataError(
            f"{_NOT_BIOM}: its data are no matrix of numbers. Export it again"
        ) from None
    names = dict.fromkeys(name for entry in described for name in entry)
    metadata = {name: [_text(entry.get(name)) for entry in described] for name in names}
    taxonomy = [taxonomy_of(row.get("metadata")) for row in document["rows"]]
    parts = (columns, rows, values, units, features, metadata, taxonomy)
    return Matrix(*parts, **_described("1.0", document))


def from_hdf5(path: Path) -> Matrix:
    with damage("the HDF5 file is cut short or damaged. Copy or export it again"):
        root = native.call(
            "hdf5", path, (*_PARTS, *_TAXONOMY, "sample/metadata/"), 8 * limits.PRESENCES
        )
        if missing := [name for name in _PARTS if name not in root]:
            raise DataError(
                f"it is HDF5 but not a BIOM table, as it has no {missing[0]}. Export a table from "
                "the program that made it"
            )
        features, units = ([_text(x) for x in root[name]] for name in _PARTS[:2])
        _check_shape(root.get("shape", shape := (len(features), len(units))), shape)
        values, columns, starts = (np.asarray(root[name], float) for name in _PARTS[2:])
        sizes = np.diff(starts).astype(int)
        if starts[0] or np.any(sizes < 0) or not values.shape == columns.shape == (starts[-1],):
            raise DataError("the parts of its sparse matrix do not agree with each other")
        rows = np.repeat(np.arange(len(features)), sizes)
    metadata = {
        name.removeprefix("sample/metadata/").replace("@@SLASH@@", "/"): list(map(_text, texts))
        for name, texts in root.items()
        if name.startswith("sample/metadata/") and np.shape(texts)[:1] == (len(units),)
    }
    listed = next((root[name] for name in _TAXONOMY if name in root), np.zeros(0))
    taxonomy = list(map(_text, listed)) if np.shape(listed)[:1] == (len(features),) else ()
    parts = (columns, rows, values, units, features, metadata, taxonomy)
    return Matrix(*parts, **_described("2", root))


def _check_shape(declared: Sequence[int], shape: tuple[int, int]) -> None:
    if tuple(declared) != shape:
        raise DataError(
            f"its matrix is {' x '.join(map(str, declared[:3]))}, but it lists {shape[0]:,} "
            f"observations and {shape[1]:,} samples"
        )


def _text(value: object) -> str:
    if isinstance(value, list | tuple | np.ndarray):
        return "; ".join(map(_text, value))
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip()
    return "" if value is None else str(value).strip()


def taxonomy_of(metadata: object) -> str:
    """An observation's lineage, which is a list of names or one text."""
    if not isinstance(metadata, Mapping):
        return ""
    return _text(metadata.get("taxonomy", metadata.get("Taxonomy")))


def _described(version: str, about: Mapping[str, Any]) -> dict[str, Any]:
    noun = _NOUNS_BY_TYPE.get(_text(about.get("type")).lower().removesuffix(" table"), "OTUs")
    return {"format": "biom", "title": f"A BIOM {version} table", "nouns": Nouns(noun, "samples")}
