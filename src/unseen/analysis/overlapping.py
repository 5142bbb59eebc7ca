"""How much do groups share, and what is unique to each?"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from unseen._table import Record, as_html
from unseen._text import called, interval, number
from unseen._validate import Seed, generator, one_of, share, whole
from unseen.analysis.comparing import fit_each
from unseen.analysis.grouping import Groups, split
from unseen.analysis.result import Result
from unseen.data import Data
from unseen.data.overlap import Paired, labelled
from unseen.data.spectrum import FrozenDict
from unseen.errors import DataError, ParameterError, holding_warnings, warn
from unseen.inference import Posterior
from unseen.inference.derived.pair import Pair
from unseen.models.distribution import Distribution
from unseen.models.draws import Draws

if TYPE_CHECKING:
    import pandas as pd

More: TypeAlias = int | Mapping[str, int] | None
Progress: TypeAlias = Callable[[int, int], None]

_MOST_DOUBTS = 3


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Overlap(Result):
    """The outcome of `unseen.overlap`.

    Every answer is about the lists that the groups would have after `more` further units: one
    number for every group, or a number for each by name (0 for those left out). By default each
    group doubles. The parts add up in each joint draw, and so in the mean; medians need not.

    Attributes:
        posteriors: Each fitted group's own fit, which its shared and unique features add up to.
        not_fitted: The reason, for each group that could not be fitted.

    Examples:
        >>> plots = unseen.models.IBP(mass=15, theta=3).simulate(30, rng=1)
        >>> pair = unseen.overlap(plots, group=["wet"] * 18 + ["dry"] * 12)
        >>> pair.shared(0).median() < pair.shared({"wet": 10, "dry": 50}).median()
        True
    """

    posteriors: Mapping[str, Posterior]
    not_fitted: Mapping[str, str]
    _seed: int
    _rows: dict[Any, list[Record]] = field(default_factory=dict)
    _drawn: dict[str, Any] = field(default_factory=dict)

    def shared(self, more: More = None) -> Distribution:
        """The features in both groups."""
        return self._law("shared", more)

    def union(self, more: More = None) -> Distribution:
        """The features in either group."""
        return self._law("union", more)

    def only(self, group: str, more: More = None) -> Distribution:
        """The features in this group and not in the other."""
        is_first = self._name(group) == next(iter(self.posteriors))
        return self._law("first_only" if is_first else "second_only", more)

    def jaccard(self, more: More = None) -> Distribution:
        """The shared features over the union."""
        return self._law("jaccard", more)

    def sorensen(self, more: More = None) -> Distribution:
        """The shared features over the mean length of the two lists."""
        return self._law("sorensen", more)

    def pair(self, first: str, second: str) -> Overlap:
        """Two of several groups, which the methods above need."""
        chosen = {name: self.posteriors[name] for name in map(self._name, (first, second))}
        if len(chosen) < 2:
            raise ParameterError(f"a pair is two different groups; got {first!r} twice")
        return replace(self, posteriors=FrozenDict(chosen), not_fitted=FrozenDict(), _rows={})

    def table(self, more: More = None, *, level: float = 0.95) -> pd.DataFrame:
        """All of the above for every pair.

        Returns:
            `first`, `second`, the `quantity` (`shared`, `first_only`, `second_only`, `union`,
            `jaccard` or `sorensen`), its `observed` value, `mean`, `median`, `lower` and `upper`.
        """
        import pandas as pd

        return pd.DataFrame(rows_of(self, more, level))

    def features(self, more: More = None) -> pd.DataFrame:
        """For each feature seen in one group of a pair, whether the other would show it too.

        Returns:
            `feature`, `seen_in`, its `frequency` there, `missing_from`, and `prob_shared`: the
            probability that the further units of that group hold it. The least likely come first.
        """
        return features_of(self, more)

    @property
    def summary(self) -> str:  # type: ignore[override]
        """The overlap at twice the effort, in sentences."""
        return " ".join(sentences(self, None, 0.95))

    def _repr_html_(self) -> str:
        return as_html([self.summary]) + str(self.table().to_html(index=False, max_rows=18))

    @cached_property
    def _pair(self) -> Pair:
        if len(self.posteriors) > 2:
            first, second, *_ = self.posteriors
            raise ParameterError(
                f"there are {len(self.posteriors)} groups. Choose two, as in "
                f".pair({first!r}, {second!r}), or get every pair from .table()"
            )
        return Pair(self.posteriors, self._seed, self._drawn)

    def _each(self, progress: Progress | None = None) -> Iterator[Pair]:
        """Every pair. Of many, none is kept, as their number grows with the square."""
        total = math.comb(len(self.posteriors), 2)
        for done, two in enumerate(itertools.combinations(self.posteriors.items(), 2), 1):
            yield self._pair if total == 1 else Pair(dict(two), self._seed, self._drawn)
            if progress:
                progress(done, total)

    def _law(self, quantity: str, more: More) -> Distribution:
        return Draws(self._pair.predicted(efforts(self, more))[quantity])

    def _name(self, group: object) -> str:
        if str(group) in self.not_fitted:
            raise DataError(f"group {group} was not fitted: {self.not_fitted[str(group)]}")
        return one_of("the group", str(group), self.posteriors)


def overlap(
    data: Data | Mapping[str, Data], *, group: Groups | None = None, rng: Seed = 0, **options: Any
) -> Overlap:
    """Predict what groups would share after more effort. Features are matched by label.

    Args:
        data: A table to split, or a mapping from group names to surveys.
        group: Each unit's group, as for `unseen.compare`.
        rng: A seed or a NumPy generator for the joint draws.
        **options: Passed to `unseen.fit`, for each group's own fit.

    Examples:
        >>> edge = unseen.Abundance({"oak": 9, "ash": 2, "elm": 1, "yew": 1})
        >>> interior = unseen.Abundance({"oak": 4, "ash": 5, "elm": 3, "box": 1})
        >>> unseen.overlap({"edge": edge, "interior": interior}).jaccard(0).median()
        0.6
    """
    if options.get("distrust_singletons"):
        raise ParameterError(
            "distrust singletons does not go with an overlap, which must know the real features "
            "by name. Remove the false ones from the table"
        )
    if options.get("ground") is not None or options.get("tree") is not None:
        raise ParameterError("an overlap is predicted only for the same ground, and without a tree")
    random, parts = generator(rng), split(data, group)
    seed = int(random.integers(2**63))
    for part in parts.values():
        labelled(part)
    posteriors, not_fitted = fit_each(parts, {**options, "rng": random})
    if len(posteriors) < 2:
        name, reason = next(iter(not_fitted.items()))
        raise DataError(
            f"an overlap needs two groups that can be fitted, and group {name} cannot: {reason}. "
            "For what was seen in both, use compare"
        )
    result = Overlap(
        posteriors=FrozenDict(posteriors), not_fitted=FrozenDict(not_fitted), _seed=seed
    )
    found = [text for pair in result._each() for text in pair.doubts(isinstance(data, Mapping))]
    for text in found[:_MOST_DOUBTS]:
        warn(text)
    if len(found) > _MOST_DOUBTS:
        warn(f"there are such doubts about {len(found) - _MOST_DOUBTS:,} more pairs")
    return result


def efforts(result: Overlap, more: More) -> dict[str, int]:
    """The further units of each group."""
    if more is None:
        return {name: fitted.data.n_units for name, fitted in result.posteriors.items()}
    if not isinstance(more, Mapping):
        return dict.fromkeys(result.posteriors, whole("more", more))
    given = {result._name(name): whole("more", units) for name, units in more.items()}
    return {name: given.get(name, 0) for name in result.posteriors}


def rows_of(
    result: Overlap, more: More, level: float, progress: Progress | None = None
) -> list[Record]:
    """The rows of `Overlap.table`. The last are kept, for the sentences and pictures to use."""
    further = efforts(result, more)
    key = (*further.values(), share("level", level))
    if (rows := result._rows.get(key)) is None:
        with holding_warnings():
            rows = [row for pair in result._each(progress) for row in pair.rows(further, level)]
        result._rows.clear()
        result._rows[key] = rows
    return rows


def features_of(result: Overlap, more: More, progress: Progress | None = None) -> pd.DataFrame:
    import pandas as pd

    further = efforts(result, more)
    with holding_warnings():
        parts = [pd.DataFrame(x) for pair in result._each(progress) for x in pair.unique(further)]
    order = {"by": ["prob_shared", "frequency"], "ascending": [True, False]}
    return pd.concat(parts).sort_values(**order, ignore_index=True)


def matches(result: Overlap) -> Iterator[tuple[str, str, Paired]]:
    """The names and the matched features of each pair."""
    for pair in result._each():
        first, second = pair.posteriors
        yield first, second, pair.matched


def sentences(result: Overlap, more: More, level: float) -> list[str]:
    rows, further = rows_of(result, more, level), efforts(result, more)
    nouns = next(iter(result.posteriors.values())).data.nouns

    def about(row: Record) -> str:
        return f"about {number(row['median'])} {interval(level, row['lower'], row['upper'])}"

    def both(row: Record) -> str:
        return f"{called(row['first'])} and {called(row['second'])}"

    if len(set(further.values())) == 1:
        effort = f"{max(further.values()):,} more {nouns.units} in each"
    elif more is None and len(further) > 2:
        effort = f"twice the {nouns.units} in each"
    else:
        effort = " and ".join(
            f"{m:,} more {nouns.units} in {called(name)}" for name, m in further.items() if m
        )
    alike = sorted((row for row in rows if row["quantity"] == "jaccard"), key=lambda r: r["median"])
    if len(alike) == 1:
        shared = rows[0]
        text = [
            f"Of the {rows[3]['observed']:,} {nouns.features} seen, {both(shared)} share "
            f"{shared['observed']:,}.",
            f"With {effort}, they would share {about(shared)}, and Jaccard's index would go from "
            f"{number(alike[0]['observed'])} to {about(alike[0])}.",
        ]
    else:
        low, high = alike[0], alike[-1]
        text = [
            f"With {effort}, Jaccard's index would be highest for {both(high)}, at {about(high)}, "
            f"and lowest for {both(low)}, at {about(low)}."
        ]
    return text + [f"Not fitted: {', '.join(result.not_fitted)}."] * bool(result.not_fitted)
