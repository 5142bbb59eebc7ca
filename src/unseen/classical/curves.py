"""Hill numbers and sample coverage, by size or by coverage, with bootstrap bands."""

from __future__ import annotations

import math
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from unseen._types import Array
from unseen._validate import Seed, generator, share, whole
from unseen.classical import branches
from unseen.classical.bootstrap import resample, standard_errors
from unseen.classical.surveys import Surveys, checked
from unseen.data import Data, Nouns, as_spectrum, traits_of
from unseen.data.frames import as_tree
from unseen.data.lengths import NOUN, on_tree
from unseen.data.rarefaction import curve_sizes
from unseen.errors import ParameterError, warn

if TYPE_CHECKING:
    import pandas as pd

_POINTS, _HIGHEST_ORDER = 40, 10


def hill(
    data: Data,
    *,
    n_units: ArrayLike | None = None,
    coverage: ArrayLike | None = None,
    orders: ArrayLike = (0, 1, 2),
    tree: Any = None,
    level: float = 0.95,
    replicates: int = 100,
    rng: Seed = None,
) -> pd.DataFrame:
    """Hill numbers: richness (order 0), Shannon (1) and Simpson (2) diversity (Chao et al. 2014).

    Args:
        data: The survey.
        n_units: Total sample sizes, in units or individuals; `math.inf` gives the asymptote. By
            default, a curve out to three times the survey.
        coverage: Sample coverages, in place of sizes.
        orders: Any from 0 to 10. The higher, the more the common features count.
        tree: As for `unseen.fit`. It gives phylogenetic Hill numbers, in branch length (Hsieh and
            Chao 2017); the coverage is still that of the features.
        level: The confidence of the bands.
        replicates: The number of bootstrap surveys behind the bands.
        rng: A seed or a NumPy generator.

    Returns:
        The columns `order`, `n_units`, `kind` (`"observed"` within the survey, else
        `"predicted"`), `coverage`, `estimate`, `lower` and `upper`.

    Examples:
        >>> table = unseen.classical.hill(unseen.example("bci"), coverage=0.95, rng=1)
        >>> table["estimate"].round(1).tolist()
        [170.4, 142.8, 127.9]
    """
    import pandas as pd

    if n_units is not None and coverage is not None:
        raise ParameterError("give n_units or coverage, not both")
    wanted = [checked_order(order) for order in np.ravel(orders).tolist()]
    survey, copies, taxa, copied_taxa = _with_copies(data, replicates, rng, tree)
    targets = (
        None if coverage is None else [share("coverage", c) for c in np.ravel(coverage).tolist()]
    )
    sizes = _sizes(survey, n_units) if targets is None else [size_at(taxa, c) for c in targets]
    covered = [taxa.coverage(size)[0] for size in sizes]
    tables = []
    for order in wanted:
        estimate = np.array([survey.hill(order, size)[0] for size in sizes])
        if targets is None:
            again = np.array([copies.hill(order, size) for size in sizes])
        else:
            again = _at_coverages(copies, copied_taxa, order, np.array(targets), max(sizes))
        # Where rare features lead, the limit cannot be less than what was seen.
        least = survey.hill(order, survey.n)[0] * np.isinf(sizes) * (order < 1)
        table = _table(data, copied_taxa, sizes, estimate, again, level, (least, np.inf))
        table.insert(0, "order", order)
        table.insert(3, "coverage", covered)
        tables.append(table)
    result = pd.concat(tables, ignore_index=True)
    if np.isinf(result["upper"]).any():
        order = result["order"][np.isinf(result["upper"])].min()
        name = "Simpson diversity" if order == 2 else f"the diversity of order {order:g}"
        warn(f"too few features recur to bound {name} in the limit")
    result.attrs["nouns"] = data.nouns if tree is None else Nouns(NOUN, data.nouns.units)
    return result


def profile(data: Data, *, orders: ArrayLike | None = None, **options: Any) -> pd.DataFrame:
    """The diversity profile: Hill numbers against their order, as observed and in the limit.

    Args:
        data: The survey.
        orders: By default 0 to 3, in steps of a quarter.
        **options: Those of `hill`. `n_units` or `coverage` picks other efforts.

    Returns:
        The columns of `hill` and, unless there is a tree, `evenness`. That is `(D - 1) / (S - 1)`,
        where `S` is the richness at the same effort (Chao and Ricotta 2019).

    Examples:
        >>> table = unseen.classical.profile(unseen.example("spiders"), orders=[1], rng=1)
        >>> table["evenness"].round(2).tolist()
        [0.44, 0.3]
    """
    if options.get("n_units") is None and options.get("coverage") is None:
        options["n_units"] = [data.n_units, math.inf]
    table = hill(data, orders=np.arange(13) / 4 if orders is None else orders, **options)
    if options.get("tree") is None:
        survey = Surveys.of(as_spectrum(data))
        richness = np.array([survey.hill(0, size)[0] for size in table["n_units"]])
        evenness = (table["estimate"] - 1) / np.where(richness > 1, richness - 1, np.nan)
        table["evenness"] = evenness.where((table["order"] > 0) & (evenness <= 1 + 1e-9)).clip(0, 1)
    return table


def checked_order(order: float) -> float:
    if isinstance(order, bool) or not isinstance(order, Real) or not 0 <= order <= _HIGHEST_ORDER:
        raise ParameterError(f"order must be a number from 0 to {_HIGHEST_ORDER}; got {order!r}")
    return int(order) if order == int(order) else float(order)


def order_name(order: float) -> str:
    """Not plain "Shannon", which is the logarithm of this."""
    names = {0: "Richness", 1: "Hill-Shannon", 2: "Hill-Simpson"}
    return f"{names.get(order, 'Hill number')} (q = {order:g})"  # type: ignore[call-overload]


def sample_coverage(
    data: Data,
    *,
    n_units: ArrayLike | None = None,
    level: float = 0.95,
    replicates: int = 100,
    rng: Seed = None,
) -> pd.DataFrame:
    """The share of presences or individuals that belongs to seen features (Chao and Jost 2012).

    For the probability that the next unit holds nothing new, see `Posterior.next_unit`.
    The arguments are those of `hill`.

    Returns:
        The columns `n_units`, `kind`, `estimate`, `lower` and `upper`.

    Examples:
        >>> table = unseen.classical.sample_coverage(unseen.example("bci"), n_units=50, rng=1)
        >>> table["estimate"].round(4).tolist()
        [0.9955]
    """
    survey, copies, *_ = _with_copies(data, replicates, rng)
    sizes = _sizes(survey, n_units)
    estimate, again = (np.array([s.coverage(size) for size in sizes]) for s in (survey, copies))
    result = _table(data, copies, sizes, estimate[:, 0], again, level, (np.zeros(1), 1))
    result.attrs["nouns"] = data.nouns
    return result


def _with_copies(data: Data, replicates: int, rng: Seed, tree: Any = None) -> list[Surveys]:
    """What is measured and its copies, and then the same for the features themselves."""
    taxa, size = Surveys.of(checked(data)), whole("replicates", replicates, least=20, most=10_000)
    if tree is None:
        return [taxa, resample(taxa, size, generator(rng))] * 2
    tree = as_tree(tree, data)
    survey = branches.Branches.of_lengths(on_tree(data, tree))
    copies, copied_taxa = branches.resample(data, tree, survey, size, generator(rng))
    return [survey, copies, taxa, copied_taxa]


def _sizes(survey: Surveys, n_units: ArrayLike | None) -> list[float]:
    sizes = np.ravel(curve_sizes(survey.n, None, _POINTS) if n_units is None else n_units).tolist()
    return [size if size == math.inf else whole("n_units", size, least=1) for size in sizes]


def size_at(survey: Surveys, target: float) -> float:
    low, high = 1.0, float(survey.n)
    if (first := survey.coverage(low)[0]) >= target:
        if first > target:
            warn("one unit already exceeds a coverage asked for, so that row is for one unit")
        return low
    while survey.coverage(high)[0] < target:
        low, high = high, 4 * high
    while high - low > 1e-11 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if survey.coverage(middle)[0] < target else (low, middle)
    return high


def _at_coverages(
    copies: Surveys, taxa: Surveys, order: float, targets: Array, reach: float
) -> Array:
    """Each copy's Hill number where its own coverage meets each target, read off a grid."""
    grid = np.unique(np.round(np.geomspace(1, 30 * max(copies.n, reach), 80)))
    covered = np.array([taxa.coverage(size) for size in grid])
    diversity = np.array([copies.hill(order, size) for size in grid])
    return np.array(
        [np.interp(targets, c, d) for c, d in zip(covered.T, diversity.T, strict=True)]
    ).T


def _table(
    data: Data,
    copies: Surveys,
    sizes: list[float],
    estimate: Array,
    again: Array,
    level: float,
    limits: tuple[Array, float],
) -> pd.DataFrame:
    import pandas as pd

    bounded = np.isfinite(again).all(axis=1) & np.isfinite(estimate)
    fixed = traits_of(data).one_each
    se = standard_errors(np.where(bounded[:, None], again, 0), copies, fixed_total=fixed)
    half = ndtri((1 + share("level", level)) / 2) * se
    return pd.DataFrame(
        {
            "n_units": sizes,
            "kind": np.where(np.array(sizes) <= copies.n, "observed", "predicted"),
            "estimate": estimate,
            "lower": np.clip(np.where(bounded, estimate - half, 0), *limits),
            "upper": np.clip(np.where(bounded, estimate + half, np.inf), *limits),
        }
    )
