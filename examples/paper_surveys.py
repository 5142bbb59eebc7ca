"""The two surveys of Ghilotti et al., section 7.

Give a folder that holds bci.csv and mazz2016_Plants.csv to add the hold-out experiment.
"""

import sys
from pathlib import Path

import numpy as np
from figures import panels

import unseen
from unseen import plots

FINITE = {
    "Poisson": {"model": "poisson-bb"},
    "Negative binomial, c = 10": {"model": "negbin-bb", "variance_ratio": 10},
    "Negative binomial, c = 100": {"model": "negbin-bb", "variance_ratio": 100},
}
INFINITE = {
    "Gamma, variance 1": {"model": "gamma-ibp", "prior_variance": 1},
    "Gamma, variance 100": {"model": "gamma-ibp", "prior_variance": 100},
}


def fit_all(data, models, **options):
    return {name: unseen.fit(data, **model, **options) for name, model in models.items()}


def draw_checks(name, data, models):
    checks = {title: unseen.check(fit) for title, fit in fit_all(data, models).items()}
    with panels(name, 2) as (left, right):
        plots.accumulation(checks, ax=left)
        plots.spectrum(checks, ax=right)


def analyse(name, models):
    data = unseen.example(name)
    draw_checks(f"{name}-classes", data, {"BB": {"model": "bb"}, "IBP": {"model": "ibp"}})
    draw_checks(f"{name}-bands", data, models)
    fits = {
        "Empirical Bayes": fit_all(data, models),
        "Full Bayes": fit_all(data, models, method="bayes"),
    }
    with panels(f"{name}-extrapolation", 2) as axes:
        for ax, method in zip(axes, fits, strict=True):
            plots.curve(fits[method], up_to=data.n_units + 400, ax=ax).set_title(method)
    if models is FINITE:
        with panels(f"{name}-richness", 2) as axes:
            for ax, method in zip(axes, fits, strict=True):
                plots.richness(fits[method], ax=ax).set_title(method)
    for method, posteriors in fits.items():
        for title, posterior in posteriors.items():
            print(f"  {method}, {title}: new in 1,000 plots {posterior.new_features(1000)}")


def hold_out(name, data):
    order = np.random.default_rng(1).permutation(data.n_units)
    half = data.take(order[: data.n_units // 2])
    sizes = range(half.n_units, data.n_units + 1)
    found = [data.take(order[:size]).n_features for size in sizes]
    with panels(f"{name}-holdout", 2) as axes:
        for ax, models in zip(axes, (FINITE, INFINITE), strict=True):
            ax.plot(sizes, found, "k.", label="Held out")
            plots.curve(fit_all(half, models), up_to=data.n_units, ax=ax)


if __name__ == "__main__":
    analyse("bci", FINITE)
    analyse("lille-vildmose", INFINITE)
    for folder in map(Path, sys.argv[1:]):
        hold_out("bci", unseen.read(folder / "bci.csv"))
        hold_out("lille-vildmose", unseen.read(folder / "mazz2016_Plants.csv", units="columns"))
