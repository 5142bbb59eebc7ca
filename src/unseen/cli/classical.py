"""`unseen classical`"""

import math
from pathlib import Path
from typing import Annotated, Any

from unseen._table import records
from unseen.cli.each import EachOptions, not_with_each
from unseen.cli.fitting import FitOptions, Level, More, Orders, Population, Seed, TreeFile, numbers
from unseen.cli.output import Details, Output, offer, tell
from unseen.cli.reading import File, ReadOptions, data_json, option, say_reading


def classical(
    *,
    file: File = None,
    more: More = None,
    coverage: Annotated[str | None, option("P,P", "Add Hill numbers at these coverages.")] = None,
    orders: Orders = None,
    population: Population = None,
    tree: TreeFile = None,
    samples: EachOptions,
    level: Level = 0.95,
    seed: Seed = 0,
    reading: ReadOptions,
    details: Details = False,
    output: Output,
) -> None:
    """What do Chao's estimators and Hill numbers say?"""
    from unseen import classical as estimators
    from unseen._text import number, percent
    from unseen.analysis import each
    from unseen.classical.estimators import caveat
    from unseen.data import as_spectrum
    from unseen.data.frames import as_tree
    from unseen.data.lengths import on_tree
    from unseen.data.tree import rooting
    from unseen.report import answers, documents
    from unseen.report import classical as tables

    not_with_each(
        samples.each,
        "see estimate --each",
        more=more,
        coverage=coverage,
        orders=orders,
        population=population,
    )
    sizes, coverages, data = (
        numbers("--more", more),
        numbers("--coverage", coverage),
        samples.load(reading, file, fitting=FitOptions(tree=tree)),
    )
    matched = None if tree is None else as_tree(Path(tree), data)
    if samples.each:
        samples.answer(
            data,
            lambda progress: each.classical(data, matched, progress),
            lambda rows: answers.each_classical(data, rows),
            output,
        )
        return
    n, units = data.n_units, data.nouns.units
    seen = on_tree(data, matched) if matched else as_spectrum(data)
    richness = estimators.richness(seen, level=level, population=population)
    new = tables.extrapolations(seen, sizes or [n, 2 * n])
    covered = estimators.sample_coverage(data, n_units=n, level=level, rng=seed).iloc[0]
    at = [n, *(n + m for m in sizes or ()), math.inf]
    if matched and not sizes:
        at = [n // 2, n, 2 * n, math.inf]
    asked: dict[str, Any] = {
        "orders": numbers("--orders", orders) or [0, 1, 2],
        "tree": matched,
        "level": level,
    }
    hill = tables.hill(estimators.profile(data, n_units=at, rng=seed, **asked), units, level)
    if coverages:
        hill.records.extend(
            records(estimators.profile(data, coverage=coverages, rng=seed, **asked))
        )
    is_counted = as_spectrum(data).kind == "abundance"
    fisher = {"fisher_alpha": estimators.fisher_alpha(data)} if is_counted else {}
    if output.as_json:
        output.json(
            {
                "data": data_json(data),
                "level": level,
                **documents.tree(seen),
                "richness": richness.to_dict("index"),
                "coverage": covered[["estimate", "lower", "upper"]].to_dict(),
                **fisher,
                "hill": hill.records,
                "new_features": new.records,
            }
        )
        return
    counted = units if is_counted else "presences"
    shown = richness if details else richness[richness.index.isin(tables.USUAL)]
    blocks = [
        f"Sample coverage: {percent(covered['estimate'])} of all {counted} belong to "
        f"{data.nouns.features} already seen.",
        *([rooting(matched, data.nouns.features)] if matched else []),
        tables.estimators(shown, level),
        caveat(shown.index),
        *["Where nothing is estimated unseen, SpadeR's interval can lie above the estimate."]
        * any(shown["lower"] > shown["estimate"]),
        hill if details or sizes or coverages or orders else tables.hill_in_brief(hill, n, level),
        *(f"Fisher's alpha is {number(value)}." for value in fisher.values() if details),
        *[new, *tables.doubt(new)] * bool(details or sizes),
    ]
    say_reading(data)
    tell([*blocks, *offer(details, "every estimator, evenness and extrapolations")])
