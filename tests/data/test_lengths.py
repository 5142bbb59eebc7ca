import tracemalloc
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from surveys import BCI, random_tree

import unseen
from unseen.data.frames import as_tree
from unseen.data.lengths import on_tree
from unseen.data.tree import rooting

TREE = "((a:1,b:2):4,(c:8,(d:16,e:32):64):128);"


def lengths(data, tree):
    return on_tree(data, as_tree(tree, data))


@given(st.integers(0, 10**6), st.integers(2, 25), st.integers(2, 7))
def test_the_spectrum_is_that_of_every_branch(seed, k, n):
    counts = np.random.default_rng(seed).poisson(0.5, (n, k))
    counts[0] += 1 * (counts.sum(axis=0) == 0)
    newick, branches = random_tree(range(1, k + 1), seed)
    of_units, of_individuals, own = Counter(), Counter(), np.zeros(n)
    for tips, length in branches:
        below = counts[:, [int(tip) - 1 for tip in tips]].sum(axis=1)
        of_units[np.count_nonzero(below)] += length
        of_individuals[below.sum()] += length
        own += length * (below > 0) * (np.count_nonzero(below) == 1)
    if any(of_units.values()):
        pooled = lengths(unseen.Abundance(counts), newick)
        assert pooled.counts == approx(+of_individuals)
        assert pooled.presences.counts == approx(+of_units)
        assert pooled.presences.singletons_per_unit == approx(own)


def test_the_root_is_the_common_ancestor_of_the_table():
    seen = lengths(unseen.Incidence.from_lists([["c"], ["d"]]), TREE)
    assert seen.n_features == 8 + 16 + 64
    assert "leaves out 128 up to the tree's own root" in rooting(seen.tree, "species")
    star = lengths(unseen.Abundance({"a": 1, "b": 1}), "(a:1,b:1,c:1):5;")
    assert "leaves out 5" in rooting(star.tree, "species")
    star = lengths(unseen.Abundance({"a": 1, "b": 1}), "(a:1,b:1,c:1);")
    assert "may be unrooted" in rooting(star.tree, "species")


def test_labels_match_however_they_are_punctuated():
    tree = "(Acer_rubrum:1,'Ulmus  alata':2,Pinus taeda:4,'O''Brien (x)':8,101:16,\"Ilex\":32);"
    labels = ["Acer rubrum", "Ulmus.alata", "Pinus_taeda", "OBrien x", "X101", "Ilex"]
    assert lengths(unseen.Abundance(dict.fromkeys(labels, 1)), tree).n_features == 63


def test_features_that_the_tree_lacks_are_named_and_refused_if_they_are_most():
    with pytest.warns(unseen.UnseenWarning, match="1 of the 3 features are not in the tree.*: z"):
        assert lengths(unseen.Abundance({"a": 1, "b": 1, "z": 1}), TREE).n_features == 3
    with pytest.raises(unseen.DataError, match="the table has y, z, and the tree has a, b, c"):
        lengths(unseen.Abundance({"a": 1, "y": 1, "z": 1}), TREE)
    with pytest.raises(unseen.DataError, match="only a summary"):
        lengths(BCI, TREE)


def test_a_deep_comb_needs_no_recursion_and_no_table_of_branches():
    k, n = 100_000, 2000
    tree = "(" * (k - 1) + "0:1" + "".join(f",{i}:1):1" for i in range(1, k)) + ";"
    data = unseen.Incidence.from_lists([[0, *range(i, k, n)] for i in range(n)])
    tree = as_tree(tree, data)
    tracemalloc.start()
    seen = on_tree(data, tree)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert seen.counts == {1: k - 1, n: k - 1}
    assert peak < n * k / 4
