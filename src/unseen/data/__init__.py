"""The data that every model sees."""

from unseen.data.abundance import Abundance
from unseen.data.context import Nouns, Reading
from unseen.data.examples import EXAMPLES, example
from unseen.data.incidence import Incidence
from unseen.data.kinds import Data, as_spectrum, changed, traits_of, units_of
from unseen.data.spectrum import Spectrum

__all__ = [
    "EXAMPLES",
    "Abundance",
    "Data",
    "Incidence",
    "Nouns",
    "Reading",
    "Spectrum",
    "as_spectrum",
    "changed",
    "example",
    "traits_of",
    "units_of",
]
