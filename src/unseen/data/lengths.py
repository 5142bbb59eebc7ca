"""The spectrum of a tree, in which a branch is a feature with a length."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np

from unseen._types import Array
from unseen.data.abundance import Abundance
from unseen.data.context import Nouns
from unseen.data.incidence import Incidence, cells
from unseen.data.kinds import Data, traits_of, units_of
from unseen.data.spectrum import FrozenDict, Spectrum
from unseen.data.tree import Tree, labels_of
from unseen.errors import DataError

NOUN = "branch length"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Lengths(Spectrum):
    """Its `counts` are the length seen in exactly `r` units, so `n_features` is Faith's diversity.

    Attributes:
        tree: The tree, matched to the features.
        branches: The number of branches seen once, and twice.
        typical: The length of one rare feature.
        squares: For each frequency, the sum of its branches' squared lengths.
    """

    tree: Tree
    branches: tuple[int, int]
    typical: float
    squares: Array

    def per(self, length: float) -> Lengths:
        """The same in multiples of a length, which the engine takes for counts."""
        own: Any = self.singletons_per_unit
        return replace(
            self,
            counts=FrozenDict({r: g / length for r, g in self.counts.items()}),
            singletons_per_unit=None if own is None else own / length,
            presences=self.presences.per(length) if isinstance(self.presences, Lengths) else None,
            typical=self.typical / length,
            squares=self.squares / length**2,
        )

    def save(self, path: str | os.PathLike[str]) -> NoReturn:
        raise DataError("a spectrum file holds counts, not lengths. Keep the table and the tree")


def on_tree(data: Data, tree: Tree) -> Lengths:
    """`tree` was matched to these features, or to more."""
    tips = tree.tips_of(labels_of(data))
    if isinstance(data, Abundance):
        units, known = units_of(data), tips >= 0
        r = tree.individuals(tips[known], data.frequencies[known])
        table = on_tree(units, tree) if units and units.n_units > 1 else None
        return replace(_lengths(data, tree, r, None), kind="abundance", presences=table)
    assert isinstance(data, Incidence)
    unit, tips = placed(data, tree)
    r, owner = tree.units(unit, tips), tree.units(unit, tips, np.arange(float(data.n_units)))
    own = np.bincount(owner[r == 1].astype(int), tree.lengths[r == 1], data.n_units)
    return replace(_lengths(data, tree, r, own), unit_labels=data.unit_labels)


def placed(units: Incidence, tree: Tree) -> tuple[Array, Array]:
    """The unit and the tip of each presence that has one."""
    unit, feature = cells(units)
    tips = tree.tips_of(units.feature_labels)[feature]
    return unit[tips >= 0], tips[tips >= 0]


def _lengths(data: Incidence | Abundance, tree: Tree, r: Array, own: Array | None) -> Lengths:
    seen = (r > 0) & (tree.lengths > 0)
    values, place = np.unique(r[seen].astype(np.int64), return_inverse=True)
    ends = r[tree.are_branches(r)]
    g = np.bincount(place, tree.lengths[seen], values.size)
    squares = _squares(tree, r, values)
    return Lengths(
        n_units=data.n_units,
        counts=FrozenDict(zip(values.tolist(), g.tolist(), strict=True)),
        singletons_per_unit=own,
        unit_labels=None,
        nouns=Nouns(NOUN, data.nouns.units),
        reading=data.reading,
        tree=tree,
        branches=(int(np.sum(ends == 1)), int(np.sum(ends == 2))),
        typical=_typical(data.spectrum, values, g, squares),
        squares=squares,
    )


def _squares(tree: Tree, r: Array, values: Array) -> Array:
    """A chain of branches with one frequency is found or missed as one."""
    top = np.where(r == r[tree.parents], tree.parents, np.arange(r.size)).clip(0)
    while not np.array_equal(higher := top[top], top):
        top = higher
    chains = np.bincount(top, tree.lengths, r.size) * (r > 0)
    return np.bincount(np.searchsorted(values, r[chains > 0]), chains[chains > 0] ** 2, values.size)


def _typical(taxa: Spectrum, r: Array, g: Array, squares: Array) -> float:
    """The length for each taxon, among those seen up to 3 times, or among the ten rarest.

    Uneven lengths add noise. Presences show it in their dispersion; for individuals, the length
    rises to that which gives a count the same variance.
    """
    if not g.size:
        return 1.0
    frequencies, f = np.array(list(taxa.counts)), np.cumsum(list(taxa.counts.values()))
    most = max(3, frequencies[np.searchsorted(f, min(10, f[-1]))], r[0])
    length = g[r <= most].sum()
    mean = length / f[np.searchsorted(frequencies, most, "right") - 1]
    return float(max(mean, squares[r <= most].sum() / length * traits_of(taxa).one_each))
