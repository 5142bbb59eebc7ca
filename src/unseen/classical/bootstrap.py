"""Bootstrap copies of a survey (Chao et al. 2014, appendix G), drawn class by class."""

from __future__ import annotations

import numpy as np
from scipy.special import xlog1py, xlogy

from unseen._rising import log_choose
from unseen._types import Array
from unseen.classical.surveys import Surveys

_REACH = np.array(sorted(range(-48, 49), key=abs, reverse=True))
EXPANDED_FROM = 10  # Good to five digits, which is plenty for a standard error.


def resample(survey: Surveys, replicates: int, rng: np.random.Generator) -> Surveys:
    """Features with the same frequency are drawn together, so their number costs nothing."""
    chances, sizes = chances_of(survey)
    values, pmf = _binomial_lattices(survey.n, chances)
    r, place = np.unique(values.ravel(), return_inverse=True)
    copies = (rng.multinomial(sizes, pmf).ravel() for _ in range(replicates))
    f = np.array([np.bincount(place, copy, r.size) for copy in copies])
    used = (r > 0) & f.any(axis=0)
    f = f[:, used]
    return Surveys(survey.n, r[used], f[f.any(axis=1)], EXPANDED_FROM)


def standard_errors(values: Array, copies: Surveys, *, fixed_total: bool) -> Array:
    """The spread of each row of `values` over the copies.

    A copy draws its features independently, so its total varies. A sample of individuals has a
    fixed total, and there the part of the spread that follows the total is regressed out.
    """
    centred = values - values.mean(axis=1, keepdims=True)
    totals = copies.incidences - copies.incidences.mean()
    if not (fixed_total and totals.any()):
        return np.asarray(centred.std(axis=1, ddof=1))
    explained = np.outer(centred @ totals / (totals @ totals), totals)
    return np.asarray((centred - explained).std(axis=1, ddof=2))


def chances_of(survey: Surveys) -> tuple[Array, np.typing.NDArray[np.int64]]:
    """Each class's chance per unit and its size. Seen features give up what the unseen hold."""
    n, f, seen = survey.n, survey.f[0], survey.r / survey.n
    missed = np.exp(xlog1py(n, -seen))
    unseen = min(float(np.ceil(survey.f0[0])), 2.0**62)
    held = survey.f1[0] / n * (1 - survey.chance[0])
    if not unseen:
        return seen, f.astype(np.int64)
    chances = seen * (1 - held / (f @ (seen * missed)) * missed)
    return np.append(np.maximum(chances, 0), held / unseen), np.append(f, unseen).astype(np.int64)


def _binomial_lattices(n: int, chances: Array) -> tuple[Array, Array]:
    """Each binomial law on 97 values: all that matter, or every few where it is wide."""
    p = chances[:, None]
    stride = 2 ** np.ceil(np.log2(np.maximum(np.sqrt(n * p * (1 - p)) / 6, 1)))
    # The likeliest value goes last, where a multinomial draw puts its rounding error.
    wanted = (np.round(n * p / stride) + _REACH) * stride
    x = np.clip(wanted, 0, n)
    logs = np.where(x == wanted, log_choose(n, x) + xlogy(x, p) + xlog1py(n - x, -p), -np.inf)
    pmf = np.exp(logs - logs.max(axis=1, keepdims=True))
    return x, pmf / pmf.sum(axis=1, keepdims=True)
