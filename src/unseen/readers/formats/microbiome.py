"""The tables of amplicon pipelines and taxonomic profilers."""

from __future__ import annotations

from unseen.data import Nouns
from unseen.readers.formats.tool import Loaded, Tool
from unseen.readers.tables.long import Entries
from unseen.readers.tables.records import combine, per_group

_TAXA = Nouns("taxa", "samples")


def _by_record(said: Entries, loaded: Loaded) -> Entries:
    """In a database that was sketched with -i, each record of a file is a genome."""
    contig = loaded.column("contigname")
    if not contig or loaded.job.options.feature_column or per_group(said.feature, contig):
        return said
    loaded.job.notes.append("A file holds several genomes, which Contig_name tells apart.")
    return said._replace(feature=combine([said.feature, contig]))


TOOLS = (
    Tool(
        format="biom",
        title="A BIOM table as text",
        nouns=Nouns("OTUs", "samples"),
        starts="otuid |featureid ",
        when=lambda table: table.header[0].startswith("#"),
        main=("feature-table.biom",),
    ),
    Tool(
        format="qiime",
        title="A level table of QIIME 2",
        nouns=_TAXA,
        units_in="rows",
        starts="index ",
        when=lambda table: any("__" in name or ";" in name for name in table.header[1:3]),
        unit="index",
        data="__|;|^Unassigned$",  # The samples' metadata follow the taxa.
    ),
    Tool(
        format="metaphlan",
        title="The profile of one sample",
        starts="cladename ",
        signature="relativeabundance",
        refusal="Merge the profiles with merge_metaphlan_tables.py, or with sylph-tax merge",
    ),
    Tool(
        format="metaphlan",
        title="Merged profiles of MetaPhlAn or sylph",
        nouns=_TAXA,
        starts="cladename ",
        feature="cladename",
        aside="(ncbi|clade)taxid",
    ),
    Tool(
        format="humann",
        title="A HUMAnN table",
        is_weak=True,
        nouns=Nouns("functions", "samples"),
        starts=r"(genefamily|pathway|reaction)(humann\w*)? ",
        when=lambda table: table.header[0].startswith("#"),
        feature=r"(genefamily|pathway|reaction)(humann\w*)?",
    ),
    Tool(
        format="sylph",
        title="A sylph profile",
        nouns=Nouns("genomes", "samples"),
        units_in="records",
        starts="samplefile genomefile ",
        unit="samplefile",
        feature="genomefile",
        needs="contigname",
        refine=_by_record,
        takes=(),
    ),
    Tool(
        format="bracken",
        title="Bracken's estimates",
        nouns=Nouns("taxa", "samples"),
        starts="name taxonomyid taxonomylvl ",
        feature="name",
        data="(?i)_num$|^new_est_reads$",  # Each sample has a column of fractions too.
    ),
)
