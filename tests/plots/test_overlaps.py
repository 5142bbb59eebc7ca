import numpy as np
import pytest
from matplotlib.figure import Figure
from surveys import community, zipf

import unseen
from unseen.plots.style import render

HOSTILE = ("$\\frac$", "_b", "<c>")


def test_a_pairs_bars_are_its_observed_and_predicted_parts():
    pair = unseen.overlap({"a": zipf(8, 1), "b": zipf(12, 2)})
    ax = unseen.plots.overlap(pair, more=5, ax=Figure().subplots())
    laws = [
        f(m)
        for m in (0, 5)
        for f in (lambda m: pair.only("a", m), pair.shared, lambda m: pair.only("b", m))
    ]
    assert [bar.get_width() for bar in ax.patches] == [law.median() for law in laws]


def test_the_heat_map_has_predictions_above_its_diagonal():
    many = unseen.overlap({name: zipf(8, seed) for seed, name in enumerate(HOSTILE)})
    cells = unseen.plots.overlap(many, ax=Figure().subplots()).images[0].get_array()
    ends = many.pair(HOSTILE[0], HOSTILE[2])
    assert (cells[0, 2], cells[2, 0]) == (ends.jaccard().median(), ends.jaccard(0).median())
    for result in (many, ends):
        assert b"frac$" in render(unseen.plots.overlap, result, format="svg")


def test_the_pangenome_rises_and_the_core_falls_from_one_point():
    data = community(np.linspace(0.01, 1, 300) ** 0.3, 6, 1)
    ax = unseen.plots.core(unseen.fit(data), up_to=9, ax=Figure().subplots())
    total, _, core, ahead = (line.get_ydata() for line in ax.lines)
    assert total[0] == pytest.approx(core[0])
    assert (total[-1], core[-1]) == pytest.approx((data.n_features, data.spectrum.counts[6]))
    assert ahead[-1] < core[-1]
