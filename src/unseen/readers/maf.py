"""The Mutation Annotation Format: a unit is a tumour sample, and a feature a variant or a gene."""

from __future__ import annotations

import numpy as np

from unseen.data import Incidence, Nouns
from unseen.errors import DataError, ParameterError
from unseen.readers import records
from unseen.readers.job import Job, counted
from unseen.readers.table import Codebook, Column, Table

_VARIANT = ("Chromosome", "Start_Position", "Reference_Allele", "Tumor_Seq_Allele2")


def matches(table: Table) -> bool:
    keys = set(table.keys)
    return "tumorsamplebarcode" in keys and not keys.isdisjoint(("hugosymbol", "startposition"))


def read(table: Table, job: Job) -> Incidence:
    options = job.options
    if options.by and options.feature_column:
        raise ParameterError("give --by or --feature-column, not both")
    by = options.by or ("feature" if options.feature_column else "variant")
    names = options.feature_column or (("Hugo_Symbol",) if by == "gene" else _VARIANT)
    try:
        features = [table.find(name) for name in names]
    except ParameterError as error:
        raise DataError(
            f"{error}" + ". Pass --by gene to count genes" * (by == "variant")
        ) from None
    units = [table.find(name) for name in options.unit_column or ["Tumor_Sample_Barcode"]]
    filters = [table.find("FILTER")] if options.pass_only else []
    first_allele = [j for j, key in enumerate(table.keys) if key == "tumorseqallele1"]
    columns = records.load(table, [*units, *features, *filters, *first_allele], job)
    parts = [columns[j] for j in features]
    if by == "variant" and first_allele:
        parts[-1] = _variant_allele(parts[-2], columns[first_allele[0]], parts[-1])
    feature = records.combine(parts, ":")
    # The specification has Unknown for a variant outside any gene.
    hidden = np.array([by == "gene" and text == "Unknown" for text in feature.texts])[feature.codes]
    if hidden.any():
        job.counts["Left out records outside any gene: {}."] += int(hidden.sum())
    for j in filters:
        failed = np.array([t.upper() not in ("PASS", ".", "") for t in columns[j].texts])
        job.counts["Left out records that failed a filter: {}."] += int(
            failed[columns[j].codes].sum()
        )
        hidden |= failed[columns[j].codes]
    if not options.n_units:
        job.notes.append("Samples without a mutation have no record; --n-units adds them.")
    return records.incidence(
        job,
        records.combine([columns[j] for j in units]),
        feature,
        ~hidden,
        layout=f"A MAF of {counted(hidden.size, 'record')}, by {by}",
        nouns=Nouns(f"{by}s", "samples"),
        others={table.header[j]: c for j, c in columns.items() if j not in (*units, *features)},
    )


def _variant_allele(reference: Column, first: Column, second: Column) -> Column:
    """Most files have the variant as the second tumour allele, but some as the first."""
    book = Codebook()
    ref, one, two = (book.encode(c.texts)[c.codes] for c in (reference, first, second))
    return Column(np.where((two == ref) | (two == book[""]), one, two), book.texts)
