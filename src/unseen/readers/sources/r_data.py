"""The tables in R's .rds and .RData files, also inside lists, with what R declares of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unseen.data import Nouns
from unseen.errors import DataError
from unseen.readers.sources.grid import Codebook, Grid, Row
from unseen.readers.sources.job import Job, Several, pick, some
from unseen.readers.sources.matrix import Matrix
from unseen.readers.sources.r_objects import Object, parse
from unseen.readers.sources.rows import Rows, Sparse
from unseen.readers.sources.stream import Stream, damage

_DAMAGED = "the R data are damaged or of a kind that cannot be read. Use write.csv"
Coded = tuple[NDArray[Any], Sequence[str]]


def read_rows(stream: Stream, job: Job) -> Rows | Matrix:
    """The object that was asked for, or the only one that could be a survey."""
    job.has_sheets = True
    if (key := ("R", job.options.encoding)) not in job.parsed:
        with damage(_DAMAGED):
            job.parsed[key] = dict(_tables(parse(stream.read(), job.options.encoding), ()))
    if not (found := job.parsed[key]):
        raise DataError("the R data hold no matrix, data frame or vector. Use write.csv")
    # What all the names start with need not be typed: ant$h50m is h50m.
    while all(len(path) > 1 for path in found) and len({path[0] for path in found}) == 1:
        found = {path[1:]: table for path, table in found.items()}
    names, wanted = ["$".join(path) for path in found], job.options.sheet
    if not wanted and len(found) > 1:
        listed = some(names, 30, whole=True)
        raise Several(f"it holds the R objects {listed}. Pass --sheet with one", "sheet", names)
    if wanted and wanted not in names:
        path = f"${wanted.removesuffix('otu_table').rstrip('$')}"
        is_only = len(names) == 1 and (not names[0] or path == "$") and "otu_table" in wanted
        wanted = next((n for n in names if path.endswith(f"${n}") or is_only), wanted)
    place = names.index(wanted) if wanted in names else pick(names, wanted or "1", "object")
    if len(found) > 1:
        job.notes.append(f"Read the object {names[place]!r}, of {len(found):,}.")
    with damage(_DAMAGED):
        return _read(list(found.values())[place])


def _tables(value: Object, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Object]]:
    classes, shape = value.texts_of("class"), value.shape
    is_vector = len(shape) == 1 and shape[0] > 1
    is_sparse = {"Dim", "Dimnames"} <= value.attributes.keys()
    if (
        is_vector
        or len(shape) == 2
        or is_sparse
        or {"data.frame", "phyloseq"} & set(classes)
        or "otu_table" in value.attributes
    ):
        yield path, value
    elif "phylo" not in classes:
        for name, item in value.items():
            if not name.startswith("."):  # Such as .Random.seed
                yield from _tables(item, (*path, name))


def _read(value: Object) -> Rows | Matrix:
    if "taxa_are_rows" in value.attributes.get("otu_table", value).attributes:
        return _phyloseq(value)
    value = value.attributes.get("otu_table", value)
    if value.type == "VEC":
        return _rows(*_frame(value))
    if len(value.shape) == 1:  # As write.csv has it.
        return _rows(value.texts_of("names") or _names(value)[0], ["x"], [value.coded()])
    down, across = _names(value)
    if value.shape:
        codes, texts = value.coded()
        rows = _rows(down, across, [(c, texts) for c in codes.reshape(value.shape[::-1])])
    else:
        rows = _sparse(value, down, across)
    if names := value.attributes.get("dimnames", value.attributes.get("Dimnames")):
        rows.dimensions = (*names.texts_of("names"), "", "")[:2]  # type: ignore[assignment]
    return rows


def _names(array: Object) -> list[list[str]]:
    """The names of the rows and of the columns, either of which may be empty."""
    names = array.attributes.get("dimnames", array.attributes.get("Dimnames"))
    return [*(part.texts() for _, part in (names.items() if names else ())), [], []][:2]


def _frame(frame: Object) -> tuple[list[str], list[str], list[Coded]]:
    names, columns = [], list[Coded]()
    for name, column in frame.items():
        if len(column.shape) == 2:  # A matrix within the frame.
            codes, texts = column.coded()
            names += _names(column)[1] or [f"{name}.{j + 1}" for j in range(column.shape[1])]
            columns += [(part, texts) for part in codes.reshape(column.shape[::-1])]
        else:
            names.append(name)
            columns.append(column.coded())
    labels = frame.attributes.get("row.names")
    return labels.texts() if labels and labels.type == "STR" else [], names, columns


def _rows(labels: Sequence[str], header: Sequence[str], columns: list[Coded]) -> Rows:
    if labels:
        columns, header = [(np.arange(len(labels)), labels), *columns], header and ["", *header]
    book, last, table = Codebook("0"), None, np.zeros(0, np.int32)
    cells = np.zeros((len(columns[0][0]) if columns else 0, len(columns)), np.int32)
    for j, (codes, texts) in enumerate(columns):
        last, table = texts, table if texts is last else book.encode(texts)
        cells[:, j] = table[codes]
    if 2 * np.count_nonzero(cells) < cells.size and header:
        rows, places = np.nonzero(cells)
        lines = np.arange(len(cells)) + 1
        return Sparse(Grid(rows, places, cells[rows, places], book.texts, lines), header)
    written = (Row(i, [book.texts[c] for c in row.tolist()]) for i, row in enumerate(cells, 1))
    return Rows(written, header or None)


def _sparse(matrix: Object, down: Sequence[str], across: Sequence[str]) -> Rows:
    """The Matrix package's, by columns, by rows, as triplets or in full."""
    slots = {k: matrix.attributes[k].numbers() for k in "ijpx" if k in matrix.attributes}
    height, width = map(int, matrix.texts_of("Dim"))
    if "uplo" in matrix.attributes or "diag" in matrix.attributes:
        raise DataError("the matrix is stored as symmetric or triangular. Use as.matrix")
    if "p" in slots:
        sizes = np.diff(slots["p"]).astype(int)
        slots["j" if "i" in slots else "i"] = np.repeat(np.arange(sizes.size), sizes)
    elif "i" not in slots:
        slots["j"], slots["i"] = np.divmod(np.arange(height * width), height)
    places, merged = np.unique(slots["i"] * (width + 1) + slots["j"] + 1, return_inverse=True)
    sums = np.bincount(merged, slots.get("x"), places.size)
    values, codes = np.unique(sums[sums != 0], return_inverse=True)
    book = Codebook("0")
    codes = np.append(
        book.encode(f"{value:.15g}" for value in values.tolist())[codes],
        book.encode(down or [str(i + 1) for i in range(height)]),
    )
    places = np.append(places[sums != 0], np.arange(height) * (width + 1)).astype(np.int64)
    order = np.argsort(places)
    rows, columns = np.divmod(places[order], width + 1)
    grid = Grid(rows, columns, codes[order], book.texts, np.arange(height) + 1)
    return Sparse(grid, ["", *(across or (str(j + 1) for j in range(width)))])


def _phyloseq(whole: Object) -> Matrix:
    slots = whole.attributes
    table = slots.get("otu_table", whole)
    values, names = table.numbers().reshape(table.shape, order="F"), _names(table)
    names = [
        part or [str(i + 1) for i in range(n)] for part, n in zip(names, table.shape, strict=True)
    ]
    is_turned = table.texts_of("taxa_are_rows") == ["TRUE"]
    values, (units, features) = (values.T, names[::-1]) if is_turned else (values, names)

    def matched(part: str, labels: Sequence[str]) -> dict[str, list[str]]:
        """The columns of another slot, in the order of the table."""
        if (other := slots.get(part)) is None or (other.type != "VEC" and len(other.shape) != 2):
            return {}
        if other.type == "VEC":
            down, across, columns = _frame(other)
        else:
            (down, across), (codes, texts) = _names(other), other.coded()
            columns = [(column, texts) for column in codes.reshape(other.shape[::-1])]
        place = {label: i for i, label in enumerate(down or labels)}
        return {
            name: [texts[codes[place[label]]] if label in place else "" for label in labels]
            for name, (codes, texts) in zip(across, columns, strict=False)
        }

    rows, columns = np.nonzero(values)
    return Matrix(
        *(rows, columns, values[rows, columns], units, features),
        matched("sam_data", units),
        matched("tax_table", features),
        format="phyloseq",
        title="A phyloseq object",
        nouns=Nouns("taxa", "samples"),
        units_in="columns" if is_turned else "rows",
        tree=newick(slots["phy_tree"]) if "phy_tree" in slots else None,
    )


def trees(stream: Stream) -> list[str]:
    """Each `phylo` as Newick, also from within a list or a phyloseq object."""

    def within(value: Object) -> Iterator[Object]:
        if "phylo" in value.texts_of("class"):
            yield value
        else:
            for _, item in [*value.items(), *value.attributes.items()]:
                yield from within(item)

    with damage(_DAMAGED):
        return list(dict.fromkeys(map(newick, within(parse(stream.read(), None)))))


def newick(phylo: Object) -> str:
    """A tree of the package ape, whose tips are the nodes from 1 and whose root comes next."""
    parts = dict(phylo.items())
    tips = ["'{}'".format(label.replace("'", "''")) for label in parts["tip.label"].texts()]
    parents, nodes = parts["edge"].numbers().astype(int).reshape(2, -1).tolist()
    lengths = parts["edge.length"].numbers().tolist() if "edge.length" in parts else []
    ends = {node: f":{length!r}" for node, length in zip(nodes, lengths, strict=False)}
    children: dict[int, list[int]] = {}
    for parent, node in zip(parents, nodes, strict=True):
        children.setdefault(parent, []).append(node)
    written, waiting = [], list[int | str]([";", len(tips) + 1])
    while waiting:
        if isinstance(item := waiting.pop(), str):
            written.append(item)
        elif item <= len(tips):
            written.append(tips[item - 1] + ends.get(item, ""))
        else:
            inside = [part for child in reversed(children.pop(item)) for part in (child, ",")]
            waiting += [")" + ends.get(item, ""), *inside[:-1], "("]
    return "".join(written)
