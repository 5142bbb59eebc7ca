import gzip
import json

import pytest
from typer.testing import CliRunner

from unseen.cli.app import app

WIDE = "site,Year,oak,elm\nA,2019,1,0\nB,2020,2,NA\nC,2020,1,3\n"


def inspect(*arguments, stdin=None):
    return CliRunner().invoke(app, ["inspect", *map(str, arguments)], input=stdin)


@pytest.fixture
def survey(tmp_path):
    path = tmp_path / "trees.csv"
    path.write_text(WIDE)
    return path


def test_it_says_how_the_file_was_read(survey):
    result = inspect(survey)
    said = " ".join(result.stdout.split())
    assert "trees.csv: A wide table with units in rows. Units are sites (A, B, C)" in said
    assert "Set aside 1 column: Year." in said
    assert "2 features in 3 sites, 1 seen only once." in said
    assert result.stderr.startswith("Warning: counted 1 missing value")


def test_json_from_compressed_standard_input():
    document = json.loads(inspect("-", "--json", stdin=gzip.compress(WIDE.encode())).stdout)
    assert (document["data"]["n_units"], document["data"]["format"]) == (3, "wide")
    assert (document["counts"], len(document["warnings"])) == ({"1": 1, "3": 1}, 1)


def test_options_reach_the_reader():
    text = "a,b,c,d\nA,1,oak,1\nA,2,oak,1\nB,1,elm,0\n"
    flags = ["--unit-column", "a,b", "--feature-column", "c", "--count-column", "d"]
    document = json.loads(inspect("-", *flags, "--n-units", 5, "--json", stdin=text).stdout)
    assert (document["data"]["n_units"], document["counts"]) == (5, {"2": 1})


def test_a_name_with_a_comma_can_be_dropped():
    text = 'site,"Wurzel, m",oak\nA,1,1\nB,0,1\n'
    document = json.loads(inspect("-", "--drop", '"Wurzel, m"', "--json", stdin=text).stdout)
    assert document["counts"] == {"2": 1}


def test_files_are_added_saved_and_read_again(survey, tmp_path):
    (other := tmp_path / "birds.csv").write_text("site,tit\nC,0\nB,0\nA,4\n")
    assert inspect(survey, other, "--workers", 1, "-o", tmp_path / "sum.json").exit_code == 0
    assert json.loads((tmp_path / "sum.json").read_text())["singletons_per_unit"] == [1, 0, 1]
    assert json.loads(inspect(tmp_path / "sum.json", "--json").stdout)["counts"] == {"1": 2, "3": 1}


def test_an_input_is_never_overwritten(survey, tmp_path):
    (link := tmp_path / "link.json").symlink_to(survey)
    result = inspect(survey, "-o", link)
    assert (result.exit_code, survey.read_text()) == (2, WIDE)
    assert "is an input" in result.stderr


def test_a_tilde_hides_no_input(survey, monkeypatch):
    monkeypatch.setenv("HOME", str(survey.parent))
    (other := survey.with_name("other.csv")).write_text(WIDE)
    for arguments in (
        ["inspect", "~/trees.csv", "-o", survey],
        ["inspect", survey, "-o", "~/trees.csv"],
        ["inspect", "~", "--sheet", "trees.csv", "-o", survey],
        ["curve", other, "--group", "Year", "--metadata=~/trees.csv", "-o", survey],
    ):
        result = CliRunner().invoke(app, list(map(str, arguments)))
        assert "is an input" in result.stderr
    assert survey.read_text() == WIDE


@pytest.mark.parametrize("command", ["estimate", "curve", "check", "plan", "classical"])
def test_every_command_takes_several_files(survey, command):
    (other := survey.with_name("birds.csv")).write_text("site,tit\nC,0\nB,0\nA,4\n")
    result = CliRunner().invoke(app, [command, str(survey), str(other), "--json"])
    assert json.loads(result.stdout)["data"]["n_features"] == 3


def test_the_reading_options_have_their_own_heading():
    general, reading = inspect("--help").stdout.split("Reading the file:")
    assert ("--json" in general, "--strict" in general, "--strict" in reading) == (
        True,
        False,
        True,
    )


@pytest.mark.parametrize(
    "content",
    [b"", b"\x89PNG\r\n\x1a\n", WIDE[:-3].encode(), gzip.compress(WIDE.encode())[:-9]],
    ids=range(4),
)
def test_bad_input_is_one_error_and_exit_2(survey, content):
    survey.write_bytes(content)
    result = inspect(survey)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert result.stderr.startswith("Error: trees.csv: ")


def test_nouns_keep_their_capitals(survey):
    assert "Seen in sites   OTUs" in inspect(survey, "--nouns", "OTUs,sites").stdout
