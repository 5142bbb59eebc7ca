"""Taxa of several ranks in one table, of which only one may be counted."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from unseen.errors import DataError, ParameterError
from unseen.readers.sources.grid import column_of
from unseen.readers.sources.job import Job, counted, short, some
from unseen.readers.sources.lineages import RANKS, cut_at, ranker, separator_of
from unseen.readers.tables.layout import Found

_SHARE = re.compile(r"[^|]*\|([gs]__[^|]*|unclassified)")


def chosen(ranks: Sequence[str | None], job: Job) -> str:
    """The rank that was asked for, or else species, or else the lowest that there is."""
    there = [rank for rank in RANKS if rank in ranks]
    wanted = job.options.rank or ("species" if "species" in there else there[-1])
    if wanted not in there:
        raise ParameterError(f"no taxon has the rank {wanted}. The ranks are {some(there, 8)}")
    job.notes.append(f"Counted the taxa of the rank {wanted} only; --rank picks another.")
    job.rank = wanted
    return wanted


def one_rank(found: Found, job: Job) -> Found:
    """Features that are lineages, at one rank: picked if they are nested, and else merged."""
    labels, wanted = found.features, job.options.rank
    if wanted and found.lineages and not job.rank:
        return _merged(found, found.lineages, wanted, job)
    separator = separator_of(labels)
    if job.rank or not (wanted or separator in "".join([*labels[:1000], *labels[-1000:]])):
        return found
    place = {label: j for j, label in enumerate(labels)}
    parents = np.array([place.get(label.rpartition(separator)[0].rstrip(), -1) for label in labels])
    if np.any(parents >= 0):
        child, rank_of = labels[int(parents.argmax())], ranker(labels)
        ranks, is_nested = [rank_of(label)[-1] for label in labels], _is_nested(found, parents)
        if is_nested and any(ranks[j] for j in parents[parents >= 0].tolist()):
            wanted = chosen(ranks, job)
            return found.where(np.array([rank == wanted for rank in ranks])[found.columns])
        if is_nested and (np.any(parents[parents[parents >= 0]] >= 0) or wanted):
            raise DataError(
                f"{short(child)} and the clade above it are both features. Keep the rows of one "
                "rank only"
            )
        # HUMAnN follows each function with its share in each species.
        if is_nested or (_SHARE.fullmatch(child) and not rank_of(child)[0]):
            size = counted(int(np.sum(parents >= 0)), "feature")
            job.notes.append(f"Left out {size} within others, such as {short(child)}.")
            return found.where((parents < 0)[found.columns])
    return _merged(found, labels, wanted, job) if wanted else found


def _is_nested(found: Found, parents: np.ndarray) -> bool:
    """Whether clades include their members, and are not just what could not be named further."""
    above = parents[found.columns]
    keys = found.rows * np.int64(len(parents))
    inside = np.isin((keys + above)[above >= 0], keys + found.columns)
    return bool(inside.size and inside.mean() > 0.98)


def _merged(found: Found, labels: Sequence[str], wanted: str, job: Job) -> Found:
    merged = column_of(cut_at(wanted, labels))
    if not any(merged.texts):
        raise ParameterError(
            f"no feature is a lineage that names its {wanted}. Leave out --rank"
            + ", or pass --feature-column if a column names it" * (job.format in ("wide", "long"))
        )
    job.notes.append(f"Merged the taxa by {wanted}, and left out those not named to that rank.")
    found = found._replace(
        columns=merged.codes[found.columns], features=merged.texts, lineages=None, tree=None
    )
    return found.where(np.array(list(map(bool, merged.texts)))[found.columns])
