"""What each command has to say, as sentences and tables for any front end."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from unseen._table import Block, Record
from unseen._text import interval, number, percent
from unseen.analysis import Check, Comparison, Plan
from unseen.data import Data, traits_of
from unseen.inference import Posterior
from unseen.inference.posterior import moving_on
from unseen.inference.prose import wording
from unseen.report import tables

_SHOWN_ROWS = 10
_MOST_PAIRED = 10


def estimate(
    posterior: Posterior,
    *,
    level: float = 0.95,
    more: Iterable[int] | None = None,
    population: int | None = None,
    details: bool = True,
) -> list[Block]:
    papers = posterior.model != "calibrated"
    blocks = wording.answer(posterior, level, population, moving_on(posterior), details=details)
    ahead = tables.new_features(posterior, more, level, population) if details or more else None
    if ahead and population != posterior.data.n_units:
        blocks += [ahead, *[_next_one(posterior)] * details]
    if not details:
        return [*blocks, *[wording.TOO_NARROW] * papers]
    blocks += ["", *wording.growth(posterior, level)]
    if papers and not posterior.prob_finite:
        law = posterior.alpha_diversity()
        spread = interval(level, *law.interval(level))
        blocks.append(f"Alpha-diversity: {number(law.median())} {spread}.")
    blocks.append(wording.analysis(posterior))
    if posterior.method == "mcmc":
        chains = "Effective sample size {ess:,.0f}, R-hat {r_hat:.3f}."
        blocks.append(chains.format(**posterior.diagnostics))
    return [*blocks, tables.classes(posterior)] if papers else blocks


def check(result: Check, *, details: bool = True) -> list[Block]:
    if not details:
        return [result.summary]
    spectrum, curve, *holdouts = tables.checks(result)
    return [
        wording.analysis(result.posterior),
        tables.classes(result.posterior),
        replace(spectrum, title="The rarest frequencies", records=spectrum.records[:_SHOWN_ROWS]),
        replace(curve, records=curve.records[:: -1 - len(curve.records) // _SHOWN_ROWS][::-1]),
        *(table for table in holdouts if table.records),
        "",
        result.summary,
    ]


def ranks(data: Data, rows: Sequence[Record], level: float) -> list[Block]:
    far = "These totals are beyond the reach that was tested on real surveys."
    return [tables.ranks(data, rows, level), *[far] * (not rows[0]["tested"])]


def plan(result: Plan) -> list[Block]:
    if result.designs is None:
        return [result.summary]
    far = "* Beyond the reach that was tested on real surveys."
    return [
        result.summary,
        tables.designs(result.designs),
        *[far] * (not all(result.designs["tested"])),
    ]


def compare(result: Comparison, asked: Collection[str] | None = None) -> list[Block]:
    """The table at equal effort and those `asked` for by name; or with None, all of them."""
    blocks: list[Block] = [result.summary]
    for table in tables.comparison(result):
        if asked is not None and table.name not in ("equal-effort", *asked):
            continue
        if "first" in table.records[0] and len(result.posteriors) > _MOST_PAIRED:
            blocks += ["", f"{table.title}: too many pairs to show. They are in the JSON."]
        else:
            blocks.append(table)
        if table.name == "groups" and math.isinf(table.records[0]["population"]):
            blocks.append(
                "Each group is fitted on its own, and no survey can test an endless total. One may "
                "exceed that of all the groups together, so compare at equal effort."
            )
    return blocks


def each(data: Data, rows: Sequence[Record], level: float, details: bool = True) -> list[Block]:
    """The rows of `analysis.each.estimates`."""
    individuals, depth = data.nouns.units, rows[0]["depth"]
    far = any(row["tested"] is False for row in rows)
    return [
        f"Each sample is brought to a depth of {depth:,} {individuals}: rarefied exactly if it has "
        f"more, and extrapolated if it has fewer. {wording.independence(individuals)}",
        tables.each_at_depth(data, rows, level),
        *["* Beyond the reach that was tested on real surveys."] * far,
        *[tables.each_indices(data, rows)] * details,
        *reasons(rows),
    ]


def each_classical(data: Data, rows: Sequence[Record]) -> list[Block]:
    return [
        wording.independence(data.nouns.units),
        tables.each_indices(data, rows),
        *reasons(rows),
    ]


def each_check(data: Data, rows: Sequence[Record]) -> list[Block]:
    return [
        f"Each sample was fitted on its own, and tested on {data.nouns.units} held out at random.",
        tables.each_check(data, rows),
        *reasons(rows),
    ]


def each_plan(rows: Sequence[Record]) -> list[Block]:
    return [
        *(f"{row['label']}: {row['summary']}" for row in rows if row["summary"]),
        *reasons(rows),
    ]


def reasons(rows: Sequence[Record]) -> list[Block]:
    """Why some samples have no answer, each reason once."""
    labels: dict[str, list[str]] = {}
    for row in rows:
        if row["reason"]:
            labels.setdefault(row["reason"], []).append(row["label"])
    return [f"No answer for {', '.join(names)}: {reason}." for reason, names in labels.items()]


def _next_one(posterior: Posterior) -> str:
    nothing_new, nouns = percent(posterior.new_features(1).cdf(0)), posterior.data.nouns
    return traits_of(posterior.data).nothing_new.format(chance=nothing_new, **vars(nouns))
