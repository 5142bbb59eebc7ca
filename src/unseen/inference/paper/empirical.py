"""Empirical Bayes: the model that the paper's recipe settles on (Ghilotti et al., section 6.1)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from unseen.data import Spectrum
from unseen.errors import DataError, warn
from unseen.inference.paper import likelihood
from unseen.inference.paper.likelihood import Optimum
from unseen.models import IBP, Mixture, Model, scipy_prior
from unseen.models.families import build, family_of, is_finite, prior_variance
from unseen.models.state import Family


@dataclass(frozen=True)
class Classes:
    """The best beta Bernoulli and the best IBP, each fitted when first asked for."""

    data: Spectrum

    @cached_property
    def bb(self) -> Optimum:
        return _checked(likelihood.fit_bb(self.data))

    @cached_property
    def ibp(self) -> Optimum:
        return _checked(likelihood.fit_ibp(self.data))

    def better(self) -> str:
        finite = self.bb.alpha < 0 and self.bb.deviance <= self.ibp.deviance + 1e-6
        return "negbin-bb" if finite else "gamma-ibp"


def from_name(
    classes: Classes, name: str, mean: float | None, variance: float | None, ratio: float | None
) -> tuple[Model, Optimum]:
    def model(size: float, alpha: float, s: float) -> Model:
        spread = prior_variance(name, size, variance, ratio)
        return build(name, alpha=alpha, theta=s - alpha, mean=size, variance=spread)

    finite = is_finite(name)
    if mean is not None:
        best = likelihood.fit_family(
            classes.data, family_of(model(mean, -1.0 if finite else 0.0, 1))
        )
        return model(mean, best.alpha, best.s), _checked(best)
    best = classes.bb if finite else classes.ibp
    if best.boundary == likelihood.UNBOUNDED:
        prior_variance(name, 1, variance, ratio)  # Unused in the limit, but still checked.
        return IBP(mass=best.size, theta=best.s), best
    return model(round(best.size) if finite else best.size, best.alpha, best.s), best


def from_prior(data: Spectrum, prior: Any) -> tuple[Model, Optimum]:
    family = Family(scipy_prior.checked(prior), scipy_prior.is_discrete(prior))
    best = likelihood.fit_family(data, family)
    return Mixture(prior=prior, alpha=best.alpha, theta=best.s - best.alpha), _checked(best)


def _checked(best: Optimum) -> Optimum:
    if not best.converged:
        warn(
            "the search for the highest likelihood did not converge, so the parameters and the "
            "deviance may be wrong. Use the default fit, which needs no search, or a wider prior"
        )
    return best


def warn_of_limits(data: Spectrum, best: Optimum) -> None:
    if best.boundary:
        warn(f"the likelihood is highest on the boundary, at {best.boundary}; that limit is used")
    if data.n_units == 2 or data.n_features < 10:
        warn(
            f"{data.n_features:,} {data.nouns.features} in {data.n_units:,} {data.nouns.units} "
            "are too few to estimate three parameters; the default fit allows for that"
        )


def check_can_centre_priors(best: Optimum) -> None:
    if best.boundary in (likelihood.UNBOUNDED, likelihood.UNSHARED, likelihood.SHARED):
        raise DataError(
            "the paper centres its priors on the empirical Bayes estimates, and for this model "
            f"those lie at {best.boundary}. Use the default fit, another model, or a prior mean "
            "of your own"
        )
