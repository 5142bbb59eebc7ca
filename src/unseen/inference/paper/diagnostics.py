"""Rank-normalised split R-hat and bulk effective sample size (Vehtari et al. 2021)."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from unseen._types import Array


def r_hat(draws: Array) -> float:
    """The larger of the bulk and the folded statistic, for draws of shape (chains, draws)."""
    folded = np.abs(draws - np.median(draws))
    pairs = (_variances(_normal_scores(each)) for each in (draws, folded))
    return max(float(np.sqrt(total / within)) if within else np.inf for within, total in pairs)


def effective_size(draws: Array) -> float:
    scores = _normal_scores(draws)
    (within, total), length = _variances(scores), scores.shape[1]
    if not within:
        return 1.0
    power = np.abs(np.fft.rfft(scores - scores.mean(axis=1, keepdims=True), 2 * length)) ** 2
    covariance = np.fft.irfft(power.mean(axis=0))[:length] / length
    correlation = np.append(1, 1 - (within - covariance[1:]) / total)
    # Geyer's initial monotone sequence: pairs of lags, for as long as they fall and stay positive.
    pairs = np.minimum.accumulate(correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1))
    return float(scores.size / max(2 * pairs[pairs > 0].sum() - 1, 1 / np.log10(scores.size)))


def _normal_scores(draws: Array) -> Array:
    half = draws.shape[1] // 2
    split = np.vstack([draws[:, :half], draws[:, -half:]])
    _, place, ties = np.unique(split.ravel(), return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[place].reshape(split.shape)
    return np.asarray(ndtri((ranks - 3 / 8) / (split.size + 1 / 4)))


def _variances(chains: Array) -> tuple[float, float]:
    within = float(chains.var(axis=1, ddof=1).mean())
    return within, within * (1 - 1 / chains.shape[1]) + float(chains.mean(axis=1).var(ddof=1))
