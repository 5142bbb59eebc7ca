import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import unseen
from unseen.models.continuous import Cells, Gammas
from unseen.models.counts import Binomials, Counts, counts

Q = np.array([0.001, 0.025, 0.5, 0.975, 0.999])


@pytest.mark.parametrize("size", [1e-3, 0.5, 40, 1e9, math.inf])
@pytest.mark.parametrize("mean", [1e-3, 3.7, 900, 1e6])
def test_negative_binomial_quantiles_are_scipys(size, mean):
    peer = stats.poisson(mean) if math.isinf(size) else stats.nbinom(size, size / (size + mean))
    law = counts(Counts, 1.0, mean, size)
    assert law.ppf(Q).tolist() == peer.ppf(Q).tolist()
    assert law.sf(peer.ppf(Q)) == pytest.approx(peer.sf(peer.ppf(Q)), rel=2e-4)


@pytest.mark.parametrize("size", [1e-3, 1e9])
def test_the_pmf_keeps_its_digits(size):
    with mp.workdps(50):
        p = mp.mpf(12) / (12 + mp.mpf(size))
        exact = mp.rf(mp.mpf(size), 9) / mp.factorial(9) * p**9 * (1 - p) ** size
    assert counts(Counts, 1.0, 12.0, size).pmf(9) == pytest.approx(float(exact), rel=1e-10)


def test_binomials_are_scipys():
    law, peer, k = counts(Binomials, 1.0, 21.0, 70), stats.binom(70, 0.3), np.arange(-1, 73)
    assert law.pmf(k) == pytest.approx(peer.pmf(k))
    assert law.cdf(k) == pytest.approx(peer.cdf(k))
    assert (law.var(), law.ppf(1)) == pytest.approx((peer.var(), 70))


@given(
    st.lists(st.tuples(st.floats(-5, 25), st.floats(-5, 12)), min_size=1, max_size=4),
    st.floats(0.01, 0.99),
)
def test_a_quantile_is_the_least_count_that_reaches_it(components, q):
    law = counts(Counts, 1.0, *np.exp(components).T)
    k = law.ppf(q)
    assert law.cdf(k - 1) < q <= law.cdf(k) + 1e-13


def test_an_unbounded_part_shows_in_every_method():
    law = counts(Counts, np.array([0.7, 0.3]), np.array([5, np.inf]), np.inf)
    assert (law.mean(), law.median(), law.interval(0.9)) == (math.inf, 6, (2, math.inf))
    assert (law.cdf(1e6), law.sf(1e6), law.pmf(math.inf)) == pytest.approx((0.7, 0.3, 0.3))
    assert np.isinf(law.rvs(10_000, rng=1)).mean() == pytest.approx(0.3, abs=0.015)


def test_merging_components_keeps_the_law():
    means = np.exp(np.random.default_rng(1).normal(4, 0.7, 3000))
    law, k = counts(Counts, 1.0, means, 50), np.arange(0, 600, 7)
    assert law.merged().weights.size < 60
    assert law.merged().cdf(k) == pytest.approx(law.cdf(k), abs=3e-4)
    assert (law.merged().mean(), law.merged().var()) == pytest.approx((law.mean(), law.var()))


def test_continuous_mixtures_are_scipys():
    halves = np.full(2, 0.5)
    law, a, b = (
        Gammas(halves, np.array([2.0, 90]), np.array([4.0, 9])),
        stats.gamma(4, 0, 0.5),
        stats.gamma(9, 0, 10),
    )
    x = law.ppf(Q)
    assert (a.cdf(x) + b.cdf(x)) / 2 == pytest.approx(Q)
    assert law.pdf(x) == pytest.approx((a.pdf(x) + b.pdf(x)) / 2)
    assert stats.kstest(law.rvs(2000, rng=1), law.cdf).pvalue > 0.01
    assert Cells(halves, np.array([-0.5, 0.5]), np.ones(2)).ppf(Q) == pytest.approx(
        2 * Q - 1, abs=1e-9
    )


@pytest.mark.parametrize(
    "call", [lambda d: d.interval(95), lambda d: d.ppf(2), lambda d: d.cdf(np.nan)]
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(unseen.ParameterError):
        call(counts(Counts, 1.0, 3.0, 2.0))
