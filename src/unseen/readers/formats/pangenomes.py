"""The tables of gene families that pangenome and orthology tools write."""

from __future__ import annotations

import re
from dataclasses import replace

from unseen.data import Nouns
from unseen.readers.formats.tool import Tool
from unseen.readers.sources.cells import Kind, meaning
from unseen.readers.sources.grid import Row
from unseen.readers.sources.job import Job
from unseen.readers.sources.rows import Rows
from unseen.readers.tables.layout import Layout
from unseen.readers.tables.lists import ABSENT
from unseen.readers.tables.table import Table
from unseen.readers.tables.words import Role

_GENES, _GROUPS = Nouns("genes", "genomes"), Nouns("orthogroups", "genomes")


def is_binary(table: Table) -> bool:
    """Whether the head has a label and then only 0 and 1 in each row, under plain names."""
    if any(table.roles[1:]) or not all(table.header[1:]) or len(table.header) < 2:
        return False
    return bool(table.head) and all({*row.cells[1:]} <= {"0", "1"} for row in table.head[:25])


def _counts_or_genes(table: Table, layout: Layout, job: Job) -> Layout:
    """Some tools write the same table twice: with the numbers of genes, and with their names."""
    names, numbers = (table.sample.count(kind)[1:].sum() for kind in (Kind.TEXT, Kind.NUMBER))
    return replace(layout, absent=None) if numbers > names else layout


def _either_way(table: Table, layout: Layout, job: Job) -> Layout:
    """GET_HOMOLOGUES writes each matrix transposed too, and names a cluster after its file."""
    names = [name for name in table.header[1:] if name]
    labels = [row.cells[0] for row in table.head]
    across, down = (
        sum(bool(re.fullmatch(r"\d+_.*\.f[an]a", n)) for n in part) / max(len(part), 1)
        for part in (names, labels)
    )
    is_long = len(names) > len(labels) and not table.source.is_cut
    units = job.options.units or (
        "rows" if across > down or (across == down and is_long) else "columns"
    )
    label = (
        {"unit_columns": (0,), "feature_columns": ()}
        if units == "rows"
        else {"feature_columns": (0,)}
    )
    return _counts_or_genes(table, replace(layout, units_in=units, **label), job)


def _families(table: Table, job: Job) -> Table:
    """PIRATE's table of alleles has each family's row, and those of the clusters within it."""
    if table.keys[4:5] != ["threshold"]:
        return table
    clusters = {(row.cells[1], row.cells[4]) for row in table.head}
    if len(clusters) == len(dict(clusters)):  # Each family has one threshold.
        return table
    widest = dict[str, Row]()
    for row in table.rows():
        rivals = widest.get(row.cells[1], row), row
        widest[row.cells[1]] = min(rivals, key=lambda one: meaning(one.cells[4])[1])
    job.notes.append("Counted each family once, and not the alleles within it.")
    return Table(Rows(widest.values(), table.header, table.place), job)


TOOLS = (
    Tool(
        format="roary",
        title="A gene presence/absence table from Roary, Panaroo or PPanGGOLiN",
        nouns=_GENES,
        signature="gene nonuniquegenename",
        feature="gene",
        aside="nonuniquegenename|annotation|no(isolates|sequences)|avgsequencesperisolate|qc|"
        "(genome|accessory)fragment|(accessory)?orderwith(in)?fragment|(min|max|avg)groupsizenuc|"
        "inference(source)?|notes|comments|remarks",
        absent=ABSENT,
        merges_features=False,
        main=("gene_presence_absence.csv", "matrix.csv"),
        takes=(),
    ),
    Tool(
        format="rtab",
        title="A presence/absence table with units in columns",
        nouns=_GENES,
        starts="gene ",
        when=is_binary,
        is_weak=True,
        feature="gene",
        merges_features=False,
        main=("gene_presence_absence.Rtab",),
    ),
    Tool(
        format="pirate",
        title="PIRATE's gene families",
        nouns=_GENES,
        starts="allelename genefamily ",
        feature="allelename",
        aside="genefamily|consensus(genename|product)|threshold|allelesatmax.*|numbergenomes|"
        "(average|min|max)(dose|lengthbp)|genomescontaining.*|number.*loci|noloci|products|"
        "genenames|(synteny)?cluster(order)?",
        absent=ABSENT,
        merges_features=False,
        main=("PIRATE.gene_families.tsv",),
        takes=(),
        prepare=_families,
    ),
    Tool(
        format="anvio",
        title="A summary of anvi'o's gene clusters",
        nouns=Nouns("gene clusters", "genomes"),
        units_in="records",
        signature="(gene|protein)clusterid genomename",
        unit="genomename",
        feature="(gene|protein)clusterid",
    ),
    Tool(
        format="abricate",
        title="A summary from abricate",
        nouns=_GENES,
        units_in="rows",
        starts=r"\w* numfound ",
        aside="numfound",
        is_weak=True,
    ),
    Tool(
        format="abricate",
        title="A report from abricate",
        nouns=_GENES,
        units_in="records",
        signature="x?file sequence gene coveragemap|gaps",
        unit="x?file",
        feature="gene",
        note="Genomes without a hit have no record; --n-units adds them.",
    ),
    Tool(
        format="proteinortho",
        title="Proteinortho's groups",
        nouns=_GROUPS,
        starts="species genes algconn ",
        aside="species|genes|algconn",
        absent=ABSENT,
        note="Proteinortho leaves out genes without an orthologue, unless it is run with -singles.",
        takes=(),
    ),
    Tool(
        format="get-homologues",
        title="A pangenome matrix from GET_HOMOLOGUES",
        nouns=_GENES,
        units_in="",
        when=lambda table: table.header[0].startswith("source:"),
        absent=ABSENT,
        merges_features=False,
        main=("pangenome_matrix_t0.tab",),
        amend=_either_way,
    ),
    Tool(
        format="orthofinder",
        title="OrthoFinder's orthogroups",
        nouns=_GROUPS,
        starts="orthogroup |hog og ",
        when=lambda table: Role.UNIT not in table.roles,
        feature="orthogroup|hog",
        aside="og|genetreeparentclade",
        absent=ABSENT,
        note="OrthoFinder keeps most singletons apart, in Orthogroups_UnassignedGenes.tsv; "
        "they count only if both files are given.",
        amend=_counts_or_genes,
    ),
)
