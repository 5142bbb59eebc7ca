"""A posterior in plain sentences, for the command line, the report and notebooks."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from unseen._text import chance, interval, number
from unseen.data import as_spectrum
from unseen.data.spectrum import describe

if TYPE_CHECKING:
    from unseen.inference.posterior import Posterior

MODEL_TITLES = {
    "ibp": "Indian buffet process",
    "gamma-ibp": "gamma mixture of Indian buffet processes",
    "bb": "beta Bernoulli model",
    "poisson-bb": "Poisson mixture of beta Bernoulli models",
    "negbin-bb": "negative binomial mixture of beta Bernoulli models",
    "mixture": "Gibbs-type model with a prior of the user's own",
}
METHOD_TITLES = {
    "empirical-bayes": "empirical Bayes",
    "bayes": "full Bayes (quadrature)",
    "mcmc": "full Bayes (MALA)",
    "fixed": "conditioning on fixed parameters",
}


def answer(posterior: Posterior, level: float) -> list[str]:
    seen = f"Seen: {describe(as_spectrum(posterior.data))}."
    return [seen, finiteness(posterior), richness(posterior, level)]


def finiteness(posterior: Posterior) -> str:
    features = posterior.data.nouns.features
    if posterior.model != "calibrated":
        assumed = "finite" if posterior.prob_finite else "unbounded"
        return f"This model assumes that the number of {features} is {assumed}."
    meaning = {
        "closed": f"the list of {features} is levelling off",
        "open": f"new {features} keep coming, with no end in sight",
        "undecided": f"the list of {features} may level off or keep growing",
    }
    return (
        f"{posterior.verdict.capitalize()}: {meaning[posterior.verdict]}. "
        f"The probability of a finite total is {chance(posterior.prob_finite)}."
    )


def richness(posterior: Posterior, level: float) -> str:
    law, nouns = posterior.richness(), posterior.data.nouns
    (lower, upper), median, total = law.interval(level), law.median(), f"Total {nouns.features}:"
    if math.isinf(lower):
        return f"{total} unbounded, so plan by what more {nouns.units} would find."
    if math.isinf(median) or (math.isinf(upper) and posterior.verdict != "closed"):
        # With this much probability at infinity, the median says little even where it is finite.
        odds = "possibly" if posterior.prob_finite > 0.5 else "probably"
        return f"{total} {odds} unbounded {interval(level, lower, upper)}."
    text = (
        f"{total} about {number(median)} {interval(level, lower, upper)}, "
        f"which leaves about {number(median - posterior.data.n_features)} unseen."
    )
    if math.isinf(upper):
        most = law.ppf(posterior.prob_finite * (1 + level) / 2)
        text += f" If the total is finite, the interval ends at {number(most)}."
    return text


def growth(posterior: Posterior, level: float) -> str:
    law = posterior.alpha()
    lower, upper = law.interval(level)
    spread = f" {interval(level, lower, upper)}" * (lower < upper)
    return (
        f"Growth exponent alpha: {number(law.median())}{spread}. Below 0 the curve levels off; "
        "above 0 it grows as n^alpha (Heaps' law)."
    )


def analysis(posterior: Posterior) -> str:
    nouns = posterior.data.nouns
    if posterior.model == "calibrated":
        return (
            f"Analysis: the calibrated default, fitted to the {nouns.features} seen in up to "
            f"{posterior.window:,} {nouns.units} (the window), with a dispersion of "
            f"{number(posterior.dispersion)} (1 means no clumping)."
        )
    return (
        f"Analysis: {fitted_model(posterior)}. On real surveys the intervals of these models are "
        "often too narrow; the default fit allows for that."
    )


def fitted_model(posterior: Posterior) -> str:
    values = ", ".join(f"{k.replace('_', ' ')} {v:.5g}" for k, v in posterior.parameters.items())
    return f"the {MODEL_TITLES[posterior.model]}, by {METHOD_TITLES[posterior.method]} ({values})"
