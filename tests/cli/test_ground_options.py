import numpy as np
import pandas as pd
import pytest
from surveys import gradient, run, run_json, sited, write_table, zipf

import unseen

DATA = gradient(24, 1)
ABOUT = {
    "Site": np.repeat(list("ABCDEFGH"), 3),
    "u": range(24),
    "v": [1, 2] * 12,
    "G": [*"pq"] * 12,
}


@pytest.fixture
def table(tmp_path):
    return write_table(tmp_path / "plots.csv", DATA, **ABOUT)


@pytest.fixture
def bare(tmp_path):
    return write_table(tmp_path / "bare.csv", DATA)


def test_turnover_gives_a_second_total_in_place_of_the_warning(bare, tmp_path):
    usual, new = run_json("estimate", bare), run_json("estimate", bare, "--ground", "order")
    assert (usual["new_ground"], usual["warnings"]) == (new["ladder"], new["warnings"])
    assert usual["order"]["trend"]
    assert "new_ground" not in new
    assert [row["tested"] for row in new["ladder"]] == [True, True, False]
    median, text = new["ladder"][0]["median"], run("estimate", bare)
    assert f"On new ground: about {median} " in text.stdout
    assert "order of the" not in text.stderr
    assert run_json("curve", bare, "--up-to", 48)["curve"][-1]["new_ground_median"] == median
    assert "order of the" not in run("report", bare, "-o", page := tmp_path / "a.html").stderr
    assert f"new ground would give about {median} " in page.read_text(encoding="utf-8")
    assert "--ground order" in run("plan", bare).stderr


def test_no_turnover_gives_one_total(tmp_path):
    assert "new_ground" not in run_json("estimate", write_table(tmp_path / "a.csv", zipf(20, 1)))


def test_the_ground_may_be_in_the_table_beside_it_or_in_records(table, bare, tmp_path):
    expected = run_json("estimate", table, "--ground", "site", "--drop", "u,v")
    assert expected["model"]["ground"] == {"kind": "site", "columns": ["Site"]}
    wide = pd.read_csv(table)
    wide[["Plot", "Site"]].iloc[::-1].to_csv(sites := tmp_path / "sites.csv", index=False)
    records = wide.drop(columns=["u", "v", "G"]).assign(Plot=[1, 2, 3] * 8)
    records = records.melt(["Site", "Plot"], var_name="Species").query("value > 0").iloc[:, :3]
    records.to_csv(long := tmp_path / "long.csv", index=False)
    for source in ([bare, "--metadata", sites], [long, "--unit-column", "Site,Plot"]):
        assert run_json("estimate", *source, "--ground", "Site")["ladder"] == expected["ladder"]
    total = unseen.fit(wide.drop(columns=["u", "v"]), ground="Site").richness(population=48)
    assert total.median() == expected["ladder"][0]["median"]
    refusal = run("estimate", long, "--unit-column", "Plot", "--ground", "Site").stderr
    assert "Site varies within units" in refusal
    assert "1. --unit-column Site,Plot" in refusal


def test_coordinates_are_not_counted_as_features(table):
    found = run_json("estimate", table, "--ground", "u,v")
    assert found["data"]["n_features"] == DATA.n_features
    assert found["model"]["ground"]["kind"] == "coordinates"


@pytest.mark.parametrize("ground", ["order", "Site", "u,v"])
def test_every_command_takes_it(ground, table, tmp_path):
    asked = [table, "--ground", ground, "--drop", "u,v"]
    total = run_json("estimate", *asked)["ladder"][0]["median"]
    assert run_json("curve", *asked, "--up-to", 48)["curve"][-1]["median"] == total
    [plan] = run_json("plan", *asked, "--budget", 24, "--cost", 1)["plans"]
    assert plan["new_features"]["median"] == total - DATA.n_features
    check = run_json("check", *asked, "--repeats", 3)
    assert len(check["holdout"]) >= 3
    assert ("of the sites" if ground == "Site" else "one side of the ground") in check["summary"]
    assert "for new ground" in run_json("compare", *asked, "--group", "G")["summary"]
    for kind in ("richness", "spectrum"):
        assert run("plot", *asked, "--kind", kind, "-o", tmp_path / "a.svg").exit_code == 0
    run("report", *asked, "--group", "G", "-o", page := tmp_path / "a.html")
    assert page.read_text(encoding="utf-8").count("The predictions are for new ground") >= 3


def test_designs_are_shown_and_saved(tmp_path):
    counts, site = sited([4] * 8, 1)
    path = write_table(tmp_path / "a.csv", unseen.Incidence(counts), Site=site)
    asked = ["plan", path, "--ground", "Site", "--budget", 500, "--cost", 5, "--site-cost", 40]
    designs = run_json(*asked, "-o", tmp_path / "designs.csv")["plans"][0]["designs"]
    assert pd.read_csv(tmp_path / "designs.csv")["median"].tolist() == [
        row["median"] for row in designs
    ]
    assert "What the budget buys" in run(*asked, "-o", tmp_path / "designs.svg").stdout
    assert (tmp_path / "designs.svg").stat().st_size


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["estimate", "--ground", "Valley"], "If it is in another file, pass --metadata"),
        (["estimate", "--ground", ""], "--ground takes order"),
        (["estimate", "--ground", "order", "--core"], "only for the same ground"),
        (["estimate", "--ground", "order", "--each"], "--ground does not go with --each"),
        (["curve", "--ground", "order", "--kind", "hill"], "is classical"),
        (["plan", "--site-cost", 5], "--site-cost goes with --budget"),
        (["plan", "--budget", 50, "--cost", 1, "--site-cost", 5], "with --ground"),
    ],
)
def test_mistakes_name_their_remedy(arguments, message, bare):
    result = run(*arguments, bare)
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
