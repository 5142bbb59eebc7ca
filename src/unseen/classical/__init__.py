"""The classical estimators for incidence data, as in iNEXT, SpadeR and vegan."""

from unseen.classical.curves import hill, sample_coverage
from unseen.classical.estimators import richness
from unseen.classical.extrapolation import new_features, rarefaction

__all__ = ["hill", "new_features", "rarefaction", "richness", "sample_coverage"]
