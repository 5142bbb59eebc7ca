"""The probability theory of Gibbs-type feature allocation models. Nothing here is fitted."""

from unseen.models.families import (
    IBP,
    BetaBernoulli,
    GammaIBP,
    Mixture,
    Model,
    NegBinBB,
    PoissonBB,
)
from unseen.models.laws import NextUnit
from unseen.models.simulation import Measure

__all__ = [
    "IBP",
    "BetaBernoulli",
    "GammaIBP",
    "Measure",
    "Mixture",
    "Model",
    "NegBinBB",
    "NextUnit",
    "PoissonBB",
]
