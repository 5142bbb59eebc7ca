"""Point estimates of the accumulation curve, behind and ahead of the survey."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtrc

from unseen._validate import one_of, whole
from unseen.classical.branches import Branches
from unseen.classical.surveys import Surveys, checked
from unseen.data import Data, Spectrum, as_spectrum
from unseen.data.lengths import Lengths
from unseen.data.rarefaction import rarefy
from unseen.data.spectrum import arrays

METHODS = ("chao", "good-toulmin")


def rarefaction(data: Data, n_units: ArrayLike) -> Any:
    """The mean number of features in `n_units` of the units, over every such subset.

    Examples:
        >>> unseen.classical.rarefaction(unseen.example("bci"), [1, 25]).round(2).tolist()
        [90.78, 208.17]
    """
    spectrum = as_spectrum(data)

    def at(size: float) -> float:
        return float(rarefy(spectrum, np.array([whole("n_units", size, most=spectrum.n_units)]))[0])

    return _each(at, n_units)


def new_features(data: Data, more: ArrayLike, *, method: str = "chao") -> Any:
    """The new features expected in `more` further units.

    Args:
        data: The survey.
        more: A number of units, or several.
        method: `"chao"` (Chao et al. 2014, as in iNEXT) or `"good-toulmin"`, smoothed as in
            Chakraborty et al. 2019 and never below 0.

    Examples:
        >>> round(unseen.classical.new_features(unseen.example("bci"), 50), 2)
        9.52
    """
    spectrum, estimator = (
        checked(data),
        _chao if one_of("method", method, METHODS) == "chao" else _good_toulmin,
    )
    return _each(lambda m: estimator(spectrum, whole("more", m)), more)


def _chao(data: Spectrum, more: int) -> float:
    survey = Branches.of_lengths(data) if isinstance(data, Lengths) else Surveys.of(data)
    return float(survey.new_features(more)[0])


def _good_toulmin(data: Spectrum, more: int) -> float:
    (r, f), t = arrays(data), more / data.n_units
    if t > 1:
        terms = math.floor(math.log(data.n_units * t**2 / (t - 1), 3) / 2)
        r, f = r[r <= terms], f[r <= terms]
        f = f * bdtrc(r - 1, terms, 2 / (t + 2))
    return max(0.0, float(-((-t) ** r) @ f))


def _each(function: Callable[[float], float], values: ArrayLike) -> Any:
    result = np.vectorize(function, otypes=[float])(values)
    return result if result.ndim else float(result)
