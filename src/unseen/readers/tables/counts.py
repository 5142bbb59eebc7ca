"""Cells as numbers of individuals, which cover, proportions and scaled counts are not."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unseen.errors import DataError
from unseen.readers.sources.cells import Kind, kind_of, whole_number
from unseen.readers.sources.job import Job, short, some
from unseen.readers.tables.layout import Found, Layout
from unseen.readers.tables.words import tokens

WHY = (
    "Cover values, proportions and normalised counts do not show which features were seen once or "
    "twice, and every estimate rests on those. Give the raw counts, or leave out --abundance to "
    "use presences in several units"
)
_NOT_COUNTS = re.compile(
    "cover\\w*|cobertura|deckung|biomass|density|cpue|percent\\w*|pct|proportion|fraction|"
    "relative|rel|tpm|cpm|[rf]pkm|normali[sz]ed|weight|mass"
)
_SCALES = (100, 10**6)


def of_cells(
    texts: Sequence[str], codes: NDArray[Any], first: Callable[[NDArray[np.bool_]], tuple[str, str]]
) -> NDArray[np.float64]:
    """The count in each cell. `first` gives the place and text of the first with a flagged code."""
    used = np.flatnonzero(np.bincount(codes, minlength=len(texts))).tolist()
    # Beside 0,000, the text 2,000 has three decimals.
    suffix = ",000" * ("0,000" in texts)
    values = np.zeros(len(texts))
    values[used] = np.array([_count(texts[code].removesuffix(suffix)) for code in used], float)
    if np.isnan(values).any():
        where, text = first(np.isnan(values))
        if kind_of(text) <= Kind.MISSING:
            raise DataError(f"{where} has no count. Fill it in, or delete the row")
        raise DataError(f"{where}: {short(text)!r} is not a number of individuals. {WHY}")
    return np.asarray(values[codes])


def _count(text: str) -> int | None:
    return (
        whole_number(text)
        if kind_of(text) in (Kind.ZERO, Kind.NUMBER) and "%" not in text
        else None
    )


def check_name(name: str) -> None:
    if "%" in name or any(map(_NOT_COUNTS.fullmatch, tokens(name))):
        raise DataError(f"{short(name)!r} does not hold numbers of individuals. {WHY}")


def check(found: Found, layout: Layout, job: Job) -> None:
    """Whole numbers may still be presences or cover, or have been scaled to a total and rounded."""
    assert found.counts is not None
    if layout.units_in != "records" and found.counts.size > 10 and found.counts.max() == 1:
        job.warnings.append(
            "every count is 1, so these may be presences. If so, leave out --abundance"
        )
    if found.counts.max(initial=0) <= 100:
        # Cover is estimated in classes, so it heaps on a few percentages. Counts do not.
        cells = np.bincount(found.counts.astype(int), minlength=102)
        heaps = [v for v in range(8, 101) if cells[v] >= 5 * (cells[v - 1] + cells[v + 1] + 2)]
        if len(heaps) > 1:
            heaped = f"its numbers heap on {some(list(map(str, heaps)), 5)}, as cover classes do"
            if 2 * cells[heaps].sum() > cells[8:].sum():
                raise DataError(f"{heaped}. {WHY}")
            job.warnings.append(f"{heaped}. If they are cover, leave out --abundance")
    sums, sizes = (np.bincount(found.rows, weights) for weights in (found.counts, None))
    sums, sizes = sums[sizes > 0], sizes[sizes > 0]
    for scale in _SCALES:
        if sums.size > 2 and np.all(np.abs(sums - scale) <= np.sqrt(sizes) + 1):
            if np.any(sums != scale):
                raise DataError(f"the numbers of each unit add up to about {scale:,}. {WHY}")
            job.warnings.append(
                f"the counts of each unit add up to {scale:,}. If they were scaled to that, and "
                "not counted or rarefied, they are not individuals: leave out --abundance"
            )
