"""What every answer is: a distribution, with the methods of a frozen SciPy one."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from unseen._text import number, span
from unseen._types import Array
from unseen._validate import Seed, generator, share
from unseen.errors import ParameterError


class Distribution(ABC):
    """The law of a count or a parameter. Models and posteriors return these.

    Methods take a number or an array. Where the quantity may be unbounded, `mean` and the upper
    quantiles are `math.inf`, and `cdf` never reaches 1 at a finite value.

    Examples:
        >>> new = unseen.models.IBP(mass=2).n_features(1)
        >>> new.mean(), new.median(), new.interval(0.95), round(new.pmf(0), 4)
        (2.0, 2, (0, 5), 0.1353)
    """

    @abstractmethod
    def mean(self) -> float:
        """The expected value."""

    @abstractmethod
    def var(self) -> float:
        """The variance."""

    def std(self) -> float:
        """The standard deviation."""
        return math.sqrt(self.var())

    def median(self) -> float:
        """The middle value, which is the better point prediction of a skewed count."""
        return self._scalar(self.ppf(0.5))

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """The central interval with at least this probability."""
        tail = (1 - share("the level of an interval", confidence)) / 2
        lower, upper = self.ppf([tail, 1 - tail])
        return self._scalar(lower), self._scalar(upper)

    def cdf(self, x: ArrayLike) -> Any:
        """The probability of `x` or less."""
        return _each(self._cdf, x)

    def sf(self, x: ArrayLike) -> Any:
        """The probability of more than `x`."""
        return _each(self._sf, x)

    def ppf(self, q: ArrayLike) -> Any:
        """The least value at which `cdf` reaches `q`."""
        if not np.all(np.greater_equal(q, 0) & np.less_equal(q, 1)):
            raise ParameterError(f"q must be a probability from 0 to 1; got {q!r}")
        return _each(self._ppf, q)

    def pmf(self, k: ArrayLike) -> Any:
        """The probability of exactly `k`, for a count."""
        return _each(lambda values: np.exp(self._logpmf(values)), k)

    def logpmf(self, k: ArrayLike) -> Any:
        """The logarithm of `pmf`."""
        return _each(self._logpmf, k)

    def pdf(self, x: ArrayLike) -> Any:
        """The density at `x`, for a continuous quantity."""
        return _each(self._pdf, x)

    def rvs(self, size: int | tuple[int, ...] | None = None, *, rng: Seed = None) -> Any:
        """Random draws. Counts come as integers, unless they may be infinite."""
        shape = () if size is None else size
        draws = self._draw(int(np.prod(shape)), generator(rng)).reshape(shape)
        return draws.item() if size is None else draws

    def __repr__(self) -> str:
        return f"<Distribution: median {number(self.median())}, 95% {span(*self.interval())}>"

    def _scalar(self, value: float) -> float:
        return float(value)

    def _sf(self, x: Array) -> Array:
        return 1 - self._cdf(x)

    def _logpmf(self, k: Array) -> Array:
        raise ParameterError("this quantity is continuous and has no pmf; use pdf or cdf")

    def _pdf(self, x: Array) -> Array:
        raise ParameterError("this quantity is a count and has no pdf; use pmf or cdf")

    @abstractmethod
    def _cdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _ppf(self, q: Array) -> Array: ...

    @abstractmethod
    def _draw(self, size: int, rng: np.random.Generator) -> Any: ...


def summary(law: Distribution, level: float) -> dict[str, float]:
    tail = (1 - share("level", level)) / 2
    median, lower, upper = map(law._scalar, law.ppf([0.5, tail, 1 - tail]))
    return {"mean": law.mean(), "median": median, "lower": lower, "upper": upper}


def mixture_moments(weights: Array, means: Array, variances: Array) -> tuple[float, float]:
    mean = float(weights @ means)
    return mean, float(weights @ (variances + (means - mean) ** 2))


def _each(function: Callable[[Array], Array], x: ArrayLike) -> Any:
    """Apply to a flat array, in blocks, since each value meets every component of a mixture."""
    values = np.asarray(x, float)
    if np.isnan(values).any():
        raise ParameterError("a distribution cannot be evaluated at NaN")
    blocks = np.array_split(values.ravel(), values.size // 256 + 1)
    result = np.concatenate([function(block) for block in blocks]).reshape(values.shape)
    return result if values.ndim else float(result)
