import itertools

import mpmath as mp
import numpy as np
import pytest
from surveys import spectrum

from unseen.models import factors

ALPHAS = [-1e4, -30, -1, -0.3, -1e-6, -1e-13, 0, 1e-13, 1e-6, 0.3, 0.999]
SHAPES = [1e-6, 0.1, 3, 1e4, 1e9]
SIZES = [1, 2, 50, 10**5, 10**9]


@pytest.fixture(autouse=True)
def _digits():
    with mp.workdps(90):
        yield


def rising(x, m):
    return mp.exp(mp.loggamma(x + m) - mp.loggamma(x))


def gain(alpha, s, n, m):
    theta = s - alpha
    if alpha == 0:
        return theta * (mp.digamma(theta + n + m) - mp.digamma(theta + n))
    ahead = 0 if m == mp.inf else rising(s + n, m) / rising(theta + n, m)
    return rising(s, n) / rising(theta + 1, n - 1) * (ahead - 1) / alpha


def assert_close(log_value, exact):
    """1e-9 relative; for values that no double can hold, relative in the logarithm."""
    assert log_value == pytest.approx(float(mp.log(exact)), abs=1e-9, rel=1e-12)


@pytest.mark.parametrize("alpha", ALPHAS)
def test_factors_agree_with_mpmath(alpha):
    for s, n in itertools.product(SHAPES, SIZES):
        a, b = mp.mpf(alpha), mp.mpf(s)
        assert_close(factors.log_g(alpha, s, n), 1 + gain(a, b, 1, n - 1))
        for m in SIZES:
            assert_close(factors.log_gain(alpha, s, n, m), gain(a, b, n, m))
        for r in {1, min(2, n), max(n // 3, 1), n}:
            d = (
                mp.binomial(n, r)
                * rising(1 - a, r - 1)
                * rising(b, n - r)
                / rising(b - a + 1, n - 1)
            )
            assert_close(factors.log_d(alpha, s, n, r), d)
        if alpha < 0:
            assert_close(factors.log_remaining(alpha, s, n), gain(a, b, n, mp.inf))


@pytest.mark.parametrize("alpha", [-2, 0, 0.6])
def test_g_is_the_papers_sum_and_the_sum_of_d(alpha):
    s, n = 0.4, 30
    total = sum(mp.rf(s, i) / mp.rf(s - alpha + 1, i) for i in range(n))
    assert_close(factors.log_g(alpha, s, n), total)
    assert_close(np.log(np.exp(factors.log_d(alpha, s, n, np.arange(1.0, n + 1))).sum()), total)


@pytest.mark.parametrize("counts", [{1: 4, 2: 3, 4: 1}, {1: 4, 90: 2, 1000: 1}, {1: 2}])
def test_the_product_over_features_for_dense_and_sparse_spectra(counts):
    alpha, s, n = mp.mpf(-0.5), mp.mpf(2), 1000
    each = {
        r: rising(1 - alpha, r - 1) * rising(s, n - r) / rising(s - alpha + 1, n - 1)
        for r in counts
    }
    exact = mp.fprod(each[r] ** f for r, f in counts.items())
    assert_close(factors.log_patterns(-0.5, 2.0, spectrum(n, counts)), exact)
