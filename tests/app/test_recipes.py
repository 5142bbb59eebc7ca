"""The commands and the Python lines are run, and must give what the page showed."""

import html
import re
import shlex
import shutil
import subprocess
import warnings
from pathlib import Path

import pandas as pd
import pytest
from surveys import community, counted, gradient, random_tree, run, write_table, zipf

from unseen._text import number, span

CASES = Path(__file__).parents[1] / "fixtures" / "hard-cases"
NAME = "-it's $(touch owned) `a`;.csv"
GROUP, DEPTH = 'the "Habitat" $HOME', "-Depth, m"


def hostile(folder, visitor):
    columns = {GROUP: ["wet", "dry"] * 8, DEPTH: range(1, 17)}
    key = visitor.upload(write_table(folder / NAME, zipf(16, 1), **columns))
    asked = {"level": 0.9, "more": 7, "population": 200}
    return {"data": key, "group": GROUP, "drop": DEPTH, "unit_noun": "o'clocks", **asked}


def counts(folder, visitor):
    table = pd.DataFrame(counted([90, 120, 150, 200], 1), index=list("ABCD")).add_prefix("sp")
    table.to_csv(folder / "counts.csv", index_label="Sample")
    (folder / "sites.csv").write_text("Sample,Site\nA,up\nB,up\nC,down\nD,down\n")
    files = {"data": "counts.csv", "metadata": "sites.csv"}
    keys = {role: visitor.upload(folder / name) for role, name in files.items()}
    return {**keys, "abundance": 1, "each": 1, "group": "Site"}


def pangenome(folder, visitor):
    key = visitor.upload(write_table(folder / "a.csv", community([0.99] * 80 + [0.1] * 90, 12, 1)))
    return {"data": key, "unit_noun": "genomes", "goal": "share", "target": 92.5, "population": 40}


def assemblages(folder, visitor):
    key = visitor.upload(Path(shutil.copy(CASES / "three_assemblages.csv", folder)))
    return {"data": key, "count_column": "orchard", "apart": 1}


def example(folder, visitor):
    return {"example": "lille-vildmose", "distrust_singletons": 1, "more": 1000}


def mapped(folder, visitor):
    key = visitor.upload(write_table(folder / "a.csv", gradient(16, 1)))
    places = "".join(f"plot{i + 1},{i % 4}.5,{i // 4}.5\n" for i in range(16))
    (folder / "places.csv").write_text(f"Plot,east,north\n{places}")
    metadata = visitor.upload(folder / "places.csv")
    return {"data": key, "metadata": metadata, "ground": "east", "ground_with": "north"}


def on_a_tree(folder, visitor):
    data = zipf(16, 1)
    (folder / "a.nwk").write_text(random_tree([f"sp{x}" for x in data.feature_labels], 1)[0])
    key = visitor.upload(write_table(folder / "a.csv", data))
    return {"data": key, "tree": visitor.upload(folder / "a.nwk")}


def shown(page, name):
    return html.unescape(re.search(f'<pre id="{name}"[^>]*>(.*?)</pre>', page, re.DOTALL)[1])


def numbers(text):
    return set(re.findall(r"(?<![\w.])\d[\d,]*(?:\.\d+)?(?<!,)", text))


@pytest.mark.parametrize(
    ("case", "extra"),
    [
        (hostile, ["groups", "overlap"]),
        (counts, ["groups", "overlap", "each", "between"]),
        (pangenome, ["core"]),
        (assemblages, ["groups", "overlap"]),
        (example, []),
        (mapped, []),
        (on_a_tree, []),
    ],
)
def test_they_reproduce_the_page(case, extra, visitor, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    query = case(tmp_path, visitor)
    page = visitor.get("/step/take", **query).text
    *lines, curve, report = shown(page, "commands").splitlines()
    for name, line in zip(["answer", "check", "plan", "classical", *extra], lines, strict=True):
        result = run(*shlex.split(line)[1:])
        assert result.exit_code == 0, result.stderr
        # The figures, the values behind them and the page's own headline are compared below.
        markup = visitor.get(f"/section/{name}", **query).text
        apart = r'<figure.*?</figure>|<details class="unprinted".*?</details>|<summary.*?</summary>'
        apart += r'|<p class="headline.*?</dl>' * (name == "answer")
        text = html.unescape(re.sub(f"{apart}|<[^>]*>", " ", markup, flags=re.DOTALL))
        assert numbers(text) <= numbers(result.stdout + result.stderr), line
        assert numbers(text) or name == "check"

    assert run(*shlex.split(curve)[1:]).exit_code == 0
    assert Path("curve.svg").read_bytes() == visitor.get("/download/answer/curve.svg", **query).data
    assert run(*shlex.split(report)[1:]).exit_code == 0
    by_command = Path("report.html").read_text(encoding="utf-8")
    if not query.keys() & {"goal", "apart"}:  # `unseen report` has no flags for these.
        assert by_command == visitor.get("/download/report.html", **query).text

    names = {}
    Path("report.html").unlink()
    with warnings.catch_warnings(record=True, action="always") as warned:
        exec(shown(page, "python"), names)
    assert numbers(Path("report.html").read_text(encoding="utf-8")) == numbers(by_command)
    answer, printed = visitor.text("/section/answer", **query), capsys.readouterr().out
    for law in (names["new"], names["total"]):
        level = query.get("level", 0.95)
        lower, upper = law.interval(level)
        assert f" {number(law.median())} {level:.0%} interval: {span(lower, upper)} " in answer
    plan, printed = (
        visitor.text("/section/plan", **query),
        f"{printed} {[w.message for w in warned]}",
    )
    assert numbers(plan[plan.index("To ") :]) <= numbers(printed)


@pytest.mark.skipif(not shutil.which("sh"), reason="there is no POSIX shell")
def test_a_shell_takes_the_labels_as_text(visitor, tmp_path):
    page = visitor.get("/step/take", **hostile(tmp_path, visitor)).text
    script = "unseen() { printf '%s\\n' \"$@\"; }\n" + shown(page, "commands")
    words = subprocess.run(["sh", "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert {f"./{NAME}", GROUP, "species,o'clocks"} <= set(words.stdout.splitlines())
    assert [path.name for path in tmp_path.iterdir()] == [NAME]
