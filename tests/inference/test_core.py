import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from surveys import THIN, community

import unseen
from unseen.analysis.core import core_curve
from unseen.inference.derived.core import absences_of, allowed_absences, exceeds


def genomes(n, seed):
    """Which of 3,000 genes each genome holds. Most are seldom lost."""
    rng = np.random.default_rng(seed)
    return rng.random((n, 3000)) > rng.beta(0.08, 1.5, 3000)


def core(table, more, share=1.0):
    return unseen.fit(unseen.Incidence(table)).core(more, share=share)


def held_by(table, percent):
    return np.count_nonzero(100 * table.sum(axis=0) >= percent * len(table))


def test_a_share_is_taken_in_decimals():
    cases = itertools.product((90, 95, 99), range(1, 301))
    assert all(allowed_absences(p / 100, n) == (100 - p) * n // 100 for p, n in cases)


@pytest.mark.parametrize("percent", [100, 95, 50])
def test_with_no_more_units_the_core_is_the_observed_one(percent):
    table = genomes(40, 1)
    assert core(table, 0, percent / 100).interval() == (held_by(table, percent),) * 2


@pytest.mark.parametrize("percent", [100, 70])
def test_rarefaction_is_the_mean_over_every_subset(percent):
    table = genomes(7, 2)
    curve = core_curve(unseen.Incidence(table), 7, share=percent / 100)
    subsets = (map(list, itertools.combinations(range(7), size)) for size in range(1, 8))
    exact = [np.mean([held_by(table[rows], percent) for rows in each]) for each in subsets]
    assert curve["median"].tolist() == pytest.approx(exact, rel=1e-9)


def test_the_beta_binomial_tail_is_scipys():
    most, a, b = np.meshgrid([0, 3, 40], [0.1, 2, 50], [8, 900])
    for trials in (41, 1000):
        known = stats.betabinom.sf(most, trials, a, b)
        assert exceeds(most, trials, a, b) == pytest.approx(known, abs=1e-4)


@pytest.mark.parametrize(("percent", "seen"), [(100, 20), (95, 20), (90, 8)])
def test_held_out_genomes_are_predicted_far_better_than_by_no_change(percent, seen):
    errors = np.zeros(2)
    for seed in range(4):
        table = genomes(59, seed)
        truth, law = held_by(table, percent), core(table[:seen], 59 - seen, percent / 100)
        assert law.interval()[0] <= truth <= law.interval()[1]
        allowed = allowed_absences(percent / 100, 59)
        unchanged = np.count_nonzero(seen - table[:seen].sum(axis=0) <= allowed)
        errors += np.abs(np.array([law.median(), unchanged]) - truth)
    assert errors[0] < errors[1] / 3


def test_a_fragmented_genome_is_named_and_one_to_come_is_allowed_for(recwarn):
    table = genomes(40, 3)
    table[30, np.random.default_rng(0).random(3000) < 0.1] = False
    assert core(table[:20], 20).interval()[0] <= held_by(table, 100)
    assert not [each for each in recwarn if "fragmented" in str(each.message)]
    data = unseen.Incidence(table, unit_labels=[f"g{i}" for i in range(40)])
    with pytest.warns(unseen.UnseenWarning, match=r"hold: g30 \(\d+\), where .* fragmented"):
        absences_of(data.spectrum).core(10)


def test_the_core_holds_when_the_first_genomes_have_taken_all_the_distant_ones():
    table = np.random.default_rng(6).random((22, 3000)) > 0.0005
    table[0, :300] = table[1, 200:500] = False
    lower, upper = core(table[:4], 18).interval()
    assert lower <= held_by(table, 100) <= upper


def test_the_strict_core_falls_and_stays_below_the_soft_one():
    data = unseen.Incidence(genomes(15, 4))
    strict, soft = (core_curve(data, 60, share=share, points=12) for share in (1, 0.9))
    for column in ("median", "lower"):
        assert strict[column].is_monotonic_decreasing
    assert (strict["median"] <= soft["median"]).all()
    assert strict["n_units"].equals(unseen.fit(data).curve(60, points=12)["n_units"])


def test_a_bare_spectrum_is_answered_with_a_warning():
    bare = replace(unseen.Incidence(genomes(20, 5)).spectrum, sole_absences_per_unit=None)
    with pytest.warns(unseen.UnseenWarning, match="intervals may be too narrow"):
        assert absences_of(bare).core(20).median() < bare.counts[20]


@pytest.mark.parametrize("name", THIN)
def test_thin_surveys_get_possible_answers(name):
    data, absences = THIN[name], absences_of(THIN[name])
    for more in (1, 10**12):
        assert 0 <= absences.core(more).ppf(0) <= absences.core(more).ppf(1)
        assert absences.core(more).ppf(1) <= data.counts.get(data.n_units, 0)
        assert 0 <= absences.core(more, 0.95).mean() <= data.n_features


def test_bad_requests_say_why():
    absences = absences_of(community([0.9, 0.5], 9, 1))
    for share in (95, 0, float("nan")):
        with pytest.raises(unseen.ParameterError, match="share must be"):
            absences.core(5, share)
    with pytest.raises(unseen.DataError, match="Read the table as presences"):
        absences_of(unseen.Abundance([4, 1]))
