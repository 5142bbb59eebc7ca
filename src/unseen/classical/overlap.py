"""The classical figures for what two surveys share, as in SpadeR."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from unseen._types import Array
from unseen._validate import Seed, generator
from unseen.classical.pair_bootstrap import resample
from unseen.classical.surveys import chao_unseen
from unseen.data import Data, as_spectrum, traits_of
from unseen.data.overlap import Paired, paired
from unseen.data.spectrum import require_enough
from unseen.errors import warn

if TYPE_CHECKING:
    import pandas as pd

_REPLICATES = 100

CAVEAT = (
    "The classical estimates are for endless effort. Those of the shared count are lower bounds, "
    "and the indices from Chao-Jaccard on weigh each feature by its frequency."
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
        "horn": "Horn",
        "morisita": "Morisita",
        "regional": "Regional overlap",
    }


def similarity(first: Data, second: Data, *, se: bool = False, rng: Seed = None) -> pd.DataFrame:
    """What two surveys share, as observed and as estimated for endless effort.

    Args:
        first: One survey.
        second: The other.
        se: Add each estimate's standard error, as the column `se`.
        rng: A seed or a NumPy generator, for the bootstrap behind those of the indices.

    Returns:
        The columns `observed` and `estimate`. The rows `shared` and `shared_bc` are Chao2-shared
        (Chao1-shared for abundances) and its bias-corrected form (Pan, Chao and Foissner 2009).
        `jaccard` and `sorensen` set the first against each survey's Chao richness, and can exceed
        1. `chao_jaccard` and `chao_sorensen` weigh features by frequency (Chao et al. 2005), as
        do `horn`, `morisita` (observed, it is Morisita-Horn) and `regional` (Chiu et al. 2014).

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
    table = pd.DataFrame(list(rows.values()), index, ["observed", "estimate"])
    return table.assign(se=list(standard_errors(pair, rng).values())) if se else table


def figures(pair: Paired) -> dict[str, tuple[float, float]]:
    """The rows of `similarity`."""
    rows = _figures(pair.n_units, *pair.frequencies)
    return rows | {key: (rows[key][0], min(rows[key][1], 1)) for key in ("morisita", "regional")}


def standard_errors(pair: Paired, rng: Seed) -> dict[str, float]:
    """By the delta method for the shared counts, as in SpadeR, and else by the bootstrap."""
    n, rarest = pair.n_units, _shared_rarest(*pair.frequencies)
    copies = resample(pair, _shared_unseen(n, rarest), _REPLICATES, generator(rng))
    again = [[estimate for _, estimate in _figures(n, x, y).values()] for x, y in copies]
    spread = np.ma.masked_invalid(again).std(axis=0, ddof=1).filled(np.nan)
    errors = dict(zip(figures(pair), spread.tolist(), strict=True))
    for name, corrected in (("shared", False), ("shared_bc", True)):
        # A tiny imaginary step gives each derivative to full precision.
        steps = 1e-30j * np.eye(9).reshape(9, 3, 3)
        moved = np.array([sum(_shared_unseen(n, rarest + x, corrected)) for x in steps])
        slopes, f, total = 1 + moved.imag * 1e30, rarest.ravel(), pair.n_shared + moved[0].real
        errors[name] = math.sqrt(max(slopes**2 @ f - (slopes @ f) ** 2 / max(total, 1), 0))
    return errors


def shared_unseen(pair: Paired) -> list[float]:
    """Bounds on the shared features missed in the first only, the second only, and both."""
    return _shared_unseen(pair.n_units, _shared_rarest(*pair.frequencies))


def _figures(n: tuple[int, int], x: Array, y: Array) -> dict[str, tuple[float, float]]:
    rarest = _shared_rarest(x, y)
    seen, listed = int(rarest.sum()), int(np.count_nonzero(x) + np.count_nonzero(y))
    shared = seen + sum(_shared_unseen(n, rarest))
    total = listed + float(chao_unseen(n[0], *_rarest(x)) + chao_unseen(n[1], *_rarest(y)))
    union = total - shared if total > shared else math.nan
    u, v = _shared_part(x, y, (n[1] - 1) / n[1]), _shared_part(y, x, (n[0] - 1) / n[0])
    weighted, morisita = u * v / np.maximum(u + v, 1e-300), _morisita(x, y)
    return {
        "shared": (seen, shared),
        "shared_bc": (seen, seen + sum(_shared_unseen(n, rarest, corrected=True))),
        "jaccard": (seen / (listed - seen), shared / union),
        "sorensen": (2 * seen / listed, 2 * shared / total),
        "chao_jaccard": tuple((weighted / (1 - weighted)).tolist()),
        "chao_sorensen": tuple((2 * weighted).tolist()),
        "horn": tuple(_horn(x, y).tolist()),
        "morisita": tuple(morisita.tolist()),
        "regional": tuple((2 * morisita / (1 + morisita)).tolist()),
    }


def _shared_rarest(x: Array, y: Array) -> Array:
    """The shared features seen once, twice and more often: in the first by row."""
    cells = 4 * np.minimum(x, 3) + np.minimum(y, 3)
    return np.bincount(cells, minlength=16).reshape(4, 4)[1:, 1:]


def _shared_unseen(n: tuple[int, int], f: Array, corrected: bool = False) -> list[Any]:
    """As in SpadeR, all three are bias-corrected if any lacks its doubletons."""
    first, second = ((size - 1) / (2 * size) for size in n)
    rows, columns = f.sum(axis=1).tolist(), f.sum(axis=0).tolist()
    terms = [(first, rows), (second, columns), (first * second, f.diagonal().tolist())]
    step = corrected or not all(counts[1].real for _, counts in terms)
    return [c * f1 * (f1 - step) / (f2 + step) for c, (f1, f2, _) in terms]


def _shared_part(own: Array, other: Array, factor: float) -> Array:
    """The part of one survey's occurrences that are of shared features: seen, and estimated."""
    f1, f2 = _rarest(other[own > 0])
    seen = own[other > 0].sum()
    missed = factor * f1 / (2 * max(f2, 1)) * own[other == 1].sum()
    return np.asarray(np.minimum(np.array([seen, seen + missed]) / own.sum(), 1))


def _horn(x: Array, y: Array) -> Array:
    """One less the Jensen-Shannon divergence. Only its part from unshared features is corrected."""
    p, q = ((each / each.sum())[(x > 0) & (y > 0)] for each in (x, y))
    within = (p @ np.log2(p / (p + q)) + q @ np.log2(q / (p + q)) + p.sum() + q.sum()) / 2
    return np.asarray(np.clip((_shared_part(x, y, 1) + _shared_part(y, x, 1)) / 2 - within, 0, 1))


def _morisita(x: Array, y: Array) -> Array:
    """As in SpadeR, the estimate takes each presence for an individual."""
    p, q, squares = x / x.sum(), y / y.sum(), np.zeros(2)
    for counts, shares in ((x, p), (y, q)):
        squares += shares @ shares, shares @ (counts - 1) / max(counts.sum() - 1, 1)
    return np.asarray(2 * (p @ q) / np.maximum(squares, p @ q + 1e-300))


def _rarest(frequencies: Array) -> tuple[int, int]:
    return int(np.count_nonzero(frequencies == 1)), int(np.count_nonzero(frequencies == 2))
