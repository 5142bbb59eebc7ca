import numpy as np
import pandas as pd
import pytest
from pytest import approx
from surveys import counted, run, run_json

import unseen

LABELS = ["=1+1", "deep", "middle", "one", "blank"]
TABLE = counted([150, 900, 400, 1, 0], 1)


@pytest.fixture
def table(tmp_path):
    frame = pd.DataFrame(TABLE, LABELS).add_prefix("OTU")
    frame.to_csv(tmp_path / "otus.csv", index_label="Sample")
    return tmp_path / "otus.csv"


@pytest.mark.parametrize("command", ["estimate", "check", "plan", "classical"])
def test_commands_speak_of_the_users_individuals(command):
    result = run(command, "--example", "spiders", "--nouns", "kinds,beasts")
    assert "beasts" in result.stdout
    for word in (" unit", "individual", "presences", "Chao2"):
        assert word not in result.stdout + result.stderr


def test_a_table_is_pooled(table):
    document = run_json("estimate", table, "--abundance", "--population", 5000)
    assert (document["data"]["kind"], document["data"]["n_individuals"]) == ("abundance", 1451)
    law = unseen.fit(unseen.Abundance(TABLE)).richness(population=5000)
    assert document["population"]["upper"] == law.interval()[1]


@pytest.mark.parametrize(
    "command",
    [["estimate"], ["classical"], ["check", "--repeats", 1], ["plan", "--coverage", 0.9]],
    ids=lambda command: command[0],
)
def test_each_gives_a_row_for_every_sample(command, table):
    rows = run_json(*command, table, "--each")["each"]
    assert [row["label"] for row in rows] == LABELS
    assert [row["n_features"] for row in rows] == np.count_nonzero(TABLE, axis=1).tolist()
    assert [bool(row["reason"]) for row in rows[:3] + rows[4:]] == [False, False, False, True]
    assert "No answer for blank" in run(*command, table, "--each").stdout


def test_the_saved_table_is_tidy_and_holds_no_formula(table, tmp_path):
    run("estimate", table, "--each", "--depth", 500, "-o", tmp_path / "each.csv")
    saved = pd.read_csv(tmp_path / "each.csv")
    rows = unseen.estimate_each(unseen.Abundance(TABLE), depth=500)
    assert saved["label"][0] == "'=1+1"
    assert list(saved) == list(rows)
    assert saved["upper"].tolist() == approx(rows["upper"].tolist(), nan_ok=True)


def test_samples_serve_as_groups(table, tmp_path):
    assert [row["group"] for row in run_json("compare", table, "--each")["groups"]] == LABELS[:3]
    assert {row["group"] for row in run_json("curve", table, "--each")["curve"]} == {*LABELS[:3]}
    run("report", table, "--each", "-o", tmp_path / "page.html")
    assert 'download="each.csv"' in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["estimate", "--population", 5000], "--depth"),
        (["estimate", "-o", "each.xlsx"], ".csv"),
        (["estimate", "--depth", 0], "depth must be"),
        (["plan"], "one goal"),
        (["curve", "--group", "Site"], "each sample is then a group"),
    ],
)
def test_what_does_not_go_with_each_is_refused(args, cause, table):
    result = run(*args, table, "--each")
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_many_groups_do_not_flood_the_terminal_with_pairs(tmp_path):
    pd.DataFrame(counted([60] * 11, 1)).add_prefix("OTU").to_csv(tmp_path / "t.csv")
    text = run("compare", tmp_path / "t.csv", "--each", "--units", "rows", "--details").stdout
    assert text.count("too many pairs") == 2
    assert "at equal effort" in text


def test_the_table_of_counts_is_never_overwritten(table):
    before = table.read_bytes()
    assert "is an input" in run("estimate", table, "--each", "-o", table).stderr
    assert table.read_bytes() == before


@pytest.mark.parametrize("kind", ["coverage", "hill", "hill-by-coverage", "profile", "chao"])
def test_classical_curves_of_groups_are_each_groups_own(tmp_path, kind):
    path = tmp_path / "traps.csv"
    path.write_text("Trap,Wood,oak,ash,elm,yew\np,a,9,2,1,0\nq,a,4,1,0,1\nr,b,2,7,1,3\n")
    asked = "--abundance", "--kind", kind, "--up-to", 30, "--points", 5
    rows = run_json("curve", path, *asked, "--group", "Wood", "-o", tmp_path / "a.png")["curve"]
    path.write_text("Species,Count\noak,2\nash,7\nelm,1\nyew,3\n")
    alone = [row["estimate"] for row in run_json("curve", path, *asked)["curve"]]
    own = [row["estimate"] for row in rows if row["group"] == "b"]
    assert 3 < len(own) < len(rows)
    assert set(own) <= set(alone)
