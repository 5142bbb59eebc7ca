"""The Mutation Annotation Format: a unit is a tumour sample, and a feature a variant or a gene."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from unseen.data import Nouns
from unseen.errors import DataError, ParameterError
from unseen.readers.formats.tool import Loaded, Tool
from unseen.readers.sources.grid import Codebook, Column
from unseen.readers.sources.job import Job, counted, some
from unseen.readers.tables.layout import Layout
from unseen.readers.tables.long import Entries
from unseen.readers.tables.records import combine
from unseen.readers.tables.table import Table

_VARIANT = ("Chromosome", "Start_Position", "Reference_Allele", "Tumor_Seq_Allele2")
_NO_ALLELE = {"", "NA", ".", "N/A", "NaN", "nan", "NULL", "__UNKNOWN__"}
_BUILDS = {"18": "NCBI36", "36": "NCBI36", "19": "GRCh37", "37": "GRCh37", "38": "GRCh38"}


def _by(job: Job) -> str:
    return job.options.by or ("feature" if job.options.feature_column else "variant")


def _layout(table: Table, layout: Layout, job: Job) -> Layout:
    if job.options.by and job.options.feature_column:
        raise ParameterError("give --by or --feature-column, not both")
    try:
        names = {"gene": ("Hugo_Symbol",), "variant": _VARIANT}.get(by := _by(job), ())
        features = tuple(map(table.find, names)) or layout.feature_columns
    except ParameterError as error:
        raise DataError(
            error.args[0] + ". Pass --by gene to count genes" * (by == "variant")
        ) from None
    if job.options.pass_only:
        table.find("FILTER")
    if not job.options.n_units:
        job.notes.append("Samples without a mutation have no record; --n-units adds them.")
    return replace(layout, feature_columns=features, nouns=Nouns(f"{by}s", "samples"))


def _entries(said: Entries, loaded: Loaded) -> Entries:
    records, job = loaded.records, loaded.job
    parts = [records.columns[j] for j in loaded.layout.feature_columns]
    feature = combine(_variants(parts, loaded) if _by(job) == "variant" else parts, ":")
    # The specification has Unknown for a variant outside any gene.
    hidden = feature.where(_by(job) == "gene" and text == "Unknown" for text in feature.texts)
    job.counts["Left out records outside any gene: {}."] += records.count(hidden)
    if job.options.pass_only and (status := loaded.column("filter")):
        failed = status.where(text.upper() not in ("PASS", ".", "") for text in status.texts)
        job.counts["Left out records that failed a filter: {}."] += records.count(failed)
        hidden |= failed
    return Entries(said.unit, feature, ~hidden)


def _variants(parts: list[Column], loaded: Loaded) -> list[Column]:
    """Most files have the variant as the second tumour allele, but some as the first."""
    chromosome, position, reference, second = parts
    book = Codebook()
    alleles = (reference, loaded.column("tumorseqallele1") or second, second)
    ref, one, two = (book.encode(column.texts)[column.codes] for column in alleles)
    is_missing = np.array([text in _NO_ALLELE for text in book.texts])
    allele = np.where(((two == ref) | is_missing[two]) & ~is_missing[one], one, two)
    if unknown := loaded.records.count(is_missing[allele]):
        loaded.job.warnings.append(
            f"{counted(unknown, 'record')} name no tumour allele, and were told apart by their "
            "position alone. Pass --by gene to do without alleles"
        )
    plain = [re.sub("^MT$", "M", re.sub("(?i)^chr", "", name)) for name in chromosome.texts]
    if len(set(plain)) < len(plain):
        chromosome = chromosome.renamed(plain)
    parts = [chromosome, position, reference, Column(allele, book.texts)]
    if not (build := loaded.column("ncbibuild")):
        return parts
    numbers = ((name, re.search(r"\d\d", name)) for name in build.texts)
    names = [_BUILDS.get(number[0], name) if number else "" for name, number in numbers]
    if len(builds := sorted(set(names) - {""})) < 2:
        return parts
    loaded.job.warnings.append(
        f"the records are on several genome builds ({some(builds)}), so one variant may be "
        "counted as two. Lift them over to one build, or pass --by gene"
    )
    return [build.renamed(names), *parts]


TOOLS = (
    Tool(
        format="maf",
        title="A MAF",
        units_in="records",
        signature="tumorsamplebarcode hugosymbol|startposition",
        unit="tumorsamplebarcode",
        takes=("by", "pass_only", "abundance"),
        amend=_layout,
        needs="filter|tumorseqallele1|ncbibuild",
        refine=_entries,
    ),
)
