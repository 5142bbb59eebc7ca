"""How far the default fit was tested on hold-outs of real surveys (docs/validation.md)."""

from __future__ import annotations

from typing import NamedTuple

from unseen.data import Data, as_spectrum, traits_of


class Reach(NamedTuple):
    """From a survey of `fewest` units, to a total of `times` its effort."""

    fewest: int
    times: int

    def covers(self, surveyed: int, total: float) -> bool:
        return surveyed >= self.fewest and total <= self.times * surveyed


def reach_of(data: Data) -> Reach:
    """A pooled table may be fitted by its presences, so it reaches no further than they do."""
    spectrum = as_spectrum(data)
    return Reach(traits_of(spectrum).fewest, traits_of(spectrum.presences or spectrum).times)
