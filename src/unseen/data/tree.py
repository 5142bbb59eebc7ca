"""A tree as arrays, and how many units or individuals lie below each of its branches."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from unseen._text import number, some
from unseen._types import Array
from unseen.errors import DataError, warn


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    """Nodes are numbered as a walk from the root meets them, so each clade is a run of numbers.

    Attributes:
        source: What to call the tree.
        parents: Each node's; the root's is -1.
        lengths: Of the branch above each node.
        ends: One past the last node of each node's clade.
        names: Of the tips, in order.
        places: For a tree that was `matched`, the tip of each feature that has one.
        above: The length that was then left out, above the common ancestor of those tips.
        unmatched: The tree as it was before.
    """

    source: str
    parents: Array
    lengths: Array
    ends: Array
    names: Sequence[str]
    places: Mapping[str, int] = field(default_factory=dict)
    above: float = 0
    unmatched: Tree | None = None

    @cached_property
    def tips(self) -> Array:
        return np.flatnonzero(self.ends == np.arange(1, self.ends.size + 1))

    def tips_of(self, labels: Sequence[str]) -> Array:
        """The place among the tips of each label, or -1."""
        return np.array([self.places.get(label, -1) for label in labels], np.int64)

    def individuals(self, tips: Array, counts: Array) -> Array:
        """Those below each node."""
        return self._below(np.bincount(self.tips[tips], counts, self.ends.size))

    def units(self, unit: Array, tips: Array, weights: Array | None = None) -> Array:
        """The units with a tip below each node, or the sum of their `weights`.

        Each presence counts once up to the root. Where two of a unit's neighbouring tips meet,
        one is taken back. So no unit's branches are ever listed.
        """
        unit, tips = np.divmod(
            np.sort(unit.astype(np.int64) * self.tips.size + tips), self.tips.size
        )
        each, size = np.ones(unit.size) if weights is None else weights[unit], self.ends.size
        pairs = np.flatnonzero(unit[1:] == unit[:-1])
        met = np.bincount(self.ancestors(tips[pairs], tips[pairs + 1]), each[pairs], size)
        return self._below(np.bincount(self.tips[tips], each, size) - met)

    def are_branches(self, r: Array) -> Array:
        """Which nodes end a branch of what was seen. Unseen tips leave no fork behind."""
        forks = np.bincount(self.parents[1:][r[1:] > 0], minlength=r.size)
        return np.asarray((r > 0) & (forks != 1) & (self.lengths > 0))

    def ancestors(self, first: Array, last: Array) -> Array:
        """The common ancestor of tips, by place: the earliest fork between them."""
        level = np.log2(np.maximum(last - first, 1)).astype(np.int64)
        forks = self._forks[level, first], self._forks[level, last - (1 << level)]
        return np.where(first == last, self.tips[first], np.minimum(*forks))

    @cached_property
    def _forks(self) -> Array:
        """Row `j` has the earliest of the `2^j` forks that follow each tip."""
        rows = [np.append(self.parents[self.tips[:-1] + 1], 0).astype(np.int32)]
        while (step := 1 << (len(rows) - 1)) < self.tips.size:
            rows.append(np.minimum(rows[-1], np.roll(rows[-1], -step)))
        return np.array(rows)

    def _below(self, values: Array) -> Array:
        sums = np.append(0, np.cumsum(values))
        return np.asarray(sums[self.ends] - sums[:-1])


def labels_of(data: Any) -> tuple[str, ...]:
    if (labels := getattr(data, "feature_labels", None)) is None:
        raise DataError(
            f"a tree or a taxonomy needs the names of the {data.nouns.features}, and these data "
            "are only a summary. Give the whole table in one file (with --keep-matrix, if large)"
        )
    return tuple(labels)


def matched(tree: Tree, labels: Iterable[str], features: str) -> Tree:
    """The tree for these features, whose common ancestor is its root. Other tips play no part."""
    wanted = list(dict.fromkeys(labels))
    places = matches(wanted, tree.names)
    if not wanted:
        raise DataError(f"no {features} were seen, so none can be placed on the tree")
    if missing := [label for label in wanted if label not in places]:
        lack = f"{len(missing):,} of the {len(wanted):,} {features} are not in {tree.source}"
        if 2 * len(missing) > len(wanted):
            raise DataError(
                f"{lack}: the table has {some(missing, 3)}, and the tree has "
                f"{some(tree.names, 3)}. Give a tree whose tips are named as in the table"
            )
        warn(f"{lack}, and add nothing to its length: {some(missing, 10)}")
    ends = np.array([min(places.values()), max(places.values())])
    root = int(tree.ancestors(ends[:1], ends[1:])[0])
    is_above = (np.arange(tree.ends.size) <= root) & (tree.ends > root)
    lengths = np.where(is_above, 0, tree.lengths)
    above = float(tree.lengths[is_above].sum())
    result = replace(tree, lengths=lengths, places=places, above=above, unmatched=tree)
    tips = result.tips_of(list(places))
    if not lengths @ result.individuals(tips, np.ones(tips.size)):
        raise DataError(
            f"the {features} of the table are no distance apart in {tree.source}, so there is no "
            "length to estimate. Check the tree's branch lengths"
        )
    return result


def matches(labels: Sequence[str], names: Sequence[str]) -> dict[str, int]:
    """The place of each label among the names: as it is, or else however it is punctuated."""
    exact = {name: i for i, name in enumerate(names)}
    found = {label: exact[label] for label in labels if label in exact}
    if len(found) < len(labels):
        keys = list(map(_key, names))
        times = Counter(keys)
        loose = {key: i for i, key in enumerate(keys) if times[key] == 1}
        for label in (label for label in labels if label not in exact):
            # R puts an X before a name that starts with a digit.
            for key in (_key(label), _key(re.sub(r"^X(?=\d)", "", label))):
                if key in loose:
                    found.setdefault(label, loose[key])
    return found


def rooting(tree: Tree, features: str) -> str:
    """Where the root was taken."""
    text = f"Lengths in {tree.source} start at the common ancestor of the {features}"
    if tree.above:
        return f"{text}, which leaves out {number(tree.above)} up to the tree's own root."
    if (forks := np.count_nonzero(tree.parents == 0)) > 2:
        return f"{text}. That is its root as written, with {forks:,} branches: it may be unrooted."
    return f"{text}, which is the tree's own root."


def _key(label: str) -> str:
    return re.sub(r"[\W_]+", " ", label.replace("'", "")).strip().casefold()
