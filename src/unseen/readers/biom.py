"""BIOM 1.0 (JSON) and 2 (HDF5), which both hold observations by samples."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from unseen.data import Incidence, Nouns
from unseen.errors import DataError, import_extra
from unseen.readers import limits
from unseen.readers.assemble import assemble
from unseen.readers.job import Job
from unseen.readers.source import damage

_NOUNS_BY_TYPE = {"gene": "genes", "taxon": "taxa", "pathway": "pathways", "ortholog": "orthologs"}
_NOUNS_BY_TYPE |= {"function": "functions", "metabolite": "metabolites"}


def is_document(document: Mapping[str, Any]) -> bool:
    return {"rows", "columns", "data"} <= document.keys()


def from_document(document: Mapping[str, Any], job: Job) -> Incidence:
    with damage("the BIOM table does not follow its specification"):
        features, units = ([str(x["id"]) for x in document[axis]] for axis in ("rows", "columns"))
        shape = (len(features), len(units))
        _check_shape(document.get("shape", shape), shape)
        data = np.array(document["data"], float)
        rows: NDArray[Any]
        columns: NDArray[Any]
        if str(document["matrix_type"]).lower() == "dense":
            _check_shape(data.shape if data.size else shape, shape)
            rows, columns = np.nonzero(data.reshape(shape))
            values = data.reshape(shape)[rows, columns]
        else:
            rows, columns, values = data.T if data.size else np.zeros((3, 0))
        described = [column.get("metadata") or {} for column in document["columns"]]
        names = dict.fromkeys(name for entry in described for name in entry)
        metadata = {name: [_text(entry.get(name)) for entry in described] for name in names}
    kind = _text(document.get("type"))
    return _incidence(rows, columns, values, features, units, metadata, "1.0", kind, job)


def from_hdf5(file: IO[bytes], job: Job) -> Incidence:
    h5py = import_extra("h5py", extra="biom", purpose="A BIOM 2 file")

    def load(name: str) -> Any:
        steps = name.split("/")
        paths = ("/".join(steps[: k + 1]) for k in range(len(steps)))
        if not all(isinstance(root.get(path, getlink=True), h5py.HardLink) for path in paths):
            raise DataError(f"it is HDF5 but not a BIOM table, as it has no {name}")
        dataset = root[name]
        if dataset.external or dataset.is_virtual:
            raise DataError(f"{name} is stored in another file, which BIOM does not allow")
        # Chunks that were never written would be filled in, and gzip packs about 1000 to 1.
        stored = 2**20 + 2000 * dataset.id.get_storage_size()
        limits.check(f"bytes in {name}", dataset.nbytes, min(stored, 8 * limits.PRESENCES))
        return dataset[()]

    with damage("the HDF5 file is cut short or damaged"), h5py.File(file, "r") as root:
        features, units = ([_text(x) for x in load(f"{a}/ids")] for a in ("observation", "sample"))
        _check_shape(
            root.attrs.get("shape", (len(features), len(units))), (len(features), len(units))
        )
        values, columns, starts = (
            np.asarray(load(f"observation/matrix/{name}"), kind)
            for name, kind in (("data", float), ("indices", np.int64), ("indptr", np.int64))
        )
        sizes = np.diff(starts)
        if starts[0] or np.any(sizes < 0) or not values.shape == columns.shape == (starts[-1],):
            raise DataError("the parts of its sparse matrix do not agree with each other")
        rows = np.repeat(np.arange(len(features)), sizes)
        group = root.get("sample/metadata")
        metadata = {
            name.replace("@@SLASH@@", "/"): [_text(x) for x in load(f"sample/metadata/{name}")]
            for name in (group if isinstance(group, h5py.Group) else ())
        }
        kind = _text(root.attrs.get("type"))
    metadata = {name: texts for name, texts in metadata.items() if len(texts) == len(units)}
    return _incidence(rows, columns, values, features, units, metadata, "2", kind, job)


def _check_shape(declared: Sequence[int], shape: tuple[int, int]) -> None:
    if tuple(declared) != shape:
        raise DataError(
            f"its matrix is {' x '.join(map(str, declared[:3]))}, but it lists {shape[0]:,} "
            f"observations and {shape[1]:,} samples"
        )


def _text(value: object) -> str:
    if isinstance(value, list | np.ndarray):
        return "; ".join(map(_text, value))
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip()
    return "" if value is None else str(value).strip()


def _incidence(
    rows: NDArray[Any],
    columns: NDArray[Any],
    values: NDArray[np.float64],
    features: list[str],
    units: list[str],
    metadata: Mapping[str, Sequence[str]],
    version: str,
    kind: str,
    job: Job,
) -> Incidence:
    for positions, size in ((rows, len(features)), (columns, len(units))):
        if positions.ndim != 1 or not np.all(
            (positions >= 0) & (positions < size) & (positions == np.floor(positions))
        ):
            raise DataError(f"an entry lies outside its {len(features):,} x {len(units):,} matrix")
    rows, columns = rows.astype(np.int64), columns.astype(np.int64)
    if (negative := np.flatnonzero(values < 0)).size:
        at = negative[0]
        raise DataError(
            f"observation {features[rows[at]]!r} has {values[at]:g} in sample "
            f"{units[columns[at]]!r}, and a negative number is not a count"
        )
    if missing := int(np.isnan(values).sum()):
        job.warnings.append(f"counted {missing:,} missing values as absent")
    noun = _NOUNS_BY_TYPE.get(kind.lower().removesuffix(" table"), "OTUs")
    return assemble(
        job,
        columns[values > 0],
        rows[values > 0],
        units,
        features,
        layout=f"A BIOM {version} table",
        nouns=Nouns(noun, "samples"),
        metadata=metadata,
    )
