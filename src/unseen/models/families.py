"""The Gibbs-type feature allocation models of Ghilotti, Camerlenghi and Rigon."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, fields
from typing import Any, ClassVar

import numpy as np
from scipy.special import gammaln

from unseen._rising import log_rising
from unseen._validate import MAX_COUNT, real, share, whole
from unseen.data import Data, Incidence, as_spectrum
from unseen.errors import DataError, ParameterError
from unseen.models import factors, scipy_prior
from unseen.models.distribution import Distribution
from unseen.models.laws import Laws
from unseen.models.mixing import Gamma, Known, Mixing
from unseen.models.state import Family, State, exposure


@dataclass(frozen=True, kw_only=True)
class Model(Laws):
    """What every model offers. `unseen.fit(data, model=model)` conditions one on data.

    Attributes:
        alpha: Below 0 there are finitely many features; from 0 to 1 they grow as `n^alpha`.
        theta: Above `-alpha`. The larger it is, the less the units share.

    Examples:
        >>> model = unseen.models.GammaIBP(prior_mean=20, prior_variance=100, alpha=0.2, theta=2)
        >>> round(model.n_features(50).mean(), 1), model.richness().median()
        (199.4, inf)
    """

    alpha: float
    theta: float

    _name: ClassVar[str]
    _finite: ClassVar[bool]

    def __post_init__(self) -> None:
        mixing, finite = self._mixing(), self._is_finite()
        alpha = real("alpha", self.alpha, below=1)
        if (alpha < 0) != finite:
            wanted = "below 0, as N is finite" if finite else "from 0 to 1, as in an IBP"
            raise ParameterError(f"alpha must be {wanted}; got {alpha}")
        s = real("theta", self.theta, above=-alpha) + alpha
        state = Family(mixing, finite).prior(np.array([alpha]), np.array([s]), np.ones(1))
        object.__setattr__(self, "_state", state)

    def _mixing(self) -> Mixing:
        raise ParameterError("Model is a base class; use one of the models in unseen.models")

    def _is_finite(self) -> bool:
        return self._finite

    def _parameters(self) -> dict[str, float]:
        return {f.name: float(getattr(self, f.name)) for f in fields(self) if f.name != "prior"}

    def n_features(self, n_units: int, *, frequency: int | None = None) -> Distribution:
        """The features in `n_units` units, `K_n`; or in exactly `frequency` of them, `K_{n,r}`."""
        state, n = self._state, whole("n_units", n_units)
        if frequency is None:
            return state.new_features(n)
        r = whole("frequency", frequency, least=1, most=n)
        return state.count(factors.log_d(state.alpha, state.s, n, r))

    def log_v(self, n_units: int, n_features: int) -> float:
        """`log V_{n,k}`, the weight in the product form of the EFPF."""
        n, k = whole("n_units", n_units, least=1), whole("n_features", n_features)
        alpha, s = self._state.alpha, self._state.s
        seen = self._state.mixing.log_prob(k, *exposure(alpha, s, n, finite=self._is_finite()))
        per_feature = factors.log_g(alpha, s, n) + log_rising(s + (1 - alpha), n - 1)
        return float((seen - k * per_feature)[0])

    def log_efpf(self, data: Data, *, ordered: bool = True) -> float:
        """The log probability of the data.

        Args:
            data: The survey.
            ordered: Whether the features come in one of their `k!` orders, as in the paper. The
                unordered probability adds up the distinct orders, and so needs an `Incidence`.
        """
        value = family_of(self).log_efpf(self._state.alpha, self._state.s, as_spectrum(data))
        return float(value[0]) + (0 if ordered else _log_orders(data))


def _log_orders(data: Data) -> float:
    if not isinstance(data, Incidence):
        raise DataError(
            "the unordered EFPF needs an Incidence: a Spectrum hides identical features"
        )
    matrix = data.to_sparse().tocsc()
    alike = Counter(units.tobytes() for units in np.split(matrix.indices, matrix.indptr[1:-1]))
    return float(gammaln(data.n_features + 1) - sum(gammaln(c + 1) for c in alike.values()))


def _amount(name: str, value: float) -> float:
    return real(name, value, above=0, below=MAX_COUNT)


@dataclass(frozen=True, kw_only=True)
class IBP(Model):
    """The Indian buffet process. The defaults give the one- and two-parameter forms.

    Attributes:
        mass: The mean number of features in a unit.

    Examples:
        >>> round(unseen.models.IBP(mass=10).n_features(2).mean(), 6)
        15.0
    """

    mass: float
    alpha: float = 0.0
    theta: float = 1.0

    _name, _finite = "ibp", False

    def _mixing(self) -> Mixing:
        return Gamma(math.inf, _amount("mass", self.mass))


@dataclass(frozen=True, kw_only=True)
class GammaIBP(Model):
    """The gamma mixture of Indian buffet processes.

    Attributes:
        prior_mean: The mean of the mass, `a / b`.
        prior_variance: Its variance, `a / b^2`.

    Examples:
        >>> model = unseen.models.GammaIBP(prior_mean=20, prior_variance=100, alpha=0.2, theta=2)
        >>> model.mass_law().std()
        10.0
    """

    prior_mean: float
    prior_variance: float

    _name, _finite = "gamma-ibp", False

    @classmethod
    def stable_beta_scaled(cls, *, alpha: float, c: float, d: float) -> GammaIBP:
        """The stable-beta scaled process: `theta = 1 - alpha`, `Gamma(c + 1, d theta / alpha)`."""
        theta = 1 - share("alpha", alpha)
        shape, rate = real("c", c, above=-1) + 1, real("d", d, above=0) * theta / alpha
        return cls(
            alpha=alpha, theta=theta, prior_mean=shape / rate, prior_variance=shape / rate**2
        )

    def _mixing(self) -> Mixing:
        mean = _amount("prior_mean", self.prior_mean)
        return Gamma(mean**2 / real("prior_variance", self.prior_variance, above=0), mean)


@dataclass(frozen=True, kw_only=True)
class BetaBernoulli(Model):
    """`N` features, each with a `Beta(-alpha, theta + alpha)` probability.

    Attributes:
        total: `N`.

    Examples:
        >>> unseen.models.BetaBernoulli(total=300, alpha=-0.3, theta=1).richness().interval()
        (300, 300)
    """

    total: int

    _name, _finite = "bb", True

    def _mixing(self) -> Mixing:
        return Known(whole("N (total)", self.total, least=1))


@dataclass(frozen=True, kw_only=True)
class PoissonBB(Model):
    """The Poisson mixture of beta Bernoulli models.

    Attributes:
        prior_mean: The mean of `N`, `lambda`.

    Examples:
        >>> unseen.models.PoissonBB(prior_mean=300, alpha=-0.3, theta=1).richness().interval()
        (267, 334)
    """

    prior_mean: float

    _name, _finite = "poisson-bb", True

    def _mixing(self) -> Mixing:
        return Gamma(math.inf, _amount("prior_mean", self.prior_mean))


@dataclass(frozen=True, kw_only=True)
class NegBinBB(Model):
    """The negative binomial mixture of beta Bernoulli models.

    Attributes:
        prior_mean: The mean of `N`, `mu_0`.
        prior_variance: Its variance, `mu_0 + mu_0^2 / n_0`, which must exceed the mean.

    Examples:
        >>> model = unseen.models.NegBinBB(prior_mean=300, prior_variance=3000, alpha=-0.3, theta=1)
        >>> model.richness().interval()
        (202, 416)
    """

    prior_mean: float
    prior_variance: float

    _name, _finite = "negbin-bb", True

    def _mixing(self) -> Mixing:
        mean = _amount("prior_mean", self.prior_mean)
        variance = real(
            "prior_variance of N, which exceeds its mean,", self.prior_variance, above=mean
        )
        return Gamma(mean**2 / (variance - mean), mean)


@dataclass(frozen=True, kw_only=True)
class Mixture(Model):
    """The general Gibbs-type model (Ghilotti et al., Proposition 1).

    Attributes:
        prior: Any SciPy distribution: a discrete one on `N` with `alpha < 0`, or a continuous one
            on the mass with `0 <= alpha < 1`. It is cut off at 1e15.

    Examples:
        >>> from scipy import stats
        >>> model = unseen.models.Mixture(prior=stats.randint(200, 401), alpha=-0.3, theta=1)
        >>> unseen.fit(unseen.example("bci"), model=model).richness().interval()
        (277, 315)
    """

    prior: Any

    _name = "mixture"

    def _mixing(self) -> Mixing:
        return scipy_prior.checked(self.prior)

    def _is_finite(self) -> bool:
        return scipy_prior.is_discrete(self.prior)


MODELS: dict[str, type[Model]] = {
    kind._name: kind for kind in (IBP, GammaIBP, BetaBernoulli, PoissonBB, NegBinBB)
}


def is_finite(name: str) -> bool:
    """Whether the model of this name has finitely many features."""
    return MODELS[name]._finite


def name_of(model: Model) -> str:
    return model._name


def family_of(model: Model) -> Family:
    return Family(model._state.mixing, model._is_finite())


def state_before_data(model: Model) -> State:
    return model._state


def parameters_of(model: Model) -> dict[str, float]:
    return model._parameters()


def build(name: str, *, alpha: float, theta: float, mean: float, variance: float | None) -> Model:
    """A model by its name on the command line, from the prior moments of its `N` or mass."""
    kind: Any = MODELS[name]
    own = [f.name for f in fields(kind) if f.name not in ("alpha", "theta")]
    model: Model = kind(alpha=alpha, theta=theta, **dict(zip(own, (mean, variance), strict=False)))
    return model


def prior_variance(
    name: str, mean: float, variance: float | None, ratio: float | None
) -> float | None:
    """The variance asked for, or the paper's: 10 times the mean for `N`, and 100 for the mass."""
    if variance is not None and ratio is not None:
        raise ParameterError("give the prior variance or the variance ratio, not both")
    if name not in ("gamma-ibp", "negbin-bb"):
        if variance is not None or ratio is not None:
            raise ParameterError(f"{name} has no prior variance to set; use gamma-ibp or negbin-bb")
        return None
    if ratio is not None:
        return real("the variance ratio", ratio, above=1 if name == "negbin-bb" else 0) * mean
    if variance is not None:
        return variance
    return 10 * mean if name == "negbin-bb" else 100.0
