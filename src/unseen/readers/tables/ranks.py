"""Taxa of several ranks in one table, of which only one may be counted."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from unseen.errors import DataError, ParameterError
from unseen.readers.sources.grid import column_of
from unseen.readers.sources.job import Job, counted, short, some
from unseen.readers.tables.layout import Found

RANKS = ("kingdom", "phylum", "class", "order", "family", "genus", "species", "strain")
_BY_LETTER = dict(zip("kpcofgst", RANKS, strict=True)) | {"d": "kingdom"}
_BY_WORD = {rank: rank for rank in RANKS} | {"domain": "kingdom", "superkingdom": "kingdom"}
_PREFIX = re.compile(r"\s*([dkpcofgst])__?(?=\S)")


def named(text: str) -> str | None:
    """The rank that a word, or Kraken's letter, stands for."""
    return _BY_WORD.get(text.lower()) or (_BY_LETTER.get(text.lower()) if text.isupper() else None)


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
    labels = found.features
    text = "".join(labels[:1000] + labels[-1000:])  # type: ignore[operator]
    separator = max("|;", key=text.count)
    if job.rank or (separator not in text and not job.options.rank):
        return found
    place = {label: j for j, label in enumerate(labels)}
    parents = np.array([place.get(label.rpartition(separator)[0].rstrip(), -1) for label in labels])
    if _is_nested(found, parents):
        ranks = [_rank(label, separator) for label in labels]
        if all(ranks[j] for j in parents[parents >= 0].tolist()):
            wanted = chosen(ranks, job)
            return found.where(np.array([rank == wanted for rank in ranks])[found.columns])
        child = labels[int(parents.argmax())]
        if np.any(parents[parents[parents >= 0]] >= 0) or job.options.rank:
            raise DataError(
                f"{short(child)} and the clade above it are both features. Keep the rows of one "
                "rank only"
            )
        # HUMAnN follows each function with its share in each species.
        job.notes.append(
            f"Left out {counted(int(np.sum(parents >= 0)), 'feature')} within others, such as "
            f"{short(child)}."
        )
        return found.where((parents < 0)[found.columns])
    return _merged(found, separator, job.options.rank, job) if job.options.rank else found


def _rank(label: str, separator: str) -> str | None:
    """By the prefix of its last name or, where no name has one, by its depth."""
    *above, last = label.split(separator)
    if match := _PREFIX.match(last):
        return _BY_LETTER[match[1]]
    is_plain = separator == ";" or label.startswith(("Bacteria", "Archaea", "Eukaryota", "Fungi"))
    return RANKS[len(above)] if is_plain and len(above) < len(RANKS) and "__" not in label else None


def _is_nested(found: Found, parents: np.ndarray) -> bool:
    """Whether clades include their members, and are not just what could not be named further."""
    above = parents[found.columns]
    if not np.any(above >= 0):
        return False
    keys = found.rows * np.int64(len(parents))
    return bool(np.isin((keys + above)[above >= 0], keys + found.columns).mean() > 0.98)


def _merged(found: Found, separator: str, wanted: str, job: Job) -> Found:
    def cut(label: str) -> str:
        names = label.split(separator)
        starts = (separator.join(names[: k + 1]) for k in range(len(names)))
        is_lineage = len(names) > 1 or _PREFIX.match(label)
        return next(
            (start for start in starts if is_lineage and _rank(start, separator) == wanted), ""
        )

    merged = column_of(map(cut, found.features))
    if not any(merged.texts):
        raise ParameterError(
            f"no feature is a lineage that names its {wanted}. Leave out --rank, or pass "
            "--feature-column if a column names it"
        )
    job.notes.append(f"Merged the taxa by {wanted}, and left out those not named to that rank.")
    found = found._replace(columns=merged.codes[found.columns], features=merged.texts)
    return found.where(np.array(list(map(bool, merged.texts)))[found.columns])
