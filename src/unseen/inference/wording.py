"""A posterior in plain sentences, for the command line, the report and notebooks."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from unseen._text import number, percent, span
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
    features, chance = posterior.data.nouns.features, posterior.prob_finite
    if posterior.model != "calibrated":
        return f"This model assumes that the number of {features} is {'finite' if chance else 'unbounded'}."
    meaning = {
        "closed": f"the list of {features} is levelling off",
        "open": f"new {features} keep coming, with no end in sight",
        "undecided": f"the list of {features} may level off or keep growing",
    }
    return (
        f"{posterior.verdict.capitalize()}: {meaning[posterior.verdict]}. "
        f"The probability of a finite total is {percent(chance)}."
    )


def richness(posterior: Posterior, level: float) -> str:
    law, features = posterior.richness(), posterior.data.nouns.features
    (lower, upper), median = law.interval(level), law.median()
    if math.isinf(lower):
        return f"Total {features}: unbounded, so plan by what more {posterior.data.nouns.units} would find."
    if math.isinf(median):
        return f"Total {features}: at least {number(lower)} ({percent(level)} interval), and probably unbounded."
    text = (
        f"Total {features}: about {number(median)} ({percent(level)} interval: {span(lower, upper)}), "
        f"which leaves about {number(median - posterior.data.n_features)} unseen."
    )
    if math.isinf(upper):
        finite = law.ppf([posterior.prob_finite * (1 + side * level) / 2 for side in (-1, 1)])
        text += f" If the total is finite, it is {span(*finite)}."
    return text


def growth(posterior: Posterior, level: float) -> str:
    law = posterior.alpha()
    lower, upper = law.interval(level)
    interval = f" ({percent(level)} interval: {span(lower, upper)})" * (lower < upper)
    return (
        f"Growth exponent alpha: {number(law.median())}{interval}. Below 0 the curve levels off; "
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
    values = ", ".join(f"{name} {value:.5g}" for name, value in posterior.parameters.items())
    return (
        f"Analysis: the {MODEL_TITLES[posterior.model]}, by {METHOD_TITLES[posterior.method]}: "
        f"{values}. On real surveys the paper's models give intervals that are too narrow; the "
        "default fit allows for that."
    )
