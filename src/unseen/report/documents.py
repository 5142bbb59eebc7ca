"""What each command has to say, as the documents behind `--json`. Their keys are promised."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeAlias

from unseen._table import records
from unseen.analysis import Check, Comparison, Plan
from unseen.analysis.planning import PLAN_FIELDS
from unseen.classical.estimators import lower_bound
from unseen.data import Spectrum
from unseen.data.lengths import Lengths
from unseen.errors import holding_warnings
from unseen.inference import Posterior
from unseen.inference.derived.order import order_of
from unseen.inference.posterior import moving_on
from unseen.inference.prose import totals
from unseen.models.distribution import summary
from unseen.report import tables

Document: TypeAlias = dict[str, Any]

_COMPARISON = ("groups", "equal_effort", "equal_coverage", "differences", "shared", "allocation")


def estimate(
    posterior: Posterior,
    *,
    level: float = 0.95,
    more: Iterable[int] | None = None,
    population: int | None = None,
) -> Document:
    document = {"model": model(posterior), **_classes(posterior), "level": level}
    if population is not None:
        document["population"] = totals.total(posterior, population, level)
    with holding_warnings(drop=True):
        bound = lower_bound(posterior.spectrum, level=level, population=population)
    document |= {
        "ladder": totals.ladder(posterior, level),
        "lower_bound": bound._asdict(),
        "prob_finite": posterior.prob_finite,
        "verdict": posterior.verdict,
        "richness": summary(posterior.richness(), level),
        "new_features": tables.new_features(posterior, more, level, population).records,
        "prob_nothing_new": posterior.new_features(1).cdf(0),
        "alpha": summary(posterior.alpha(), level),
        **_order(posterior),
    }
    if onward := moving_on(posterior):
        document["new_ground"] = totals.ladder(onward, level)
    if posterior.model != "calibrated":
        diversity = posterior.alpha_diversity()
        document["alpha_diversity"] = {**summary(diversity, level), "variance": diversity.var()}
    return document


def check(result: Check) -> Document:
    return {
        "model": model(result.posterior),
        **_classes(result.posterior),
        "level": result.level,
        "verdict": result.verdict,
        "summary": result.summary,
        "p_value": result.p_value,
        **{
            name: records(getattr(result, name))
            for name in ("spectrum", "curve", "holdout", "ordered_holdout")
        },
        **_order(result.posterior),
    }


def plan(result: Plan, level: float) -> Document:
    found = result.new_features and summary(result.new_features, level)
    document = {name: getattr(result, name) for name in PLAN_FIELDS} | {"new_features": found}
    return document if result.designs is None else document | {"designs": records(result.designs)}


def compare(result: Comparison) -> Document:
    return {
        "level": result.level,
        "summary": result.summary,
        **{name: records(getattr(result, name)) for name in _COMPARISON},
        "not_fitted": result.not_fitted,
    }


def model(posterior: Posterior) -> Document:
    ground = posterior.ground
    return {
        **({"ground": {"kind": ground.kind, "columns": ground.columns}} if ground else {}),
        **tree(posterior.spectrum),
        "name": posterior.model,
        "method": posterior.method,
        "parameters": posterior.parameters,
        "window": posterior.window,
        "dispersion": posterior.dispersion,
        "singletons": posterior.singletons,
        "boundary": posterior.boundary,
        "diagnostics": posterior.diagnostics,
    }


def tree(seen: Spectrum) -> Document:
    if not isinstance(seen, Lengths):
        return {}
    return {"tree": {"faith_pd": seen.n_features, "above_root": seen.tree.above}}


def _classes(posterior: Posterior) -> Document:
    return {"deviance": posterior.deviance, "aic": posterior.aic, "bic": posterior.bic}


def _order(posterior: Posterior) -> Document:
    order = order_of(posterior.data)
    return {"order": {"p_value": order.p_value, "trend": order.is_trend}} if order else {}
