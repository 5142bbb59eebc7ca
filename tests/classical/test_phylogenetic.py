import itertools
import json
import math

import numpy as np
import pytest
from pytest import approx
from surveys import community, counted, faith, random_tree

import unseen
from unseen import classical


@pytest.mark.parametrize("name", ["bristol_fish", "oldfield", "brazil_trees", "rockfish"])
def test_hill_numbers_are_those_of_inext_3d(name, shared):
    theirs = json.loads((shared / "reference" / "phylogenetic.json").read_text())[name]
    path = shared / "data" / "trees" / f"{name}.csv.gz"
    data = unseen.read(path, abundance=theirs["datatype"] == "abundance", units="rows")
    sizes = [data.n_units // 2, data.n_units, 2 * data.n_units, math.inf]
    table = classical.hill(data, n_units=sizes, tree=path.with_name(f"{name}.nwk"), rng=0)
    ours = table["estimate"].to_numpy().reshape(3, 4)
    assert ours[:, :3].ravel() == approx([row["qPD"] for row in theirs["sizes"]], rel=1e-9)
    assert ours[:, 3] == approx([row["qPD"] for row in theirs["observed_and_asymptotic"][:3]])


def test_rarefaction_is_the_mean_over_every_subset():
    data = community([0.5] * 12, 7, 1)
    newick, branches = random_tree(data.feature_labels, 1)
    subsets = (data.take(units).feature_labels for units in itertools.combinations(range(7), 3))
    expected = np.mean([faith(labels, branches) for labels in subsets])
    assert classical.hill(data, n_units=3, tree=newick, rng=0)["estimate"][0] == approx(expected)


def test_a_star_tree_gives_the_ordinary_numbers():
    data = unseen.Abundance(counted(600, 1))
    star = f"({','.join(f'{label}:2' for label in data.feature_labels)});"
    tables = [classical.hill(data, coverage=[0.7, 0.9], tree=t, rng=0) for t in (None, star)]
    assert tables[1]["estimate"].tolist() == approx((2 * tables[0]["estimate"]).tolist())
    ours = classical.richness(unseen.fit(data, tree=star).spectrum).loc["hsieh_chao"]
    assert ours.tolist() == approx((2 * classical.richness(data).loc["chao1"]).tolist())


@pytest.mark.parametrize(
    "draw",
    [
        lambda i: community(0.8 / np.arange(1, 401), 40, i),
        lambda i: unseen.Abundance(counted(800, i)),
    ],
)
def test_the_bands_are_as_wide_as_repeated_surveys_vary(draw):
    newick, _ = random_tree(range(1, 401), 1)
    size = draw(0).n_units // 2
    tables = [
        classical.hill(draw(i), n_units=size, tree=newick, replicates=20, rng=i) for i in range(30)
    ]
    spread = np.std([table["estimate"] for table in tables], axis=0)
    claimed = np.mean([table["upper"] - table["estimate"] for table in tables], axis=0) / 1.96
    assert claimed == approx(spread, rel=0.4)
