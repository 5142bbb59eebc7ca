import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from surveys import BCI, gradient, spectrum, zipf

import unseen
from unseen.inference.derived.order import order_of, warn_of_trend


def survey(singletons):
    return unseen.Spectrum(
        n_units=len(singletons), counts={1: sum(singletons)}, singletons_per_unit=singletons
    )


def test_the_p_value_is_that_of_every_order():
    def statistic(values):
        place = np.arange(7) - 3
        slope, bend = (np.corrcoef(stats.rankdata(values), x)[0, 1] for x in (place, place**2))
        return slope**2 + max(bend, 0) ** 2

    values = (1, 0, 0, 2, 1, 5, 3)
    others = [statistic(each) for each in set(itertools.permutations(values))]
    exact = np.mean(np.array(others) >= statistic(values) - 1e-12)
    assert order_of(survey(values)).p_value == approx(exact, abs=0.015)


@pytest.mark.parametrize(("n", "mean"), [(12, 3), (40, 0.1), (60, 20), (2000, 0.003), (500, 1)])
def test_exchangeable_units_seldom_raise_an_alarm(n, mean):
    rng = np.random.default_rng(1)
    draws = rng.poisson(mean * rng.lognormal(0, 1.5, (600, n)))
    assert 0.005 < np.mean([order_of(survey(row)).is_trend for row in draws]) <= 0.055


@pytest.mark.parametrize(
    ("shape", "words"),
    [(lambda x: x, "later"), (lambda x: 1 - x, "earlier"), (lambda x: abs(2 * x - 1), "first and")],
)
def test_a_trend_is_named(shape, words):
    singletons = np.random.default_rng(1).poisson(1 + 6 * shape(np.linspace(0, 1, 40)))
    with pytest.warns(unseen.UnseenWarning, match=f"shows a trend .* the {words}"):
        warn_of_trend(survey(singletons))


def test_one_giant_unit_is_no_trend():
    assert not order_of(survey([3, 1, 2, 4, 2, 1, 3, 2] * 4 + [5000])).is_trend


def test_the_order_of_bare_frequencies_is_unknown():
    assert order_of(spectrum(50, BCI.counts)) is None


def test_empty_units_added_at_the_end_are_no_trend(tmp_path):
    path = tmp_path / "records.csv"
    records = [f"p{i},sp{i}-{j}\np{i},common\n" for i in range(30) for j in range(1 + i % 3)]
    path.write_text("plot,species\n" + "".join(records))
    assert order_of(unseen.read(path, n_units=90)) == order_of(unseen.read(path))


def test_a_gradient_shows_in_the_table_and_not_in_its_spectrum():
    surveys = [gradient(30, seed, reach=1.5) for seed in range(20)]
    assert all(order_of(data).p_value < 0.001 for data in surveys)
    assert sum(order_of(data.spectrum).is_trend for data in surveys) < 15


def test_the_p_value_of_turnover_is_that_of_every_order():
    rows = ["ab", "ae", "bcd", "e", "cf", "df"]

    def statistic(order):
        places = [[i for i, row in enumerate(order) if x in row] for x in "abcdef"]
        return sum(math.sqrt(each[-1] - each[0]) for each in places)

    exact = np.mean([statistic(x) <= statistic(rows) + 1e-9 for x in itertools.permutations(rows)])
    assert order_of(unseen.Incidence.from_lists(map(list, rows))).p_value * 0.75 == approx(
        exact, abs=0.06
    )


@pytest.mark.parametrize("data", [gradient(12, 1), gradient(300, 1), zipf(40, 1)], ids=repr)
def test_shuffled_tables_seldom_raise_an_alarm(data):
    """Features are listed as they first appear, as in a file of records."""
    rng, table, alarms = np.random.default_rng(1), data.to_sparse().toarray(), 0
    for _ in range(400):
        rows = table[rng.permutation(len(table))]
        shuffled = unseen.Incidence(rows[:, rows.argmax(axis=0).argsort(kind="stable")])
        alarms += order_of(shuffled, roughly=True).is_trend
    assert 4 <= alarms <= 20
