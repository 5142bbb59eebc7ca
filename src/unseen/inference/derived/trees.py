"""The default fit to a tree's branches. docs/methods.md gives the reasoning."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from unseen.data import Data
from unseen.data.lengths import Lengths
from unseen.errors import DataError, holding_warnings
from unseen.inference.calibrated.state import CalibratedState
from unseen.inference.common.quadrature import Grid

Fit = tuple[CalibratedState, Grid]


def of_branches(lengths: Lengths, default: Callable[[Data], Fit], *, taxa: CalibratedState) -> Fit:
    """The state counts in typical lengths. Whether a table was filtered shows in its `taxa`."""
    if not lengths.counts:
        raise DataError("nothing that was seen has any length in the tree. Check its tips' names")
    with holding_warnings(drop=True):
        state, grid = default(lengths.per(lengths.typical))
    return replace(state, singletons=taxa.singletons), grid
