import pandas as pd
import pytest
from pytest import approx
from surveys import counted, faith, random_tree, run, run_json

NAMES = [
    f"G{chr(97 + i // 26 % 26)}{chr(97 + i // 3 % 26)}a s{chr(97 + i % 26)}" for i in range(400)
]
NEWICK, BRANCHES = random_tree([name.replace(" ", "_") for name in NAMES], 1)
TABLE = pd.DataFrame(counted([40] * 16, 1), columns=NAMES).add_prefix("plot", axis=0)
SEEN = faith({name.replace(" ", "_") for name in TABLE.columns[TABLE.any()]}, BRANCHES)


@pytest.fixture
def asked(tmp_path):
    TABLE.assign(Site=[*"abcd"] * 4, Side=["left", "right"] * 8).to_csv(
        tmp_path / "a.csv", index_label="Plot"
    )
    (tmp_path / "a.nwk").write_text(NEWICK)
    return [tmp_path / "a.csv", "--tree", tmp_path / "a.nwk"]


@pytest.mark.parametrize("more", [[], ["--abundance"], ["--ground", "Site"]])
def test_every_command_answers_in_length(more, asked, tmp_path):
    asked += more
    answer = run_json("estimate", *asked)
    total, n = answer["ladder"][0]["median"], answer["data"]["n_units"]
    assert answer["model"]["tree"]["faith_pd"] == approx(SEEN)
    assert SEEN < total < 2 * SEEN
    assert run_json("estimate", *asked, "--population", n)["population"]["upper"] == approx(SEEN)
    assert run_json("curve", *asked, "--up-to", 2 * n)["curve"][-1]["median"] == approx(total)
    [plan] = run_json("plan", *asked, "--budget", n, "--cost", 1)["plans"]
    assert plan["new_features"]["median"] == approx(total - SEEN)
    assert run_json("check", *asked, "--repeats", 1)["curve"][-1]["observed"] == approx(SEEN)
    assert run("plot", *asked, "--kind", "richness", "-o", tmp_path / "a.svg").exit_code == 0
    assert "Total branch length" in run("estimate", *asked).stdout


def test_classical_groups_samples_and_the_report(asked, tmp_path):
    hill = run_json("classical", *asked)["hill"]
    assert next(row["estimate"] for row in hill if row["n_units"] == 16) == approx(SEEN)
    assert run_json("curve", *asked, "--kind", "chao", "--up-to", 16)["curve"][-1][
        "estimate"
    ] == approx(SEEN)
    assert "branch length" in run_json("compare", *asked, "--group", "Side")["summary"]
    first = faith({name.replace(" ", "_") for name in TABLE.columns[TABLE.iloc[0] > 0]}, BRANCHES)
    for command in ("estimate", "classical"):
        assert run_json(command, *asked, "--each")["each"][0]["faith_pd"] == approx(first)
    run("report", *asked, "--group", "Side", "--ranks", "-o", page := tmp_path / "a.html")
    for words in (
        "Total branch length",
        "Hsieh TC, Chao A (2017)",
        "At each rank",
        "common ancestor",
    ):
        assert words in page.read_text(encoding="utf-8")


def test_the_tree_is_never_overwritten(asked):
    assert "is an input" in run("report", *asked, "-o", asked[-1]).stderr


def test_ranks_from_latin_names(asked):
    rows = run_json("estimate", asked[0], "--ranks")["ranks"]
    genera = {name.split()[0] for name in TABLE.columns[TABLE.any()]}
    assert [(row["rank"], row["n_features"]) for row in rows][1] == ("genus", len(genera))
