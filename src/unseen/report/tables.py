"""Results as tables of text, for the terminal and the page alike."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from unseen import classical
from unseen._text import csv_text, heading, number, percent, span
from unseen.analysis import Check, Comparison
from unseen.classical.estimators import TITLES
from unseen.classical.extrapolation import METHODS
from unseen.data import Data
from unseen.inference import Posterior
from unseen.models.distribution import summary

if TYPE_CHECKING:
    import pandas as pd

Record: TypeAlias = Mapping[str, Any]
# A heading, and a key whose value is shown or a function that writes the cell.
Column: TypeAlias = tuple[str, str | Callable[[Record], str]]


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    records: list[Record]
    columns: list[Column]

    @property
    def header(self) -> list[str]:
        return [heading(title) for title, _ in self.columns]

    @property
    def rows(self) -> list[list[str]]:
        return [[_cell(record, source) for _, source in self.columns] for record in self.records]

    def csv(self) -> str:
        return records_csv(self.records)


def records(frame: pd.DataFrame) -> list[Record]:
    return list(frame.to_dict("records"))


def records_csv(rows: list[Record]) -> str:
    return csv_text(list(rows[0]), (list(row.values()) for row in rows))


def _cell(record: Record, source: str | Callable[[Record], str]) -> str:
    if callable(source):
        return source(record)
    value = record[source]
    return (
        value
        if isinstance(value, str)
        else percent(value)
        if source.startswith("prob")
        else number(value)
    )


def _interval(level: float) -> Column:
    return f"{percent(level)} interval", lambda row: span(row["lower"], row["upper"])


def new_features(posterior: Posterior, more: Iterable[int] | None, level: float) -> Table:
    n, nouns = posterior.data.n_units, posterior.data.nouns
    sizes = sorted({1, max(n // 2, 1), n, 2 * n, 4 * n}) if more is None else more
    return Table(
        "new-features",
        "What more sampling would find",
        [{"more": m, **summary(posterior.new_features(m), level)} for m in sizes],
        [
            (f"More {nouns.units}", "more"),
            (f"New {nouns.features}", "median"),
            _interval(level),
            ("Mean", "mean"),
        ],
    )


def classes(posterior: Posterior) -> Table:
    names = {"bb": "Finite (beta Bernoulli)", "ibp": "Infinite (IBP)"}
    scores = {"Deviance": posterior.deviance, "AIC": posterior.aic, "BIC": posterior.bic}
    return Table(
        "classes",
        "The paper's two classes, fitted to all frequencies (lower is better)",
        [
            {"class": title, **{k: f"{v[name]:.2f}" for k, v in scores.items()}}
            for name, title in names.items()
        ],
        [(key, key) for key in ("class", *scores)],
    )


def estimators(frame: pd.DataFrame, level: float) -> Table:
    return Table(
        "classical",
        "Classical estimates of the total",
        records(frame.reset_index()),
        [
            ("Estimator", lambda row: TITLES[row["estimator"]]),
            ("Estimate", "estimate"),
            ("SE", "se"),
            _interval(level),
        ],
    )


def hill(frame: pd.DataFrame, units: str, level: float) -> Table:
    names = ("Richness", "Shannon", "Simpson")
    return Table(
        "hill",
        "Hill numbers",
        records(frame),
        [
            ("Diversity", lambda row: f"{names[row['order']]} (q = {row['order']})"),
            (units, "n_units"),
            ("Coverage", lambda row: percent(row["coverage"])),
            ("Estimate", "estimate"),
            _interval(level),
        ],
    )


def checks(check: Check) -> list[Table]:
    nouns = check.posterior.data.nouns
    against: list[Column] = [
        ("Observed", "observed"),
        ("Expected", "expected"),
        _interval(check.level),
    ]
    held: list[Column] = [
        (f"{nouns.units} fitted", "n_units"),
        ("Held out", "more"),
        (f"New {nouns.features}", "observed"),
        ("Predicted", "median"),
        _interval(check.level),
        ("Inside", lambda row: "yes" if row["covered"] else "no"),
    ]
    return [
        Table(
            "spectrum",
            "Spectrum",
            records(check.spectrum),
            [(f"Seen in {nouns.units}", "frequency"), *against],
        ),
        Table(
            "accumulation",
            "Accumulation curve",
            records(check.curve),
            [(nouns.units, "n_units"), *against],
        ),
        Table("holdout", "Hold-out tests", records(check.holdout), held),
    ]


def comparison(result: Comparison) -> list[Table]:
    nouns = next(iter(result.posteriors.values())).data.nouns
    group, units, band = ("Group", "group"), (nouns.units, "n_units"), _interval(result.level)
    pair: list[Column] = [("First", "first"), ("Second", "second")]

    def gap(value: float) -> str:
        return number(value) if math.isfinite(value) else f"{value:+}"

    layouts: dict[str, tuple[str, list[Column]]] = {
        "groups": (
            "Each group",
            [
                group,
                units,
                ("Seen", "n_features"),
                ("P(finite)", "prob_finite"),
                ("Total", "median"),
                band,
            ],
        ),
        "equal_effort": ("At equal effort", [group, units, (nouns.features, "median"), band]),
        "equal_coverage": (
            f"At equal coverage, {result.equal_coverage['coverage'].min():.2%} (classical)",
            [group, units, (nouns.features, "estimate"), band],
        ),
        "differences": (
            "Differences, first less second",
            [
                *pair,
                ("Of", lambda row: "total" if row["quantity"] == "richness" else "equal effort"),
                ("Median", lambda row: gap(row["median"])),
                (band[0], lambda row: f"{gap(row['lower'])} to {gap(row['upper'])}"),
                ("P(first richer)", "prob_first_richer"),
                ("P(second richer)", "prob_second_richer"),
            ],
        ),
        "shared": (
            f"Shared {nouns.features}, among those seen",
            [*pair, ("Both", "both"), ("First only", "first_only"), ("Second only", "second_only")],
        ),
        "allocation": (
            f"The best split of {result.allocation['more'].sum():,} more {nouns.units}",
            [group, (f"More {nouns.units}", "more"), (f"New {nouns.features}", "median"), band],
        ),
    }
    return [
        Table(name.replace("_", "-"), title, records(getattr(result, name)), columns)
        for name, (title, columns) in layouts.items()
        if len(getattr(result, name))
    ]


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
