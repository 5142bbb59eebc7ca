"""Estimators of the total richness, with SpadeR's standard errors and intervals."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from scipy.special import ndtri, xlog1py

from unseen._types import Array
from unseen._validate import share, whole
from unseen.classical.branches import Branches
from unseen.classical.surveys import chao_unseen, checked
from unseen.data import Data, Spectrum, as_spectrum, traits_of
from unseen.data.lengths import Lengths
from unseen.data.spectrum import arrays, require_enough
from unseen.errors import warn

if TYPE_CHECKING:
    import pandas as pd

# The unseen features and the variance of the estimate.
Estimate: TypeAlias = tuple[float, float]

_INFREQUENT = 10
_COLUMNS = ["estimate", "se", "lower", "upper"]

TITLES = {
    "chao1": "Chao1",
    "chao1_bc": "Chao1, bias-corrected",
    "ichao1": "iChao1",
    "ace": "ACE",
    "ace1": "ACE-1",
    "chao2": "Chao2",
    "chao2_bc": "Chao2, bias-corrected",
    "ichao2": "iChao2",
    "ice": "ICE",
    "ice1": "ICE-1",
    "jackknife1": "Jackknife 1",
    "jackknife2": "Jackknife 2",
    "bootstrap": "Bootstrap",
    "chao_lin": "Chao and Lin",
    "hsieh_chao": "Hsieh and Chao",
}


def caveat(names: Sequence[str]) -> str:
    if len(names) == 1:
        return "This estimates a lower bound on the total, so its interval often misses it."
    return "These estimate a lower bound on the total, so their intervals often miss it." + (
        " The standard error of iChao is SpadeR's, which is often too small."
    ) * any(name.startswith("ichao") for name in names)


class Bound(NamedTuple):
    title: str
    estimate: float
    lower: float
    upper: float


def richness(data: Data, *, level: float = 0.95, population: int | None = None) -> pd.DataFrame:
    """The classical estimates of the total number of features.

    Args:
        data: The survey.
        level: The confidence of the intervals, which never fall below the number seen.
        population: The units or individuals that exist, the surveyed ones among them. It adds the
            row `chao_lin`, the bound for sampling without replacement (Chao and Lin 2012).

    Returns:
        The columns `estimate`, `se`, `lower` and `upper`. The rows for presences are `chao2`,
        `chao2_bc`, `ichao2`, `ice`, `ice1`, `jackknife1`, `jackknife2` and `bootstrap`; for
        abundances, `chao1`, `chao1_bc`, `ichao1`, `ace`, `ace1`, `jackknife1` and `jackknife2`.
        For the `spectrum` of a fit to a tree, `hsieh_chao` alone.

    Examples:
        >>> unseen.classical.richness(unseen.example("bci")).loc["chao2"].round(2).to_dict()
        {'estimate': 236.37, 'se': 6.54, 'lower': 228.99, 'upper': 257.44}
    """
    import pandas as pd

    z, spectrum = _normal_quantile(level), checked(data)
    if isinstance(spectrum, Lengths):
        index = pd.Index(["hsieh_chao"], name="estimator")
        return pd.DataFrame([_hsieh_chao(spectrum, population, z)], index, _COLUMNS)
    n, k, f = spectrum.n_units, spectrum.n_features, infrequent(spectrum)
    estimates = (_of_abundances if spectrum.kind == "abundance" else _of_presences)(n, k, f)
    estimates |= {
        "jackknife1": _by_delta_method(k, f, lambda f: f[1] * (n - 1) / n),
        "jackknife2": _by_delta_method(
            k, f, lambda f: (f[1] * (2 * n - 3) - f[2] * (n - 2) ** 2 / (n - 1)) / n
        ),
    }
    if spectrum.kind == "incidence":
        estimates["bootstrap"] = _bootstrap(spectrum)
    if estimates["jackknife2"][0] < 0:
        warn(
            "the second jackknife is below the number seen, as there are few singletons; ignore it"
        )
    rows = {name: _row(spectrum, *estimate, z) for name, estimate in estimates.items()}
    if population is not None:
        rows["chao_lin"] = _chao_lin(spectrum, population, z)
    index = pd.Index(list(rows), name="estimator")
    return pd.DataFrame(list(rows.values()), index, _COLUMNS)


def lower_bound(data: Data, *, level: float = 0.95, population: int | None = None) -> Bound:
    """Chao's bound alone, without pandas: the row `chao1`, `chao2` or `chao_lin` of `richness`."""
    z, spectrum = _normal_quantile(level), as_spectrum(data)
    require_enough(spectrum)
    if isinstance(spectrum, Lengths):
        name, row = "hsieh_chao", _hsieh_chao(spectrum, population, z)
    elif population is None:
        name = traits_of(spectrum).chao.lower()
        row = _row(spectrum, *_chao(spectrum.n_units, spectrum.n_features, infrequent(spectrum)), z)
    else:
        name, row = "chao_lin", _chao_lin(spectrum, population, z)
    return Bound(TITLES[name], float(row[0]), float(row[2]), float(row[3]))


def infrequent(data: Spectrum) -> Array:
    """`f_r` at place `r`, up to the cut-off of ACE and ICE."""
    return np.array([data.counts.get(r, 0) for r in range(_INFREQUENT + 1)], float)


def _normal_quantile(level: float) -> float:
    return float(ndtri((1 + share("level", level)) / 2))


def _of_presences(n: int, k: int, f: Array) -> dict[str, Estimate]:
    return {
        "chao2": _chao(n, k, f),
        "chao2_bc": _chao_bc(n, f),
        "ichao2": _ichao2(n, k, f),
        "ice": _by_delta_method(k, f, lambda f: _ice(n, f, modified=False)),
        "ice1": _by_delta_method(k, f, lambda f: _ice(n, f, modified=True)),
    }


def _of_abundances(n: int, k: int, f: Array) -> dict[str, Estimate]:
    chao = {"chao1": _chao(n, k, f), "chao1_bc": _chao_bc(n, f), "ichao1": _ichao1(n, k, f)}
    if f[1] and not f[2:].any():
        warn("ACE is undefined where every rare feature is a singleton, so its rows repeat Chao1")
        return chao | dict.fromkeys(("ace", "ace1"), chao["chao1"])
    return chao | {
        "ace": _by_delta_method(k, f, lambda f: ace_unseen(f, modified=False)),
        "ace1": _by_delta_method(k, f, lambda f: ace_unseen(f, modified=True)),
    }


def _by_delta_method(k: int, f: Array, unseen: Callable[[Any], Any]) -> Estimate:
    # A tiny imaginary step gives each derivative to full precision. Empty classes need none.
    slopes = [unseen(f + 1e-30j * step).imag * 1e30 for step in np.diag(f > 0)]
    return float(unseen(f)), _variance(k, f, float(unseen(f)), np.array(slopes))


def _row(data: Spectrum, unseen: float, variance: float, z: float) -> list[float]:
    k, (r, f) = data.n_features, arrays(data)
    if unseen > 1e-9:  # The unseen are taken as lognormal (Chao 1987).
        spread = math.exp(z * math.sqrt(math.log1p(variance / unseen**2)))
        return [k + unseen, math.sqrt(variance), k + unseen / spread, k + unseen * spread]
    # With nothing estimated unseen, the interval is that of the number seen (Chiu et al. 2014).
    missed = np.exp(-r)
    se = math.sqrt(max(f @ (missed - missed**2) - (f @ (r * missed)) ** 2 / data.n_units, 0))
    found = 1 - float(f @ missed) / k
    return [k + unseen, se, max(k, (k - z * se) / found), (k + z * se) / found]


def _variance(k: int, f: Array, unseen: float, slopes: Array) -> float:
    """The delta method for `k + unseen(f)`, with multinomial counts."""
    total, moved = k + unseen, slopes @ f
    # This is sum((1 + slope)^2 f) - (k + moved)^2 / total, with the large terms cancelled on paper.
    return max(float(slopes**2 @ f + (k * unseen + moved * (2 * unseen - moved)) / total), 0)


def _chao(n: int, k: int, f: Array) -> Estimate:
    c, unseen = (n - 1) / n, float(chao_unseen(n, f[1], f[2]))
    if f[2]:
        ratio = f[1] / f[2]
        return unseen, unseen + c**2 * f[2] * (ratio**3 + ratio**4 / 4)
    return unseen, unseen + c**2 / 4 * (f[1] * (2 * f[1] - 1) ** 2 - f[1] ** 4 / (k + unseen))


def _chao_bc(n: int, f: Array) -> Estimate:
    c = (n - 1) / (2 * n * (f[2] + 1))
    unseen = c * f[1] * (f[1] - 1)
    return unseen, unseen + f[1] * (c * (2 * f[1] - 1)) ** 2 + f[2] * (unseen / (f[2] + 1)) ** 2


def _ichao2(n: int, k: int, f: Array) -> Estimate:
    chao2, chao2_variance = _chao(n, k, f)
    ratio = f[3] / max(f[4], 1)
    a, b = max(n - 3, 0) / (4 * n), (n - 3) / (2 * (n - 1))
    surplus = f[1] - b * f[2] * ratio
    unseen = chao2 + a * ratio * max(surplus, 0)
    if unseen == chao2 or not f[2]:
        return unseen, chao2_variance
    # SpadeR's weights, kept so that published figures reproduce. They are not the gradient.
    c, f4 = (n - 1) / n * f[1] / f[2], max(f[4], 1)
    weights = np.array(
        [
            c - a * ratio,
            c * f[1] / (2 * f[2]) - a * b * ratio**2,
            a * f[1] / f4,
            a * ratio * (2 * b * f[2] * ratio - f[1]) / f4,
        ]
    )
    return unseen, _weighted_variance(weights, f, k + unseen)


def _ichao1(n: int, k: int, f: Array) -> Estimate:
    """Chiu et al. 2014. As for iChao2, the weights are SpadeR's and not the gradient."""
    chao1, chao1_variance = _chao(n, k, f)
    c, f4 = (n - 1) / n, max(f[4], 1)
    ratio = f[3] / f4
    unseen = chao1 + ratio / 4 * max(f[1] - f[2] * ratio / 2, 0)
    if unseen == chao1 or not f[2]:
        return unseen, chao1_variance
    weights = np.array(
        [
            c * f[1] / f[2] - ratio / 4,
            c * (f[1] / f[2]) ** 2 / 2 - ratio**2 / 8,
            f[1] / (4 * f4),
            ratio * (f[2] * ratio - f[1]) / (4 * f4),
        ]
    )
    return unseen, _weighted_variance(weights, f, k + unseen)


def _weighted_variance(weights: Array, f: Array, total: float) -> float:
    """The variance of a weighted sum of `f_1 ... f_4`, which are multinomial within the total."""
    return float(weights**2 @ f[1:5] - (weights @ f[1:5]) ** 2 / total)


def _chao_lin(data: Spectrum, population: int, z: float) -> list[float]:
    """Chao and Lin 2012, as `1 / f0 = 1 / (Chao's f0) + q / (1 - q) / f1`, with their variance."""
    n, k, f = data.n_units, data.n_features, infrequent(data)
    rest = whole("population", population, least=n) - n
    if not rest:
        return [k, 0, k, k]
    unseen = variance = chao = float(chao_unseen(n, f[1], f[2]))
    if chao:
        unseen = 1 / (1 / chao + n / rest / f[1])
        by_f1 = (1 / f[1] + 1 / (f[1] - (f[2] == 0))) / chao + n / rest / f[1] ** 2
        by_f2 = 1 / (chao * max(f[2], 1))
        variance = unseen + unseen**4 * (f[1] * by_f1**2 + f[2] * by_f2**2)
    estimate, se, lower, upper = _row(data, unseen, variance, z)
    # Each further individual adds one feature at most.
    most = k + rest if traits_of(data).one_each else math.inf
    return [estimate, se, min(lower, most), min(upper, most)]


def _hsieh_chao(data: Lengths, population: int | None, z: float) -> list[float]:
    """The unseen length, as uncertain for its size as Chao's count of the unseen branches."""
    n, seen, unseen = data.n_units, data.n_features, float(Branches.of_lengths(data).f0[0])
    if population is not None and unseen:
        rest = whole("population", population, least=n) - n
        unseen = rest / (rest / unseen + n / data.n_singletons)
    counts = np.array([0, *data.branches], float)
    count, variance = _chao(n, int(counts.sum()), counts) if unseen else (0, 0)
    relative = variance / count**2 if count else 1
    spread = math.exp(z * math.sqrt(math.log1p(relative)))
    return [
        seen + unseen,
        unseen * math.sqrt(relative),
        seen + unseen / spread,
        seen + unseen * spread,
    ]


def ace_unseen(f: Any, *, modified: bool) -> Any:
    """The unseen by the coverage estimator of Chao and Lee 1992. `f` may be complex."""
    if f[1].real == 0:
        return 0 * f[1]
    r = np.arange(f.size)
    individuals, covered = r @ f, r[2:] @ f[2:]
    spread = (r * (r - 1) @ f) / (covered * (individuals - 1))
    cv2 = f.sum() * spread - 1
    cv2 = cv2 * (1 + f[1] * spread * modified) if cv2.real > 0 else 0
    return f[1] * (f.sum() + individuals * cv2) / covered


def _ice(n: int, f: Any, *, modified: bool) -> Any:
    """The unseen by the coverage estimator of Lee and Chao 1994. `f` may be complex."""
    r = np.arange(f.size)
    incidences, f0 = r @ f, chao_unseen(n, f[1], f[2])
    if f0.real == 0:
        return 0 * f[1]
    # Covered and uncovered incidences are each summed directly, as either may be a sliver.
    chance = f[1] / (n * f0 + f[1])
    coverage = (r[2:] @ f[2:] + f[1] * chance) / incidences
    missed = f[1] * (1 - chance) / incidences / coverage
    spread = n / (n - 1) * (r * (r - 1) @ f) / (incidences * (incidences - 1) * coverage)
    cv2 = f.sum() * spread - 1
    cv2 = cv2 * (1 + f[1] * spread * modified) if cv2.real > 0 else 0
    return f.sum() * missed + f[1] / coverage * cv2


def _bootstrap(data: Spectrum) -> Estimate:
    """Smith and van Belle 1984. Of the covariances, a spectrum holds only those of singletons."""
    n, (r, f), per_unit = data.n_units, arrays(data), data.singletons_per_unit
    missed = np.exp(xlog1py(n, -r / n))
    variance = f @ (missed * (1 - missed))
    if per_unit is not None:
        one, two = np.exp(xlog1py(n, [-1 / n, -2 / n]))
        together = float(per_unit @ (per_unit - 1.0))
        apart = data.n_singletons * (data.n_singletons - 1) - together
        variance += together * (one - one**2) + apart * (two - one**2)
    return float(f @ missed), max(float(variance), 0)
