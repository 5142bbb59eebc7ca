"""Immune repertoires. A feature is a clonotype, and an individual a read, molecule or cell."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial

from unseen.data import Nouns
from unseen.readers.formats.tool import Loaded, Tool, places
from unseen.readers.sources.cells import Kind
from unseen.readers.sources.job import Job
from unseen.readers.tables.layout import Layout
from unseen.readers.tables.long import Entries
from unseen.readers.tables.records import combine
from unseen.readers.tables.table import Table


def _layout(table: Table, layout: Layout, job: Job) -> Layout:
    """Of the columns that may count, the first that was filled in."""
    counted = table.sample.count(Kind.NUMBER)
    counts = [j for j in layout.count_columns if 2 * counted[j] > table.sample.length]
    return layout if job.options.count_column else replace(layout, count_columns=tuple(counts[:1]))


def _airr_layout(table: Table, layout: Layout, job: Job) -> Layout:
    """A clone's identifier holds within one repertoire. A cell counts once, whatever its reads."""

    def used(pattern: str) -> tuple[int, ...]:
        return tuple(j for j in places(table, pattern) if any(table.sample.cells(j)))

    is_one = all(len(set(table.sample.cells(j))) == 1 for j in layout.unit_columns)
    if is_one and used("cloneid") and not job.options.feature_column:
        layout = replace(layout, feature_columns=layout.unit_columns + used("cloneid"))
    if used("cellid") and not job.options.count_column:
        job.notes.append("Each chain of a cell counts once.")
        return replace(layout, count_columns=())
    return _layout(table, layout, job)


def _clonotypes(said: Entries, loaded: Loaded) -> Entries:
    """A record needs its sequence, which comes first. Of a gene's calls, only the best is kept."""
    first, *genes = (loaded.records.columns[j] for j in loaded.layout.feature_columns)
    if loaded.job.options.feature_column or "cloneid" in loaded.table.title(
        *loaded.layout.feature_columns
    ).lower().replace("_", ""):
        return said
    genes = [gene.renamed(re.split("[*(,]", text)[0] for text in gene.texts) for gene in genes]
    is_read = first.where(
        text not in ("", "NA", "NotShown", "NonOverlapping") for text in first.texts
    )
    loaded.job.counts["Left out records without a sequence: {}."] += loaded.records.count(~is_read)
    return Entries(said.unit, combine([first, *genes]), said.present & is_read)


_repertoire = partial(
    Tool,
    nouns=Nouns("clonotypes", "samples"),
    units_in="records",
    unit="sample(name|id)?|repertoireid",
    pools=True,
    takes=("abundance",),
    amend=_layout,
    refine=_clonotypes,
)
TOOLS = (
    _repertoire(
        format="airr",
        title="An AIRR table of rearrangements",
        signature="vcall jcall junction(aa)?",
        feature="junction|junctionaa vcall jcall",
        counts="umicount duplicatecount",
        amend=_airr_layout,
    ),
    _repertoire(
        format="vdjtools",
        title="A VDJtools table",
        signature="x?count freq(uency)? cdr3nt v j",
        feature="cdr3nt v j",
        counts="x?count",
    ),
    _repertoire(
        format="immunoseq",
        title="An immunoSEQ export",
        signature="rearrangement|nucleotide aminoacid frametype|sequencestatus|vgene(name)?",
        feature="rearrangement|nucleotide",
        counts="templates count(templates|reads)* reads seqreads",
    ),
    _repertoire(
        format="mixcr",
        title="A MiXCR table of clones",
        signature="clonecount|readcount targetsequences|clonalsequences?|nseq(imputed)?cdr3",
        feature="targetsequences|clonalsequences?|nseq(imputed)?cdr3 "
        + " ".join(f"(all|best){gene}(hits?(withscore)?|genes?)" for gene in "vjc"),
        counts="unique(molecule|umi)count clonecount|readcount",
    ),
)
