import numpy as np
import pytest
from pytest import approx
from surveys import BCI

import unseen
from unseen.inference.paper import optimise

BOX, START = np.array([[-1e4, -1e4], [1e4, 1e4]]), np.zeros(1)


def test_a_peak_and_an_edge_are_found():
    peak = optimise.maximise(lambda x, y: -((x - 2) ** 2) - (y - x) ** 2, BOX, START, START)
    assert (peak.converged, list(peak.point)) == (True, approx([2, 2], abs=1e-4))
    edge = optimise.maximise(lambda x, y: x + y, BOX / 1e3, START, START)
    assert (edge.converged, list(edge.point)) == (True, [10, 10])


@pytest.mark.parametrize(
    "f",
    [lambda x, y: x - y**2, lambda x, y: np.where(x < 1, x - y**2, -np.inf)],
    ids=["out of steps", "at a cliff"],
)
def test_a_climb_that_is_cut_short_is_reported(f):
    assert not optimise.maximise(f, BOX, START, START).converged


def test_a_fit_warns_of_a_search_that_did_not_converge(monkeypatch):
    assert unseen.fit(BCI, model="bb").warnings == ()
    monkeypatch.setattr(optimise, "_ITERATIONS", 1)
    with pytest.warns(unseen.UnseenWarning, match="did not converge"):
        assert unseen.fit(BCI, model="bb").warnings
