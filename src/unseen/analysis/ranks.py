"""What was seen and missed at each rank, from species to phylum."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from unseen._table import Record
from unseen._validate import share
from unseen.analysis.planning import units_left
from unseen.analysis.result import as_posterior
from unseen.data import Abundance, Data, Incidence, frames
from unseen.data.ranks import merged
from unseen.errors import DataError, holding_warnings, warn
from unseen.inference import Posterior, fit
from unseen.inference.common.reach import reach_of
from unseen.inference.posterior import options_of

if TYPE_CHECKING:
    import pandas as pd


def estimate_ranks(
    posterior: Posterior | Data,
    *,
    taxonomy: Any = None,
    population: int | None = None,
    level: float = 0.95,
) -> pd.DataFrame:
    """The taxa seen at each rank, and those that twice the effort, or a population, would add.

    Each rank is fitted on its own, and then tied so that it gains no more than the one below.

    Args:
        posterior: A fit, whose analysis every rank gets; or data, for the default fit.
        taxonomy: A file or a frame with the features' names, and their ranks or lineages. By
            default the lineages in the survey's own file, or else its Latin names.
        population: The units that exist, the surveyed ones among them.
        level: The probability of the intervals.

    Returns:
        A row for each `rank`, from the features up: `n_features` and `n_singletons` seen, the
        features left out as `unnamed`, and for `more` units the new taxa's `median`, `lower` and
        `upper`, and whether that reach was `tested`.

    Examples:
        >>> trees = unseen.Abundance({"Acer rubrum": 60, "Acer negundo": 1, "Ulmus rubra": 2})
        >>> unseen.estimate_ranks(trees)[["rank", "n_features"]].values.tolist()
        [['species', 3], ['genus', 2]]
    """
    import pandas as pd

    return pd.DataFrame(rank_rows(as_posterior(posterior), taxonomy, population, level))


def rank_rows(
    posterior: Posterior, taxonomy: Any, population: int | None, level: float
) -> list[Record]:
    data, options = posterior.data, options_of(posterior)
    del options["tree"]
    named, tail = frames.as_ranks(data, taxonomy), (1 - share("level", level)) / 2
    assert isinstance(data, Incidence | Abundance)
    more = data.n_units if population is None else int(units_left(posterior, population))
    ranked = {rank: (merged(data, taxa), taxa.count("")) for rank, taxa in named.items()}
    own = data.nouns.features
    if own in ("species", "features") and "species" not in ranked:
        own = "species"
    if (
        own == "species"
        or "species" not in ranked
        or ranked["species"][0].n_features < data.n_features
    ):
        ranked = {own: (data, 0), **{rank: x for rank, x in ranked.items() if rank != own}}
    rows: list[Record] = []
    most, tested = np.full(3, np.inf), reach_of(data, posterior.ground).covers
    for rank, (part, unnamed) in _nested(ranked).items():
        try:
            with holding_warnings(drop=True):
                # Individuals that are not named to a rank are no part of its effort.
                law = fit(part, **options).new_features(round(more * part.n_units / data.n_units))
        except DataError as error:
            warn(f"the rank {rank} was left out: {error}")
            continue
        # Every rank takes the same quantile of its own law, so each draw is ordered.
        most = np.minimum(most, law.ppf([0.5, tail, 1 - tail]))
        seen = {"n_features": part.n_features, "n_singletons": part.n_singletons}
        new = dict(zip(("median", "lower", "upper"), map(int, most), strict=True))
        reach = {"tested": tested(data.n_units, data.n_units + more)}
        rows.append({"rank": rank, **seen, "unnamed": unnamed, "more": more, **new, **reach})
    return rows


def _nested(ranked: dict[str, Any]) -> dict[str, Any]:
    """A rank that is named too seldom has fewer taxa than the next, and must not bound it."""
    sizes = [part.n_features for part, _ in ranked.values()]
    thin = [rank for i, rank in enumerate(ranked) if sizes[i] < max(sizes[i:])]
    if thin:
        warn(f"too few are named to their {' or '.join(thin)} for that rank to be estimated")
    return {rank: each for rank, each in ranked.items() if rank not in thin}
