"""Simulations A, B and C of Ghilotti et al., with their comparisons of priors."""

import numpy as np
from figures import panels
from paper_surveys import FINITE, INFINITE, draw_checks, fit_all

import unseen
from unseen import classical, plots

MORE = 400


def survey(probabilities, n_units, rng):
    """Units that hold each feature independently, with its own probability."""
    return unseen.Incidence.from_lists(
        np.flatnonzero(rng.random(probabilities.size) < probabilities) for _ in range(n_units)
    )


def extrapolate(name, whole, sizes, models):
    with panels(f"{name}-extrapolation", len(sizes)) as axes:
        for ax, n in zip(axes, sizes, strict=True):
            data, more = whole.take(range(n)), np.arange(0, MORE + 1, 20)
            ax.plot(
                n + more, [whole.take(range(n + m)).n_features for m in more], "k.", label="Truth"
            )
            for method, style in (("chao", "k:"), ("good-toulmin", "k--")):
                new = classical.new_features(data, more, method=method)
                ax.plot(n + more, data.n_features + new, style, lw=1, label=method.title())
            plots.curve(fit_all(data, models), up_to=n + MORE, ax=ax).set_title(f"n = {n}")


def compare_priors(name, whole, sizes, truth):
    """How far each mixture moves from a wrong guess of N towards the truth."""
    guesses = {"Empirical Bayes": None, "200": 200, "400": 400, "800": 800}
    with panels(f"{name}-prior-means", len(sizes)) as axes:
        for ax, n in zip(axes, sizes, strict=True):
            fits = [fit_all(whole.take(range(n)), FINITE, prior_mean=g) for g in guesses.values()]
            for title, marker in zip(FINITE, "os^", strict=True):
                ax.plot(
                    list(guesses), [f[title].richness().mean() for f in fits], marker, label=title
                )
            ax.axhline(truth, color="black", lw=0.8, label="Truth")
            ax.set(title=f"n = {n}", xlabel="Prior mean of N", ylabel="Posterior mean of N")
        axes[0].legend(frameon=False, fontsize="small")
    for label in ("Empirical Bayes", "400"):
        with panels(f"{name}-richness-{guesses[label] or 'empirical'}", len(sizes)) as axes:
            for ax, n in zip(axes, sizes, strict=True):
                fits = fit_all(whole.take(range(n)), FINITE, prior_mean=guesses[label])
                plots.richness(fits, ax=ax).set_title(f"n = {n}, prior mean: {label}")
                ax.axvline(truth, color="black", lw=0.8)


def study(name, probabilities, sizes, models, rng):
    whole = survey(probabilities, sizes[-1] + MORE, rng)
    middle = whole.take(range(sizes[1])).spectrum
    draw_checks(f"{name}-classes", middle, {"BB": {"model": "bb"}, "IBP": {"model": "ibp"}})
    draw_checks(f"{name}-bands", middle, models)
    extrapolate(name, whole, sizes, models)
    if models is FINITE:
        compare_priors(name, whole, sizes, probabilities.size)


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    study("A", np.repeat([0.005, 0.01, 0.015], 200), (50, 250, 1250), FINITE, rng)
    study(
        "B", 1 / np.arange(1, 1_000_001), (10, 50, 250), {"IBP": {"model": "ibp"}, **INFINITE}, rng
    )
    study("C", rng.beta(1, 100, 500), (200, 1000, 5000), FINITE, rng)
