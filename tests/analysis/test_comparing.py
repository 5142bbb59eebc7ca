import numpy as np
import pytest
from pytest import approx
from surveys import BCI, PLANTS, THIN, community, counted, zipf

import unseen
from unseen.analysis import grouping

RICH = community(np.linspace(0.01, 0.4, 200), 20, 1)
POOR = community(np.linspace(0.01, 0.4, 100), 30, 2)


def test_the_richer_group_is_found_with_what_they_share():
    result = unseen.compare({"poor": POOR, "rich": RICH}, rng=1)
    assert result.differences["prob_second_richer"].min() > 0.9
    assert "rich is the richest" in result.summary
    both = len(set(POOR.feature_labels) & set(RICH.feature_labels))
    assert result.shared.iloc[0, 2:].tolist() == [
        both,
        POOR.n_features - both,
        RICH.n_features - both,
    ]
    assert result.equal_coverage["coverage"][0] == approx(result.equal_coverage["coverage"][1])


def test_the_probability_of_being_richer_is_the_exact_sum():
    result = unseen.compare({"a": BCI, "b": PLANTS}, effort=150, rng=1)
    a, b, k = (
        result.posteriors["a"].new_features(100),
        result.posteriors["b"].new_features(48),
        np.arange(300),
    )
    assert result.differences["prob_first_richer"][0] == approx(
        a.pmf(k) @ b.cdf(k + 225 - 215 - 1), abs=0.01
    )


def test_a_smaller_effort_rarefies():
    row = unseen.compare({"a": BCI, "b": PLANTS}, effort=25, rng=1).equal_effort.iloc[0]
    assert row["mean"] == approx(208.1695904289)  # vegan's specaccum, whose sd is 3.63
    assert (row["upper"] - row["lower"]) / 3.92 == approx(3.63, rel=0.2)


def test_the_allocation_is_the_best_of_all_splits():
    result = unseen.compare({"a": BCI, "b": PLANTS, "c": RICH}, more=45, model="ibp", rng=1)
    a, b, c = ([p.new_features(m).mean() for m in range(46)] for p in result.posteriors.values())
    splits = [(i, j, 45 - i - j) for i in range(46) for j in range(46 - i)]
    assert tuple(result.allocation["more"]) == max(
        splits, key=lambda s: a[s[0]] + b[s[1]] + c[s[2]]
    )
    assert set(result.differences["quantity"]) == {"equal_effort"}


def test_groups_too_small_do_not_stop_the_others():
    lone, empty = BCI, unseen.Spectrum(n_units=4, counts={})
    surveys = {"one": RICH.take([0]), "none": empty, "trees": lone, **THIN}
    with pytest.warns(unseen.UnseenWarning) as caught:
        result = unseen.compare(surveys, rng=1)
    assert list(result.not_fitted) == ["one", "none"]
    assert list(result.posteriors) == ["trees", *THIN]
    assert any("group two species: a survey of 2" in str(w.message) for w in caught)
    assert not result.differences.isna().any(axis=None)


def test_unmatched_labels_are_reported_both_ways():
    groups = {str(i): "ab"[i % 2] for i in (*range(1, 20), 99)}
    with pytest.warns(unseen.UnseenWarning) as caught:
        parts = grouping.split(RICH, groups)
    assert [str(w.message).split(": ")[-1] for w in caught] == ["99", "20"]
    assert parts["a"].unit_labels == tuple(map(str, range(2, 20, 2)))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: unseen.compare(RICH), "which group"),
        (lambda: unseen.compare(BCI, group="habitat"), "full table"),
        (lambda: unseen.compare(RICH, group="habitat"), "no column 'habitat'"),
        (lambda: unseen.compare(RICH, group=["a", "b"]), "2 values for 20"),
        (lambda: unseen.compare(RICH, group=["a"] * 20), "two or more groups"),
        (lambda: unseen.compare(zipf(3, 1), group=list("abc")), "no group could be fitted"),
        (lambda: grouping.join({"id": ("x",), "g": ("a",)}, "g", RICH), "holds the unit labels"),
        (lambda: grouping.join({"id": ("1", "1"), "g": ("a", "b")}, "g", RICH), "both 'a' and 'b'"),
    ],
)
def test_bad_groups_name_their_cause(call, cause):
    with pytest.raises(unseen.UnseenError, match=cause):
        call()


def test_populations_make_the_totals_finite_and_bound_the_allocation():
    sizes = {"a": 400, "b": 110}
    result = unseen.compare({"a": BCI, "b": PLANTS}, population=sizes, more=30, rng=1)
    assert result.groups["upper"].tolist() == [
        fit.richness(population=sizes[name]).interval()[1]
        for name, fit in result.posteriors.items()
    ]
    assert result.equal_effort["n_units"].tolist() == [110, 110]
    assert result.allocation["more"].tolist() == [22, 8]
    assert np.isfinite(result.differences[["lower", "upper"]]).all(axis=None)


@pytest.mark.parametrize(
    ("population", "cause"), [(60, "group b: .* below the 102"), ({"a": 500}, "each of the groups")]
)
def test_bad_populations_name_the_group(population, cause):
    with pytest.raises(unseen.ParameterError, match=cause):
        unseen.compare({"a": BCI, "b": PLANTS}, population=population)


def test_counts_are_compared_by_group_or_by_sample():
    data = unseen.Abundance(counted([100, 200, 300, 0], 1))
    assert unseen.compare(data, group=["a", "b", "a", "b"], rng=1).groups["n_units"].tolist() == [
        400,
        200,
    ]
    with pytest.warns(unseen.UnseenWarning, match="group 4 was left out"):
        result = unseen.compare(data, rng=1)
    assert (list(result.posteriors), len(result.shared)) == (["1", "2", "3"], 3)
    with pytest.raises(unseen.DataError, match="efforts cannot be compared"):
        unseen.compare({"counts": data, "plots": BCI})


def test_a_treatment_called_none_is_a_group_but_a_missing_one_is_not():
    plots = unseen.models.IBP(mass=15, theta=3).simulate(14, rng=1)
    with pytest.warns(unseen.UnseenWarning, match=r"having no group \(2\)"):
        result = unseen.compare(plots, group=["None", "Low"] * 6 + [None, np.nan], rng=1)
    assert list(result.posteriors) == ["None", "Low"]
