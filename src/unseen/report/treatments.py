"""A comparison of groups of samples, as sentences, tables and a JSON document."""

from __future__ import annotations

from typing import Any

from unseen._table import Block, Column, Table, interval_column, records
from unseen._text import p_text
from unseen.analysis import SampleComparison

METHOD = (
    "Groups were compared by Welch's test, with the samples as replicates at a common depth; the "
    "error of extrapolated samples was taken as shared within their group, and pairs were adjusted "
    "by Holm's method."
)
_MOST_PAIRS = 105


def answer(result: SampleComparison, *, details: bool = True) -> list[Block]:
    band, pairs = interval_column(result.level), records(result.differences)
    own: list[Column] = [("Group", "group"), ("Samples", "n_samples"), ("Mean", "mean"), band]
    columns: list[Column] = [
        ("First", "first"),
        ("Second", "second"),
        ("Difference", "difference"),
        band,
        ("Adjusted for all pairs", lambda row: p_text(row["p_adjusted"])),
    ]
    title = "Differences, first less second"
    if len(pairs) > (most := _MOST_PAIRS if details else 3):
        title = f"The {most} clearest of {len(pairs):,} differences, first less second"
        pairs = sorted(pairs, key=lambda row: row["p_value"])[:most]
    return [
        result.summary,
        Table("between", "Each group's samples", records(result.groups), own),
        *[Table("between-differences", title, pairs, columns)] * (len(pairs) > 1),
    ]


def document(result: SampleComparison) -> dict[str, Any]:
    return {
        "level": result.level,
        "summary": result.summary,
        "between": {
            "measure": result.measure,
            "p_value": result.p_value,
            "groups": records(result.groups),
            "differences": records(result.differences),
        },
        "each": records(result.samples),
    }
