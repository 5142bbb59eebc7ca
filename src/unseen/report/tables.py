"""Results as tables of text, for the terminal and the page alike."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from unseen._table import Column, Record, Table, interval_column, is_absent, records
from unseen._text import chance, number, p_text
from unseen.analysis import Check, Comparison, Plan
from unseen.analysis.planning import units_left
from unseen.data import Data, traits_of
from unseen.data.lengths import NOUN
from unseen.errors import ParameterError
from unseen.inference import Posterior
from unseen.models.distribution import summary

if TYPE_CHECKING:
    import pandas as pd


def new_features(
    posterior: Posterior, more: Iterable[int] | None, level: float, population: int | None = None
) -> Table:
    n, nouns, left = (
        posterior.data.n_units,
        posterior.spectrum.nouns,
        units_left(posterior, population),
    )
    if more is None:
        least = max(n // 10, 1) if traits_of(posterior.data).one_each else 1
        more = sorted({int(min(m, left)) for m in (least, max(n // 2, 1), n, 2 * n, 4 * n)})
    sizes = list(more)
    if max(sizes, default=0) > left:
        raise ParameterError(
            f"a population of {population:,} leaves {left:,} {nouns.units}, so more cannot be "
            f"{max(sizes):,}"
        )
    return Table(
        "new-features",
        "What more sampling would find",
        [{"more": m, **summary(posterior.new_features(m), level)} for m in sizes],
        [
            (f"More {nouns.units}", "more"),
            (f"New {nouns.features}", "median"),
            interval_column(level),
            *[("Mean", "mean")] * (posterior.model != "calibrated"),  # The paper reports means.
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


def checks(check: Check) -> list[Table]:
    nouns = check.posterior.spectrum.nouns
    frequency = traits_of(check.posterior.data).frequency.format(units=nouns.units)
    against: list[Column] = [
        ("Observed", "observed"),
        ("Expected", "expected"),
        interval_column(check.level),
    ]
    held: list[Column] = [
        (f"{nouns.units} fitted", "n_units"),
        ("Held out", "more"),
        (f"New {nouns.features}", "observed"),
        ("Predicted", "median"),
        interval_column(check.level),
        ("Inside", "covered"),
    ]
    return [
        Table(
            "spectrum",
            "Spectrum",
            records(check.spectrum),
            [(frequency, "frequency"), *against],
        ),
        Table(
            "accumulation",
            "Accumulation curve",
            records(check.curve),
            [(nouns.units, "n_units"), *against],
        ),
        Table("holdout", "Hold-out tests", records(check.holdout), held),
        Table(
            "ordered-holdout",
            "The first half predicting the second, in the order given",
            records(check.ordered_holdout),
            held,
        ),
    ]


def ranks(data: Data, rows: Sequence[Record], level: float) -> Table:
    return Table(
        "ranks",
        f"At each rank, with {rows[0]['more']:,} more {data.nouns.units}",
        list(rows),
        [
            ("Rank", "rank"),
            ("Seen", "n_features"),
            ("Only once", "n_singletons"),
            ("New", "median"),
            interval_column(level),
            *[(f"{data.nouns.features} unnamed", "unnamed")] * any(row["unnamed"] for row in rows),
        ],
    )


def plans(found: Sequence[Plan], units: str, level: float) -> Table:
    return Table(
        "plans",
        f"The further {units} that each goal would take",
        [vars(plan) for plan in found],
        [("Goal", "goal"), ("Target", "target"), ("Median", "median"), interval_column(level)],
    )


def designs(frame: pd.DataFrame) -> Table:
    nouns = frame.attrs["nouns"]

    def sites(row: Record) -> str:
        return f"{row['new_sites']:,}{'*' * (not row['tested'])}" if row["new_sites"] else "none"

    return Table(
        "designs",
        "What the budget buys",
        records(frame),
        [
            ("New sites", sites),
            (f"{nouns.units} in each", "units_per_site"),
            ("In all", "units"),
            ("Cost", "cost"),
            (f"New {nouns.features}", "median"),
            interval_column(frame.attrs["level"]),
        ],
    )


def comparison(result: Comparison) -> list[Table]:
    first = next(iter(result.posteriors.values()))
    nouns = first.spectrum.nouns
    group, units, band = ("Group", "group"), (nouns.units, "n_units"), interval_column(result.level)
    pair: list[Column] = [("First", "first"), ("Second", "second")]

    finite = bool(math.isfinite(result.groups["population"].max()))

    effort, sizes = result.equal_effort["n_units"].max(), result.groups.set_index("group")

    def own(key: str) -> Callable[[Record], str]:
        return lambda row: number(sizes.loc[row["group"], key])

    def gap(value: float) -> str:
        return number(value) if math.isfinite(value) else f"{value:+}"

    def gaps(row: Record) -> str:
        lower, upper = row["lower"], row["upper"]
        if math.isfinite(lower):
            return f"{gap(lower)} to {gap(upper)}" if upper < math.inf else f"at least {gap(lower)}"
        return f"at most {gap(upper)}" if math.isfinite(upper) else "unbounded"

    layouts: dict[str, tuple[str, list[Column]]] = {
        "equal_effort": (
            f"The {nouns.features} at equal effort",
            [
                group,
                (f"{nouns.units} surveyed", own("n_units")),
                ("Seen", own("n_features")),
                (f"At {effort:,} {nouns.units}", "median"),
                band,
            ],
        ),
        "groups": (
            f"Each group, and its total {'in its population' if finite else 'with endless effort'}",
            [
                group,
                units,
                ("Seen", "n_features"),
                ("Population", "population") if finite else ("P(finite)", "prob_finite"),
                ("Total", "median"),
                band,
            ],
        ),
        "equal_coverage": (
            f"At equal coverage, {result.equal_coverage['coverage'].min():.2%} (classical)",
            [group, units, (nouns.features, "estimate"), band],
        ),
        "differences": (
            "Differences, first less second",
            [
                *pair,
                ("Of", lambda row: "total" if row["quantity"] == "richness" else "equal effort"),
                ("Median", lambda row: "-" if gaps(row) == "unbounded" else gap(row["median"])),
                (band[0], gaps),
                ("P(first richer)", lambda row: chance(row["prob_first_richer"])),
                ("P(second richer)", lambda row: chance(row["prob_second_richer"])),
            ],
        ),
        "shared": (
            f"Shared {first.data.nouns.features}, among those seen",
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


def each_at_depth(data: Data, rows: Sequence[Record], level: float) -> Table:
    def how(row: Record) -> str:
        if row["kind"] == "predicted":
            return "extrapolated" + "*" * (not row["tested"])
        return "-" if not row["kind"] else "rarefied" if row["n_individuals"] > depth else "counted"

    depth = rows[0]["depth"]
    return _each(
        "each",
        f"The {NOUN if 'faith_pd' in rows[0] else data.nouns.features} in each sample",
        data,
        rows,
        [
            ("Coverage", "coverage"),
            (f"At {depth:,}", "median"),
            interval_column(level),
            ("How", how),
        ],
    )


def each_indices(data: Data, rows: Sequence[Record]) -> Table:
    columns: list[Column] = [
        ("Chao1", "chao1"),
        ("ACE", "ace"),
        ("Shannon H", "shannon"),
        ("Gini-Simpson", "simpson"),
        ("Fisher", "fisher_alpha"),
    ]
    return _each("each-indices", "Classical indices", data, rows, columns)


def each_check(data: Data, rows: Sequence[Record]) -> Table:
    columns: list[Column] = [
        ("Fit", lambda row: "-" if is_absent(row["p_value"]) else p_text(row["p_value"])),
        ("Tests", "tests"),
        ("Inside", "covered"),
        ("Verdict", "verdict"),
    ]
    return _each("each-check", "Checks", data, rows, columns)


def _each(
    name: str, title: str, data: Data, rows: Sequence[Record], columns: list[Column]
) -> Table:
    seen: list[Column] = [
        ("Sample", "label"),
        (data.nouns.units, "n_individuals"),
        ("Seen", "n_features"),
        *[("Faith", "faith_pd")] * ("faith_pd" in rows[0]),
    ]
    return Table(name, title, list(rows), [*seen, *columns])
