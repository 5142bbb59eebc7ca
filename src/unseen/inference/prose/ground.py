"""Which ground the predictions are for."""

from __future__ import annotations

import numpy as np

from unseen._text import number
from unseen.data import units_of
from unseen.inference.common.fitted import Fitted

_WHERE = {
    "order": "that go on where the file's order left off",
    "date": "from beyond the dates in {columns}",
    "position": "beyond the stretch of {columns} that was surveyed",
    "coordinates": "beside the area that {columns} map",
    "site": "in new sites, like those in {columns}",
}


def meaning(posterior: Fitted, *, sizes: bool = True) -> list[str]:
    """Nothing for the same ground, which needs no saying."""
    ground, units = posterior.ground, units_of(posterior.data)
    if ground is None or units is None:
        return []
    plots, where = units.nouns.units, _WHERE[ground.kind]
    text = f"further {plots} {where.format(columns=' and '.join(ground.columns))}"
    if ground.kind == "site" and sizes:
        sites = (places := ground.places(units))[np.isfinite(places)]
        n_sites = np.unique(sites).size
        text += f" ({n_sites:,} sites, with {number(sites.size / n_sites)} {plots} on average)"
    return [f"The predictions are for new ground: {text}."]


def method(posterior: Fitted) -> list[str]:
    """As a methods section would put it."""
    if posterior.ground is None:
        units = (units_of(posterior.data) or posterior.data).nouns.units
        return [f"The predictions are for further {units} from the same ground as those surveyed."]
    if posterior.ground.kind == "site":
        return meaning(posterior)
    return [
        *meaning(posterior),
        f"They add an allowance for {posterior.data.nouns.features} peculiar to that ground, "
        "scaled by the turnover between the halves of the survey.",
    ]
