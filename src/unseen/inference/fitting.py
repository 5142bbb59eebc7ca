"""`unseen.fit`: from data and options to a posterior."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from unseen._validate import Seed, generator, one_of, whole
from unseen.data import Data, as_spectrum
from unseen.data.spectrum import FrozenDict, require_enough
from unseen.errors import ParameterError, warn
from unseen.inference import diagnostics, empirical, mala
from unseen.inference.calibrated import calibrate
from unseen.inference.empirical import Classes
from unseen.inference.hyperposterior import Hyperposterior, priors
from unseen.inference.likelihood import Optimum
from unseen.inference.mala import Progress
from unseen.inference.posterior import Posterior
from unseen.inference.quadrature import Grid, integrate
from unseen.models import Model
from unseen.models.families import MODELS

METHODS = ("bayes", "empirical-bayes", "mcmc")
_ORDERS = (8, 16, 24, 36, 54)
_TOLERANCE = 0.005
_TRUSTED_ERROR = 0.05


def fit(
    data: Data,
    *,
    model: str | Model = "auto",
    method: str | None = None,
    prior_mean: float | None = None,
    prior_variance: float | None = None,
    variance_ratio: float | None = None,
    prior: Any = None,
    alpha_prior: Any = None,
    s_prior: Any = None,
    chains: int = 16,
    draws: int = 1500,
    rng: Seed = None,
    progress: Progress | None = None,
) -> Posterior:
    """Estimate what a survey has missed. With no options this is the recommended analysis.

    Naming a model, a method or a prior gives the analysis of Ghilotti et al. in its place.

    Args:
        data: An `Incidence` or a `Spectrum`.
        model: `"ibp"`, `"gamma-ibp"`, `"bb"`, `"poisson-bb"` or `"negbin-bb"`. With a method,
            `"auto"` takes `"negbin-bb"` or `"gamma-ibp"`, whichever class has the smaller deviance.
            An object from `unseen.models` is conditioned on the data as it stands.
        method: `"empirical-bayes"` (the default for a named model), `"bayes"` (quadrature over
            `alpha` and `theta`) or `"mcmc"` (the same posterior, by MALA).
        prior_mean: The mean of `N` or of the mass; by default its maximum likelihood estimate.
        prior_variance: Its variance; by default 10 times the mean for `N`, and 100 for the mass.
        variance_ratio: The variance as a multiple of the mean.
        prior: In place of a named model, any SciPy distribution on `N` (discrete) or on the mass
            (continuous). `alpha` and `theta` are then fitted by empirical Bayes.
        alpha_prior: For full Bayes, a SciPy distribution on `alpha`, or on `-alpha` in the finite
            models; by default the paper's.
        s_prior: The same for `s = theta + alpha`.
        chains: The number of MCMC chains.
        draws: The draws kept from each chain.
        rng: A seed or a NumPy generator, for MCMC. Nothing else is random.
        progress: Called as `progress(done, total)` while MCMC runs.

    Examples:
        >>> trees = unseen.example("bci")
        >>> unseen.fit(trees).verdict
        'closed'
        >>> unseen.fit(trees, model="negbin-bb", variance_ratio=10).richness().interval(0.95)
        (278, 316)
    """
    spectrum = as_spectrum(data)
    moments = {
        "prior_mean": prior_mean,
        "prior_variance": prior_variance,
        "variance_ratio": variance_ratio,
    }
    hyperpriors = {"alpha_prior": alpha_prior, "s_prior": s_prior}
    options = FrozenDict(model=model, method=method, prior=prior, **moments, **hyperpriors)
    classes = Classes(spectrum)
    if isinstance(model, Model):
        _refuse("a model object, which fixes every parameter", {**options, "model": None})
        return _conditioned(data, model, "fixed", classes, options)

    one_of("model", model, ["auto", *MODELS])
    if method is not None:
        one_of("method", method, METHODS)
    require_enough(spectrum)
    if model == "auto" and method is None and prior is None:
        _refuse("the default fit; name a model as well", moments | hyperpriors)
        return _calibrated(data, classes, options)

    if prior is not None:
        others = {"model": None if model == "auto" else model, **moments}
        _refuse(
            "a prior of your own",
            others | {f"method {method}": method in ("bayes", "mcmc") or None},
        )
        chosen, best = empirical.from_prior(spectrum, prior)
    else:
        if model == "auto":
            _refuse("model auto, where it could be of N or of the mass", {"prior_mean": prior_mean})
            model = classes.better()
        chosen, best = empirical.from_name(classes, model, *moments.values())
    point = _conditioned(data, chosen, method or "empirical-bayes", classes, options)
    if point.method == "empirical-bayes":
        _refuse("empirical Bayes; use the method bayes or mcmc", hyperpriors)
        empirical.warn_of_limits(spectrum, best)
        return replace(point, boundary=best.boundary)

    empirical.check_can_centre_priors(best)
    empirical.warn_of_limits(spectrum, best)
    target = Hyperposterior(spectrum, chosen._family, *priors(best, alpha_prior, s_prior))
    point = replace(point, boundary=best.boundary)
    if method == "bayes":
        return _integrated(point, target)
    chains, draws = (
        whole("chains", chains, least=2, most=1000),
        whole("draws", draws, least=20, most=10**6),
    )
    return _sampled(point, target, best, chains, draws, generator(rng), progress)


def _refuse(context: str, options: dict[str, Any]) -> None:
    if given := [name for name, value in options.items() if value is not None]:
        raise ParameterError(f"{given[0]} does not go with {context}")


def _conditioned(
    data: Data, model: Model, method: str, classes: Classes, options: FrozenDict
) -> Posterior:
    prior = model._state
    return Posterior(
        data=data,
        model=model._name,
        method=method,
        _state=model._family.posterior(prior.alpha, prior.s, prior.weights, data),
        _classes=classes,
        _prior=model,
        _options=options,
    )


def _calibrated(data: Data, classes: Classes, options: FrozenDict) -> Posterior:
    state, grid = calibrate(data)
    return Posterior(
        data=data,
        model="calibrated",
        method="bayes",
        diagnostics=_accuracy(grid),
        _state=state,
        _classes=classes,
        _cell_widths=(grid.x_widths * (1 - state.alpha), grid.y_widths * state.s),
        _options=options,
    )


def _integrated(point: Posterior, target: Hyperposterior) -> Posterior:
    xs, ys = target.on_alpha.limits(), target.on_s.limits()
    grid = integrate(target.log_density, xs, ys, orders=_ORDERS, tolerance=_TOLERANCE)
    target.warn_if_cut_off(grid.x, grid.y, grid.weights)
    alpha, s = target.alpha(grid.x), np.exp(grid.y)
    return replace(
        point,
        diagnostics=_accuracy(grid),
        _state=target.family.posterior(alpha, s, grid.weights, point.data),
        _cell_widths=(grid.x_widths * np.abs(target.stretch(alpha)), grid.y_widths * s),
    )


def _accuracy(grid: Grid) -> FrozenDict:
    if grid.error > _TRUSTED_ERROR:
        warn(f"the quadrature settled only to {grid.error:.2g} posterior standard deviations")
    return FrozenDict(quadrature_error=grid.error)


def _sampled(
    point: Posterior,
    target: Hyperposterior,
    best: Optimum,
    chains: int,
    draws: int,
    rng: np.random.Generator,
    progress: Progress | None,
) -> Posterior:
    path, acceptance = mala.sample(
        target, target.start(best), chains=chains, draws=draws, rng=rng, progress=progress
    )
    x, y, weights = path[..., 0], path[..., 1], np.full(chains * draws, 1 / (chains * draws))
    target.warn_if_cut_off(x.ravel(), y.ravel(), weights)
    alpha, s = target.alpha(x), np.exp(y)
    ess = min(map(diagnostics.effective_size, (alpha, s - alpha)))
    r_hat = max(map(diagnostics.r_hat, (alpha, s - alpha)))
    if r_hat > 1.01 or ess < 400:
        warn(
            f"the chains have not converged (R-hat {r_hat:.3f}, effective sample size {ess:.0f}). "
            "Ask for more draws, or use the method bayes, which needs none"
        )
    return replace(
        point,
        diagnostics=FrozenDict(acceptance=float(acceptance), ess=ess, r_hat=r_hat),
        _state=target.family.posterior(alpha.ravel(), s.ravel(), weights, point.data),
        _chains=chains,
    )
