"""Pictures of results. Each function takes an optional Matplotlib Axes, and returns it."""

from unseen.plots.checks import accumulation, holdout, incidence, spectrum
from unseen.plots.cores import core
from unseen.plots.curves import curve, hill, sample_coverage
from unseen.plots.designs import designs
from unseen.plots.distributions import alpha, richness
from unseen.plots.overlaps import overlap
from unseen.plots.treatments import samples

__all__ = [
    "accumulation",
    "alpha",
    "core",
    "curve",
    "designs",
    "hill",
    "holdout",
    "incidence",
    "overlap",
    "richness",
    "sample_coverage",
    "samples",
    "spectrum",
]
