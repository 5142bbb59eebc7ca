"""The classical estimators for presences and for abundances, as in iNEXT, SpadeR and vegan."""

from unseen.classical.curves import hill, profile, sample_coverage
from unseen.classical.estimators import richness
from unseen.classical.extrapolation import new_features, rarefaction
from unseen.classical.indices import fisher_alpha
from unseen.classical.overlap import similarity

__all__ = [
    "fisher_alpha",
    "hill",
    "new_features",
    "profile",
    "rarefaction",
    "richness",
    "sample_coverage",
    "similarity",
]
