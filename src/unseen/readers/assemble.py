"""The last step of every reader: labels checked, empty units added, and the account written."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unseen.data import Incidence, Nouns
from unseen.data.incidence import from_pairs
from unseen.errors import ParameterError
from unseen.readers import limits
from unseen.readers.job import Job, counted, fold, short, some


def assemble(
    job: Job,
    rows: NDArray[Any],
    columns: NDArray[Any],
    units: Sequence[str],
    features: Sequence[str],
    *,
    layout: str,
    nouns: Nouns,
    metadata: Mapping[str, Sequence[str]] | None = None,
) -> Incidence:
    """The `Incidence` with unit `rows[i]` holding feature `columns[i]`, less what was dropped."""
    metadata = dict(metadata or {})
    job.dropped(list(metadata))
    if gone := job.dropped(features):
        note_dropped(job, [features[j] for j in gone])
        kept = ~np.isin(columns, gone)
        rows, columns = rows[kept], columns[kept]
    if gone := job.dropped(units):
        note_dropped(job, [units[i] for i in gone])
        staying = np.delete(np.arange(len(units)), gone).tolist()
        kept = ~np.isin(rows, gone)
        rows, columns = np.searchsorted(staying, rows[kept]), columns[kept]
        units = [units[i] for i in staying]
        metadata = {name: [texts[i] for i in staying] for name, texts in metadata.items()}
    job.check_dropped([*metadata, *features[:20]])
    check_labels(job, "feature", features)
    if not rows.size:
        job.warnings.append("no feature is present in any unit")
    units = all_units(job, units)
    metadata = {name: [*t, *[""] * (len(units) - len(t))] for name, t in metadata.items()}
    reading = job.reading(summary(layout, nouns, units, features))
    return from_pairs(
        rows, columns, units, features, metadata=metadata, nouns=nouns, reading=reading
    )


def note_dropped(job: Job, names: Sequence[str]) -> None:
    job.notes.append(f"Left out as asked: {some(names, 8)}.")


def all_units(job: Job, units: Sequence[str]) -> list[str]:
    """The file's units, and then the empty ones that `n_units` tells of."""
    check_labels(job, "unit", units)
    total = job.options.n_units or len(units)
    if total < len(units):
        raise ParameterError(f"--n-units is {total:,}, but the file has {len(units):,} units")
    limits.check("units", total, limits.UNITS)
    if total > len(units):
        job.notes.append(f"Added {counted(total - len(units), 'empty unit')} to make {total:,}.")
    return [*units, *(f"(empty {i + 1})" for i in range(total - len(units)))]


def check_labels(job: Job, kind: str, labels: Sequence[str]) -> None:
    """Report labels that may stand for one thing twice."""
    distinct = dict.fromkeys(labels)
    if len(distinct) < len(labels):
        repeated = [label for label, count in Counter(labels).items() if count > 1]
        job.warnings.append(
            f"{kind} labels repeat ({some(repeated)}); each time counts as a separate {kind}"
        )
    # Folding all the labels as one text is much faster, and nearly always finds nothing.
    if len(set(fold("\0".join(distinct)).split("\0"))) == len(distinct):
        return
    first: dict[str, str] = {}
    alike = [
        f"{short(other)!r} and {short(label)!r}"
        for label in distinct
        if (other := first.setdefault(fold(label), label)) is not label
    ]
    if alike:
        more = f", among {len(alike):,} pairs" if len(alike) > 3 else ""
        job.warnings.append(
            f"some {kind} labels differ only in case or spacing ({'; '.join(alike[:3])}{more}) and "
            f"were counted as different {kind}s. If they are the same, spell them alike"
        )


def summary(layout: str, nouns: Nouns, units: Sequence[str], features: Sequence[str]) -> str:
    def show(kind: str, noun: str, labels: Sequence[str]) -> str:
        few = ", ".join(map(short, labels[:3])) + (", ..." if len(labels) > 3 else "") or "none"
        return f"{kind}: {few}" if noun == kind.lower() else f"{kind} are {noun} ({few})"

    text = f"{show('Units', nouns.units, units)}; {show('features', nouns.features, features)}"
    return f"{layout}. {text}{'' if text.endswith('.') else '.'}"
