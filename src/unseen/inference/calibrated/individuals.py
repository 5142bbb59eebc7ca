"""The default analysis of counts of individuals, which come in clumps in many pooled tables."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from unseen.data import Data, Spectrum, as_spectrum
from unseen.inference.calibrated import singletons
from unseen.inference.calibrated.abundance_state import AbundanceState, ClumpedState
from unseen.inference.calibrated.bent_fit import fit_bent
from unseen.inference.calibrated.default import calibrate, clumping, warn_of_doubts
from unseen.inference.calibrated.priors import OF_PRESENCES, of_individuals
from unseen.inference.calibrated.state import CalibratedState
from unseen.inference.common.quadrature import Grid
from unseen.models import factors

_LARGEST = 60
_CLUMPED_FROM = 1.1


def calibrate_individuals(data: Data, *, distrust_singletons: bool) -> tuple[CalibratedState, Grid]:
    """Each individual is a unit, unless they clump: then the presences are fitted."""
    spectrum = as_spectrum(data)
    state, grid = _as_independent(data, distrust_singletons)
    if by_units := fits_presences(spectrum, distrust_singletons=distrust_singletons):
        state, grid = _from_presences(spectrum, state)
    else:
        warn_of_doubts(spectrum, state.singletons)
    if spectrum.presences is None:
        return state, grid
    dispersion = max(state.dispersion, clumping(spectrum.presences))
    error = 0 if by_units else math.log(surplus(spectrum))
    allowances = replace(state.allowances, dispersion=dispersion, excess=dispersion - 1, bias=error)
    return replace(state, allowances=allowances), grid


def fits_presences(data: Spectrum, *, distrust_singletons: bool) -> bool:
    """Not if singletons are distrusted: errors are single individuals, which presences hide."""
    return surplus(data) > _CLUMPED_FROM and not distrust_singletons


def surplus(data: Spectrum) -> float:
    """The features found in one unit only, over those expected of independent individuals.

    New units find new features at the rate of the first (Good 1953), and a fit to the individuals
    assumes the second. The ratio is at least 1, and is 1 where the units are unknown.
    """
    if data.presences is None or (per_unit := data.presences.singletons_per_unit) is None:
        return 1.0
    own, r = per_unit[per_unit > 1].astype(float), np.arange(1, _LARGEST + 1)
    total, before = data.presences.n_singletons, r[:, None] - 1
    # That r individuals all fall in one unit. Uneven units raise this chance, and the features
    # that each holds alone show how uneven they are.
    uneven = np.cumprod(np.maximum(own - before, 0) / np.maximum(total - before, 1), axis=0)
    together = np.maximum(uneven.sum(axis=1), float(per_unit.size) ** (1 - r))
    expected = together @ [data.counts.get(i, 0) for i in r.tolist()]
    return max(1.0, float((total + 0.5) / (expected + 0.5)))


def _as_independent(data: Data, distrust_singletons: bool) -> tuple[CalibratedState, Grid]:
    prior = of_individuals(as_spectrum(data))
    if not distrust_singletons and (bent := fit_bent(data, prior)):
        return bent
    state, grid = calibrate(data, prior, distrust_singletons=distrust_singletons)
    return AbundanceState(**vars(state)), grid


def _from_presences(data: Spectrum, unclumped: CalibratedState) -> tuple[CalibratedState, Grid]:
    """The fit to the units, with its effort counted in individuals.

    That effort is known whatever the sizes of the units, so their unevenness neither tempers the
    fit nor adds giants.
    """
    presences = data.presences
    assert presences is not None
    state, grid = calibrate(replace(presences, singletons_per_unit=None), OF_PRESENCES)
    warn_of_doubts(presences, state.singletons)
    if presences.n_singletons and not data.n_singletons:
        singletons.warn_of_loss(data)
    # The unseen features have gamma rates, with inverse scale n + s - (1 + alpha) / 2.
    per_unit = data.n_units / presences.n_units
    s = per_unit * np.maximum(state.s - (1 + state.alpha) / 2, state.s / 10)
    doubled = factors.log_gain(state.alpha, s, data.n_units, data.n_units)
    fields: dict[str, Any] = vars(state) | {
        "s": s,
        "log_scale": state.log_scale + state.log_gain(presences.n_units) - doubled,
        "data": unclumped.data,
        "singletons": state.singletons if data.n_singletons else "lost",
    }
    return ClumpedState(**fields, unclumped=unclumped), replace(grid, y=np.log(s))
