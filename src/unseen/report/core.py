"""The core as sentences, a table and a JSON document."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from unseen._table import Block, Record, Table, interval_column
from unseen._text import interval, number, percent
from unseen.analysis.core import SOFT
from unseen.data import Data, as_spectrum
from unseen.errors import holding_warnings
from unseen.inference import Posterior
from unseen.inference.derived.core import absences_of, allowed_absences
from unseen.models.distribution import summary
from unseen.report import tables

METHOD = (
    "The core was predicted by the default fit to the absences, with an allowance for further "
    "units that are fragmented or distant."
)


def is_pangenome(data: Data) -> bool:
    return as_spectrum(data).kind == "incidence" and data.nouns.units == "genomes"


def answer(
    posterior: Posterior,
    *,
    level: float = 0.95,
    more: Iterable[int] | None = None,
    population: int | None = None,
    share: float = SOFT,
    details: bool = True,
) -> list[Block]:
    """The strict core and the soft one, now and after each effort of `estimate`'s table."""
    nouns, n = posterior.data.nouns, posterior.data.n_units
    found = document(posterior, level=level, more=more, population=population, share=share)
    ahead = n if population is None else population - n
    after, now = absences_of(posterior.data).core(ahead), found["observed"]
    reached = f"After {n:,} more" if population is None else f"In all {population:,}"
    soft = f", and {now['soft']:,} in at least {percent(share)} of them" * (share < 1)
    sentence = (
        f"Core: {now['strict']:,} {nouns.features} are in all {n:,} {nouns.units}{soft}. "
        f"{reached}, about {number(after.median())} would be in every one "
        f"{interval(level, *after.interval(level))}."
    )
    table = Table(
        "core",
        "What would stay in the core",
        found["strict"] + found["soft"] * (share < 1),
        [
            ("Core", lambda row: "strict" if row["share"] == 1 else f"{percent(share)} (soft)"),
            (f"More {nouns.units}", "more"),
            (nouns.features, "median"),
            interval_column(level),
        ],
    )
    if not details and share < 1:
        law = absences_of(posterior.data).core(ahead, share)
        sentence += (
            f" About {number(law.median())} would be in {percent(share)} "
            f"{interval(level, *law.interval(level))}."
        )
    sizes = [n, *(n + row["more"] for row in found["soft"])] if details else [n, n + ahead]
    return [
        sentence,
        *[table] * details,
        *steps(share, sizes, nouns.units),
        *[METHOD] * (details and posterior.model != "calibrated"),
    ]


def steps(share: float, sizes: Sequence[int], units: str) -> list[str]:
    """Why the soft core jumps, if it can between these numbers of units."""
    first, last = (f"{allowed_absences(share, n):,} of {n:,}" for n in (min(sizes), max(sizes)))
    if allowed_absences(share, min(sizes)) == allowed_absences(share, max(sizes)):
        return []
    return [
        f"The soft core can jump up, as {percent(share)} allows absence from {first} {units}, "
        f"but {last}."
    ]


def document(
    posterior: Posterior,
    *,
    level: float = 0.95,
    more: Iterable[int] | None = None,
    population: int | None = None,
    share: float = SOFT,
) -> dict[str, Any]:
    """What `estimate --core --json` has under `core`."""
    absences, new = (
        absences_of(posterior.data),
        tables.new_features(posterior, more, level, population),
    )
    efforts = [row["more"] for row in new.records]

    def rows(part: float) -> list[Record]:
        laws = ((m, absences.core(m, part)) for m in efforts)
        return [{"share": part, "more": m, **summary(law, level)} for m, law in laws]

    shares = {"strict": 1.0, "soft": share}
    with holding_warnings():
        return {
            "observed": {name: absences.core(0, x).median() for name, x in shares.items()},
            **{name: rows(x) for name, x in shares.items()},
            "outliers": [
                {"label": label, "sole_absences": count} for label, count in absences.outliers
            ],
        }
