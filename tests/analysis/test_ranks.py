import numpy as np
import pandas as pd
import pytest
from surveys import community, counted

import unseen

LABELS = [f"otu{i}" for i in range(400)]
TAXONOMY = pd.DataFrame(
    {
        "Phylum": [f"P{i // 80}" for i in range(400)],
        "Family": [f"F{i // 8}" for i in range(400)],
        "Genus": [f"G{i // 2}" if i % 10 else "" for i in range(400)],
    },
    index=LABELS,
)


def survey(seed):
    table = np.random.default_rng(seed).random((15, 400)) < 0.7 / np.arange(1, 401)
    return unseen.Incidence(table, feature_labels=LABELS, nouns=unseen.Nouns("OTUs", "samples"))


def test_each_rank_counts_its_named_taxa():
    data = survey(1)
    table, seen = (
        unseen.estimate_ranks(data, taxonomy=TAXONOMY),
        TAXONOMY.loc[list(data.feature_labels)],
    )
    assert table["rank"].tolist() == ["OTUs", "genus", "family", "phylum"]
    named = [seen[rank][seen[rank] != ""].nunique() for rank in ("Genus", "Family", "Phylum")]
    assert table["n_features"].tolist() == [data.n_features, *named]
    assert table["unnamed"].tolist() == [0, sum(seen["Genus"] == ""), 0, 0]
    assert table["median"][0] == unseen.fit(data).new_features(15).median()


def test_no_rank_gains_more_than_the_one_below():
    """Nearly every genus has one species, so separate fits often cross."""
    crossed = 0
    for seed in range(25):
        data = community(np.full(60, 0.12), 12, seed)
        genera = {x: f"g__G{int(x) % 54}" for x in data.feature_labels}
        table = unseen.estimate_ranks(data, taxonomy=genera, population=100)
        assert (table[["median", "lower", "upper"]].diff().iloc[1] <= 0).all()
        merged = data.to_frame().T.groupby(genera).max().T.to_numpy()
        crossed += (
            unseen.fit(unseen.Incidence(merged)).new_features(88).interval()[1] > table["upper"][0]
        )
    assert crossed


def test_a_taxonomy_may_be_a_file_of_ranks_or_of_lineages(tmp_path):
    data = unseen.Abundance(counted(900, 1), feature_labels=LABELS)
    TAXONOMY.to_csv(ranks := tmp_path / "ranks.csv")
    lineages = TAXONOMY.apply(lambda row: "k__B; p__{}; f__{}; g__{}".format(*row), axis=1)
    lineages.to_csv(qiime := tmp_path / "taxonomy.tsv", sep="\t", header=["Taxon"])
    expected = unseen.estimate_ranks(data, taxonomy=TAXONOMY)
    for path in (ranks, qiime):
        assert unseen.estimate_ranks(data, taxonomy=path).equals(expected)


def test_records_carry_their_own_ranks(tmp_path):
    rows = ["A,Acer rubrum,Sapindaceae", "B,Aesculus flava,Sapindaceae", "B,Ulmus alata,Ulmaceae"]
    (path := tmp_path / "a.csv").write_text("\n".join(["plot,species,family", *rows]))
    table = unseen.estimate_ranks(unseen.read(path))
    assert table[["rank", "n_features"]].values.tolist() == [
        ["species", 3],
        ["genus", 3],
        ["family", 2],
    ]


def test_a_rank_that_is_seldom_named_bounds_no_other():
    taxonomy = TAXONOMY.assign(Species=["one"] + [""] * 399)
    with pytest.warns(unseen.UnseenWarning, match="too few are named to their species"):
        table = unseen.estimate_ranks(survey(1), taxonomy=taxonomy)
    assert table.equals(unseen.estimate_ranks(survey(1), taxonomy=TAXONOMY))


@pytest.mark.parametrize(
    ("taxonomy", "message"),
    [
        (None, "no lineages.* Give --taxonomy|Give taxonomy="),
        (TAXONOMY.reset_index(drop=True), "are not in the taxonomy"),
        (TAXONOMY.set_axis(list("xyz"), axis=1), "needs a column for each rank"),
    ],
)
def test_without_a_taxonomy_the_remedy_is_named(taxonomy, message):
    with pytest.raises(unseen.DataError, match=message):
        unseen.estimate_ranks(survey(1), taxonomy=taxonomy)
