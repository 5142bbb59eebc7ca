import numpy as np
import pytest
from pytest import approx
from scipy import stats

from unseen.models.capped import capped
from unseen.models.counts import Counts


@pytest.mark.parametrize("most", [0, 1, 2, 9, 400])
def test_a_capped_law_is_the_minimum_by_enumeration(most):
    mixture = Counts(np.array([0.3, 0.7]), np.array([4.0, 9.0]), np.array([np.inf, 3]), offset=5)
    law, x = capped(mixture, most), np.arange(600)
    chances = 0.3 * stats.poisson(4).pmf(x) + 0.7 * stats.nbinom(3, 0.25).pmf(x)
    pmf = np.bincount(5 + np.minimum(x, most), chances, 600)
    assert law.pmf(x) == approx(pmf, abs=1e-12)
    assert law.cdf(x) == approx(np.cumsum(pmf), abs=1e-12)
    assert (law.mean(), law.var()) == approx((pmf @ x, pmf @ (x - pmf @ x) ** 2), abs=1e-9)
    assert law.ppf([0.1, 0.9]).tolist() == np.searchsorted(np.cumsum(pmf), [0.1, 0.9]).tolist()
    assert law.rvs(4000, rng=1).mean() == approx(pmf @ x, rel=0.02)
