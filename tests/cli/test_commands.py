import io
import subprocess
import sys

import pandas as pd
import pytest
from pytest import approx
from surveys import BCI, run, run_json, write_table, zipf

import unseen

TREES = ("--example", "bci")


@pytest.fixture
def table(tmp_path):
    return write_table(tmp_path / "plots.csv", zipf(20, 1), Block=[1, 2] * 10)


def test_the_papers_figures_from_the_real_files(shared):
    files, options = (
        shared / "data" / "files",
        ("--method", "empirical-bayes", "--more", "1,10,100,1000"),
    )
    trees = run_json(
        "estimate", files / "bci.csv", "--model", "negbin-bb", "--variance-ratio", 10, *options
    )
    assert trees["richness"] == {
        "mean": approx(296.17, abs=0.005),
        "median": 296,
        "lower": 278,
        "upper": 316,
    }
    plants = run_json(
        "estimate",
        files / "mazz2016_Plants.csv",
        "--units",
        "columns",
        "--prior-variance",
        1,
        *options,
    )
    assert plants["alpha_diversity"]["variance"] == approx(58.27, abs=0.005)
    assert [row["upper"] for row in plants["new_features"]] == [3, 12, 65, 237]


def test_estimate_is_the_default_fit_with_null_for_unbounded():
    document, posterior = (
        run_json("estimate", *TREES, "--more", 10, "--level", 0.8),
        unseen.fit(BCI),
    )
    (row,) = document["new_features"]
    assert (row["lower"], row["upper"]) == posterior.new_features(10).interval(0.8)
    assert (document["prob_finite"], document["richness"]["mean"]) == (posterior.prob_finite, None)


def test_warnings_go_to_standard_error_and_into_the_json():
    result = run("estimate", *TREES, "--more", 5000)
    assert "far beyond" in result.stderr
    assert "far beyond" not in result.stdout
    assert "far beyond" in run_json("estimate", *TREES, "--more", 5000)["warnings"][0]


@pytest.mark.parametrize("text", ["1500", "1,500", "1.5e3"])
def test_a_population_is_read_as_people_write_it(text):
    assert run_json("plan", *TREES, "--population", text)["population"]["units"] == 1500


def test_a_simulated_table_reads_back():
    options = ("simulate", "--model", "negbin-bb", "--n-units", 12, "--seed", 3)
    drawn, read = run_json(*options), run("inspect", "-", "--json", input=run(*options).stdout)
    assert len(drawn["units"]) == drawn["data"]["n_units"] == 12
    assert f'"n_features": {len(set().union(*drawn["units"].values()))},' in read.stdout


@pytest.mark.parametrize(
    ("kind", "column", "last"),
    [
        ("chao", "estimate", 234.5177951),
        ("hill", "estimate", 136.7609237),
        ("coverage", "estimate", 0.9992721),
        ("hill-by-coverage", "n_units", 100),
        ("good-toulmin", "estimate", 226),
        ("posterior", "n_units", 100),
    ],
)
def test_each_curve_as_csv_and_as_a_picture(kind, column, last, tmp_path):
    options = ("curve", *TREES, "--kind", kind, "--up-to", 100, "--points", 8)
    assert pd.read_csv(io.StringIO(run(*options).stdout))[column].iloc[-1] == approx(last)
    run(*options, "-o", tmp_path / "curve.svg")
    assert "<svg" in (tmp_path / "curve.svg").read_text()


@pytest.mark.parametrize(
    ("kind", "name", "start"),
    [
        ("richness", "a.png", b"\x89PNG"),
        ("alpha", "a.PDF", b"%PDF"),
        *(
            (kind, "a.svg", b"<?xml")
            for kind in ("spectrum", "accumulation", "holdout", "incidence")
        ),
    ],
)
def test_each_plot(kind, name, start, table, tmp_path):
    assert (
        run("plot", table, "--drop", "Block", "--kind", kind, "-o", tmp_path / name).exit_code == 0
    )
    assert (tmp_path / name).read_bytes().startswith(start)


def test_groups_from_a_column_from_metadata_and_from_files_agree(table, tmp_path):
    data = zipf(20, 1)
    plain, metadata = write_table(tmp_path / "plain.csv", data), tmp_path / "sites.csv"
    metadata.write_text(
        "Block,Site\n" + "".join(f"{2 - i % 2},plot{i}\n" for i in range(20, 0, -1))
    )
    files = [write_table(tmp_path / f"{i + 1}.csv", data.take(range(i, 20, 2))) for i in (0, 1)]
    ways = [(table, "--group", "block"), (plain, "--group", "Block", "--metadata", metadata), files]
    first, *others = (run_json("compare", *way) for way in ways)
    assert [row["n_features"] for row in first["groups"]] == [
        data.take(range(i, 20, 2)).n_features for i in (0, 1)
    ]
    for other in others:
        assert (other["groups"], other["shared"]) == (first["groups"], first["shared"])
    assert {row["group"] for row in run_json("curve", table, "--group", "Block")["curve"]} == {
        "1",
        "2",
    }


def test_the_columns_of_a_summary_are_compared(tmp_path):
    (tmp_path / "t.csv").write_text(",wet,dry\nunits,20,12\noak,9,0\nash,1,3\nelm,2,1\nyew,1,1\n")
    groups = run_json("compare", tmp_path / "t.csv")["groups"]
    assert [list(row.values())[:3] for row in groups] == [["wet", 20, 4], ["dry", 12, 3]]


def test_labels_cannot_drive_the_terminal(tmp_path):
    table = write_table(tmp_path / "t.csv", zipf(20, 1), Habitat=["[bold]a", "b\x1b[31m"] * 10)
    result = run("compare", table, "--group", "Habitat")
    assert "[bold]a" in result.stdout
    assert "\x1b" not in result.stdout + result.stderr


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (("estimate",), "one of FILE and --example"),
        (("estimate", *TREES, "--more", "ten"), "--more takes numbers"),
        (("estimate", *TREES, "--more", "-1"), "more must be"),
        (("estimate", *TREES, "--more", "nan"), "more must be"),
        (("estimate", *TREES, "--level", 95), "level must be"),
        (("estimate", *TREES, "--population", 49), "below the 50"),
        (("estimate", *TREES, "--population", 60, "--more", 11), "leaves 10 plots"),
        (("estimate", *TREES, "--depth", 100), "goes with --each"),
        (("compare", "a.csv", "b.csv", "--population", "a=9,b"), "--population takes"),
        (("check", *TREES, "--seed", -1), "seed"),
        (("curve", *TREES, "--kind", "hill", "--model", "bb"), "takes no model"),
        (("curve", *TREES, "-o", "curve.jpg"), "end it in"),
        (("curve", *TREES, "-o", "no/such/folder.csv"), "cannot write"),
        (("plan", *TREES, "--cost", 3), "--budget"),
        (("compare", *TREES), "--group"),
        (("compare", "a.csv", "./a.csv"), "twice"),
        (("plot", *TREES, "--kind", "holdout", "-o", "a.png"), "full table"),
        (("simulate", "--alpha", 2), "alpha must be"),
    ],
)
def test_bad_input_exits_2_with_one_message(args, cause):
    result = run(*args)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert cause in result.stderr


@pytest.mark.parametrize("command", ["curve", "report"])
def test_an_input_is_never_overwritten(command, table):
    before = table.read_bytes()
    assert run(command, table, "-o", table).exit_code == 2
    assert table.read_bytes() == before


@pytest.mark.parametrize(
    ("args", "heavy"),
    [
        (["--help"], "numpy rich"),
        (["estimate", "plots.csv", "--json"], "pandas scipy.stats scipy.optimize matplotlib"),
    ],
)
def test_heavy_imports_wait_until_they_are_needed(args, heavy, table):
    command = [sys.executable, "-X", "importtime", "-m", "unseen", *args]
    log = subprocess.run(
        command, cwd=table.parent, capture_output=True, text=True, check=True
    ).stderr
    imported = {line.split("|")[-1].strip() for line in log.splitlines()}
    assert "typer" in imported
    assert not imported & set(heavy.split())
