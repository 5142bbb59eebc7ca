import itertools

import mpmath as mp
import pytest

from unseen._rising import log_choose, log_rising, log_rising_slope

BASES = [1e-9, 0.3, 7.9, 8.1, 999.0, 1001.0, 1e6, 1e9, 1e15]
LENGTHS = [0, 1, 2, 8, 9, 50, 10**4, 10**9]


@pytest.fixture(autouse=True)
def _digits():
    with mp.workdps(80):
        yield


def exact(x, m):
    return mp.loggamma(mp.mpf(x) + m) - mp.loggamma(x)


def test_log_rising_agrees_with_mpmath():
    for x, m in itertools.product(BASES, LENGTHS):
        assert log_rising(x, m) == pytest.approx(float(exact(x, m)), rel=1e-11, abs=0)


@pytest.mark.parametrize("gap", [0, 1e-14, 1e-6, 0.5, 30, 1e4, 1e12])
def test_slope_agrees_with_mpmath(gap):
    for x, m in itertools.product(BASES, [*LENGTHS, 0.01, 2.75, 8.5]):
        if gap:
            want = (exact(mp.mpf(x) + gap, m) - exact(x, m)) / gap
        else:
            want = mp.digamma(mp.mpf(x) + m) - mp.digamma(x)
        assert log_rising_slope(x, gap, m) == pytest.approx(float(want), rel=1e-10, abs=0)


def test_log_choose_keeps_its_digits_for_a_huge_total():
    assert log_choose(6e14, 215) == pytest.approx(float(mp.log(mp.binomial(6e14, 215))), rel=1e-13)
