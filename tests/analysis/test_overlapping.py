import pickle

import numpy as np
import pytest
from surveys import BCI, community, zipf

import unseen
from unseen.data import Reading, changed


def chances(seed, spread=1.0, size=600):
    """Each feature's probability in two habitats, with lognormal rates and preferences."""
    rng = np.random.default_rng(seed)
    rates = rng.normal(-4, 1.8, size) + rng.normal(0, spread, (2, size))
    return -np.expm1(-np.exp(rates))


def habitats(seed, sizes=(20, 30), **shape):
    parts = zip(("edge", "interior"), chances(seed, **shape), sizes, strict=True)
    return {name: community(p, n, 100 * seed + n + len(name)) for name, p, n in parts}


def named(data, form):
    labels = [form.format(label) for label in data.feature_labels]
    return unseen.Incidence(data.to_sparse(), feature_labels=labels)


SURVEYS = habitats(1)
PAIR = unseen.overlap(SURVEYS)
MORE = {"edge": 10, "interior": 90}


def test_with_no_more_effort_the_answers_are_the_observed_ones():
    a, b = (set(data.feature_labels) for data in SURVEYS.values())
    laws = PAIR.shared(0), PAIR.union(0), PAIR.only("edge", 0), PAIR.only("interior", 0)
    assert [law.interval() for law in laws] == [(len(x),) * 2 for x in (a & b, a | b, a - b, b - a)]
    assert PAIR.jaccard(0).median() == len(a & b) / len(a | b)
    assert PAIR.sorensen(0).median() == 2 * len(a & b) / (len(a) + len(b))
    assert not PAIR.features(0)["prob_shared"].any()


@pytest.mark.parametrize("more", [MORE, {"edge": 40}, 1, 10**6])
def test_the_parts_add_up_and_agree_with_each_groups_own_fit(more):
    shared, only = PAIR.shared(more).mean(), {name: PAIR.only(name, more) for name in SURVEYS}
    assert shared + sum(law.mean() for law in only.values()) == pytest.approx(
        PAIR.union(more).mean()
    )
    assert min(law.ppf(0) for law in only.values()) >= 0
    if more != 10**6:
        for name, data in SURVEYS.items():
            own = unseen.fit(data).new_features(more.get(name, 0) if more != 1 else 1).mean()
            gained = shared + only[name].mean() - data.n_features
            assert gained == pytest.approx(own, rel=0.03, abs=1e-9)


def test_the_single_features_add_up_to_the_gain_in_shared_ones():
    more = {"edge": 40}
    single = PAIR.features(more)
    gained = PAIR.shared(more).mean() - PAIR.shared(0).mean()
    assert single["prob_shared"].sum() == pytest.approx(gained, rel=0.01)
    assert set(single.query("prob_shared > 0")["missing_from"]) == {"edge"}
    ours = set(single.query("seen_in == 'edge'")["feature"])
    assert ours == set(SURVEYS["edge"].feature_labels) - set(SURVEYS["interior"].feature_labels)


@pytest.mark.parametrize("spread", [0, 1.5])
def test_predictions_hold_on_simulated_habitats(spread):
    errors, covered, expected, found = [], [], np.zeros(2), np.zeros(2)
    for seed in range(8):
        whole = habitats(seed, (45, 60), spread=spread)
        a, b = (set(data.feature_labels) for data in whole.values())
        pair = unseen.overlap({name: data.take(range(15)) for name, data in whole.items()})
        more = {"edge": 30, "interior": 45}
        law, single = pair.shared(more), pair.features(more)
        errors.append(law.median() / len(a & b) - 1)
        covered.append(law.interval()[0] <= len(a & b) <= law.interval()[1])
        expected += np.bincount(single["frequency"] > 1, single["prob_shared"])
        found += np.bincount(single["frequency"] > 1, single["feature"].isin(a & b))
    assert np.abs(errors).mean() < 0.1
    assert sum(covered) >= 7
    assert expected == pytest.approx(found, rel=0.15)


def test_abundances_are_predicted_in_individuals():
    rng = np.random.default_rng(2)
    shares = rng.lognormal(0, 1.5, 900) * rng.lognormal(0, 0.7, (2, 900))
    seen, rest = (rng.multinomial(n, shares / shares.sum(1, keepdims=True)) for n in (800, 1600))
    pair = unseen.overlap({name: unseen.Abundance(x) for name, x in zip("ab", seen, strict=True)})
    assert pair.shared(1600).median() == pytest.approx((seen + rest).all(axis=0).sum(), rel=0.1)
    assert "800 more individuals in each" in pair.summary


def test_a_pair_is_the_same_in_any_order_and_among_any_groups():
    many = unseen.overlap({"bog": zipf(9, 1), **dict(reversed(SURVEYS.items()))})
    table = many.table(7).query("first == 'interior' and second == 'edge'").set_index("quantity")
    assert len(many.table(7)) == 3 * 6
    assert table.loc["second_only", "mean"] == PAIR.only("edge", 7).mean()
    assert many.pair("edge", "interior").table(7).equals(PAIR.table(7))
    assert pickle.loads(pickle.dumps(PAIR)).shared(7).mean() == PAIR.shared(7).mean()
    assert "would be highest for" in repr(many)
    with pytest.raises(unseen.ParameterError, match=r"3 groups.*\.pair\('bog', 'interior'\)"):
        many.shared(7)


def test_identical_groups_stay_alike_with_a_warning():
    with pytest.warns(unseen.UnseenWarning, match="as if one survey were given twice"):
        pair = unseen.overlap(dict.fromkeys("ab", SURVEYS["edge"]))
    assert 0.75 < pair.jaccard().median() <= 1
    assert pair.features().empty


def test_disjoint_groups_stay_apart_with_a_warning():
    apart = SURVEYS | {"edge": named(SURVEYS["edge"], "sp{}")}
    with pytest.warns(unseen.UnseenWarning, match="hardly match: 0 of .* one has 'sp"):
        pair = unseen.overlap(apart)
    assert pair.shared().median() <= 3
    assert pair.features()["prob_shared"].max() < 0.02


def test_other_spellings_are_pointed_out():
    forms = ("Quercus robur {}", "quercus_robur.{}")
    surveys = {
        form[0]: named(data, form) for form, data in zip(forms, SURVEYS.values(), strict=True)
    }
    with pytest.warns(unseen.UnseenWarning, match="differ only in case.*'Quercus robur "):
        unseen.overlap(surveys)


def test_serial_names_from_two_files_are_doubted(recwarn):
    def read(form):
        return {
            name: changed(named(data, form), reading=Reading(source=name, format="", summary=""))
            for name, data in SURVEYS.items()
        }

    unseen.overlap(read("Carex {}"))
    assert not [each for each in recwarn if "groups edge and" in str(each.message)]
    with pytest.warns(unseen.UnseenWarning, match="serial names"):
        unseen.overlap(read("Otu{}"))


def test_a_group_of_one_unit_gets_a_reason():
    one = {"bog": zipf(1, 1)}
    with pytest.raises(unseen.DataError, match="group bog cannot: it has only one unit"):
        unseen.overlap(one | {"edge": SURVEYS["edge"]})
    many = unseen.overlap(one | SURVEYS)
    assert many.shared(5).mean() == PAIR.shared(5).mean()
    with pytest.raises(unseen.DataError, match="bog was not fitted"):
        many.only("bog")


@pytest.mark.parametrize(
    "tables",
    [
        ([[1], [1]], [[1], [0]]),
        (np.ones((30, 5)), np.ones((2, 5))),
        (np.eye(9), np.eye(9)[::-1]),
        (np.eye(3, 40), np.ones((400, 40))),
    ],
)
def test_thin_surveys_get_possible_answers(tables):
    pair = unseen.overlap({name: unseen.Incidence(x) for name, x in zip("ab", tables, strict=True)})
    for more in (None, 10**12):
        table = pair.table(more).set_index("quantity")
        assert (table[["lower", "mean"]] >= 0).all(axis=None)
        assert table.loc["jaccard", "upper"] <= 1
        assert table.loc["shared", "lower"] >= table.loc["shared", "observed"]


@pytest.mark.parametrize("labels", ["aab", "abc"])
def test_repeated_labels_are_refused(labels):
    tables = [unseen.Incidence(np.ones((3, 3)), feature_labels=x) for x in (labels, "axa"[::-1])]
    with pytest.raises(unseen.DataError, match="'a' names several"):
        unseen.overlap(dict(zip("ab", tables, strict=True)))


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: PAIR.shared(-1), "more must be a whole number"),
        (lambda: PAIR.shared({"bog": 3}), "one of edge, interior; got 'bog'"),
        (lambda: PAIR.pair("edge", "edge"), "two different groups"),
        (lambda: PAIR.table(level=95), "level must be"),
        (lambda: unseen.overlap(SURVEYS | {"trees": BCI}), "matched by name"),
        (lambda: unseen.overlap(SURVEYS, distrust_singletons=True), "does not go with"),
    ],
)
def test_bad_requests_say_why(ask, message):
    with pytest.raises(unseen.UnseenError, match=message):
        ask()
