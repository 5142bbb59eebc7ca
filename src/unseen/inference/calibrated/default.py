"""The default analysis: this project's own tempered posterior over finite and infinite richness.

docs/methods.md gives the reasoning, and docs/validation.md what each part buys.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import replace

import numpy as np

from unseen.data import Data, Spectrum, as_spectrum
from unseen.data.spectrum import arrays
from unseen.errors import warn
from unseen.inference.calibrated import singletons
from unseen.inference.calibrated.allowances import Allowances
from unseen.inference.calibrated.priors import OF_PRESENCES, Prior
from unseen.inference.calibrated.state import CalibratedState
from unseen.inference.calibrated.windows import Window, fit_windows, log_totals
from unseen.inference.common.quadrature import Grid
from unseen.inference.common.reach import reach_of
from unseen.models.mixing import Gamma

_WIDTHS = (3, 5, 15, 45, 135, 405, 1215)
_WINDOWS = 4
_FEW = 6  # So few units may be related, and share features in blocks.
_FILTERED = 0.5  # The most weight for the fit that expects a filter, with its prior centre.
_EVEN = 2.0
_LITTLE_SHARED = 0.08
_UNEVENNESS = 2.0
_GIANTS = 0.22
_ALIKE = 0.05
_DRIFT = 0.04


def calibrate_presences(data: Data, *, distrust_singletons: bool) -> tuple[CalibratedState, Grid]:
    spectrum = as_spectrum(data)
    state, grid = calibrate(data, OF_PRESENCES, distrust_singletons=distrust_singletons)
    if spectrum.singletons_per_unit is None and spectrum.n_singletons:
        warn(
            "the singletons in each unit are unknown, so clumping could not be measured and the "
            "intervals may be too narrow. Give the full table if you have it"
        )
    warn_of_doubts(spectrum, state.singletons)
    return state, grid


def calibrate(
    data: Data, prior: Prior, *, distrust_singletons: bool = False, in_blocks: bool = False
) -> tuple[CalibratedState, Grid]:
    """The average of the windows that fit. Features `in_blocks` are known to recur together."""
    spectrum, lowest = as_spectrum(data), 2 if distrust_singletons else 1
    if distrust_singletons:
        singletons.require_others(spectrum)
    clumps = clumping(spectrum)
    temperature = clumps if in_blocks else clumps ** _tempering(spectrum)
    tried = fit_windows(spectrum, lowest, _widths(spectrum, lowest), temperature, prior)
    windows = [tried[0], *itertools.takewhile(lambda window: not window.misfits(clumps), tried[1:])]
    dispersion = _dispersion(clumps, tried)
    evidence = 0 if distrust_singletons else singletons.deficit(spectrum, tried[-1], clumps)
    status = "lost" if evidence == 1 or singletons.are_gone(spectrum) else "trusted"
    # Blocks of features can leave singletons short too.
    filtered = 0 if in_blocks else _FILTERED * evidence * (1 - _fewness(spectrum))
    shares = [(1 - filtered) / len(windows)] * len(windows)
    if filtered:  # A filter leaves the rarest features about equally common.
        windows += fit_windows(spectrum, 1, [2], temperature, prior._replace(centre=_EVEN))
        shares.append(filtered)
    grid = Grid.average([window.grid for window in windows], shares)
    nodes = [window.grid.x.size for window in windows]
    # An empty window gets half a feature, Jeffreys' prior, to keep the posterior proper.
    seen = np.repeat([max(window.n_features, 0.5) for window in windows], nodes)
    state = CalibratedState(
        -np.expm1(grid.x),
        np.exp(grid.y),
        grid.weights,
        Gamma(seen / dispersion, seen),
        log_scale=-log_totals(windows, grid),
        data=data,
        windows=np.repeat([float(window.width) for window in windows], nodes),
        allowances=_allowances(spectrum, dispersion),
        singletons="distrusted" if distrust_singletons else status,
    )
    if distrust_singletons:
        log_real = np.log(seen) + state.log_scale + state.log_d(1.0)
        weights = grid.weights * singletons.room_for(spectrum, log_real, dispersion)
        state = replace(state, weights=weights / weights.sum())
    return state, grid


def clumping(data: Spectrum) -> float:
    """Variance over mean of the singletons per unit, which independent features keep at 1."""
    per_unit = data.singletons_per_unit
    if per_unit is None or not data.n_singletons:
        return 1.0
    return max(1.0, float(per_unit.var(ddof=1) / per_unit.mean()))


def warn_of_doubts(data: Spectrum, status: str) -> None:
    if status == "lost":
        singletons.warn_of_loss(data)
    if data.n_units < (fewest := reach_of(data).fewest):
        warn(
            f"there are only {data.n_units} {data.nouns.units}, so the answer leans on the prior; "
            f"the intervals were validated from {fewest} up"
        )


def _widths(data: Spectrum, lowest: int) -> list[int]:
    """The narrowest windows that hold any feature."""
    ladder = sorted({min(width + lowest - 1, data.n_units) for width in _WIDTHS})
    rarest = next(r for r in data.counts if r >= lowest)
    return [width for width in ladder if width >= rarest][:_WINDOWS] or ladder[:1]


def _dispersion(clumps: float, windows: list[Window]) -> float:
    """If even the rarest features misfit, the misfit itself is the measure of the noise."""
    rarest = next((window for window in windows if window.freedom > 0), None)
    return rarest.deviance / rarest.freedom if rarest and rarest.misfits(clumps) else clumps


def _tempering(data: Spectrum) -> float:
    """From 0 to 1, how far clumps bend the spectrum.

    Many uneven units move all its counts together. But a giant bends it, and so do the blocks of
    features that a few related units share.
    """
    return min(_room(data) + _fewness(data), 1)


def _fewness(data: Spectrum) -> float:
    return min((_FEW / data.n_units) ** 2, 1)


def _room(data: Spectrum) -> float:
    """From 0 to 1, the room for one unit to dwarf the rest.

    There is room only if the usual unit holds little of the pool, so that two units share little.
    """
    r, f = arrays(data)
    shared = float((r * (r - 1)) @ f / (r @ f)) / (data.n_units - 1)
    return 1 / (1 + (shared / _LITTLE_SHARED) ** 2)


def _allowances(data: Spectrum, dispersion: float) -> Allowances:
    n, f1, giants = data.n_units, data.n_singletons, 0.0
    hidden = _UNEVENNESS / n  # Few units cannot show how uneven units are.
    if data.singletons_per_unit is not None and f1:
        # Giants need room, and units that differ at all. A longer survey leaves less to surprise.
        unevenness = (clumping(data) - 1) * n / f1 + hidden
        giants = _GIANTS * _room(data) * unevenness / (unevenness + _ALIKE) / math.sqrt(n)
    excess = dispersion - 1 + hidden * f1 / n
    return Allowances(dispersion=dispersion, excess=excess, giants=giants, drift=_DRIFT)
