"""An answer for each sample of a table of counts, on its own."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from unseen._types import Array
from unseen._validate import share, whole
from unseen.analysis import contrasts
from unseen.analysis.checking import check
from unseen.analysis.planning import PLAN_FIELDS, plan
from unseen.classical.indices import indices
from unseen.data import Abundance, Data, Incidence, Spectrum, abundance, units_of
from unseen.data.frames import as_tree
from unseen.data.incidence import cells
from unseen.data.lengths import on_tree
from unseen.data.tree import Tree
from unseen.errors import DataError, ParameterError, holding_warnings, warn
from unseen.inference import fit
from unseen.inference.common.reach import reach_of
from unseen.models.distribution import Distribution, summary

if TYPE_CHECKING:
    import pandas as pd

Row: TypeAlias = dict[str, Any]
Progress: TypeAlias = Callable[[int, int], None]

_SEEN = ("n_individuals", "n_features", "n_singletons")
_AT_DEPTH = ("depth", "kind", "median", "lower", "upper", "tested")
_INDICES = ("coverage", "chao1", "ace", "shannon", "simpson", "fisher_alpha")


def estimate_each(
    data: Abundance,
    *,
    depth: int | None = None,
    level: float = 0.95,
    progress: Progress | None = None,
    **options: Any,
) -> pd.DataFrame:
    """The richness of each sample of a table of counts at one depth, and its classical indices.

    A sample with more individuals than `depth` is rarefied exactly. One with fewer is fitted and
    extrapolated, so that none is thrown away.

    Args:
        data: A table of counts, with a row for each sample.
        depth: The common number of individuals; by default that of the median sample.
        level: The probability of the intervals.
        progress: Called as `progress(done, total)` after each sample.
        **options: Passed to `unseen.fit`.

    Returns:
        A row for each sample: `label`, `n_individuals`, `n_features` and `n_singletons`;
        `coverage`, `chao1`, `ace`, `shannon`, `simpson` and `fisher_alpha`; the features at `depth`
        (`median`, `lower`, `upper`), their `kind` (`"observed"` or `"predicted"`) and whether that
        reach was `tested`; the `reason` for any missing values; and the sample's `warnings`. With
        a `tree`, branch length takes the place of the features at `depth`, and `faith_pd` is added.

    Examples:
        >>> traps = unseen.Abundance([[40, 9, 5, 1, 1], [6, 2, 1, 1, 0], [0, 0, 0, 0, 0]])
        >>> unseen.estimate_each(traps, depth=20)[["n_features", "kind"]].head(2).values.tolist()
        [[5, 'observed'], [4, 'predicted']]
    """
    import pandas as pd

    return pd.DataFrame(estimates(data, depth, level, options, progress))


def estimates(
    data: Data,
    depth: int | None,
    level: float,
    options: dict[str, Any],
    progress: Progress | None = None,
) -> list[Row]:
    """`estimate_each`, without pandas."""
    level = share("level", level)
    check_options(options)
    common = median_depth(data) if depth is None else whole("depth", depth, least=1)
    options = with_tree(data, options)
    tree = options.get("tree")

    def fill(sample: Abundance, row: Row) -> None:
        row.update(_indices(sample, tree), depth=common)
        row.update(band_at(sample, common, level, options))

    rows = over_samples(data, fill, [*_columns(tree), *_AT_DEPTH], progress)
    _warn_of_filtering(data, rows)
    return [row | {"depth": common} for row in rows]


def check_options(options: dict[str, Any]) -> None:
    """Refuses bad options, even if no sample needs a fit."""
    if options.get("ground") is not None:
        raise ParameterError("one sample has no ground to move on from; leave out --ground")
    with contextlib.suppress(DataError):
        fit(Spectrum(n_units=1, counts={}), **options)


def classical(data: Data, tree: Any = None, progress: Progress | None = None) -> list[Row]:
    """The classical indices alone."""
    tree = with_tree(data, {"tree": tree})["tree"]

    def fill(sample: Abundance, row: Row) -> None:
        row.update(_indices(sample, tree))

    rows = over_samples(data, fill, _columns(tree), progress)
    _warn_of_filtering(data, rows)
    return rows


def checks(
    data: Data, asked: dict[str, Any], options: dict[str, Any], progress: Progress | None = None
) -> list[Row]:
    """The verdict of `check(**asked)`, and how many of its hold-out `tests` were `covered`."""
    options = with_tree(data, options)

    def fill(sample: Abundance, row: Row) -> None:
        result = check(fit(sample, **options), **asked)
        covered = result.holdout["covered"]
        row.update(verdict=result.verdict, p_value=result.p_value)
        row.update(tests=len(covered), covered=int(covered.sum()))

    return over_samples(data, fill, ("verdict", "p_value", "tests", "covered"), progress)


def plans(
    data: Data, asked: dict[str, Any], options: dict[str, Any], progress: Progress | None = None
) -> list[Row]:
    """The outcome of `plan(**asked)`."""
    options = with_tree(data, options)

    def fill(sample: Abundance, row: Row) -> None:
        result = plan(fit(sample, **options), **asked)
        row.update({name: getattr(result, name) for name in PLAN_FIELDS})

    return over_samples(data, fill, PLAN_FIELDS, progress)


def over_samples(
    data: Data,
    fill: Callable[[Abundance, Row], None],
    columns: Iterable[str],
    progress: Progress | None = None,
) -> list[Row]:
    """A row for each sample, in which `fill` sets these columns. A `DataError` is its reason."""
    table, units = samples_of(data)
    blank, rows = dict.fromkeys(_SEEN, 0) | dict.fromkeys(columns), []
    for position, label in enumerate(units.unit_labels):
        row: Row = {"label": label, **blank, "reason": None}
        with holding_warnings(drop=True) as doubts:
            try:
                sample = abundance.of_unit(table, position)
                row.update({name: getattr(sample, name) for name in _SEEN})
                fill(sample, row)
            except DataError as error:
                row["reason"] = str(error)
        rows.append(row | {"warnings": "; ".join(dict.fromkeys(doubts))})
        if progress:
            progress(position + 1, units.n_units)
    warn_of_gaps(rows, units.nouns.units)
    return rows


def warn_of_gaps(rows: Sequence[Row], samples: str) -> None:
    for column, what in (("reason", "could not be answered"), ("warnings", "gave warnings")):
        if some := [row for row in rows if row[column]]:
            warn(
                f"{len(some):,} of the {len(rows):,} {samples} {what}; see the column "
                f"{column} of the full table (CSV, JSON or data frame). "
                f"The first is {some[0]['label']}: {some[0][column]}"
            )


def samples_of(data: Data) -> tuple[Abundance, Incidence]:
    """The table of counts, and its units."""
    if not isinstance(data, Abundance) or (units := units_of(data)) is None:
        raise DataError(
            "an answer for each sample needs a table with the individuals counted in each, read "
            "as abundances. These data hold "
            + ("presences" if isinstance(data, Incidence) else "one assemblage or its summary")
        )
    return data, units


def depths(data: Data) -> Array:
    table, units = samples_of(data)
    return np.bincount(cells(units)[0], abundance.cell_counts(table), units.n_units)


def median_depth(data: Data) -> int:
    """Of the samples that are not empty."""
    counted = depths(data)
    return math.ceil(float(np.median(counted[counted > 0])))


def with_tree(data: Data, options: dict[str, Any]) -> dict[str, Any]:
    """The options with their tree read once, so that every sample has the same root."""
    tree = options.get("tree")
    return options if tree is None else options | {"tree": as_tree(tree, samples_of(data)[0])}


def at_depth(sample: Abundance, depth: int, options: dict[str, Any]) -> Distribution | None:
    """The law of the features in so many individuals; None if that is just what was counted."""
    if depth > sample.n_units or options.get("distrust_singletons"):
        return contrasts.at_effort(fit(sample, **options), depth)
    return contrasts.rarefied(_seen(sample, options), depth) if depth < sample.n_units else None


def _seen(sample: Abundance, options: dict[str, Any]) -> Spectrum:
    return on_tree(sample, options["tree"]) if options.get("tree") else sample.spectrum


def _columns(tree: Tree | None) -> list[str]:
    return [*_INDICES, *["faith_pd"] * bool(tree)]


def _indices(sample: Abundance, tree: Tree | None) -> Row:
    values = indices(sample) | ({"faith_pd": on_tree(sample, tree).n_features} if tree else {})
    return {name: None if math.isnan(values[name]) else values[name] for name in _columns(tree)}


def band_at(sample: Abundance, depth: int, level: float, options: dict[str, Any]) -> Row:
    n, seen = sample.n_individuals, _seen(sample, options).n_features
    band: dict[str, float]
    law = at_depth(sample, depth, options)
    band = summary(law, level) if law else dict.fromkeys(("median", "lower", "upper"), seen)
    if depth < n and not options.get("distrust_singletons"):
        band["median"] = band["mean"]  # What rarefying gives on average, and vegan reports.
    most: float = min(seen + max(depth - n, 0), depth)
    if options.get("tree"):
        most = math.inf if depth > n else seen
    return {
        "kind": "predicted" if depth > n else "observed",
        **{name: min(band[name], most) for name in ("median", "lower", "upper")},
        "tested": depth <= n or reach_of(sample).covers(n, depth),
    }


def _warn_of_filtering(data: Data, rows: Sequence[Row]) -> None:
    counted = [row for row in rows if row["n_individuals"]]
    if 2 * sum(not row["n_singletons"] for row in counted) > len(counted):
        warn(
            "most samples have no singletons, as after denoising or filtering. Their coverage then "
            f"shows as 100%, and Chao1 and ACE say nothing of the unseen {data.nouns.features}"
        )
