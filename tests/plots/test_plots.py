import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from surveys import BCI, PLANTS, THIN, zipf

import unseen
from unseen import plots
from unseen.plots.style import render


@pytest.fixture
def ax():
    return Figure().subplots()


def test_the_curve_draws_the_posteriors_own_numbers(ax):
    posterior = unseen.fit(BCI)
    assert plots.curve(posterior, up_to=150, ax=ax) is ax
    new = posterior.new_features(100)
    assert ax.lines[-1].get_xydata()[-1].tolist() == [150, 225 + new.median()]
    assert ax.collections[0].get_paths()[0].vertices[:, 1].max() == 225 + new.interval()[1]


def test_several_curves_differ_without_colour(ax):
    plots.curve({name: unseen.fit(BCI, model=name) for name in ("bb", "ibp", "poisson-bb")}, ax=ax)
    lines, labels = ax.get_legend_handles_labels()
    assert labels == ["bb", "ibp", "poisson-bb"]
    assert (
        len({line.get_linestyle() for line in lines})
        == len({line.get_marker() for line in lines})
        == 3
    )


def test_the_richness_plot_accounts_for_all_the_probability(ax):
    posterior = unseen.fit(PLANTS)
    plots.richness(posterior, ax=ax)
    more, unbounded = (bars[0].get_height() for bars in ax.containers)
    assert unbounded == approx(1 - posterior.prob_finite)
    assert ax.patches[0].get_data().values.sum() + more + unbounded == approx(1, abs=2e-3)
    assert ax.get_xticklabels()[-1].get_text() == "unbounded"


def test_the_density_of_alpha_integrates_to_about_one(ax):
    posterior = unseen.fit(BCI)
    x, density = plots.alpha(posterior, ax=ax).lines[0].get_xydata().T
    shown = np.diff(posterior.alpha().cdf(x[[0, -1]]))[0]
    assert shown > 0.9
    assert np.trapezoid(density, x) == approx(shown, abs=0.02)


def test_the_table_is_drawn_in_order_of_appearance(ax):
    image = plots.incidence(unseen.Incidence([[0, 0, 1], [0, 1, 1], [1, 0, 0]]), ax=ax).images[0]
    assert image.get_array().tolist() == [[1, 0, 0], [1, 1, 0], [0, 0, 1]]


def test_one_assemblage_is_drawn_by_rank(ax):
    steps = plots.incidence(unseen.Abundance([1, 9, 1, 4]), ax=ax).patches[0].get_data()
    assert (steps.values.tolist(), steps.edges.tolist()) == ([9, 4, 1], [0.5, 1.5, 2.5, 4.5])
    assert ax.get_ylabel() == "Individuals"


def test_checks_draw_what_was_observed(ax):
    result = unseen.check(zipf(20, 1), repeats=3, rng=1)
    found = plots.spectrum(result, ax=ax).lines[-1].get_ydata()
    assert list(found) == result.spectrum["observed"].tolist()
    lines = plots.holdout(result, ax=Figure().subplots()).lines
    found = [y for line in lines if line.get_label().startswith("Found") for y in line.get_ydata()]
    assert sorted(found) == sorted(result.holdout["observed"])


def test_labels_are_never_mathematics_nor_hidden(ax):
    posterior = unseen.fit(BCI.with_nouns(unseen.Nouns(r"$\frac$", "a\x07b")))
    plots.curve({r"$\oops{$": posterior, "_hidden": posterior}, ax=ax)
    ax.figure.draw_without_rendering()
    assert [t.get_text().strip() for t in ax.get_legend().texts] == [r"\$\oops{\$", "_hidden"]


@pytest.mark.parametrize("name", ["one feature", "only singletons", "everywhere", "1e9 features"])
def test_thin_and_huge_data_draw(name):
    posterior = unseen.fit(THIN[name])
    for draw, result in [
        (plots.curve, posterior),
        (plots.richness, posterior),
        (plots.spectrum, unseen.check(posterior)),
    ]:
        assert b"<svg" in render(draw, result, format="svg")


def test_the_wrong_kind_of_result_is_refused():
    with pytest.raises(unseen.ParameterError, match="takes a Posterior"):
        plots.curve(BCI)
