"""Choices on the command line: in the message, in JSON, and as a question at a terminal."""

import json
import os
import select
import subprocess
import sys

import pandas as pd
import pytest
from typer.testing import CliRunner

from unseen.cli.app import app

pty = pytest.importorskip("pty")
NESTED = 'site,"plot, no.",species\nA,1,oak\nA,2,elm\nB,1,oak\nB,1,ash\nB,2,oak\n'


def run(*arguments, stdin=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=stdin)


@pytest.fixture
def survey(tmp_path):
    (path := tmp_path / "trees.csv").write_text(NESTED)
    return path


@pytest.fixture
def workbook(tmp_path):
    cells = {f"sp{j}": [int((i * j) % 5 < 2) for i in range(10)] for j in range(12)}
    plots = [f"P{i}" for i in range(10)]
    with pd.ExcelWriter(path := tmp_path / "survey.xlsx") as book:
        pd.DataFrame({"plot": plots, **cells}).to_excel(book, sheet_name="plants", index=False)
        about = pd.DataFrame({"plot": plots[::-1], "Habitat": ["bog"] * 4 + ["fen"] * 6})
        about.to_excel(book, sheet_name="plots", index=False)
    return path


@pytest.mark.parametrize("command", ["compare", "overlap"])
def test_a_sheet_that_fails_as_a_group_is_named(workbook, command):
    with pd.ExcelWriter(workbook, mode="a", if_sheet_exists="replace") as book:
        cells = {f"sp{j}": [1, 0, 2, 0, -(j == 3)] for j in range(8)}
        pd.DataFrame(cells, index=list("ABCDE")).to_excel(book, sheet_name="plots")
    result = run(command, workbook)
    assert result.exit_code == 2
    assert "-1 is negative" in result.stderr
    assert "in 'plots', one of 2 tables that were each taken for a group" in result.stderr


def at_a_terminal(arguments, *answers):
    """The exit code and the screen, with an answer typed at each question."""
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "unseen", *map(str, arguments)]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        screen, typed = b"", 0
        try:
            while select.select([ours], [], [], 60)[0] and (block := os.read(ours, 4096)):
                screen += block
                if screen.count(b"Which is it?") > typed:
                    os.write(ours, answers[typed].encode())
                    typed += 1
        except OSError:  # The other end has closed.
            process.wait(60)
        finally:
            process.kill()
            os.close(ours)
    assert typed == len(answers)
    return process.returncode, " ".join(screen.decode().split())


def test_each_choice_in_the_json_runs_and_is_in_the_message(survey):
    result = run("inspect", survey, "--json")
    document = json.loads(result.stdout)
    assert (result.exit_code, "pass --unit-column" in document["error"]) == (2, True)
    assert document["choices"][0]["options"][:2] == ["--unit-column", 'site,"plot, no."']
    for number, choice in enumerate(document["choices"], 1):
        data = json.loads(run("inspect", survey, "--json", *choice.pop("options")).stdout)["data"]
        assert choice.items() <= data.items()
        assert f"\n  {number}. --" in run("estimate", survey).stderr


def test_a_doubt_has_its_choices_in_the_json_too():
    document = json.loads(run("inspect", "-", "--json", stdin=",a,b\np,1,0\nq,1,1\nr,0,1\n").stdout)
    assert [choice["options"][1] for choice in document["choices"]] == ["rows", "columns"]


def test_a_number_is_asked_for_until_one_is_given(survey):
    code, screen = at_a_terminal(["inspect", survey], "9\n", "1\n")
    assert code == 0
    assert """Next time, pass --unit-column 'site,"plot, no."'""" in screen
    assert "3 species in 4 plots" in screen.rpartition("Next time")[2]


@pytest.mark.parametrize("answer", ["q\n", "\x04"])
def test_the_question_can_be_left(survey, answer):
    code, screen = at_a_terminal(["estimate", survey], answer)
    assert (code, screen.endswith("Error: no reading was chosen")) == (2, True)


@pytest.mark.parametrize("flag", ["--json", "--no-input"])
def test_some_flags_never_ask(survey, flag):
    assert at_a_terminal(["inspect", survey, flag])[0] == 2


def test_one_question_may_follow_another(workbook):
    code, screen = at_a_terminal(["curve", workbook, "--group", "Habitat"], "1\n", "1\n")
    assert code == 0
    assert "Next time, pass --sheet plants --metadata-sheet plots" in screen


@pytest.mark.parametrize("is_named", [False, True])
def test_groups_on_another_sheet(workbook, is_named):
    asked = ["compare", workbook, "--sheet", "plants", "--group", "Habitat"]
    asked += ["--metadata", workbook] * is_named
    assert "1. --metadata-sheet plots  (2 groups: fen, bog)" in run(*asked).stderr
    groups = json.loads(run(*asked, "--metadata-sheet", "plots", "--json").stdout)["groups"]
    assert [(group["group"], group["n_units"]) for group in groups] == [("fen", 6), ("bog", 4)]
