"""Do groups of samples differ in diversity, once every sample is at one depth or coverage?"""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import ndtri

from unseen import classical
from unseen._text import interval, number, p_text, percent
from unseen._validate import Seed, generator, share, whole
from unseen.analysis import each, welch
from unseen.analysis.comparing import grouped
from unseen.analysis.grouping import Groups
from unseen.analysis.result import Result
from unseen.classical.curves import checked_order, order_name, size_at
from unseen.classical.surveys import Surveys
from unseen.data import Abundance, Data, Nouns
from unseen.data.lengths import NOUN
from unseen.errors import DataError, ParameterError, holding_warnings, warn
from unseen.inference.common.reach import reach_of

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ("depth", "kind", "estimate", "lower", "upper")
_REPLICATES = 30


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SampleComparison(Result):
    """The outcome of `unseen.compare_each`.

    Attributes:
        samples: Each sample's `group`, its `estimate` at its `depth`, or the `reason` for none.
        groups: Each group's `n_samples`, and their `mean` with its interval.
        differences: The `difference` of the means, `first` less `second`, with its interval, its
            `p_value`, and Holm's `p_adjusted` for the number of pairs.
        p_value: That all the groups have one mean.
        measure: What was compared, in words.
        summary: The comparison in sentences.
        level: The probability of every interval here.

    Examples:
        >>> counts = [[9, 5, 1, 1], [8, 4, 2, 0], [30, 2, 0, 0], [25, 6, 1, 0]]
        >>> result = unseen.compare_each(unseen.Abundance(counts), group=list("aabb"), depth=14)
        >>> result.groups["mean"].round(1).tolist()
        [3.4, 2.1]
    """

    samples: pd.DataFrame
    groups: pd.DataFrame
    differences: pd.DataFrame
    p_value: float
    measure: str
    summary: str
    level: float


def compare_each(
    data: Data | Mapping[str, Data],
    *,
    group: Groups | None = None,
    depth: int | None = None,
    coverage: float | None = None,
    order: float = 0,
    level: float = 0.95,
    rng: Seed = None,
    progress: each.Progress | None = None,
    **options: Any,
) -> SampleComparison:
    """Compare groups by the diversity of their samples, with the samples as replicates.

    Repeated samples of one subject are not replicates: keep one, or add them up first.

    Args:
        data: A table of counts with a row for each sample, or one for each group by name.
        group: As for `unseen.compare`.
        depth: The common number of individuals. By default, three quarters of every group's
            samples reach it.
        coverage: A common sample coverage, in place of the depth.
        order: That of the Hill number: 0 for richness, 1 for Shannon's, 2 for Simpson's.
        level: The probability of the intervals.
        rng: A seed or a NumPy generator.
        progress: Called as `progress(done, total)` after each sample.
        **options: Passed to `unseen.fit`, such as a `tree`.

    Examples:
        >>> counts = [[9, 5, 1, 1], [8, 4, 2, 0], [30, 2, 0, 0], [25, 6, 1, 0]]
        >>> result = unseen.compare_each(unseen.Abundance(counts), group=list("aabb"))
        >>> result.differences[["first", "second"]].values.tolist()
        [['a', 'b']]
    """
    import pandas as pd

    level, order = share("level", level), checked_order(order)
    if depth is not None and coverage is not None:
        raise ParameterError("give --depth or --coverage, not both")
    if group is None and not isinstance(data, Mapping):
        raise ParameterError("say which group each sample is in")
    if options.get("distrust_singletons") and (order or coverage is not None):
        raise ParameterError("--distrust-singletons serves only richness at a common --depth")
    each.check_options(options)
    parts, options = grouped(data, group, {**options, "rng": generator(rng)})
    depths = [each.depths(part) for part in parts.values()]
    if coverage is not None:
        coverage = share("coverage", coverage)
    elif depth is None:
        depth = int(min(np.quantile(x[x > 0], 0.25, method="lower") for x in depths))
    else:
        depth = whole("depth", depth, least=1)

    def fill(sample: Abundance, row: each.Row) -> None:
        row.update(_measured(sample, depth, coverage, order, level, options))

    def advance(done: int, _: int) -> None:
        if progress:
            progress(len(rows) + done, sum(map(len, depths)))

    rows: list[each.Row] = []
    with holding_warnings(drop=True):
        for name, part in parts.items():
            found = each.over_samples(part, fill, _COLUMNS, advance)
            rows.extend({"group": name} | row for row in found)
    each.warn_of_gaps(rows, "samples")
    means, sizes = _means(rows, level)
    if len(means) > max(3, min(sizes.values())):
        warn("with so many small groups the overall p-value is too low. Go by the adjusted pairs")
    pairs = {(a, b): means[a].less(means[b]) for a, b in itertools.combinations(means, 2)}
    p_values, overall = [gap.p_value() for gap in pairs.values()], welch.p_value([*means.values()])
    differences = [
        [*pair, gap.value, *gap.interval(level), p, adjusted]
        for (pair, gap), p, adjusted in zip(
            pairs.items(), p_values, welch.holm(p_values), strict=True
        )
    ]
    nouns = next(iter(parts.values())).nouns
    measure = _measure(nouns, depth, coverage, order, bool(options.get("tree")))
    return SampleComparison(
        samples=pd.DataFrame(rows),
        groups=pd.DataFrame(
            [[name, sizes[name], m.value, *m.interval(level)] for name, m in means.items()],
            columns=["group", "n_samples", "mean", "lower", "upper"],
        ).assign(lower=lambda table: table["lower"].clip(0)),
        differences=pd.DataFrame(
            differences,
            columns=["first", "second", "difference", "lower", "upper", "p_value", "p_adjusted"],
        ),
        p_value=overall,
        measure=measure,
        summary=_summary(measure, means, overall, level),
        level=level,
    )


def _measured(
    sample: Abundance,
    depth: int | None,
    coverage: float | None,
    order: float,
    level: float,
    options: dict[str, Any],
) -> each.Row:
    if coverage is not None:
        if not sample.n_singletons:
            warn("it has no singletons, so its coverage is too high. Compare at a common depth")
        if sample.n_units < 2:
            raise DataError("one individual has no coverage")
        depth = round(size_at(Surveys.of(sample.spectrum), coverage))
    assert depth is not None
    if depth > sample.n_units and not reach_of(sample).covers(sample.n_units, depth):
        raise DataError("it is too shallow to extrapolate that far")
    if order:
        asked = {"tree": options.get("tree"), "rng": options["rng"], "replicates": _REPLICATES}
        with holding_warnings(drop=True):  # They are about the limit and the coverage.
            found = classical.hill(sample, n_units=depth, orders=order, level=level, **asked).iloc[
                0
            ]
    else:
        found = each.band_at(sample, depth, level, options)
        found["estimate"] = found["median"]
    return {"depth": depth} | {name: found[name] for name in _COLUMNS[1:]}


def _means(rows: list[each.Row], level: float) -> tuple[dict[str, welch.Mean], dict[str, int]]:
    """Sampling noise shows in the spread of the replicates. An extrapolation's error may not, as
    like samples err alike, so it is taken to be shared by the whole group."""
    means, sizes = {}, {}
    for name, group in itertools.groupby(rows, key=lambda row: row["group"]):
        kept = [row for row in group if not row["reason"]]
        if len(kept) < 2:
            warn(f"group {name} was left out, as fewer than two of its samples could be compared")
            continue
        widths = sum(row["upper"] - row["lower"] for row in kept if row["kind"] == "predicted")
        shared = widths / len(kept) / (2 * ndtri((1 + level) / 2))
        means[name] = welch.Mean.of(np.array([row["estimate"] for row in kept], float), shared)
        sizes[name] = len(kept)
    if len(means) < 2:
        raise DataError(
            "two groups need two samples each, as replicates. To compare whole groups, leave out "
            "--each; if samples were too shallow, lower the --depth"
        )
    # Samples can agree exactly by chance. No group is then surer than the surest that varies.
    varied = [mean.variance * sizes[name] for name, mean in means.items() if mean.variance > 1e-18]
    if not varied:
        raise DataError("the samples do not vary within any group, so there is nothing to test")
    for name, mean in means.items():
        if mean.variance <= 1e-18:
            own = min(varied) / sizes[name]
            means[name] = welch.Mean(mean.value, own, own**2 / (sizes[name] - 1))
    return means, sizes


def _measure(
    nouns: Nouns, depth: int | None, coverage: float | None, order: float, has_tree: bool
) -> str:
    what = NOUN if has_tree else nouns.features
    if order:
        what = f"{'phylogenetic ' * has_tree}diversity, {order_name(order)},"
    return f"{what} at " + (
        f"{percent(coverage)} coverage" if coverage else f"{depth:,} {nouns.units}"
    )


def _summary(measure: str, means: Mapping[str, welch.Mean], p_value: float, level: float) -> str:
    low, *_, high = sorted(means, key=lambda name: means[name].value)
    finding = "The groups differ" if p_value < 1 - level else "The groups do not clearly differ"
    gap = means[high].less(means[low])
    spread = f" {interval(level, *gap.interval(level))}" * (len(means) == 2)
    return (
        f"{finding} in {measure} (Welch's test, {p_text(p_value)}). On average, a sample of group "
        f"{high} has {number(gap.value)} more than one of group {low}{spread}. Each sample counts "
        "as a replicate, which repeated samples of one subject are not."
    )
