"""The default analysis: this project's own tempered posterior over finite and infinite richness.

docs/methods.md gives the reasoning, and docs/validation.md the evidence for the constants.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from unseen.data import Data, Spectrum, as_spectrum
from unseen.data.spectrum import arrays
from unseen.errors import warn
from unseen.inference.calibrated import singletons
from unseen.inference.calibrated.abundance_state import AbundanceState
from unseen.inference.calibrated.allowances import Allowances
from unseen.inference.calibrated.bent_fit import fit_bent
from unseen.inference.calibrated.priors import Prior, for_individuals
from unseen.inference.calibrated.state import CalibratedState
from unseen.inference.calibrated.windows import MISFIT, Window, binned_deviance, fit_window
from unseen.inference.common.quadrature import Grid
from unseen.inference.common.reach import reach_of
from unseen.models import factors
from unseen.models.mixing import Gamma

__all__ = ["MISFIT", "binned_deviance", "calibrate", "clumping"]


_WINDOWS = 3
_WIDEST = 1215


@dataclass(frozen=True)
class Constants:
    first_window: int = 4
    prior_centre: float = 0.15
    prior_scale: float = 0.3
    tempering: float = 0.5
    unevenness: float = 1.0
    giants: float = 0.25
    little_shared: float = 0.06
    drift: float = 0.03
    drift_per_misfit: float = 0.3
    distrust: float = 0.1
    most_filtered: float = 0.9


CONSTANTS = Constants()


def calibrate(
    data: Data, constants: Constants = CONSTANTS, *, distrust_singletons: bool = False
) -> tuple[CalibratedState, Grid]:
    spectrum = as_spectrum(data)
    counted = spectrum.kind == "abundance"
    prior = (
        for_individuals(spectrum)
        if counted
        else Prior(constants.prior_centre, constants.prior_scale)
    )
    if distrust_singletons:
        singletons.require_others(spectrum)
    elif counted and (bent := fit_bent(data, prior)):
        return bent
    lowest = 2 if distrust_singletons else 1
    windows, widest, dispersion = _fit_windows(spectrum, lowest, prior, constants)
    evidence = 0.0 if distrust_singletons else singletons.deficit(spectrum, widest, dispersion)
    status = "distrusted" if distrust_singletons else singletons.status(spectrum, evidence)
    allowances = Allowances(
        dispersion=dispersion,
        excess=dispersion - 1 + constants.unevenness * spectrum.n_singletons / spectrum.n_units**2,
        giants=_giants(spectrum, constants),
        drift=math.hypot(
            constants.drift, constants.drift_per_misfit * windows[-1].relative_misfit(dispersion)
        ),
        imputation=constants.distrust * distrust_singletons,
    )
    # In samples of individuals, weak signs of a filter are mostly chance.
    filtered = constants.most_filtered * evidence * (status == "lost" or not counted)
    shares = [(1 - filtered) / len(windows)] * len(windows)
    if filtered:
        temperature = _temperature(spectrum, dispersion, constants)
        windows.append(fit_window(spectrum, 1, 2, temperature, prior.log_density_if_filtered))
        shares.append(filtered)
    warn_of_doubts(spectrum, status)

    grid = Grid.average([window.grid for window in windows], shares)
    nodes = [window.grid.x.size for window in windows]
    # An empty window gets half a feature, Jeffreys' prior, to keep the posterior proper.
    seen = np.repeat([window.n_features or 0.5 for window in windows], nodes)
    alpha, s = -np.expm1(grid.x), np.exp(grid.y)
    log_total = np.concatenate([window.log_total for window in windows])
    state = CalibratedState(
        alpha,
        s,
        grid.weights,
        Gamma(seen / dispersion, seen),
        log_scale=-log_total - factors.log_d(alpha, s, spectrum.n_units, float(lowest)),
        data=data,
        windows=np.repeat([float(window.width) for window in windows], nodes),
        allowances=allowances,
        singletons=status,
    )
    if counted:
        state = AbundanceState(**vars(state))
    if distrust_singletons:
        log_real = np.log(seen) + state.log_scale + state.log_d(1.0)
        weights = grid.weights * singletons.room_for(
            spectrum, log_real, dispersion, constants.distrust
        )
        state = replace(state, weights=weights / weights.sum())
    return state, grid


def clumping(data: Spectrum) -> float:
    """Variance over mean of the singletons per unit, which independent features keep at 1."""
    per_unit = data.singletons_per_unit
    if per_unit is None or not data.n_singletons:
        return 1.0
    return max(1.0, float(per_unit.var(ddof=1) / per_unit.mean()))


def _fit_windows(
    data: Spectrum, lowest: int, prior: Prior, constants: Constants
) -> tuple[list[Window], Window, float]:
    """The windows that fit, the widest that was tried, and the dispersion."""

    def fit(width: int) -> Window:
        temperature = _temperature(data, dispersion, constants)
        return fit_window(data, lowest, width, temperature, prior.log_density)

    dispersion = clumping(data)
    first, *wider = _widths(data, lowest, constants.first_window + lowest - 1)
    window = fit(first)
    if window.misfits(dispersion):
        # Even the rarest features misfit, so the misfit itself is the measure of the noise.
        dispersion = window.deviance / window.freedom
        window = fit(first)
    windows = [window]
    for width in wider:
        window = fit(width)
        if window.misfits(dispersion):
            break
        windows.append(window)
    return windows, window, dispersion


def _widths(data: Spectrum, lowest: int, first: int) -> list[int]:
    """The narrowest windows that hold any feature, each three times the last."""
    ladder = {min(first * 3**step, data.n_units, _WIDEST) for step in range(7)}
    rarest = next(r for r in data.counts if r >= lowest)
    return sorted(width for width in ladder if width >= rarest)[:_WINDOWS] or [first]


def _room(data: Spectrum, constants: Constants) -> float:
    """From 0 to 1, the room for one unit to dwarf the rest.

    There is room only if the usual unit holds little of the pool, so that two units share little.
    """
    r, f = arrays(data)
    shared = float((r * (r - 1)) @ f / (r @ f)) / (data.n_units - 1)
    return 1 / (1 + (shared / constants.little_shared) ** 2)


def _temperature(data: Spectrum, dispersion: float, constants: Constants) -> float:
    """Uneven units move all the counts together and bend their shape less, but for a giant."""
    power = constants.tempering + (1 - constants.tempering) * _room(data, constants)
    return float(dispersion**power)


def _giants(data: Spectrum, constants: Constants) -> float:
    """Giants need room, and units that differ at all. A longer survey leaves less to surprise."""
    if data.singletons_per_unit is None or not data.n_singletons:
        return 0.0
    n = data.n_units
    unevenness = (clumping(data) - 1) * n / data.n_singletons + constants.unevenness / n
    differ = unevenness / (unevenness + 0.05)
    return constants.giants * _room(data, constants) * differ / math.sqrt(n)


def warn_of_doubts(data: Spectrum, status: str) -> None:
    if data.singletons_per_unit is None and data.n_singletons and data.kind != "abundance":
        warn(
            "the singletons in each unit are unknown, so clumping could not be measured and the "
            "intervals may be too narrow. Give the full table if you have it"
        )
    if status == "lost":
        singletons.warn_of_loss(data)
    if data.n_units < (fewest := reach_of(data).fewest):
        warn(
            f"there are only {data.n_units} {data.nouns.units}, so the answer leans on the prior; "
            f"the intervals were validated from {fewest} up"
        )
