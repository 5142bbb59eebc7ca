import numpy as np
import pytest
from pytest import approx
from surveys import community, counted, faith, gradient, random_tree, sited

import unseen
from unseen.analysis.contrasts import at_effort

CHANCES = 0.7 / np.arange(1, 401) ** 0.9
NEWICK, BRANCHES = random_tree(range(1, 401), 1)
PLOTS = community(CHANCES, 30, 1)


def star(data, length):
    return f"({','.join(f'{label}:{length}' for label in data.feature_labels)});"


@pytest.mark.parametrize("data", [PLOTS, unseen.Abundance(counted(900, 1))], ids=repr)
def test_a_star_tree_gives_the_features_times_its_length(data):
    plain, tree = unseen.fit(data), unseen.fit(data, tree=star(data, 0.25))
    for law, lengths in ((fit.new_features(data.n_units) for fit in (plain, tree)),):
        assert lengths.mean() == approx(law.mean() / 4, rel=1e-6)
        assert np.multiply(lengths.interval(), 4) == approx(law.interval(), abs=0.5)
    assert tree.curve(90)["mean"].tolist() == approx(
        (plain.curve(90)["mean"] / 4).tolist(), rel=1e-6
    )


@pytest.mark.parametrize("kind", ["presences", "counts"])
def test_the_intervals_hold_on_simulated_trees(kind):
    covered = 0
    for seed in range(60):
        newick, branches = random_tree(range(1, 401), seed)
        if kind == "presences":
            whole = community(CHANCES, 60, seed)
            part = whole.take(range(20))
        else:
            first, rest = counted([300, 600], seed)
            whole, part = unseen.Abundance(first + rest), unseen.Abundance(first)
        lower, upper = unseen.fit(part, tree=newick).richness(population=whole.n_units).interval()
        covered += lower <= faith(whole.feature_labels, branches) <= upper
    assert covered >= 55


def test_the_law_of_a_length_agrees_with_its_draws():
    law = unseen.fit(PLOTS, tree=NEWICK).new_features(1)
    draws, levels = law.rvs(100_000, rng=1), np.array([0.5, 0.8, 0.95])
    assert (law.mean(), law.var()) == approx((draws.mean(), draws.var()), rel=0.04)
    assert law.cdf(0) == approx(np.mean(draws == 0), abs=0.01)
    assert law.ppf(levels) == approx(np.quantile(draws, levels), rel=0.04)
    assert law.cdf(law.ppf(levels[1:])) == approx(levels[1:])


def test_rarefied_length_is_that_of_random_subsets():
    counts, rng = counted(2000, 1), np.random.default_rng(1)
    law = at_effort(unseen.fit(unseen.Abundance(counts), tree=NEWICK), 700)
    subsets = rng.multivariate_hypergeometric(counts, 700, 400)
    found = [faith(set(map(str, np.flatnonzero(row) + 1)), BRANCHES) for row in subsets]
    assert law.mean() == approx(np.mean(found), rel=0.01)
    assert law.std() == approx(np.std(found), rel=0.25)


def test_the_trees_units_of_length_change_nothing_else():
    fits = [unseen.fit(PLOTS, tree=star(PLOTS, length)) for length in (1e-4, 1e4)]
    for goal in ({"share": 0.9, "population": 300}, {"coverage": 0.97}):
        assert len({unseen.plan(fit, **goal).more for fit in fits}) == 1
    for goal in ("find", "below"):
        plans = [
            unseen.plan(fit, **{goal: 1.7 * x}) for fit, x in zip(fits, (1e-4, 1e4), strict=True)
        ]
        assert plans[0].more == plans[1].more > 0
    small, large = (unseen.check(fit, repeats=2, rng=1) for fit in fits)
    for name in ("spectrum", "curve", "holdout"):
        for column in ("observed", "median" if name == "holdout" else "expected"):
            assert getattr(small, name)[column].tolist() == approx(
                (getattr(large, name)[column] / 1e8).tolist()
            )


def test_new_ground_on_a_star_tree_is_that_of_its_features():
    table, site = sited([4] * 8, 1)
    for data, ground in ((gradient(20, 1), "order"), (unseen.Incidence(table), {"site": site})):
        fits = (unseen.fit(data, ground=ground, tree=tree) for tree in (None, star(data, 3)))
        plain, tree = (fit.new_features(30).mean() for fit in fits)
        assert tree == approx(3 * plain, rel=1e-6)


def test_samples_and_groups_share_one_root():
    tree = "((a:1,b:2):4,(c:8,d:16):32);"
    table = unseen.Abundance([[5, 1, 0, 0], [0, 0, 3, 1]], feature_labels="abcd")
    assert unseen.estimate_each(table, tree=tree)["faith_pd"].tolist() == [7, 56]
    apart = {"x": table.take([0]), "y": table.take([1])}
    assert unseen.compare(apart, tree=tree, rng=1).groups["n_features"].tolist() == [7, 56]


def test_what_a_tree_cannot_answer_is_refused():
    posterior = unseen.fit(PLOTS, tree=NEWICK)
    for question in (
        posterior.next_unit,
        lambda: posterior.core(3),
        lambda: unseen.fit(PLOTS, tree=NEWICK, model="ibp"),
        lambda: unseen.overlap(PLOTS, group=[1, 2] * 15, tree=NEWICK),
    ):
        with pytest.raises(unseen.UnseenError, match="tree"):
            question()
