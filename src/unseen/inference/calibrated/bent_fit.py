"""The default analysis of a large sample of individuals: a bend in place of the windows."""

from __future__ import annotations

import math

import numpy as np

from unseen._types import Array
from unseen.data import Data, as_spectrum
from unseen.inference.calibrated import bend, singletons
from unseen.inference.calibrated.abundance_state import BentState
from unseen.inference.calibrated.allowances import Allowances
from unseen.inference.calibrated.priors import Prior
from unseen.inference.common.quadrature import Grid
from unseen.models import factors
from unseen.models.mixing import Gamma

_BENT_FROM = 500
_X_EDGES = np.array([-3, -1.8, -1.1, -0.7, -0.4, -0.2, 0, 0.2, 0.45, 0.8, 1.3, 2.2])
_STEEPEST = 0.3  # A bend could not undo a steeper cut-off, if it were wrong.
_SHALLOW = 10


def fit_bent(data: Data, prior: Prior) -> tuple[BentState, Grid] | None:
    """The posterior over cells of `log(1 - alpha)` and their bends.

    None if the rare features are too few to show their own shape, were filtered, or defy any bend.
    """
    spectrum, x = as_spectrum(data), (_X_EDGES[1:] + _X_EDGES[:-1]) / 2
    n = spectrum.n_units
    f = np.array([spectrum.counts.get(r, 0) for r in range(1, bend.WINDOW + 1)], float)
    if f.sum() < _BENT_FROM or singletons.are_gone(spectrum):
        return None
    cutoff = np.minimum(np.exp(x + prior.turnover) / n, _STEEPEST)
    if f[0] > _SHALLOW * f[1]:
        # Hardly anything recurs, so also try the cut-off that gives these doubletons.
        steep = np.clip(np.exp(x) * f[0] / (2 * f[1] + 1) - 1, _STEEPEST, bend.MOST_CUTOFF)
        cutoff = np.append(cutoff, steep)
    bends = bend.fit(f, np.resize(-np.expm1(x), cutoff.size), cutoff)
    if bends is None:
        return None
    cell = np.arange(bends.alpha.size) % x.size
    cauchy = np.diff(np.arctan((_X_EDGES - prior.centre) / prior.scale))
    weights = cauchy[cell] * np.exp(bends.log_evidence - bends.log_evidence.max())
    kept = np.flatnonzero(weights > 1e-9 * weights.max())
    bends, cell, weights = bend.Bends(*(a[kept] for a in bends)), cell[kept], weights[kept]
    s, weights = n * bends.cutoff, weights / weights.sum()
    state = BentState(
        bends.alpha,
        s,
        weights,
        Gamma(math.inf, 1.0),
        log_scale=bends.log_singletons() - factors.log_d(bends.alpha, s, n, 1.0),
        data=data,
        windows=np.full(s.size, float(bend.WINDOW)),
        allowances=Allowances(dispersion=1, excess=0, giants=0, drift=0),
        singletons="trusted",
        bends=bends,
        rows=np.arange(s.size),
    )
    widths: Array = np.diff(_X_EDGES)[cell]
    return state, Grid(x[cell], np.log(s), weights, widths, widths, math.nan)
