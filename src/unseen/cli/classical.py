"""`unseen classical`"""

import math
from typing import Annotated

from unseen.cli.fitting import Level, More, Seed, numbers
from unseen.cli.output import Output, say, show
from unseen.cli.reading import File, ReadOptions, data_json, option, say_reading


def classical(
    *,
    file: File = None,
    more: More = None,
    coverage: Annotated[str | None, option("P,P", "Add Hill numbers at these coverages.")] = None,
    level: Level = 0.95,
    seed: Seed = 0,
    reading: ReadOptions,
    output: Output,
) -> None:
    """What do Chao2, the jackknives, ICE and Hill numbers say?"""
    from unseen import classical as estimators
    from unseen._text import percent
    from unseen.classical.estimators import CAVEAT
    from unseen.report import tables

    sizes, coverages, data = (
        numbers("--more", more),
        numbers("--coverage", coverage),
        reading.load(file),
    )
    n, units = data.n_units, data.nouns.units
    richness = estimators.richness(data, level=level)
    new = tables.extrapolations(data, sizes or [n, 2 * n])
    covered = estimators.sample_coverage(data, n_units=n, level=level, rng=seed).iloc[0]
    at = [n, *(n + m for m in sizes or ()), math.inf]
    hill = tables.hill(estimators.hill(data, n_units=at, level=level, rng=seed), units, level)
    if coverages:
        hill.records.extend(
            tables.records(estimators.hill(data, coverage=coverages, level=level, rng=seed))
        )
    if output.as_json:
        output.json(
            {
                "data": data_json(data),
                "level": level,
                "richness": richness.to_dict("index"),
                "coverage": covered[["estimate", "lower", "upper"]].to_dict(),
                "hill": hill.records,
                "new_features": new.records,
            }
        )
        return
    say_reading(data)
    say(
        f"The sample coverage is {percent(covered['estimate'])}: that share of all presences "
        f"belongs to {data.nouns.features} already seen."
    )
    show(tables.estimators(richness, level))
    say(CAVEAT)
    show(hill)
    show(new)
