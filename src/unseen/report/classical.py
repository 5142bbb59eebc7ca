"""The classical figures as tables."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from unseen import classical
from unseen._table import Block, Table, interval_column, records
from unseen._text import percent
from unseen.classical.curves import order_name
from unseen.classical.estimators import TITLES
from unseen.classical.extrapolation import METHODS
from unseen.data import Data
from unseen.data.lengths import NOUN

if TYPE_CHECKING:
    import pandas as pd

USUAL = ("chao1", "chao2", "ace", "ice", "jackknife1", "chao_lin", "hsieh_chao")


def estimators(frame: pd.DataFrame, level: float) -> Table:
    return Table(
        "classical",
        "Classical estimates of the total",
        records(frame.reset_index()),
        [
            ("Estimator", lambda row: TITLES[row["estimator"]]),
            ("Estimate", "estimate"),
            ("SE", "se"),
            interval_column(level),
        ],
    )


def hill(frame: pd.DataFrame, units: str, level: float) -> Table:
    is_length = frame.attrs["nouns"].features == NOUN
    return Table(
        "hill",
        "Phylogenetic Hill numbers, in branch length" if is_length else "Hill numbers",
        records(frame),
        [
            ("Diversity", lambda row: order_name(row["order"])),
            (units, "n_units"),
            ("Coverage", lambda row: percent(row["coverage"])),
            ("Estimate", "estimate"),
            interval_column(level),
            *[("Evenness", "evenness")] * ("evenness" in frame),
        ],
    )


def hill_in_brief(table: Table, n: int, level: float) -> Table:
    """One row an order. The limit of richness is Chao's estimate, which has its own row."""
    seen = {row["order"]: row for row in table.records if row["n_units"] == n}
    rows = [
        {
            **seen[row["order"]],
            "limit": row["estimate"],
            "lower": row["lower"],
            "upper": row["upper"],
        }
        for row in table.records
        if row["order"] and math.isinf(row["n_units"])
    ]
    columns = [("Observed", "estimate"), ("With endless effort", "limit"), interval_column(level)]
    return replace(table, records=list(rows), columns=[table.columns[0], *columns])


def extrapolations(data: Data, more: list[int]) -> Table:
    chao, smoothed = (classical.new_features(data, more, method=name) for name in METHODS)
    return Table(
        "extrapolations",
        f"New {data.nouns.features} by classical extrapolation",
        [
            {"more": m, "chao": a, "good_toulmin": b}
            for m, a, b in zip(more, chao, smoothed, strict=True)
        ],
        [(f"More {data.nouns.units}", "more"), ("Chao", "chao"), ("Good-Toulmin", "good_toulmin")],
    )


def doubt(new: Table) -> list[Block]:
    pairs = [sorted((row["chao"], row["good_toulmin"])) for row in new.records]
    erratic = "Good-Toulmin adds and subtracts counts in turn, which makes it erratic"
    is_apart = any(high > 2 * low + 1 for low, high in pairs)
    return [f"{erratic}{': ignore it where it is far from Chao' * is_apart}."]
