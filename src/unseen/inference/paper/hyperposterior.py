"""The paper's fully Bayesian posterior of `(alpha, s)`, which quadrature and MCMC share.

Its coordinates are `x = log(-alpha)` or `logit(alpha)`, and `y = log s`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy.special import digamma, expit, logit

from unseen._types import Array
from unseen.data import Spectrum
from unseen.data.spectrum import arrays
from unseen.errors import ParameterError, warn
from unseen.inference.paper.likelihood import Optimum
from unseen.models.scipy_prior import support
from unseen.models.state import Family, exposure, log_scale

_EDGE = 25.0
_LEAST_CENTRE = 0.01


class Prior(Protocol):
    """A log density on one coordinate, up to a constant, with its slope and its range."""

    def log_density(self, x: Array) -> Array: ...
    def slope(self, x: Array) -> Array: ...
    def limits(self) -> tuple[float, float]: ...


@dataclass(frozen=True)
class _LogGamma:
    mean: float
    rate: float

    def log_density(self, x: Array) -> Array:
        return self.rate * (self.mean * x - np.exp(x))

    def slope(self, x: Array) -> Array:
        return self.rate * (self.mean - np.exp(x))

    def limits(self) -> tuple[float, float]:
        return -_EDGE, max(_EDGE, math.log(self.mean) + 5)


@dataclass(frozen=True)
class _LogitBeta:
    a: float
    b: float

    def log_density(self, x: Array) -> Array:
        return np.asarray(self.a * x - (self.a + self.b) * np.logaddexp(0, x))

    def slope(self, x: Array) -> Array:
        return np.asarray(self.a - (self.a + self.b) * expit(x))

    def limits(self) -> tuple[float, float]:
        return -_EDGE, _EDGE


@dataclass(frozen=True)
class _Given:
    """A user's SciPy distribution, on a positive quantity or on a share."""

    name: str
    law: Any
    is_share: bool = False

    def log_density(self, x: Array) -> Array:
        if self.is_share:
            return np.asarray(self.law.logpdf(expit(x)) + _LogitBeta(1, 1).log_density(x))
        return np.asarray(self.law.logpdf(np.exp(x)) + x)

    def slope(self, x: Array) -> Array:
        # SciPy has no derivatives. The Metropolis step keeps the chain exact with any slope.
        behind, ahead = np.maximum(self.log_density(x + np.array([[-1e-5], [1e-5]])), -1e300)
        return np.where(np.minimum(behind, ahead) > -1e300, (ahead - behind) / 2e-5, 0)

    def limits(self) -> tuple[float, float]:
        low, high = support(self.name, self.law)
        if low < 0 or (self.is_share and high > 1) or not hasattr(self.law, "logpdf"):
            raise ParameterError(
                f"{self.name} must be a continuous distribution "
                f"{'from 0 to 1' if self.is_share else 'above 0'}; "
                "for finitely many features, alpha_prior is the prior of -alpha"
            )
        with np.errstate(divide="ignore"):
            ends = np.clip((logit if self.is_share else np.log)([low, high]), -_EDGE, _EDGE)
        return ends[0] + 1e-12, ends[1] - 1e-12


def priors(best: Optimum, alpha_prior: Any, s_prior: Any) -> tuple[Prior, Prior]:
    """The user's priors, or else the paper's, centred on the empirical Bayes estimates."""
    finite = best.alpha < 0
    on_alpha: Prior
    if alpha_prior is not None:
        on_alpha = _Given("alpha_prior", alpha_prior, is_share=not finite)
    elif finite:
        on_alpha = _LogGamma(-best.alpha, 0.001)
    else:
        if best.alpha < _LEAST_CENTRE:
            warn(f"the prior of alpha is centred on {_LEAST_CENTRE}, since its estimate is about 0")
        on_alpha = _LogitBeta(2, 2 / max(best.alpha, _LEAST_CENTRE) - 2)
    if s_prior is not None:
        return on_alpha, _Given("s_prior", s_prior)
    return on_alpha, _LogGamma(best.s, 0.001 if finite else 0.01)


@dataclass(frozen=True)
class Hyperposterior:
    data: Spectrum
    family: Family
    on_alpha: Prior
    on_s: Prior

    def alpha(self, x: Array) -> Array:
        return np.asarray(-np.exp(x) if self.family.finite else expit(x))

    def stretch(self, alpha: Array) -> Array:
        """`d alpha / d x`."""
        return alpha if self.family.finite else alpha * (1 - alpha)

    def start(self, best: Optimum) -> Array:
        x = math.log(-best.alpha) if best.alpha < 0 else logit(max(best.alpha, _LEAST_CENTRE))
        low, high = self.box()
        margin = np.minimum((high - low) / 10, 0.1)
        return np.asarray(np.clip([x, math.log(best.s)], low + margin, high - margin))

    def box(self) -> Array:
        return np.array([self.on_alpha.limits(), self.on_s.limits()]).T

    def log_density(self, x: Array, y: Array) -> Array:
        likelihood = self.family.log_efpf(self.alpha(x), np.exp(y), self.data)
        return np.asarray(likelihood + self.on_alpha.log_density(x) + self.on_s.log_density(y))

    def gradient(self, x: Array, y: Array) -> Array:
        """In closed form, from `g_n = (q - theta) / alpha` with `q = (s)_n / (theta + 1)_{n-1}`."""
        (r, f), n, k = arrays(self.data), self.data.n_units, self.data.n_features
        alpha, s, finite = self.alpha(x), np.exp(y), self.family.finite
        theta = s - alpha
        factor, log_escape = exposure(alpha, s, n, finite=finite)
        g = factor / np.exp(log_scale(alpha, s, finite=finite))
        q, psi_theta, psi_s = theta + alpha * g, digamma(theta + n) - digamma(theta + 1), digamma(s)
        score = self.family.mixing.score(k, factor, log_escape)
        through_g = (score - k) / (alpha * g)

        d_alpha = k * (digamma(1 - alpha) + psi_theta) - digamma(r - alpha[:, None]) @ f
        d_alpha += through_g * (q * psi_theta + 1 - g)
        d_s = digamma(s[:, None] + (n - r)) @ f - k * (psi_s + psi_theta)
        d_s += through_g * (q * (digamma(s + n) - psi_s - psi_theta) - 1)
        if finite:
            d_alpha += score * (1 / alpha + 1 / theta)
            d_s -= score / theta
        d_x = d_alpha * self.stretch(alpha) + self.on_alpha.slope(x)
        return np.stack([d_x, d_s * s + self.on_s.slope(y)], axis=1)

    def warn_if_cut_off(self, x: Array, y: Array, weights: Array) -> None:
        if weights @ (np.minimum(x, y) < 3 - _EDGE) + weights @ (x > _EDGE - 3) > 1e-3:
            warn(
                "the data leave alpha or theta free to run to an extreme under these priors, so "
                "the result depends on where they are cut off. Give firmer priors, or use the "
                "default fit"
            )
