"""The data that every model sees."""

from unseen.data.context import Nouns, Reading
from unseen.data.examples import EXAMPLES, example
from unseen.data.incidence import Data, Incidence, as_spectrum
from unseen.data.spectrum import Spectrum

__all__ = [
    "EXAMPLES",
    "Data",
    "Incidence",
    "Nouns",
    "Reading",
    "Spectrum",
    "as_spectrum",
    "example",
]
