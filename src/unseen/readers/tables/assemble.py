"""The last step of every reader: the result checked, empty units added, and the account written."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from unseen.data import Abundance, Incidence, Nouns, abundance
from unseen.data.incidence import from_pairs
from unseen.errors import ParameterError
from unseen.readers.sources import limits
from unseen.readers.sources.job import Job, counted, short, some
from unseen.readers.tables import check, counts, ranks
from unseen.readers.tables.labels import REMAINDER
from unseen.readers.tables.layout import Found, Layout

_SEQUENCED = {"OTUs", "ASVs", "sequences", "variants"}


def assemble(found: Found, layout: Layout, job: Job) -> Incidence | Abundance:
    job.layout, nouns = layout, layout.nouns or Nouns()
    found = ranks.one_rank(_without_remainders(_without_dropped(found, job), job), job)
    check.check(found, layout, job)
    units = all_units(job, found.units, *found.metadata.values())
    lineages = found.lineages and dict(zip(found.features, found.lineages, strict=True))
    declared = {"lineages": lineages, "tree": None if job.rank else found.tree}
    blanks = [""] * (len(units) - len(found.units))
    metadata = {name: [*texts, *blanks] for name, texts in found.metadata.items()}
    shown = found.features
    if job.rank or job.options.rank:
        shown = [found.features[j] for j in np.unique(found.columns)[:4]]
    if found.counts is None:
        reading = job.reading(summary(layout.title, nouns, units, shown), **declared)
        parts = (found.rows, found.columns, units, found.features)
        return from_pairs(*parts, metadata=metadata, nouns=nouns, reading=reading)
    counts.check(found, layout, job)
    individuals = Nouns(nouns.features, "reads" if nouns.features in _SEQUENCED else "individuals")
    if len(units) > 1:
        job.notes.append(f"Counted the {individuals.units} in {len(units):,} {nouns.units}.")
    told = summary(layout.title, nouns, units if len(units) > 1 else (), shown)
    return abundance.from_cells(
        found.rows,
        found.columns,
        found.counts,
        units,
        found.features,
        metadata=metadata,
        nouns=individuals,
        reading=job.reading(told, **declared),
        unit_noun=nouns.units,
    )


def _without_dropped(found: Found, job: Job) -> Found:
    job.dropped(list(found.metadata))
    if gone := dropped(job, found.features):
        found = found.where(~np.isin(found.columns, gone))
    if gone := dropped(job, found.units):
        staying = np.delete(np.arange(len(found.units)), gone).tolist()
        found = found.where(~np.isin(found.rows, gone))
        found = found._replace(
            rows=np.searchsorted(staying, found.rows),
            units=[found.units[i] for i in staying],
            metadata={name: [texts[i] for i in staying] for name, texts in found.metadata.items()},
        )
    job.check_dropped([*found.metadata, *found.features[:20]])
    return found


def _without_remainders(found: Found, job: Job) -> Found:
    """What a tool could not assign is no feature, and nor are its shares."""
    if not REMAINDER.search("\n".join(found.features)) or len(found.features) < 2:
        return found
    gone = [j for j, name in enumerate(found.features) if REMAINDER.match(name)]
    names = list(dict.fromkeys(found.features[j].partition("|")[0] for j in gone))
    job.notes.append(f"Left out what was not assigned: {some(names, 5)}.")
    return found.where(~np.isin(found.columns, gone))


def dropped(job: Job, names: Sequence[str]) -> list[int]:
    if gone := job.dropped(names):
        job.notes.append(f"Left out as asked: {some([names[i] for i in gone], 8)}.")
    return gone


def all_units(job: Job, units: Sequence[str], *about: Sequence[str]) -> list[str]:
    """The file's units, and then the empty ones that `n_units` tells of."""
    job.warnings += check.of_labels("unit", units, *about)
    total = job.options.n_units or len(units)
    if total < len(units):
        raise ParameterError(f"--n-units is {total:,}, but the file has {len(units):,} units")
    limits.check("units", total, limits.UNITS)
    if total > len(units):
        job.notes.append(f"Added {counted(total - len(units), 'empty unit')} to make {total:,}.")
    return [*units, *(f"(empty {i + 1})" for i in range(total - len(units)))]


def summary(title: str, nouns: Nouns, units: Sequence[str], features: Sequence[str]) -> str:
    def show(kind: str, noun: str, labels: Sequence[str]) -> str:
        few = ", ".join(map(short, labels[:3])) + (", ..." if len(labels) > 3 else "") or "none"
        return f"{kind}: {few}" if noun == kind.lower() else f"{kind} are {noun} ({few})"

    text = show("features" if units else "Features", nouns.features, features)
    text = f"{show('Units', nouns.units, units)}; {text}" if units else text
    return f"{title}. {text}{'' if text.endswith('.') else '.'}"
