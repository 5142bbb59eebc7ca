"""The classical figures for what two surveys share, as in SpadeR."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from unseen._types import Array
from unseen.classical.surveys import chao_unseen
from unseen.data import Data, as_spectrum, traits_of
from unseen.data.overlap import Paired, paired
from unseen.data.spectrum import require_enough
from unseen.errors import warn

if TYPE_CHECKING:
    import pandas as pd

CAVEAT = (
    "The classical estimates are for endless effort. Those of the shared count are lower bounds, "
    "and Chao-Jaccard and Chao-Sorensen weigh each feature by its frequency."
)


def titles(data: Data) -> dict[str, str]:
    chao = traits_of(data).chao
    return {
        "shared": f"{chao}-shared",
        "shared_bc": f"{chao}-shared, bias-corrected",
        "jaccard": f"Jaccard, from {chao}",
        "sorensen": f"Sorensen, from {chao}",
        "chao_jaccard": "Chao-Jaccard",
        "chao_sorensen": "Chao-Sorensen",
    }


def similarity(first: Data, second: Data) -> pd.DataFrame:
    """What two surveys share, as observed and as estimated for endless effort.

    Returns:
        The columns `observed` and `estimate`. The rows `shared` and `shared_bc` are Chao2-shared
        (Chao1-shared for abundances) and its bias-corrected form (Pan, Chao and Foissner 2009).
        `jaccard` and `sorensen` set the first against each survey's Chao richness, and can exceed
        1. `chao_jaccard` and `chao_sorensen` weigh features by frequency (Chao et al. 2005).

    Examples:
        >>> first = unseen.Abundance({"oak": 9, "ash": 2, "elm": 1, "yew": 1})
        >>> second = unseen.Abundance({"oak": 4, "ash": 5, "elm": 3, "box": 1})
        >>> unseen.classical.similarity(first, second).loc["jaccard", "observed"].item()
        0.6
    """
    import pandas as pd

    pair = paired(first, second)
    for data in (first, second):
        require_enough(as_spectrum(data))
    rows = figures(pair)
    if not rows["jaccard"][1] <= 1:
        warn(
            "the bound on the shared count exceeds the two surveys' own Chao estimates, so the "
            "classical Jaccard and Sorensen estimates are not valid indices; ignore them"
        )
    index = pd.Index(list(rows), name="estimator")
    return pd.DataFrame(list(rows.values()), index, ["observed", "estimate"])


def figures(pair: Paired) -> dict[str, tuple[float, float]]:
    """The rows of `similarity`."""
    seen, listed = pair.n_shared, sum(own.size for own in pair.own)
    shared = seen + sum(shared_unseen(pair))
    total = listed + sum(
        float(chao_unseen(n, *_rarest(own))) for n, own in zip(pair.n_units, pair.own, strict=True)
    )
    union = total - shared if total > shared else math.nan
    u, v = (_shared_part(pair, side) for side in (0, 1))
    weighted = u * v / np.maximum(u + v, 1e-300)
    return {
        "shared": (seen, shared),
        "shared_bc": (seen, seen + sum(shared_unseen(pair, corrected=True))),
        "jaccard": (seen / (listed - seen), shared / union),
        "sorensen": (2 * seen / listed, 2 * shared / total),
        "chao_jaccard": tuple((weighted / (1 - weighted)).tolist()),
        "chao_sorensen": tuple((2 * weighted).tolist()),
    }


def shared_unseen(pair: Paired, *, corrected: bool = False) -> list[float]:
    """Bounds on the shared features missed in the first only, the second only, and both.

    As in SpadeR, all three are bias-corrected if any lacks its doubletons.
    """
    x, y = (frequencies[pair.other[0] > 0] for frequencies in (pair.own[0], pair.other[0]))
    first, second = ((n - 1) / (2 * n) for n in pair.n_units)
    terms = [(first, *_rarest(x)), (second, *_rarest(y)), (first * second, *_rarest(x[x == y]))]
    step = corrected or not all(f2 for _, _, f2 in terms)
    return [c * f1 * (f1 - step) / (f2 + step) for c, f1, f2 in terms]


def _shared_part(pair: Paired, side: int) -> Array:
    """The part of one survey's occurrences that are of shared features: seen, and estimated."""
    own, other, n = pair.own[side], pair.other[side], pair.n_units[1 - side]
    f1, f2 = _rarest(other)
    seen = own[other > 0].sum()
    missed = (n - 1) / n * f1 / (2 * max(f2, 1)) * own[other == 1].sum()
    return np.asarray(np.minimum(np.array([seen, seen + missed]) / own.sum(), 1))


def _rarest(frequencies: Array) -> tuple[int, int]:
    return int(np.count_nonzero(frequencies == 1)), int(np.count_nonzero(frequencies == 2))
