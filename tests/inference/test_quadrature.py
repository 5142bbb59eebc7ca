import numpy as np
import pytest
from scipy import stats

from unseen.inference.common.quadrature import integrate, integrate_crossed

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


def crossed(*log_densities):
    def tables(x, y):
        values = np.array([f(x[i, :, None], y[i]) for i, f in enumerate(log_densities)])
        return values, x[..., None] * y[:, None]

    return integrate_crossed(
        tables, np.zeros((len(log_densities), 2)), np.array([BOX, BOX]), **SETTINGS
    )


def test_crossed_grids_each_find_their_own_density():
    (narrow, products), (heavy, _) = crossed(
        lambda x, y: -(((x - 7) / 0.01) ** 2 + (y + 3 - 100 * (x - 7)) ** 2) / 2,
        lambda x, y: stats.t(5, -1).logpdf(x) - y**2,
    )
    assert products == pytest.approx(narrow.x * narrow.y)
    moments = np.cov([100 * narrow.x, narrow.y], aweights=narrow.weights, ddof=0)
    assert moments == pytest.approx(np.array([[1, 1], [1, 2]]), abs=0.005)
    assert heavy.weights @ (heavy.x > 0) == pytest.approx(stats.t(5).sf(1), abs=1e-4)


def test_a_crossed_grid_reports_a_ridge_that_it_cannot_follow():
    (ridge, _), (plain, _) = crossed(
        lambda x, y: -(((x - y**2) / 1e-4) ** 2) - y**2, lambda x, y: -(x**2) - y**2
    )
    assert plain.error < 1e-3 < 0.05 < ridge.error
