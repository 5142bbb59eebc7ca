"""Rarefaction and extrapolation of phylogenetic Hill numbers (Hsieh and Chao 2017).

They are the Hill numbers of the branches, weighted by length. Only the unseen part differs.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from unseen._types import Array
from unseen.classical.bootstrap import EXPANDED_FROM, chances_of
from unseen.classical.surveys import Surveys
from unseen.data import Data, as_spectrum, traits_of
from unseen.data.lengths import Lengths
from unseen.data.spectrum import arrays
from unseen.data.tree import Tree, labels_of

_SUREST = 0.999  # A chance of 1 would take endless draws.


@dataclass(frozen=True, kw_only=True)
class Branches(Surveys):
    """`f` holds lengths. `counts` has the numbers of branches seen once and twice, in each row."""

    counts: Array

    @classmethod
    def of_lengths(cls, data: Lengths) -> Branches:
        r, g = arrays(data)
        return cls(data.n_units, r, g[None, :], counts=np.array([data.branches], float))

    @cached_property
    def f0(self) -> Array:
        (f1, f2), g1, g2 = self.counts.T, self.f1, self.f @ (self.r == 2)
        is_plain = 2 * f1 * g2 > g1 * f2
        ratio = np.where(is_plain, g1 / np.where(is_plain, g2, 1), np.maximum(f1 - 1, 0) / (f2 + 1))
        return np.asarray((self.n - 1) / self.n * g1 * ratio / 2)

    @cached_property
    def chance(self) -> Array:
        return np.where(self.f0 > 0, self.f1 / np.maximum(self.n * self.f0 + self.f1, 1e-300), 1)

    @property
    def counted(self) -> Surveys:
        return Surveys(self.n, np.array([1.0, 2.0]), self.counts)


def resample(
    data: Data, tree: Tree, survey: Branches, replicates: int, rng: np.random.Generator
) -> tuple[Branches, Surveys]:
    """Bootstrap copies of the branches, and of their taxa.

    Taxa are drawn, so that nested branches vary together. The unseen ones hang from the root, and
    share the unseen length.
    """
    taxa, tips = Surveys.of(as_spectrum(data)), tree.tips_of(labels_of(data))
    n, (by_class, sizes) = taxa.n, chances_of(taxa)
    chances = by_class[np.searchsorted(taxa.r, data.frequencies)]  # type: ignore[union-attr]
    unseen = int(min(sizes[taxa.r.size :].sum(), 20 * tips.size))
    rare = np.full(unseen, by_class[-1] * sizes[-1] / max(unseen, 1))
    lengths = np.append(tree.lengths, np.full(unseen, survey.f0[0] / max(unseen, 1)))
    of_branches, of_taxa, counts = [], [], []
    for _ in range(replicates):
        if traits_of(data).one_each:
            every = np.append(chances, rare)
            seen, new = np.split(rng.multinomial(n, every / every.sum()), [tips.size])
            below = tree.individuals(tips[tips >= 0], seen[tips >= 0])
        else:
            # Poisson numbers of visits to random units leave each unit visited with its chance.
            visits = rng.poisson(-n * np.log1p(-np.minimum(chances, _SUREST)))
            pairs = np.arange(tips.size).repeat(visits) * n + rng.integers(n, size=visits.sum())
            pairs.sort()
            taxon, unit = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], n)
            seen, new = np.bincount(taxon), rng.binomial(n, rare)
            below = tree.units(unit[tips[taxon] >= 0], tips[taxon][tips[taxon] >= 0])
        if lengths @ (copy := np.append(below, new)):
            ends = np.append(below[tree.are_branches(below)], new)
            counts.append([np.sum(ends == 1), np.sum(ends == 2)])
            of_branches.append(copy)
            of_taxa.append(np.append(seen, new))
    return (
        Branches(n, *_tallies(of_branches, lengths), EXPANDED_FROM, counts=np.array(counts, float)),
        Surveys(n, *_tallies(of_taxa, None), EXPANDED_FROM),
    )


def _tallies(copies: list[Array], weights: Array | None) -> tuple[Array, Array]:
    each = [np.unique(copy, return_inverse=True) for copy in copies]
    r = np.unique(np.concatenate([values for values, _ in each])).astype(float)
    f = np.zeros((len(copies), r.size))
    for row, (values, place) in zip(f, each, strict=True):
        row[np.searchsorted(r, values)] = np.bincount(place, weights)
    return r[r > 0], f[:, r > 0]
