import itertools
import math
import pickle

import numpy as np
import pytest
from pytest import approx
from surveys import BCI, gradient, sited, zipf

import unseen
from unseen.inference.derived.ground import turnover


def holds(whole, part, **options):
    law = unseen.fit(part, **options).new_features(whole.n_units - part.n_units)
    lower, upper = law.interval()
    return lower <= whole.n_features - part.n_features <= upper


def test_turnover_is_the_excess_over_every_split():
    table = gradient(9, 1, reach=2).to_sparse().toarray()

    def confined(first):
        is_first = np.isin(np.arange(9), first)
        return (table[is_first].any(axis=0) ^ table[~is_first].any(axis=0)).sum()

    expected = confined(range(4)) - np.mean([*map(confined, itertools.combinations(range(9), 4))])
    assert turnover(unseen.Incidence(table), np.arange(9.0)[:, None])[0] == approx(expected)


@pytest.mark.parametrize("reach", [1, 4, 12])
def test_a_transect_is_predicted_where_the_default_fails(reach):
    wholes = [gradient(60, seed, reach=reach) for seed in range(20)]
    parts = [(whole, whole.take(np.arange(30))) for whole in wholes]
    assert sum(holds(*pair, ground="order") for pair in parts) >= 19
    assert sum(holds(*pair) for pair in parts) <= 10


def test_halves_that_share_nothing_foretell_about_as_many_again():
    data = gradient(60, 1, reach=1)
    median = unseen.fit(data, ground="order").new_features(60).median()
    assert median == approx(data.n_features, rel=0.25)


@pytest.mark.parametrize("kind", [unseen.Incidence, unseen.Abundance])
def test_whole_sites_of_unequal_size_are_predicted(kind):
    ours = usual = 0
    for seed in range(40):
        table, site = sited(np.random.default_rng(seed).integers(3, 12, 20), seed)
        whole = kind(table)
        part = whole.take(site < 8)
        ours += holds(whole, part, ground={"site": site[site < 8]})
        usual += holds(whole, part)
    assert ours >= 36 > 20 > usual


def test_sites_are_the_units_of_their_fit():
    table, site = sited([5] * 10, 1)
    sites = unseen.fit(unseen.Incidence(table.reshape(10, 5, -1).sum(axis=1)))
    plots = unseen.fit(unseen.Incidence(table), ground={"site": site})
    assert plots.new_features(35).mean() == approx(sites.new_features(7).mean(), rel=1e-6)
    assert plots.new_features(35).interval() == sites.new_features(7).interval()
    assert plots.prob_finite == approx(sites.prob_finite)


def test_units_without_a_site_keep_their_features_and_their_effort():
    table, site = sited([5] * 10, 1)
    data, names = unseen.Incidence(table), np.where(site < 8, site.astype(str), "NA")
    with pytest.warns(unseen.UnseenWarning, match="10 of the 50 units have no site"):
        posterior = unseen.fit(data, ground={"site": names})
    known = unseen.fit(data.take(site < 8), ground={"site": site[site < 8]})
    assert posterior.richness(population=50).median() == data.n_features
    later = known.new_features(30).mean() - known.new_features(10).mean()
    assert posterior.new_features(20).mean() == approx(later, rel=0.05)


def test_a_position_undoes_a_shuffle_and_a_map_may_be_turned():
    data, order = gradient(40, 1), np.random.default_rng(0).permutation(40)
    expected = unseen.fit(data, ground="order").new_features(40).interval()
    for ground in ({"km": order}, {"x": order, "y": [7] * 40}, {"x": order, "y": -2 * order}):
        assert unseen.fit(data.take(order), ground=ground).new_features(40).interval() == expected


@pytest.mark.parametrize("distrust", [False, True])
@pytest.mark.parametrize("kind", [unseen.Incidence, unseen.Abundance])
def test_new_ground_starts_from_the_survey_and_never_finds_less(kind, distrust):
    data = kind(sited([4] * 6, 2)[0])
    usual, new = (unseen.fit(data, ground=g, distrust_singletons=distrust) for g in (None, "order"))
    here = {"population": data.n_units}
    assert new.richness(**here).interval() == usual.richness(**here).interval()
    curves = [fit.curve(10 * data.n_units) for fit in (usual, new)]
    assert (curves[1]["upper"] >= curves[0]["upper"]).all()
    assert (curves[1]["mean"] >= curves[0]["mean"] - 1e-6).all()
    assert curves[1]["median"].is_monotonic_increasing
    assert (new.prob_finite, new.richness().median()) == (0, math.inf)


def test_individuals_bring_one_new_feature_each_at_most():
    data = unseen.Abundance(gradient(12, 1, reach=1).to_sparse().astype(int))
    assert unseen.fit(data, ground="order").new_features(20).ppf(1) == 20


def test_the_reach_is_marked():
    table, site = sited([3] * 6, 1)
    for ground, times in (("order", 10), ({"site": site}, 5)):
        posterior = pickle.loads(pickle.dumps(unseen.fit(unseen.Incidence(table), ground=ground)))
        with pytest.warns(unseen.UnseenWarning, match=f"over {times} times"):
            posterior.richness(population=18 * times + 1)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (BCI, {"ground": "order"}, "only its summary. Give the whole table"),
        (unseen.Abundance([5, 2, 1]), {"ground": "order"}, "only its summary"),
        (zipf(7, 1), {"ground": "order"}, "from 8 or more units .* there are 7"),
        (zipf(9, 1), {"ground": {"site": list("abc") * 3}}, "from 4 or more, and site has 3"),
        (zipf(9, 1), {"ground": {"year": [2020] * 9}}, "have the same year"),
        (zipf(9, 1), {"ground": "order", "model": "ibp"}, "only the default fit"),
        (zipf(8, 1), {"ground": {"site": "abcdabcd"}, "distrust_singletons": True}, "cannot dis"),
    ],
)
def test_what_cannot_be_answered_is_refused(data, options, message):
    with pytest.raises(unseen.UnseenError, match=message):
        unseen.fit(data, **options)


def test_questions_about_the_same_ground_are_refused():
    posterior = unseen.fit(gradient(20, 1), ground="order")
    questions = (posterior.next_unit, lambda: posterior.core(5), lambda: posterior.simulate(3))
    for question in questions:
        with pytest.raises(unseen.UnseenError, match="ground"):
            question()
    with pytest.raises(unseen.UnseenError, match="same ground"):
        unseen.overlap(gradient(20, 1), group=list("ab") * 10, ground="order")
