"""The overlap of two fitted groups."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from unseen._table import Record
from unseen._types import Array
from unseen._validate import generator
from unseen.data.overlap import doubts, paired
from unseen.errors import holding_warnings, warn
from unseen.inference.common.fitted import Fitted
from unseen.inference.derived.overlap import Gains, Sharing, fit_sharing, frequency_class
from unseen.models.distribution import summary
from unseen.models.draws import Draws, rising_counts

_DRAWS = 2048


class Drawn(NamedTuple):
    """A group's new features in `more` units, rising."""

    more: int
    draws: Array
    warnings: tuple[str, ...]


class Pair:
    """Two fits and their joint draws, which depend on neither their order nor other groups.

    `drawn` keeps each group's last effort and its draws of new features, for all its pairs to use.
    """

    def __init__(
        self, posteriors: Mapping[str, Fitted], seed: int, drawn: dict[str, Drawn]
    ) -> None:
        self.posteriors, self._seed, self._drawn = posteriors, seed, drawn
        self._order = slice(None, None, 1 if list(posteriors) == sorted(posteriors) else -1)
        self._data = [fitted.data for fitted in posteriors.values()]
        self.matched = paired(*self._data)
        self._last: tuple[list[int], Gains] | None = None

    def doubts(self, apart: bool) -> list[str]:
        found = doubts(self.matched, *self._data, apart=apart)
        return [f"groups {' and '.join(self.posteriors)}: {text}" for text in found]

    def predicted(self, further: Mapping[str, int]) -> dict[str, Array]:
        new, crossed, both, _ = self._gains(further)
        first, second = (data.n_features + x for data, x in zip(self._data, new, strict=True))
        return _quantities(self.matched.n_shared + crossed.sum(axis=0) + both, first, second)

    def rows(self, further: Mapping[str, int], level: float) -> list[Record]:
        seen = _quantities(self.matched.n_shared, *(data.n_features for data in self._data))
        names = dict(zip(("first", "second"), self.posteriors, strict=True))
        return [
            {**names, "quantity": key, "observed": seen[key], **summary(Draws(draws), level)}
            for key, draws in self.predicted(further).items()
        ]

    def unique(self, further: Mapping[str, int]) -> Iterator[dict[str, Any]]:
        """For each side, the columns of `Overlap.features`."""
        names, chances = list(self.posteriors), self._gains(further).chances
        for side, labels in enumerate(self.matched.labels):
            frequencies = self.matched.only(side)
            yield {
                "feature": np.array(labels, object)[self.matched.other[side] == 0],
                "seen_in": names[side],
                "frequency": frequencies,
                "missing_from": names[1 - side],
                "prob_shared": chances[1 - side, frequency_class(frequencies)],
            }

    @cached_property
    def _sharing(self) -> Sharing:
        matched = self.matched if self._order.step == 1 else self.matched.swapped()
        return fit_sharing(matched, generator(self._seed))

    def _new(self, name: str, more: int) -> Array:
        if (last := self._drawn.get(name)) is None or last.more != more:
            with holding_warnings(drop=True) as found:
                law = self.posteriors[name].new_features(more)
            draws = rising_counts(law, generator(self._seed + 2), _DRAWS)
            last = self._drawn[name] = Drawn(more, draws, tuple(found))
        for text in last.warnings:
            warn(f"group {name}: {text}")
        return last.draws

    def _gains(self, further: Mapping[str, int]) -> Gains:
        more = [further[name] for name in self.posteriors]
        rising = np.array([self._new(name, further[name]) for name in self.posteriors])
        if (last := self._last) is None or last[0] != more:
            rng, order = generator(self._seed + 1), self._order
            new, crossed, both, chances = self._sharing.gains(rising[order], more[order], rng)
            last = self._last = more, Gains(new[order], crossed[order], both, chances[order])
        return last[1]


def _quantities(shared: Any, first: Any, second: Any) -> dict[str, Any]:
    return {
        "shared": shared,
        "first_only": first - shared,
        "second_only": second - shared,
        "union": first + second - shared,
        "jaccard": shared / (first + second - shared),
        "sorensen": 2 * shared / (first + second),
    }
