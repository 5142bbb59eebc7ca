"""Tables that list each genome's genes in its cells: Roary, Panaroo and OrthoFinder."""

from __future__ import annotations

import itertools

import numpy as np

from unseen.data import Data, Nouns
from unseen.readers.cells import Kind, meanings
from unseen.readers.job import Job, counted, some
from unseen.readers.table import Table
from unseen.readers.tally import Tally
from unseen.readers.words import Role, key

_BLOCK_CELLS = 2**18
_ABSENT = frozenset(("", "0", "0.0", "-", "NA", '""'))
# Panaroo writes only the first two of Roary's.
_METADATA = {
    key(name)
    for name in (
        *("Non-unique Gene name", "Annotation", "No. isolates", "No. sequences"),
        *("Avg sequences per isolate", "Genome Fragment", "Order within Fragment"),
        *("Accessory Fragment", "Accessory Order with Fragment", "QC", "Min group size nuc"),
        *("Max group size nuc", "Avg group size nuc", "OG", "Gene Tree Parent Clade"),
        *("Inference", "Inference source", "Notes", "Comments", "Remarks", ""),
    )
}


def matches(table: Table) -> bool:
    return {"gene", "nonuniquegenename"} <= set(table.keys)


def read(table: Table, job: Job, *, layout: str, nouns: Nouns) -> Data:
    """Any text in a genome's cell is a presence."""
    name = table.keys.index("gene") if "gene" in table.keys else 0
    is_genome = [
        j != name and found not in _METADATA and table.roles[j] != Role.TOTAL
        for j, found in enumerate(table.keys)
    ]
    # A column of numbers among columns of gene names was added by hand.
    kinds = meanings(table.sample.texts)[0][table.sample.codes]
    has_names = (kinds == Kind.TEXT).any(axis=0)
    if 2 * has_names[is_genome].sum() > sum(is_genome):
        is_genome = (is_genome & (has_names | ~(kinds == Kind.NUMBER).any(axis=0))).tolist()
    aside = [
        h
        for h, used in zip(table.header, is_genome, strict=True)
        if h and not used and h != table.header[name]
    ]
    if aside:
        job.dropped(aside)
        job.notes.append(f"Set aside {counted(len(aside), 'column')}: {some(aside)}.")
    tally = Tally(list(itertools.compress(table.header, is_genome)), job)
    rows = table.rows()
    while block := list(itertools.islice(rows, _BLOCK_CELLS // len(is_genome) + 1)):
        cells = (itertools.compress(row.cells, is_genome) for row in block)
        texts = map(str.strip, itertools.chain.from_iterable(cells))
        absent = np.fromiter(map(_ABSENT.__contains__, texts), bool)
        labels = [row.cells[name].strip() for row in block]
        tally.add(~absent.reshape(len(block), -1), labels.__getitem__)
    return tally.result(layout=layout, nouns=nouns)
