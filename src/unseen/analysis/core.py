"""The core against the number of units."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from unseen._types import Array
from unseen.data import Data, Spectrum
from unseen.data.rarefaction import curve_sizes, log_missed
from unseen.data.spectrum import arrays
from unseen.errors import holding_warnings
from unseen.inference.derived.core import absences_of, allowed_absences
from unseen.models.distribution import summary

if TYPE_CHECKING:
    import pandas as pd

SOFT = 0.95

_BAND = ("mean", "median", "lower", "upper")


def core_curve(
    data: Data,
    up_to: int | None = None,
    *,
    share: float = 1.0,
    points: int = 40,
    level: float = 0.95,
) -> pd.DataFrame:
    """The core, with the rows and columns of `Posterior.curve`."""
    return _core_at(data, curve_sizes(data.n_units, up_to, points), share, level)


def with_cores(curve: pd.DataFrame, data: Data, share: float, level: float) -> pd.DataFrame:
    """A curve with the columns `core_mean` and so on; and `soft_core_...` for a share below 1."""
    sizes = curve["n_units"].to_numpy(float)
    for prefix, part in ({"core_": 1.0} | ({"soft_core_": share} if share < 1 else {})).items():
        curve = curve.join(_core_at(data, sizes, part, level)[list(_BAND)].add_prefix(prefix))
    return curve


def _core_at(data: Data, sizes: Array, share: float, level: float) -> pd.DataFrame:
    import pandas as pd

    absences, n = absences_of(data), data.n_units
    rows = [[mean] * 4 for mean in rarefied_core(absences.data, sizes[sizes <= n], share)]
    with holding_warnings():
        for more in sizes[sizes > n] - n:
            rows.append(list(summary(absences.core(int(more), share), level).values()))
    values = dict(zip(_BAND, np.array(rows).T, strict=True))
    kind = np.where(sizes <= n, "observed", "predicted")
    return pd.DataFrame({"n_units": sizes.astype(np.int64), "kind": kind, **values})


def rarefied_core(data: Spectrum, sizes: Array, share: float) -> list[float]:
    """The mean core of a random subset of each size, exactly: its absences are hypergeometric."""
    n, (r, f) = data.n_units, arrays(data)

    def kept(size: int) -> Array:
        allowed = allowed_absences(share, size)
        if not allowed:
            return np.exp(log_missed(n, n - r, size))
        from scipy.stats import hypergeom

        return np.asarray(hypergeom.cdf(allowed, n, n - r, size))

    return [float(f @ kept(int(size))) for size in sizes]
