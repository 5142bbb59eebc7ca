import csv

import pytest
from surveys import counted, run, run_json, write_table, zipf

import unseen

HABITATS = ["=wet\x1b[2J", "dry"] * 10


@pytest.fixture
def table(tmp_path):
    return write_table(tmp_path / "plots.csv", zipf(20, 1), Habitat=HABITATS, Zone=[*"abcd"] * 5)


def test_the_command_gives_pythons_numbers(table):
    found = run_json("overlap", table, "--group", "Habitat", "--more", "dry=30")
    pair = unseen.overlap(unseen.read(table), group="Habitat")
    shared = pair.shared({"dry": 30})
    assert (found["overlap"][0]["lower"], found["overlap"][0]["upper"]) == shared.interval()
    assert [group["more"] for group in found["groups"]] == [0, 30]
    assert len(found["features"]) == pair.union(0).median() - pair.shared(0).median()
    surveys = (fitted.data for fitted in pair.posteriors.values())
    bounds = unseen.classical.similarity(*surveys)["estimate"]
    assert [row["estimate"] for row in found["classical"]] == bounds.tolist()
    text = run("overlap", table, "--group", "Habitat", "--more", "dry=30").stdout
    assert f"30 more plots in dry, they would share about {shared.median()}" in " ".join(
        text.split()
    )
    assert "\x1b" not in text


def test_groups_may_be_files_or_the_samples_of_a_table_of_counts(tmp_path):
    files = [write_table(tmp_path / f"{name}.csv", zipf(9, ord(name))) for name in "ab"]
    assert [group["group"] for group in run_json("overlap", *files)["groups"]] == ["a", "b"]
    rows = [
        f"plot{i}," + ",".join(map(str, row)) for i, row in enumerate(counted([90, 200, 50], 1))
    ]
    text = "\n".join(["Plot," + ",".join(f"sp{j}" for j in range(400)), *rows])
    result = run("overlap", "-", "--abundance", input=text)
    assert result.stdout.count("Set aside") <= 1
    assert "With twice the individuals in each" in result.stdout


def test_a_summary_with_a_column_for_each_group_is_matched_by_its_labels(tmp_path):
    path = tmp_path / "birds.csv"
    path.write_text(",farm,wood\nunits,40,30\nwren,9,7\njay,3,0\ntit,1,1\nowl,0,2\nrook,2,1\n")
    found = run_json("overlap", path, "--nouns", "birds,visits")
    assert [row["observed"] for row in found["overlap"][:4]] == [3, 1, 1, 5]
    unique = {row["feature"]: (row["seen_in"], row["frequency"]) for row in found["features"]}
    assert unique == {"jay": ("farm", 3), "owl": ("wood", 2)}
    assert [group["n_units"] for group in run_json("compare", path)["groups"]] == [40, 30]
    assert "Group wood of " in run("compare", path).stdout


def test_tables_and_pictures_are_saved(table, tmp_path):
    out, features, picture = (tmp_path / name for name in ("o.csv", "f.csv", "o.svg"))
    run("overlap", table, "--group", "Habitat", "-o", out, "--features", features)
    assert next(csv.DictReader(out.read_text().splitlines()))["first"].startswith("'=wet")
    assert features.read_text().startswith("feature,seen_in,frequency,missing_from,prob_shared\n")
    asked = "overlap", table, "--group", "Zone", "--details"
    assert "Jaccard's index:" in run(*asked, "-o", picture).stdout
    assert b"predicted above" in picture.read_bytes()


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ([], "give --group COLUMN"),
        (["--group", "Zone", "--more", "lots"], "--more takes one whole number"),
        (["--group", "Zone", "--more", "z=3"], "one of a, b, c, d; got 'z'"),
        (["--group", "Zone", "-o", "x.doc"], "cannot tell the format"),
        (["--group", "Zone", "--features", "plots.csv"], "is an input"),
        (["--group", "Zone", "--features", "x.csv", "-o", "x.csv"], "its own path"),
    ],
)
def test_bad_requests_say_why(table, monkeypatch, args, message):
    monkeypatch.chdir(table.parent)
    result = run("overlap", table, *args)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
