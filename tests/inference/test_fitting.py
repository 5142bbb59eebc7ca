import math
import pickle

import numpy as np
import pytest
from scipy import stats
from surveys import BCI, PLANTS, THIN, spectrum

import unseen


@pytest.mark.parametrize("name", THIN)
@pytest.mark.parametrize(
    "options", [{}, {"method": "empirical-bayes"}, {"model": "bb"}, {"model": "ibp"}]
)
def test_thin_data_give_ordered_finite_predictions(name, options):
    data = THIN[name]
    posterior = unseen.fit(data, **options)
    means = [posterior.new_features(m).mean() for m in (0, 1, data.n_units, 10**10)]
    assert np.isfinite(means).all()
    assert means[0] == 0 <= means[1] <= means[2] <= means[3]
    assert posterior.richness().interval()[0] >= data.n_features
    assert np.isfinite(posterior.curve(points=6).drop(columns="kind")).all(axis=None)
    assert all(map(math.isfinite, posterior.deviance.values()))


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (spectrum(5, {}), {}, "no features were seen"),
        (spectrum(1, {1: 9}), {}, "at least two"),
        (spectrum(1, {1: 9}), {"model": "ibp"}, "at least two"),
        (np.eye(3), {}, "unseen.Incidence"),
        (BCI, {"model": "chao"}, "model must be one of auto, ibp"),
        (BCI, {"method": "ml"}, "method must be one of"),
        (BCI, {"prior_mean": 300}, "name a model"),
        (BCI, {"method": "bayes", "prior_mean": 300}, "name a model"),
        (BCI, {"model": "poisson-bb", "prior_variance": 9}, "no prior variance"),
        (BCI, {"model": "negbin-bb", "prior_variance": 9}, "exceeds its mean"),
        (BCI, {"model": "negbin-bb", "variance_ratio": 1}, "above 1"),
        (BCI, {"model": "negbin-bb", "variance_ratio": 5, "prior_variance": 900}, "not both"),
        (BCI, {"model": "bb", "prior_mean": 100}, "rules out"),
        (BCI, {"model": "bb", "s_prior": stats.expon()}, "bayes or mcmc"),
        (BCI, {"method": "bayes", "alpha_prior": stats.norm()}, "prior of -alpha"),
        (BCI, {"method": "bayes", "prior": stats.poisson(9)}, "empirical Bayes"),
        (BCI, {"model": unseen.models.IBP(mass=1), "method": "bayes"}, "model object"),
        (PLANTS, {"model": "negbin-bb", "method": "bayes"}, "N -> infinity"),
    ],
)
def test_bad_requests_name_their_cause(data, options, cause):
    with pytest.raises(unseen.UnseenError, match=cause):
        unseen.fit(data, **options)


def test_the_curve_joins_rarefaction_to_prediction():
    posterior = unseen.fit(BCI)
    curve = posterior.curve(up_to=400).set_index("n_units")
    assert curve.loc[1, "mean"] == pytest.approx(90.78)  # vegan's specaccum
    assert curve.loc[50].tolist() == ["observed", 225, 225, 225, 225]
    assert tuple(curve.loc[400, ["lower", "upper"]] - 225) == posterior.new_features(350).interval()
    assert curve["mean"].is_monotonic_increasing


def test_a_posterior_pickles_and_shows_its_nouns_as_text():
    posterior = pickle.loads(pickle.dumps(unseen.fit(BCI.with_nouns(unseen.Nouns("<i>", "x")))))
    assert "Total <i>: about" in repr(posterior)
    assert "Total &lt;i&gt;: about" in posterior._repr_html_()
