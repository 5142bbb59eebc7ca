import numpy as np
import pytest
from scipy import stats

from unseen.inference.common.quadrature import integrate

BOX = (-20.0, 20.0)
SETTINGS = {"orders": (8, 12, 18, 27, 40, 60), "tolerance": 1e-3}


@pytest.mark.parametrize("width", [1, 1e-2, 1e-5])
def test_a_narrow_curved_ridge_has_its_known_moments(width):
    grid = integrate(
        lambda x, y: -(((x - (y - 3) ** 2 / 2) / width) ** 2 + (y - 3) ** 2) / 2,
        BOX,
        BOX,
        **SETTINGS,
    )
    assert (grid.weights @ grid.x, grid.weights @ grid.y) == pytest.approx((0.5, 3), abs=1e-3)


def test_a_heavy_tail_beyond_the_cut_has_its_known_mass():
    law = stats.cauchy(-1, 0.05)
    grid = integrate(lambda x, y: law.logpdf(x) - y**2, BOX, BOX, cut=0, **SETTINGS)
    wanted = (law.cdf(20) - law.cdf(0)) / (law.cdf(20) - law.cdf(-20))
    assert grid.weights @ (grid.x > 0) == pytest.approx(wanted, rel=1e-4)


def test_a_rough_density_reports_its_error():
    grid = integrate(
        lambda x, y: 5 * np.sin(40 * x) - x**2 - y**2, BOX, BOX, orders=(8, 12), tolerance=1e-3
    )
    assert grid.error > 0.01
