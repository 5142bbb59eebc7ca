"""A random part of the individuals, at a cost that does not grow with their number."""

from __future__ import annotations

from collections import Counter

import numpy as np

from unseen._rising import log_choose
from unseen.data.abundance import Abundance, from_counts
from unseen.data.kinds import Data, as_spectrum
from unseen.data.spectrum import Spectrum, tally
from unseen.errors import DataError


def thin(data: Data, n_individuals: float, rng: np.random.Generator) -> Spectrum:
    """About this many of the individuals: each is kept with the same chance, and two at least.

    Given its size, `n_units`, the result is a uniform draw without replacement.
    """
    spectrum = as_spectrum(data)
    if spectrum.kind != "abundance" or not 2 <= n_individuals < spectrum.n_units:
        raise DataError("thinning takes abundances, and keeps two or more but not all of them")
    chance, size = n_individuals / spectrum.n_units, 0
    while not 2 <= size < spectrum.n_units:
        kept: Counter[int] = Counter()
        for r, features in spectrum.counts.items():
            kept.update(_binomials(r, features, chance, rng))
        size = sum(r * features for r, features in kept.items())
    return Spectrum(n_units=size, counts=kept, kind="abundance", nouns=spectrum.nouns)


def thin_named(data: Data, n_individuals: float, rng: np.random.Generator) -> Abundance:
    """The same with the features' labels, at a cost that grows with their number."""
    assert isinstance(data, Abundance)
    while not (kept := rng.binomial(data.frequencies, n_individuals / data.n_units)).any():
        pass
    return from_counts(kept, data.feature_labels or (), nouns=data.nouns)


def _binomials(r: int, draws: int, chance: float, rng: np.random.Generator) -> dict[int, int]:
    """How many of the draws from `Binomial(r, chance)` take each value."""
    if draws <= r:
        return tally(rng.binomial(r, chance, draws))
    x = np.arange(r + 1.0)
    pmf = np.exp(log_choose(r, x) + x * np.log(chance) + (r - x) * np.log1p(-chance))
    return dict(enumerate(rng.multinomial(draws, pmf / pmf.sum()).tolist()))
