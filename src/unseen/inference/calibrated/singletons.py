"""Whether a table has lost its singletons, and whether it can do without them."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import expit, ndtr

from unseen._types import Array
from unseen.data import Spectrum
from unseen.errors import DataError, warn
from unseen.inference.calibrated.windows import Window

_CHANCE, _SURE = 0.5, 2.25  # Standard errors.
_UNNOTICED_FILTER = 0.02
_THIN_TAIL = 0.03  # Of the features, within a standard deviation of the rarest.
_MOST_PER_FEATURE = 10  # Real singletons, for each feature seen more than once.


def deficit(data: Spectrum, widest: Window, dispersion: float) -> float:
    """From 0 to 1, the evidence that the rarest features were filtered out.

    It takes two signs: the singletons fall short of twice the doubletons, as they do in an even
    community too, and short of the fit to a wide window, as they do in any large misfit too.
    """
    f1, f2 = data.n_singletons, data.counts.get(2, 0)
    z = (2 * f2 - f1) / math.sqrt(dispersion * (4 * f2 + f1 + 1))
    if z > _CHANCE:
        z = min(z, widest.shortfall(dispersion))
    return min(max((z - _CHANCE) / (_SURE - _CHANCE), 0), 1)


def are_gone(data: Spectrum) -> bool:
    """Any community has `f1 >= 2 (n-2) f2^2 / (3 (n-1) f3)` in expectation (Cauchy-Schwarz)."""
    n, (f1, f2, f3) = data.n_units, (data.counts.get(r, 0) for r in (1, 2, 3))
    least = 2 * (n - 2) / (3 * (n - 1)) * (f2 - math.sqrt(f2)) ** 2 / (f3 + math.sqrt(f3) + 1)
    return not f1 or f1 + 2 * math.sqrt(f1) < min(least, f2)


def is_saturated(data: Spectrum) -> bool:
    """Sampling leaves the rarest counts a thin tail, where a filter leaves them a cliff."""
    if data.kind != "abundance" or data.n_singletons:
        return False
    edge = (least := min(data.counts)) + math.sqrt(least)
    return sum(f for r, f in data.counts.items() if r <= edge) <= _THIN_TAIL * data.n_features


def room_for(data: Spectrum, log_real: Array, dispersion: float) -> Array:
    """How plausible each expected number of real singletons is, given that errors only add.

    A filtered table sets no such bound.
    """
    # Nothing else stops alpha near 1 from implying any number, which would leave no usable mean.
    f1 = data.n_singletons
    modest = expit(2 * (math.log(_MOST_PER_FEATURE * (data.n_features - f1)) - log_real))
    if are_gone(data):
        return np.asarray(modest)
    spare = (math.log(f1) - log_real) / math.sqrt(dispersion / f1)
    return np.asarray(modest * (_UNNOTICED_FILTER + ndtr(spare + 1)))


def warn_of_loss(data: Spectrum) -> None:
    features = data.nouns.features
    if is_saturated(data):
        warn(
            "there are no singletons, so the sample looks saturated. That holds only if no rare "
            f"{features} were removed from the table"
        )
        return
    if data.n_singletons:
        doubt = (
            f"singletons seem to have been filtered out: there are {data.n_singletons:,}, beside "
            f"{data.counts.get(2, 0):,} {features} seen twice. If so"
        )
    else:
        doubt = (
            f"there are no singletons. Either the survey is nearly complete, or rare {features} "
            "were filtered out, and then"
        )
    warn(
        f"{doubt} the estimates count only {features} common enough to pass the filter. For the "
        "rest use the unfiltered table or, if only singletons were removed, distrust singletons"
    )


def require_others(data: Spectrum) -> None:
    if data.n_units < 3 or data.n_singletons == data.n_features:
        raise DataError(
            f"a fit without the singletons needs three {data.nouns.units}, and some "
            f"{data.nouns.features} seen more than once. Survey more, or trust the singletons"
        )
