"""The indices of one sample of individuals, cheaply and without intervals."""

from __future__ import annotations

import math

from scipy.special import entr

from unseen.classical.estimators import ace_unseen, infrequent
from unseen.classical.surveys import chao_unseen
from unseen.data import Data, Spectrum, as_spectrum
from unseen.data.spectrum import arrays
from unseen.errors import DataError


def fisher_alpha(data: Data) -> float:
    """Fisher's alpha: the `a` at which a log-series expects the `k` features in `n` individuals.

    It solves `k = a log(1 + n / a)`, and is infinite where every feature is a singleton.

    Examples:
        >>> round(unseen.classical.fisher_alpha(unseen.example("spiders")), 3)
        8.605
    """
    spectrum = _of_individuals(data)
    n, k = spectrum.n_units, spectrum.n_features
    if k == n:
        return math.inf
    low, high = 1e-3, float(n) ** 2
    while high > low * (1 + 1e-14):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if middle * math.log1p(n / middle) < k else (low, middle)
    return high


def indices(data: Data) -> dict[str, float]:
    """Point values, with NaN where one is undefined. Shannon's and Simpson's are as observed."""
    spectrum = _of_individuals(data)
    n, k, f = spectrum.n_units, spectrum.n_features, infrequent(spectrum)
    r, features = arrays(spectrum)
    f1, f2 = float(f[1]), float(f[2])
    f0, same = chao_unseen(n, f1, f2), float(features @ (r / n) ** 2)
    has_ace = not f1 or f[2:].any()
    return {
        "coverage": (1 - f1 / n * f0 / (f0 + f1 / n) if f0 else 1.0) if n > 1 else math.nan,
        "chao1": k + f0,
        "chao1_bc": k + (n - 1) / n * f1 * (f1 - 1) / (2 * (f2 + 1)),
        "ace": k + float(ace_unseen(f, modified=False)) if has_ace else math.nan,
        "shannon": abs(float(features @ entr(r / n))),
        "simpson": 1 - same,
        "inverse_simpson": 1 / same,
        "fisher_alpha": fisher_alpha(spectrum) if k < n else math.nan,
    }


def _of_individuals(data: Data) -> Spectrum:
    spectrum = as_spectrum(data)
    if spectrum.kind != "abundance":
        raise DataError(
            "this index needs counts of individuals, but the data are presences. Read them with "
            "--abundance (abundance=True), or use unseen.Abundance"
        )
    return spectrum
