import pytest

import unseen

PROFILES = """\
#mpa_vJan21_CHOCOPhlAnSGB_202103
clade_name NCBI_tax_id A B
UNCLASSIFIED -1 10 20
k__Bacteria 2 90 80
k__Bacteria|g__Dorea 2|1 90 30
k__Bacteria|g__Rothia 2|2 0 50
k__Bacteria|g__Dorea|s__Dorea_a 2|1|1 60 30
k__Bacteria|g__Dorea|s__Dorea_b 2|1|2 30 0
k__Bacteria|g__Rothia|s__Rothia_a 2|2|1 0 50
k__Bacteria|g__Dorea|s__Dorea_a|t__SGB1 2|1|1| 60 30
""".replace(" ", "\t")


@pytest.mark.parametrize(
    "text", [PROFILES, PROFILES.replace("clade_name", "taxon").replace("|", ";")]
)
def test_nested_ranks(read, text):
    assert (read(text).spectrum.counts, read(text).n_units) == ({1: 2, 2: 1}, 2)
    assert read(text, rank="Genus").spectrum.counts == {1: 1, 2: 1}
    assert read(text, rank="strain").spectrum.counts == {2: 1}
    with pytest.raises(
        unseen.ParameterError, match="The ranks are kingdom, genus, species, strain"
    ):
        read(text, rank="family")


def test_lineages_that_stop_early_are_features_of_their_own(read):
    text = (
        "taxon,A,B\nk__B;g__Dorea,4,0\nk__B;g__Dorea;s__a,0,3\nk__B;g__Rothia;s__a,1,0\nk__B,0,2\n"
    )
    assert read(text).spectrum.counts == {1: 4}
    assert read(text, rank="genus").spectrum.counts == {1: 1, 2: 1}
    with pytest.raises(unseen.ParameterError, match="no feature is a lineage"):
        read("species,A,B\noak,1,0\nelm,1,1\n", rank="genus")


def test_functions_followed_by_their_shares(read):
    text = "# Gene Family\tS1\tS2\nK001\t5\t2\nK001|g__Dorea.s__a\t5\t0\n"
    text += "K001|unclassified\t0\t2\nK002\t0\t1\n"
    assert read(text).feature_labels == ("K001", "K002")


def test_a_column_of_ranks(read):
    text = """\
#perc,tot_all,tot_lvl,1_all,1_lvl,2_all,2_lvl,lvl_type,taxid,name
100,18,1,9,0,9,1,D,2,Bacteria
94,17,1,9,0,8,1,P,1239,  Firmicutes
88,16,0,9,0,7,0,G,189330,    Dorea
50,9,9,9,9,0,0,S,88431,      Dorea a
38,7,7,0,0,7,7,S,39486,      Dorea b
"""
    assert read(text).unit_labels == ("1_all", "2_all")
    assert read(text).feature_labels == ("Dorea a", "Dorea b")
    assert read(text, rank="genus").feature_labels == ("Dorea",)


@pytest.mark.parametrize(
    "form",
    [
        "D_0__Bacteria;D_1__P;D_2__C;D_3__O;D_4__F;D_5__{};D_6__{}",
        "Eukaryota;Alveolata;Div;C;O;F;{};{}",
        "Eukaryota;TSAR;Div;Sub;C;O;F;{};{}",
        "k__Fungi;p__P;c__C;o__O;f__F;g__{};s__{};sh__SH1",
        "r__R;k__K;p__P;c__C;o__O;f__F;g__{};s__{}",
        '"d:Bacteria,p:P,f:F,g:{},s:{}"',
        "Bacteria(100);P(99);C(98);O(97);F(96);{}(95);{}(90);",
    ],
)
def test_each_scheme_of_ranks(read, form):
    taxa = {("G", "a"): "1,0", ("G", "b"): "0,1", ("H", "c"): "1,0"}
    text = "taxon,A,B\n" + "".join(f"{form.format(*names)},{row}\n" for names, row in taxa.items())
    counts = [read(text, rank=rank).spectrum.counts for rank in ("family", "genus", "species")]
    assert counts == [{2: 1}, {1: 1, 2: 1}, {1: 3}]


def test_a_depth_that_has_no_fixed_rank_is_not_given_one(read):
    names = [f"D_0__Eukaryota;D_1__a;D_2__b;D_3__c;D_4__d;D_5__{name}" for name in "ef"]
    with pytest.raises(unseen.ParameterError, match="no feature is a lineage that names its genus"):
        read(f"taxon,A,B\n{names[0]},1,0\n{names[1]},1,1\n", rank="genus")


@pytest.mark.parametrize(
    "text",
    [
        "#OTU ID\tA\tB\ttaxonomy\no1\t1\t0\tk__B; g__G\no2\t0\t1\tk__B; g__G\n"
        "o3\t1\t1\tk__B; g__\n",
        "OTU,Family,Genus,A,B\no1,F,G,1,0\no2,F,G,0,1\no3,F,NA,1,1\n",
    ],
)
def test_a_taxonomy_beside_the_counts(read, text):
    assert (read(text).n_features, read(text, rank="genus").spectrum.counts) == (3, {2: 1})
