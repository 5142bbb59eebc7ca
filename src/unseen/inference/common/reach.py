"""How far the default fit was tested on hold-outs of real surveys (docs/validation.md)."""

from __future__ import annotations

from typing import NamedTuple

from unseen.data import Data, as_spectrum, traits_of
from unseen.data.ground import Ground

_ON_NEW_GROUND, _IN_NEW_SITES = 10, 5


class Reach(NamedTuple):
    """From a survey of `fewest` units, to a total of `times` its effort."""

    fewest: int
    times: int

    def covers(self, surveyed: int, total: float) -> bool:
        return surveyed >= self.fewest and total <= self.times * surveyed


def reach_of(data: Data, ground: Ground | None = None) -> Reach:
    """A pooled table may be fitted by its presences, so it reaches no further than they do."""
    spectrum = as_spectrum(data)
    times = traits_of(spectrum.presences or spectrum).times
    if ground:
        times = _IN_NEW_SITES if ground.kind == "site" else _ON_NEW_GROUND
    return Reach(traits_of(spectrum).fewest, times)
