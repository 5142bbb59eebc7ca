"""The total at a stated effort, which is finite and which a hold-out can test."""

from __future__ import annotations

from typing import Any

from unseen._validate import MAX_COUNT
from unseen.errors import holding_warnings
from unseen.inference.common.fitted import Fitted
from unseen.inference.common.reach import reach_of
from unseen.models.distribution import Distribution, summary

LADDER = (2, 10, 100)


def total(posterior: Fitted, units: int, level: float) -> dict[str, Any]:
    """The features in `units` units, the surveyed ones among them."""
    law = posterior.richness(population=units)
    tested = reach_of(posterior.data, posterior.ground).covers(posterior.data.n_units, units)
    return {"units": int(units), **summary(law, level), "tested": tested}


def ladder(posterior: Fitted, level: float) -> list[dict[str, Any]]:
    """Nobody asked for the far rungs, so they are marked and give no warning."""
    n = posterior.data.n_units
    with holding_warnings(drop=True):
        return [
            {"times": times, **total(posterior, times * n, level)}
            for times in LADDER
            if times * n <= MAX_COUNT
        ]


def surveyed(posterior: Fitted) -> Distribution:
    """The real features in the units surveyed: those seen, unless singletons are distrusted."""
    return posterior.richness(population=posterior.data.n_units)
