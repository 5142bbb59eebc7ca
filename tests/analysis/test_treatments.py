import numpy as np
import pytest
from scipy import stats
from surveys import run, run_json

import unseen
from unseen.analysis import welch

pytestmark = pytest.mark.filterwarnings("ignore::unseen.UnseenWarning")


def study(rng, size=6, richer=1.0):
    """Two groups, of which the second is sequenced four times as deep."""
    group = np.repeat([0, 1], size)
    shares = np.exp(rng.normal(0, 1.5, 150) + rng.normal(0, 0.5, (group.size, 150)))
    shares *= rng.random(shares.shape) < 0.6 * richer ** group[:, None]
    counts = rng.multinomial(200 * 4**group, shares / shares.sum(axis=1, keepdims=True))
    return counts, group


def test_two_groups_are_compared_as_by_scipy():
    counts, group = study(np.random.default_rng(1))
    result = unseen.compare_each(unseen.Abundance(counts), group=group)
    rarefied = np.array([(1 - stats.hypergeom.pmf(0, x.sum(), x, 200)).sum() for x in counts])
    theirs = stats.ttest_ind(rarefied[:6], rarefied[6:], equal_var=False)
    (row,) = result.differences.itertuples()
    assert result.samples["estimate"].tolist() == pytest.approx(rarefied)
    assert [result.p_value, row.p_value] == pytest.approx([theirs.pvalue] * 2)
    assert [row.lower, row.upper] == pytest.approx(list(theirs.confidence_interval()))
    assert "repeated samples of one subject are not" in result.summary


def test_several_groups_agree_with_r():
    # oneway.test and p.adjust of R 4.2, on its PlantGrowth data.
    weights = [
        [4.17, 5.58, 5.18, 6.11, 4.50, 4.61, 5.17, 4.53, 5.33, 5.14],
        [4.81, 4.17, 4.41, 3.59, 5.87, 3.83, 6.03, 4.89, 4.32, 4.69],
        [6.31, 5.12, 5.54, 5.50, 5.37, 5.29, 4.92, 6.15, 5.80, 5.26],
    ]
    means = [welch.Mean.of(np.array(each)) for each in weights]
    assert welch.p_value(means) == pytest.approx(0.01739, abs=5e-6)
    assert welch.holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_depth_alone_raises_no_alarm_but_richness_does():
    rng, ours, naive = np.random.default_rng(2), 0, 0
    for _ in range(300):
        counts, group = study(rng, 4)
        ours += unseen.compare_each(unseen.Abundance(counts), group=group).p_value < 0.05
        naive += stats.ttest_ind(*np.split((counts > 0).sum(axis=1), 2)).pvalue < 0.05
    assert ours <= 0.06 * 300 < 0.8 * 300 < naive
    counts, group = study(rng, 8, richer=1.6)
    assert unseen.compare_each(unseen.Abundance(counts), group=group).p_value < 0.01


def test_the_error_of_extrapolation_does_not_average_out():
    counts, group = study(np.random.default_rng(3))
    result = unseen.compare_each(unseen.Abundance(counts), group=group, depth=800)
    shallow, mean = result.samples[:6], result.groups.iloc[0]
    assert set(shallow["kind"]) == {"predicted"}
    assert mean["upper"] - mean["lower"] >= (shallow["upper"] - shallow["lower"]).mean()


@pytest.mark.parametrize("asked", [{"order": 1}, {"order": 0.5, "coverage": 0.8}])
def test_hill_numbers_and_trees(asked):
    counts, group = study(np.random.default_rng(4), 3)
    labels = [f"t{i}" for i in range(150)]
    data = unseen.Abundance(counts, feature_labels=labels)
    rows = unseen.compare_each(data, group=group, rng=1, **asked).samples
    last = unseen.classical.hill(data.take([5]), n_units=rows["depth"][5], orders=asked["order"])
    assert rows["estimate"][5] == pytest.approx(last["estimate"][0])
    assert last["coverage"][0] == pytest.approx(
        asked.get("coverage", last["coverage"][0]), abs=0.01
    )
    star = f"({','.join(f'{label}:2' for label in labels)});"
    on_tree = unseen.compare_each(data, group=group, tree=star, rng=1, **asked).samples
    assert on_tree["estimate"].tolist() == pytest.approx((2 * rows["estimate"]).tolist())


def test_failed_libraries_and_lone_samples_are_left_out():
    counts, group = study(np.random.default_rng(5))
    counts = np.vstack([counts, 0 * counts[0], np.arange(150) < 3, counts[0]])
    with pytest.warns(unseen.UnseenWarning) as given:
        result = unseen.compare_each(unseen.Abundance(counts), group=[*group, 1, 1, 2], depth=200)
    assert result.groups["n_samples"].tolist() == [6, 6]
    assert "2 of the 15 samples could not be answered" in str(given[0].message)
    assert "group 2 was left out" in str(given[-1].message)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"group": range(12)}, "two groups need two samples each"),
        ({"group": None}, "which group each sample is in"),
        ({"depth": 100, "coverage": 0.9}, "not both"),
        ({"order": -1}, "order must be"),
        ({"ground": "order"}, "no ground"),
        ({"depth": 1}, "do not vary"),
    ],
)
def test_refusals(asked, message):
    counts, group = study(np.random.default_rng(6))
    with pytest.raises(unseen.UnseenError, match=message):
        unseen.compare_each(unseen.Abundance(counts), **{"group": group} | asked)


def test_the_command_and_the_report(tmp_path):
    counts, group = study(np.random.default_rng(7))
    lines = [f"s{i},{'ab'[g]},{','.join(map(str, counts[i]))}" for i, g in enumerate(group)]
    path = tmp_path / "otus.csv"
    path.write_text("\n".join(["Sample,Diet," + ",".join(f"OTU{j}" for j in range(150)), *lines]))
    expected = unseen.compare_each(unseen.Abundance(counts), group=group)
    common = path, "--each", "--group", "Diet"
    found = run_json("compare", *common, "-o", tmp_path / "a.svg")["between"]
    assert found["p_value"] == pytest.approx(expected.p_value)
    assert found["differences"][0]["difference"] == expected.differences["difference"][0]
    assert (tmp_path / "a.svg").read_text().count("<svg") == 1
    run("report", *common, "-o", tmp_path / "a.html")
    assert "Welch" in (tmp_path / "a.html").read_text()
