"""The sentences of one answer agree with each other, and with its JSON."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from surveys import run, run_json

import unseen

NUMBER = r"(\d[\d,]*(?:\.\d+)?)"
BAND = rf"{NUMBER} \(95% interval: {NUMBER} to {NUMBER}\)"


def figures(pattern, text):
    found = re.search(pattern, text)
    return found and [float(x.replace(",", "")) for x in found.groups()]


def said(*args):
    result = run(*args)
    assert result.exit_code == 0, result.stderr
    return " ".join(result.stdout.split()), result.stdout.count("\n")


@st.composite
def tables(draw):
    rng, n = np.random.default_rng(draw(st.integers(0, 99))), draw(st.sampled_from([6, 14, 40]))
    rates = draw(st.sampled_from([0.05, 1, 8])) * rng.lognormal(0, draw(st.floats(0.3, 2.5)), 150)
    near = np.exp(
        -draw(st.sampled_from([0, 30])) * (rng.random(150) - np.linspace(0, 1, n)[:, None]) ** 2
    )
    table = pd.DataFrame(rng.poisson(rates * near / 5) + (np.arange(150) < 3)).add_prefix("OTU")
    return table.add_prefix("plot", axis=0).assign(Zone=["1", "2"] * (n // 2))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("agreement") / "plots.csv"
    return lambda table: table.to_csv(path, index_label="Plot") or [path, "--drop", "Zone"]


@settings(max_examples=40)
@given(tables(), st.booleans(), st.booleans(), st.sampled_from([None, 1, 3, 50]))
def test_an_estimate(saved, table, is_counted, distrusts, times):
    asked = ["estimate", *saved(table), *["--abundance"] * is_counted]
    asked += ["--distrust-singletons"] * distrusts
    n = int(table.iloc[:, :-1].sum().sum()) if is_counted else len(table)
    asked += ["--population", times * n] if times else []
    (text, lines), known = said(*asked), run_json(*asked)
    assert lines <= 18
    assert not re.search("alpha|window|dispersion|calibrated", text)
    seen, units, once = figures(rf"Seen: {NUMBER} OTUs in {NUMBER} \w+, {NUMBER} seen only", text)
    assert [seen, units, once] == [
        known["data"][f"n_{x}"] for x in ("features", "units", "singletons")
    ]

    row = known["population"] if times else known["ladder"][0]
    band = (
        figures(rf"Total OTUs: about {BAND}", text) or figures(rf"Total OTUs: {NUMBER}", text) * 3
    )
    total, lower, upper = band
    assert band == [row["median"], row["lower"], row["upper"]]
    assert seen - once * distrusts <= lower <= total <= upper
    if times == 1 and once > 10:
        assert upper <= seen
    if times:
        real = figures(rf"in their place about {NUMBER}", text) or [once]
        assert figures(rf"leaves {NUMBER} unseen", text) == [total - (seen - once + real[0])]
    assert ("rests on the model alone" in text) == (not row["tested"] and times != 1)

    if chao := figures(rf"gives {BAND}", text) or figures(rf"gives {NUMBER},", text):
        assert len(chao) == 1 or chao[1] <= chao[0] <= chao[2]
        assert chao[0] == round(known["lower_bound"]["estimate"])
        assert bool(re.search("[Oo]urs (is|can be) lower", text)) == (total < chao[0] or distrusts)
    assert bool(chao) == (times != 1)
    if not times:
        assert re.findall("closed|open|undecided", text) == [known["verdict"]]
        moved = known.get("new_ground", [None])[0]
        assert figures(rf"On new ground: about {BAND}", text) == (
            moved and [moved["median"], moved["lower"], moved["upper"]]
        )
    assert re.search(r"Total OTUs: .*?\. ", text)[0] in said(*asked, "--details")[0]


@settings(max_examples=5)
@given(tables())
def test_a_plan_and_a_comparison(saved, table):
    asked = saved(table)
    plans = run_json("plan", *asked)["plans"]
    again = run_json("estimate", *asked, "--more", len(table))["new_features"][0]["median"]
    for plan in plans:
        text = plan["summary"]
        assert text in said("plan", *asked)[0]
        assert ("already met" in text) == (plan["more"] == 0)
        if plan["more"] == 0:
            assert (figures(rf"would add about {NUMBER}", text) or [0]) == [again]
        assert figures(rf"and {NUMBER} an even one", text) in (None, [plan["median"]])
        assert (plan["median"] or 0) <= (plan["more"] or math.inf)

    asked = "compare", asked[0], "--group", "Zone"
    (text, lines), known = said(*asked), run_json(*asked)
    listed = {float(row["group"]): row["median"] for row in known["equal_effort"]}
    first, most, second, less = figures(
        rf"group (\d) would list about {NUMBER} OTUs and group (\d) about {NUMBER}", text
    )
    assert listed == pytest.approx({first: most, second: less}, rel=0.005)
    assert most >= less
    assert lines <= 18
    assert not re.search("endless|unbounded", text)


@pytest.mark.parametrize("command", ["check", "plan", "classical", "inspect"])
def test_the_other_commands_are_short_too(command):
    assert said(command, "--example", "bci")[1] <= 18


@pytest.mark.parametrize("command", ["estimate", "compare", "inspect", "app"])
def test_help_shows_no_python(command):
    text = run(command, "--help").stdout
    assert not re.search(r"<\w|\.\.\.\]\.\.\.", text)
    assert ("--chains" in text.partition("The paper's models")[2]) == ("--chains" in text)


def test_a_wild_good_toulmin_is_flagged(tmp_path):
    unseen.Spectrum(n_units=21, counts={1: 30, 2: 12, 3: 5, 21: 1500}).save(tmp_path / "a.json")
    assert "ignore it" in said("classical", tmp_path / "a.json", "--more", 21)[0]
    assert "ignore it" not in said("classical", tmp_path / "a.json", "--more", 5)[0]


def test_a_saturated_library_is_not_called_filtered(tmp_path):
    rng = np.random.default_rng(1)
    libraries = {"saturated": rng.poisson(40, 2000), "filtered": 1 + rng.geometric(0.3, 2000)}
    for word, counts in libraries.items():
        (path := tmp_path / "a.txt").write_text("\n".join(map(str, counts)))
        text = run("estimate", path, "--abundance", "--nouns", "molecules,reads").output
        assert set(re.findall("saturated|filtered|colonies", text)) == {word}


def test_the_soft_core_says_why_it_jumps():
    text = said("estimate", "--example", "bci", "--core")[0]
    assert "allows absence from 2 of 50 plots, but 5 of 100" in text
