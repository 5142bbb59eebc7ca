"""Pictures of results. Each function takes an optional Matplotlib Axes, and returns it."""

from unseen.plots.checks import accumulation, holdout, incidence, spectrum
from unseen.plots.curves import curve, hill, sample_coverage
from unseen.plots.distributions import alpha, richness

__all__ = [
    "accumulation",
    "alpha",
    "curve",
    "hill",
    "holdout",
    "incidence",
    "richness",
    "sample_coverage",
    "spectrum",
]
