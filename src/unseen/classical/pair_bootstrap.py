"""Bootstrap copies of two surveys together, with the features that both have missed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from unseen._types import Array
from unseen.classical.bootstrap import chances_of
from unseen.classical.surveys import Surveys
from unseen.data.overlap import Paired

_MOST_UNSEEN = 20  # Times the features seen.


def resample(
    pair: Paired, missed: Sequence[float], replicates: int, rng: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    """`missed` are the shared features unseen in the first only, the second only, and both."""
    sides = [_side(n, x) for n, x in zip(pair.n_units, pair.frequencies, strict=True)]
    both = min(round(missed[2]), *(size for _, size, _ in sides))
    known, own = [], []
    for (seen, size, chance), hidden in zip(sides, missed[:2], strict=True):
        elsewhere = rng.permutation(np.flatnonzero(seen == 0))[: min(round(hidden), size - both)]
        seen[elsewhere] = chance
        known.append(np.append(seen, np.full(both, chance)))
        own.append(np.full(size - both - elsewhere.size, chance))
    chances = (
        np.concatenate([known[0], own[0], 0 * own[1]]),
        np.concatenate([known[1], 0 * own[0], own[1]]),
    )
    for _ in range(replicates):
        x, y = (rng.binomial(n, p) for n, p in zip(pair.n_units, chances, strict=True))
        if x.any() and y.any():
            yield x, y


def _side(n: int, frequencies: Array) -> tuple[Array, int, float]:
    """The chance of each listed feature; and the number of the unseen, and the chance of each."""
    r, f = np.unique(frequencies[frequencies > 0], return_counts=True)
    chances, sizes = chances_of(Surveys(n, r.astype(float), f[None, :].astype(float)))
    unseen = int(sizes[r.size :].sum())
    size = min(unseen, _MOST_UNSEEN * frequencies.size)
    seen = chances[np.searchsorted(r, frequencies)] * (frequencies > 0)
    return seen, size, min(float(chances[-1]) * unseen / max(size, 1), 1)
