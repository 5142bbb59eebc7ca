"""Which habitat, cohort or treatment is richer?"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from unseen import classical
from unseen._text import called, chance, number, some
from unseen._validate import Seed, generator, share, whole
from unseen.analysis import contrasts
from unseen.analysis.grouping import Groups, split
from unseen.analysis.planning import units_left
from unseen.analysis.result import Result
from unseen.classical.surveys import Surveys
from unseen.data import Data, as_spectrum, traits_of
from unseen.data.frames import as_data, as_tree
from unseen.data.ground import located, named_in
from unseen.data.spectrum import FrozenDict
from unseen.errors import DataError, ParameterError, holding_warnings, warn
from unseen.inference import Posterior, fit
from unseen.inference.derived.order import OPENING
from unseen.inference.prose import ground
from unseen.models.distribution import summary

if TYPE_CHECKING:
    import pandas as pd

_BAND = ["mean", "median", "lower", "upper"]
_FULLEST = 0.999
_FARTHEST = 5  # Times the smallest group, for the default effort.


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Comparison(Result):
    """The outcome of `unseen.compare`.

    Attributes:
        posteriors: Each fitted group's posterior.
        not_fitted: The reason, for each group that could not be fitted.
        groups: Each group's data, `prob_finite`, and total richness in its `population`, which is
            `math.inf` for endless effort.
        equal_effort: The features that each group would list with the same number of units.
        equal_coverage: The classical estimate of the features at the same sample coverage.
        differences: `first` less `second`, for the `quantity` `"equal_effort"` and `"richness"`,
            with `prob_first_richer`, `prob_second_richer` and `prob_both_unbounded`. The median
            and interval leave out the case that both are unbounded; if that is certain, so is the
            row left out.
        shared: The features seen in both of a pair, and in only one. Needs feature labels.
        allocation: The split of further units expected to add most to the groups' own lists.
        summary: The comparison in sentences.
        level: The probability of every interval here.

    Examples:
        >>> surveys = {name: unseen.example(name) for name in ("bci", "lille-vildmose")}
        >>> unseen.compare(surveys, more=20, rng=1).allocation["more"].tolist()
        [0, 20]
    """

    posteriors: Mapping[str, Posterior]
    not_fitted: Mapping[str, str]
    groups: pd.DataFrame
    equal_effort: pd.DataFrame
    equal_coverage: pd.DataFrame
    differences: pd.DataFrame
    shared: pd.DataFrame
    allocation: pd.DataFrame
    summary: str
    level: float


def compare(
    data: Data | Mapping[str, Data],
    *,
    group: Groups | None = None,
    effort: int | None = None,
    coverage: float | None = None,
    more: int | None = None,
    population: int | Mapping[str, int] | None = None,
    level: float = 0.95,
    rng: Seed = None,
    **options: Any,
) -> Comparison:
    """Fit groups of units, each on its own, and set them side by side.

    Args:
        data: A table to split, or a mapping from group names to surveys. With no `group`, each
            sample of an `Abundance` is a group.
        group: The name of a column in `data.metadata`, a mapping from unit labels to groups, or
            one group for each unit.
        effort: The number of units at which to compare. By default twice the largest group,
            reduced towards it if that is over five times the smallest.
        coverage: The sample coverage at which to compare. By default the lowest that any group
            reaches at twice its size.
        more: The further units to split among the groups; by default as many as were surveyed.
        population: The units that exist in each group, the surveyed ones among them: one number
            for all, or one for each by name. Totals are then of these, and so finite.
        level: The probability of the intervals.
        rng: A seed or a NumPy generator.
        **options: Passed to `unseen.fit`.

    Examples:
        >>> plots = unseen.models.IBP(mass=15, theta=3).simulate(30, rng=1)
        >>> result = unseen.compare(plots, group=["wet"] * 18 + ["dry"] * 12, rng=1)
        >>> result.groups["n_units"].tolist()
        [18, 12]
    """
    import pandas as pd

    level, random = share("level", level), generator(rng)
    parts, options = grouped(data, group, {**options, "rng": random})
    posteriors, not_fitted = fit_each(parts, options)
    sizes = [posterior.data.n_units for posterior in posteriors.values()]
    populations, left = _populations(population, parts, posteriors)
    if effort is None:
        effort = max(*sizes, min(2 * max(sizes), _FARTHEST * min(sizes)))
        effort = int(
            min(effort, *(size + rest for size, rest in zip(sizes, left.values(), strict=True)))
        )
    if coverage is None:
        surveys = [Surveys.of(as_spectrum(posterior.data)) for posterior in posteriors.values()]
        coverage = min(_FULLEST, *(float(s.coverage(2 * s.n)[0]) for s in surveys))
    effort = whole("effort", effort, least=1)
    more = whole("more", sum(sizes) if more is None else more)
    further = contrasts.allocation(posteriors, more, left)

    groups, equal_effort, equal_coverage, allocation, listed, totals = [], [], [], [], {}, {}
    for name, posterior in posteriors.items():
        with holding_warnings(prefix=f"group {name}: "):
            law = contrasts.at_effort(posterior, effort)
            total = posterior.richness(population=populations[name])
            hill = classical.hill(
                posterior.data,
                coverage=coverage,
                orders=[0],
                tree=options.get("tree"),
                level=level,
                rng=random,
            )
            gained = posterior.new_features(further[name])
        own = [
            posterior.data.n_units,
            posterior.spectrum.n_features,
            posterior.spectrum.n_singletons,
        ]
        exist = populations[name] or math.inf
        groups.append([name, *own, posterior.prob_finite, *summary(total, level).values(), exist])
        equal_effort.append([name, effort, *summary(law, level).values()])
        equal_coverage.append(hill.drop(columns=["order", "kind"]).iloc[0].to_dict())
        allocation.append([name, further[name], *summary(gained, level).values()])
        listed[name] = law.rvs(contrasts.DRAWS, rng=random)
        totals[name] = total.rvs(contrasts.DRAWS, rng=random)

    pairs = contrasts.differences("equal_effort", listed, level)
    odds = ["prob_first_richer", "prob_second_richer", "prob_both_unbounded"]
    return Comparison(
        posteriors=FrozenDict(posteriors),
        not_fitted=FrozenDict(not_fitted),
        groups=pd.DataFrame(
            groups,
            columns=[
                "group",
                "n_units",
                "n_features",
                "n_singletons",
                "prob_finite",
                *_BAND,
                "population",
            ],
        ),
        equal_effort=pd.DataFrame(equal_effort, columns=["group", "n_units", *_BAND]),
        equal_coverage=pd.DataFrame(
            [{"group": n, **row} for n, row in zip(posteriors, equal_coverage, strict=True)]
        ),
        differences=pd.DataFrame(
            pairs + contrasts.differences("richness", totals, level),
            columns=["first", "second", "quantity", *_BAND[1:], *odds],
        ),
        shared=pd.DataFrame(
            contrasts.shared(parts),
            columns=["first", "second", "both", "first_only", "second_only"],
        ),
        allocation=pd.DataFrame(allocation, columns=["group", "more", *_BAND]),
        summary=_summary(posteriors, not_fitted, equal_effort, pairs),
        level=level,
    )


def grouped(
    data: Data | Mapping[str, Data], group: Groups | None, options: dict[str, Any]
) -> tuple[dict[str, Data], dict[str, Any]]:
    """The groups, and the options with their ground and their tree read once for them all."""
    where, options = options.get("ground"), dict(options)
    data = as_data(data, group, named_in(where))
    if where is not None and not isinstance(data, Mapping):
        data, options["ground"] = located(data, where)
    if options.get("tree") is not None:
        surveys = data.values() if isinstance(data, Mapping) else [data]
        options["tree"] = as_tree(options["tree"], *surveys)
    return split(data, group), options


def fit_each(
    parts: Mapping[str, Data], options: dict[str, Any]
) -> tuple[dict[str, Posterior], dict[str, str]]:
    posteriors, not_fitted, changing = {}, {}, []
    for name, part in parts.items():
        try:
            if part.n_units < 2 and not traits_of(part).one_each:
                raise DataError("it has only one unit")
            with holding_warnings(drop=True):
                posteriors[name] = fit(part, **options)
        except DataError as error:
            not_fitted[name] = str(error)
            warn(f"group {name} was not fitted: {error}")
            continue
        for message in posteriors[name].warnings:
            if message.startswith(OPENING):
                changing.append(called(name))
            else:
                warn(f"group {name}: {message}")
    if changing:
        warn(
            f"the order of the units shows that the ground changes within {some(changing)}. "
            "The predictions are for more of the ground that was surveyed"
        )
    if not posteriors:
        raise DataError(f"no group could be fitted. The first: {next(iter(not_fitted.values()))}")
    return posteriors, not_fitted


def _populations(
    population: int | Mapping[str, int] | None,
    parts: Mapping[str, Data],
    posteriors: Mapping[str, Posterior],
) -> tuple[dict[str, int | None], dict[str, float]]:
    """The units that exist in each fitted group, and those of them that were not surveyed."""
    sizes: dict[str, int | None] = dict.fromkeys(parts)
    if isinstance(population, Mapping):
        sizes = {str(name): size for name, size in population.items()}
        if not posteriors.keys() <= sizes.keys() <= parts.keys():
            raise ParameterError(
                f"give a population for each of the groups {', '.join(parts)}; "
                f"got {', '.join(sizes) or 'none'}"
            )
    elif population is not None:
        sizes = dict.fromkeys(parts, population)
    left = {}
    for name, posterior in posteriors.items():
        try:
            left[name] = units_left(posterior, sizes[name])
        except ParameterError as error:
            raise ParameterError(f"group {name}: {error}") from None
    return sizes, left


def _summary(
    posteriors: Mapping[str, Posterior],
    not_fitted: Mapping[str, str],
    equal_effort: list[list[Any]],
    pairs: list[list[Any]],
) -> str:
    nouns, sentences = next(iter(posteriors.values())).spectrum.nouns, []
    if pairs:
        top, runner = sorted(equal_effort, key=lambda row: -row[3])[:2]
        pair = next(row for row in pairs if {row[0], row[1]} == {top[0], runner[0]})
        ahead = pair[6 if pair[0] == top[0] else 7]
        first, second = called(top[0]), called(runner[0])
        lead = f"{first} is the richest" if ahead > 0.9 else "no group is clearly the richest"
        sentences.append(
            f"With {top[1]:,} {nouns.units} each, {lead}: {first} would list about "
            f"{number(top[3])} {nouns.features} and {second} about {number(runner[3])}. The "
            f"probability that {first} would list more is {chance(ahead)}."
        )
    if not_fitted:
        sentences.append(f"Not fitted: {', '.join(map(called, not_fitted))}.")
    sentences += ground.meaning(next(iter(posteriors.values())), sizes=False)
    return " ".join(sentences)
