"""`unseen.fit`: from data and options to a posterior."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from unseen._validate import Seed, generator, one_of, whole
from unseen.data import Data, as_spectrum, units_of
from unseen.data.frames import as_data, as_tree
from unseen.data.ground import ORDER, Ground, Where, located, named_in
from unseen.data.lengths import on_tree
from unseen.data.spectrum import FrozenDict, require_enough
from unseen.data.tree import Tree
from unseen.errors import ParameterError, holding_warnings, warn
from unseen.inference.calibrated.default import calibrate_presences
from unseen.inference.calibrated.individuals import calibrate_individuals
from unseen.inference.common.quadrature import Grid, integrate
from unseen.inference.derived.ground import on_new_ground
from unseen.inference.derived.order import warn_of_trend
from unseen.inference.derived.trees import of_branches
from unseen.inference.paper import diagnostics, empirical, mala
from unseen.inference.paper.empirical import Classes
from unseen.inference.paper.hyperposterior import Hyperposterior, priors
from unseen.inference.paper.likelihood import Optimum
from unseen.inference.paper.mala import Progress
from unseen.inference.posterior import Posterior
from unseen.models import Model
from unseen.models.families import MODELS, family_of, name_of, state_before_data

METHODS = ("bayes", "empirical-bayes", "mcmc")
_FULL_BAYES = ("bayes", "mcmc")
_DEFAULTS = {"incidence": calibrate_presences, "abundance": calibrate_individuals}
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
    distrust_singletons: bool = False,
    ground: Where | None = None,
    tree: Any = None,
    chains: int = 16,
    draws: int = 1500,
    rng: Seed = None,
    progress: Progress | None = None,
) -> Posterior:
    """Estimate what a survey has missed. With no options this is the recommended analysis.

    Naming a model, a method or a prior gives the analysis of Ghilotti et al. in its place.

    Args:
        data: An `Incidence`, an `Abundance` or a `Spectrum`; or a frame, for `unseen.read`.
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
        distrust_singletons: Fit the default without the features seen once, as when many may be
            sequencing errors or were filtered out. It infers how many real ones there are, and
            totals count those in their place. New features are then real ones only.
        ground: Predict for units on new ground, and not for more from the ground surveyed:
            `"order"` if they go on where the file left off; a column of `metadata` with sites,
            dates or positions; or a pair of columns of coordinates. Values that are not in the
            table go by name, as in `{"site": values}`, one for each unit or by its label.
        tree: Answer in branch length (Faith's phylogenetic diversity), and not in features: a file
            of Newick, Nexus, QIIME 2 or R; Newick text; or an object that writes itself as Newick.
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
    options = FrozenDict(
        model=model,
        method=method,
        prior_mean=prior_mean,
        prior_variance=prior_variance,
        variance_ratio=variance_ratio,
        prior=prior,
        alpha_prior=alpha_prior,
        s_prior=s_prior,
        distrust_singletons=distrust_singletons,
    )
    _check(options, {"predict new ground": ground, "measure a tree": tree})
    data = as_data(data, ground=named_in(ground))
    with holding_warnings() as doubts:
        if ground is not None:
            data, ground = located(data, ground)
        classes = Classes(as_spectrum(data))
        if tree is not None:
            require_enough(classes.data)
            tree = as_tree(tree, data)
        if isinstance(model, Model):
            result = _conditioned(data, model, "fixed", classes)
        elif model == "auto" and method is None and prior is None:
            result = _calibrated(data, classes, distrust_singletons, ground, tree)
        else:
            chosen, best = _empirical(classes, options)
            result = _conditioned(data, chosen, method or "empirical-bayes", classes)
            result = replace(result, boundary=best.boundary)
            if method in _FULL_BAYES:
                empirical.check_can_centre_priors(best)
                target = Hyperposterior(
                    classes.data, family_of(chosen), *priors(best, alpha_prior, s_prior)
                )
                if method == "bayes":
                    result = _integrated(result, target)
                else:
                    result = _sampled(result, target, best, chains, draws, generator(rng), progress)
        if ground is None:
            warn_of_trend(data)
    return replace(
        result,
        warnings=tuple(doubts),
        _options=FrozenDict(options, ground=ground, tree=tree),
        _in_order=partial(
            fit, data, ground=ORDER, tree=tree, distrust_singletons=distrust_singletons
        ),
    )


def _check(options: FrozenDict, more: dict[str, object]) -> None:
    """Refuse any option that the chosen analysis would ignore."""

    def refuse(names: Iterable[str], context: str) -> None:
        if given := [name for name in names if options[name] is not None]:
            raise ParameterError(f"{given[0].replace('_', ' ')} does not go with {context}")

    model, method = options["model"], options["method"]
    moments = ("prior_mean", "prior_variance", "variance_ratio")
    asked = {"distrust singletons": options["distrust_singletons"] or None, **more}
    for ability in (name for name, value in asked.items() if value is not None):
        if (model, method, options["prior"]) != ("auto", None, None):
            raise ParameterError(
                f"only the default fit can {ability}; leave out the model, method and prior"
            )
    if isinstance(model, Model):
        refuse(list(options)[1:-1], "a model object, which fixes every parameter")
        return
    one_of("model", model, ["auto", *MODELS])
    if method is not None:
        one_of("method", method, METHODS)
    if method not in _FULL_BAYES:
        refuse(["alpha_prior", "s_prior"], "this method; use the method bayes or mcmc")
    if model != "auto" or method in _FULL_BAYES:
        refuse(["prior"], "a named model or with full Bayes; it is fitted by empirical Bayes")
    if options["prior"] is not None:
        refuse(moments, "a prior of your own")
    elif model == "auto" and method is None:
        refuse(moments, "the default fit; name a model as well")
    elif model == "auto":
        refuse(
            ["prior_mean"], "the model auto, where it could be of N or of the mass; name a model"
        )


def _empirical(classes: Classes, options: FrozenDict) -> tuple[Model, Optimum]:
    require_enough(classes.data)
    if options["prior"] is not None:
        model, best = empirical.from_prior(classes.data, options["prior"])
    else:
        name = classes.better() if options["model"] == "auto" else options["model"]
        moments = options["prior_mean"], options["prior_variance"], options["variance_ratio"]
        model, best = empirical.from_name(classes, name, *moments)
    empirical.warn_of_limits(classes.data, best)
    return model, best


def _conditioned(data: Data, model: Model, method: str, classes: Classes) -> Posterior:
    prior = state_before_data(model)
    return Posterior(
        data=data,
        model=name_of(model),
        method=method,
        _state=family_of(model).posterior(prior.alpha, prior.s, prior.weights, data),
        _classes=classes,
        _prior=model,
    )


def _calibrated(
    data: Data,
    classes: Classes,
    distrust_singletons: bool,
    ground: Ground | None,
    tree: Tree | None,
) -> Posterior:
    require_enough(classes.data)
    default = partial(_DEFAULTS[classes.data.kind], distrust_singletons=distrust_singletons)
    (state, grid), lengths = default(data), on_tree(data, tree) if tree else None
    if lengths:
        state, grid = of_branches(lengths, default, taxa=state)
    if ground and (units := units_of(data)):
        state, grid = on_new_ground(state, grid, units, ground, lengths)
    return Posterior(
        data=data,
        ground=ground,
        _lengths=lengths,
        model="calibrated",
        method="bayes",
        diagnostics=_accuracy(grid),
        singletons=state.singletons,
        _state=state,
        _classes=classes,
        _cell_widths=(grid.x_widths * (1 - state.alpha), grid.y_widths * state.s),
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
    if np.isnan(grid.error):  # A fixed grid has no second one to be compared with.
        return FrozenDict()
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
    chains = whole("chains", chains, least=2, most=1000)
    draws = whole("draws", draws, least=20, most=10**7 // chains)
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
