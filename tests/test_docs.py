"""Runs the `console` and `pycon` blocks of the manual, each page in order in a scratch folder."""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from surveys import run

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(console|pycon)\n(.*?)^```", re.DOTALL | re.MULTILINE)
COMMAND = re.compile(r"^\$ unseen (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    if BLOCK.search(page.read_text(encoding="utf-8"))
]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if kind == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert (
                doctest.DocTestRunner(optionflags=FLAGS).run(example, clear_globs=False).failed == 0
            )
            names = example.globs
        for line, shown in COMMAND.findall(text):
            result = run(*shlex.split(line))
            assert result.exit_code == 0, result.stderr
            assert doctest.OutputChecker().check_output(shown or "...", result.stdout, FLAGS), (
                result.stdout
            )


@pytest.mark.long
@pytest.mark.parametrize(
    ("script", "figure"), [("surveys", "bci-richness"), ("simulations", "C-prior-means")]
)
def test_the_papers_analyses_are_redrawn(script, figure, tmp_path):
    subprocess.run(
        [sys.executable, ROOT / "examples" / f"paper_{script}.py"], cwd=tmp_path, check=True
    )
    assert (tmp_path / "build" / "paper" / f"{figure}.png").read_bytes().startswith(b"\x89PNG")
