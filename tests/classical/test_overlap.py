import json

import numpy as np
import pytest
from scipy import sparse

import unseen
from unseen.classical import similarity

SPADER = {
    "jaccard": ("richness", "U02(q=0,Jaccard)"),
    "sorensen": ("richness", "C02(q=0,Sorensen)"),
    "chao_jaccard": ("relative", "ChaoJaccard"),
    "chao_sorensen": ("relative", "ChaoSorensen"),
    "horn": ("relative", "C12=U12(q=1,Horn)"),
    "morisita": ("relative", "C22(q=2,Morisita)"),
    "regional": ("relative", "U22(q=2,Regional overlap)"),
}


@pytest.mark.parametrize("name", ["hongkong_birdrace", "cuatro_rios", "bci"])
def test_the_estimates_are_spaders(shared, name):
    known = json.loads((shared / "reference" / "overlap.json").read_text())[name]
    path = shared / "data" / "more-surveys" / name
    table = unseen.Incidence(sparse.load_npz(path.with_suffix(".npz")))
    groups = np.array(path.with_suffix(".groups.txt").read_text().splitlines())
    ours = similarity(*(table.take(groups == group) for group in known["groups"]), se=True, rng=1)
    errors = [row["se"] for row in known["chao_shared"].values()]
    assert ours.pop("se").iloc[:2].tolist() == pytest.approx(errors, rel=1e-9)
    bounds = [row["estimate"] for row in known["chao_shared"].values()]
    assert ours["estimate"].iloc[:2].tolist() == pytest.approx(bounds, rel=1e-9)
    assert ours.loc["shared", "observed"] == known["shared_seen"]
    for row, (family, key) in SPADER.items():
        theirs = [known[f"{kind}_{family}"][key] for kind in ("empirical", "estimated")]
        assert ours.loc[row].tolist() == pytest.approx(theirs, abs=5.1e-5)


def test_the_formulas_on_a_small_pair_of_abundances():
    first = unseen.Abundance([1, 1, 1, 2, 2, 9, 4, 0])
    second = unseen.Abundance([1, 1, 5, 2, 1, 0, 0, 30])
    ours = similarity(first, second)
    a, b = 19 / 20, 39 / 40
    assert ours.loc["shared"].tolist() == pytest.approx([5, 5 + a * 9 / 4 + b * 9 / 2 + a * b])
    assert ours.loc["shared_bc", "estimate"] == pytest.approx(5 + a + b * 6 / 4 + a * b / 4)
    u, v = 7 / 20 + b * 3 / 2 * 4 / 20, 10 / 40 + a * 3 / 4 * 7 / 40
    assert ours.loc["chao_jaccard", "estimate"] == pytest.approx(u * v / (u + v - u * v))
    assert ours.loc["chao_sorensen", "observed"] == pytest.approx(2 * 0.35 * 0.25 / 0.6)
    assert ours.equals(similarity(second, first))


def test_one_missing_class_of_doubletons_corrects_all_three_terms():
    ours = similarity(unseen.Abundance([1, 1, 1, 2, 7]), unseen.Abundance([1, 1, 2, 5, 7]))
    assert ours.loc["shared", "estimate"] == ours.loc["shared_bc", "estimate"] > 5


def test_disjoint_surveys_share_nothing():
    assert not similarity(unseen.Abundance({"a": 3}), unseen.Abundance({"b": 1, "c": 2})).any(
        axis=None
    )


def test_an_index_above_one_is_flagged():
    first = unseen.Abundance([1] * 12 + [2, 2] + [0] * 3)
    second = unseen.Abundance([1] * 12 + [2, 3] + [2] * 3)
    with pytest.warns(unseen.UnseenWarning, match="not valid indices"):
        similarity(first, second)


def test_standard_errors_are_near_the_true_spread():
    rng = np.random.default_rng(1)
    shares = np.exp(rng.normal(0, 1.2, 200) + rng.normal(0, 0.8, (2, 200)))
    shares *= rng.random((2, 200)) < 0.8
    shares /= shares.sum(axis=1, keepdims=True)
    tables = [
        similarity(*map(unseen.Abundance, rng.multinomial(1500, shares)), se=run < 8, rng=rng)
        for run in range(150)
    ]
    spread = np.std([table["estimate"] for table in tables], axis=0)
    given = np.mean([table["se"] for table in tables[:8]], axis=0)
    assert np.all((given > 0.65 * spread) & (given < 1.5 * spread))
