import html
import math
import re

import numpy as np
import pytest
from pytest import approx
from surveys import BCI, PLANTS, THIN, community, run, run_json, zipf

import unseen
from unseen.inference.prose import totals, wording
from unseen.report import sections

TREES = ("--example", "bci")
EVEN = community([0.1] * 300, 30, 1)
SURVEYS = {"trees": BCI, "plants": PLANTS, "even": EVEN, "zipf": zipf(60, 1), **THIN}


def flat(text):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", text)).split())


def test_the_ladder_is_what_was_seen_plus_the_new_features():
    document, posterior = run_json("estimate", *TREES), unseen.fit(BCI)
    assert [(row["times"], row["units"]) for row in document["ladder"]] == [
        (2, 100),
        (10, 500),
        (100, 5000),
    ]
    for row in document["ladder"]:
        new = posterior.new_features(row["units"] - 50)
        assert (row["lower"] - 225, row["upper"] - 225) == new.interval()
        assert row["tested"] == (row["times"] <= 30)
    assert (document["version"], document["warnings"]) == (unseen.__version__, [])
    assert "population" not in document
    assert document["lower_bound"]["estimate"] == approx(236.37, abs=0.005)  # SpadeR's Chao2


@pytest.mark.parametrize(
    ("counts", "tested"),
    [
        ([9, 5, 2, 1, 1], [False, False, False]),
        ([30, 9, 5, 2, 1, 1], [True, True, True]),
        ([[15, 4, 3, 2, 1, 0], [15, 5, 2, 0, 0, 1]], [True, True, False]),
    ],
)
@pytest.mark.filterwarnings("ignore::unseen.UnseenWarning")
def test_individuals_have_a_tested_reach_of_their_own(counts, tested):
    posterior = unseen.fit(unseen.Abundance(counts))
    assert [row["tested"] for row in totals.ladder(posterior, 0.95)] == tested


def test_a_goal_that_nobody_chose_gives_a_remark_and_no_warning():
    counts = {1: 900, 2: 200, 3: 90, 4: 50, 10: 2000}
    posterior = unseen.fit(
        unseen.Spectrum(n_units=10, counts=counts, singletons_per_unit=[90] * 10)
    )
    section = sections.build("plan", sections.Question(posterior=posterior))
    assert not section.warnings
    assert "beyond that reach" in section.parts[-1]


def test_a_population_takes_the_place_of_the_ladder():
    total = run_json("estimate", *TREES, "--population", 150)["population"]
    assert total["median"] == 225 + unseen.fit(BCI).new_features(100).median()
    text = flat(run("estimate", *TREES, "--population", 150).stdout)
    assert f"about {total['median']} (95% interval: {total['lower']} to {total['upper']})" in text
    assert f"leaves {total['median'] - 225} unseen" in text
    assert "Chao and Lin" in text
    assert "times" not in text


def test_a_census_leaves_nothing_unseen():
    document = run_json("estimate", *TREES, "--population", 50)
    assert [document["population"][key] for key in ("lower", "upper")] == [225, 225]
    text = flat(run("estimate", *TREES, "--population", 50).stdout)
    assert "Total species: 225 in all 50 plots" in text
    assert "may well lie above" not in text
    assert "next one" not in text
    assert [row["more"] for row in document["new_features"]] == [0]


@pytest.mark.parametrize("population", [None, 200])
def test_the_terminal_python_and_the_report_say_the_same(population, tmp_path):
    posterior, flags = unseen.fit(BCI), ["--population", population] * bool(population)
    run("report", *TREES, *flags, "-o", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    views = [run("estimate", *TREES, *flags, "--details").stdout, page]
    views += [str(posterior), posterior._repr_html_()] * (population is None)
    for sentence in wording.answer(posterior, 0.95, population):
        assert not isinstance(sentence, str) or all(sentence in flat(view) for view in views)
    assert wording.total(posterior, 0.95, population) in flat(page.split('id="methods"')[1])


@pytest.mark.parametrize("level", [0.5, 0.95, 0.999])
@pytest.mark.parametrize("name", SURVEYS)
def test_the_limit_never_contradicts_itself(name, level):
    posterior = unseen.fit(SURVEYS[name])
    text, (lower, upper) = wording.limit(posterior, level), posterior.richness().interval(level)
    assert "unbounded" not in text
    assert "is closed" not in text or math.isfinite(upper)
    assert "is open" not in text or math.isinf(lower)
    assert "at least" not in text or posterior.verdict == "undecided"
    assert posterior.verdict in text
    assert all(math.isfinite(row["upper"]) for row in totals.ladder(posterior, level))


def test_the_papers_models_say_what_they_assume():
    assert "assumes that the total is unbounded" in str(unseen.fit(BCI, model="ibp"))
    finite = flat(str(unseen.fit(BCI, model="negbin-bb")))
    assert "finite: about 296 (95% interval: 278 to 316)" in finite


def test_abundances_say_what_is_assumed_of_clumping():
    table = [[9, 3, 1, 0, 0], [7, 0, 0, 2, 1], [4, 4, 0, 0, 0]]
    pooled, listed = unseen.Abundance(table), unseen.Abundance([20, 7, 1, 2, 1])
    assert "among the 3 units that were pooled" in flat(str(unseen.fit(pooled)))
    for posterior in (unseen.fit(listed), unseen.fit(pooled, model="ibp")):
        assert "assumed to have been drawn independently" in flat(str(posterior))


def test_distrusted_singletons_are_left_out_of_every_total(tmp_path):
    clean = zipf(60, 1).spectrum
    errors = np.full(60, 20)
    noisy = clean + unseen.Spectrum(n_units=60, counts={1: 1200}, singletons_per_unit=errors)
    noisy.save(tmp_path / "noisy.json")
    options = (tmp_path / "noisy.json", "--distrust-singletons", "--population", 60)
    document = run_json("estimate", *options)
    assert document["population"]["median"] == approx(clean.n_features, rel=0.25)
    text = flat(run("estimate", *options).stdout)
    assert f"The {noisy.n_singletons:,} features seen only once were distrusted" in text
    assert "leaves 0 unseen" in text
    # A clean survey's singletons bound its real ones, so only two noisy ones must come out alike.
    noisier = noisy + unseen.Spectrum(n_units=60, counts={1: 1200}, singletons_per_unit=errors)
    result = unseen.compare({"a": noisier, "b": noisy}, effort=30, distrust_singletons=True, rng=1)
    half = result.equal_effort.iloc[1]
    assert half["median"] == approx(result.equal_effort["median"][0], rel=0.05)
    assert half["lower"] < unseen.classical.rarefaction(clean, 30) < half["upper"]
    assert 0.4 < half["median"] / document["population"]["median"] < 1


def test_clumped_counts_are_said_to_be_fitted_by_their_presences():
    rng = np.random.default_rng(1)
    present = rng.random((20, 300)) < 0.5 / np.arange(1, 301)
    clumped, scattered = (unseen.fit(unseen.Abundance(present * size)) for size in (6, 1))
    assert "fitted to the presences in the pooled units" in wording.analysis(clumped)
    assert "from new units" in wording.clumping(clumped)[0]
    assert "(the window)" in wording.analysis(scattered)


@pytest.mark.parametrize(("n_units", "verdict"), [(3, "undecided"), (4, "closed")])
def test_no_verdict_below_the_validated_size(n_units, verdict):
    posterior = unseen.fit(unseen.Spectrum(n_units=n_units, counts={1: 300, 2: 900, 3: 900}))
    assert (posterior.prob_finite > 0.9, posterior.verdict) == (True, verdict)
    assert ("too few to tell" in flat(str(posterior))) == (verdict == "undecided")
