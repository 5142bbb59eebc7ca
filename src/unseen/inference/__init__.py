"""From data to a posterior."""

from unseen.inference.fitting import fit
from unseen.inference.posterior import Posterior

__all__ = ["Posterior", "fit"]
