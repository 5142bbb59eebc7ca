"""Fitting to some of a survey's units and predicting the new features in the rest."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from unseen.data import Abundance, Data, Incidence, as_spectrum, units_of
from unseen.data.ground import Ground
from unseen.data.lengths import Lengths, on_tree
from unseen.data.thinning import thin, thin_named
from unseen.errors import DataError, UnseenError, holding_warnings
from unseen.inference import Posterior, fit
from unseen.inference.derived.ground import FEWEST_SITES, lines
from unseen.inference.posterior import options_of
from unseen.models.distribution import summary

FOLDS, GROUND_FOLDS = (2, 5), (2, 3)
FEWEST_UNITS = 8
COLUMNS = ["fold", "n_units", "more", "observed", "median", "lower", "upper", "covered"]


def splits(
    data: Data, repeats: int, rng: np.random.Generator, *, named: bool = False
) -> Iterator[tuple[int, Data]]:
    """Each fold, with a random `1 / fold` of the units, if those are enough to fit.

    A pooled table is split by whole units, which keeps its clumps together. Other counts of
    individuals are thinned, and keep their features' labels if they must be `named`.
    """
    n, is_thinned = whole_units(data), thins(data)
    for fold in FOLDS:
        size = (data.n_units if is_thinned else n) // fold
        for _ in range(repeats * (size >= FEWEST_UNITS)):
            if is_thinned:
                yield fold, (thin_named if named else thin)(data, size, rng)
            elif part := _part(data, rng.permutation(n)[:size]):
                yield fold, part


def ground_splits(
    data: Data, ground: Ground, repeats: int, rng: np.random.Generator
) -> Iterator[tuple[int, Data]]:
    """A half or a third of the ground, from each end or side of it; or of the sites, at random."""
    units = units_of(data)
    assert units is not None
    places = ground.places(units)
    known = np.flatnonzero(np.isfinite(places[:, 0]))
    for fold in GROUND_FOLDS:
        if ground.kind == "site":
            sites = np.unique(places[known])
            size = sites.size // fold
            picks = (rng.permutation(sites)[:size] for _ in range(repeats * (size >= FEWEST_SITES)))
            masks = [np.isin(places[:, 0], pick) for pick in picks]
        else:
            # Units at one place stay together, on the side that leaves something to predict.
            ends = [side * line for line in lines(places) for side in (1, -1)]
            masks = [end < np.sort(end[known])[known.size // fold] for end in ends]
            masks = [mask for mask in masks if mask.sum() >= FEWEST_UNITS]
        for mask in {mask.tobytes(): mask for mask in masks}.values():
            if part := _part(data, mask):
                yield fold, part


def whole_units(data: Data) -> int:
    """The units that can be held out one by one."""
    units = units_of(data)
    return units.n_units if units else 0


def thins(data: Data) -> bool:
    return as_spectrum(data).kind == "abundance" and whole_units(data) < 2 * FEWEST_UNITS


def trials(
    posterior: Posterior, repeats: int, level: float, rng: np.random.Generator
) -> tuple[list[list[Any]], int]:
    """A row for each split that suits the fit, and the number that could not be fitted."""
    data, ground = posterior.data, posterior.ground
    named = isinstance(posterior.spectrum, Lengths)
    parts = (
        ground_splits(data, ground, repeats, rng)
        if ground
        else splits(data, repeats, rng, named=named)
    )
    return _trials(posterior, data, parts if repeats else (), level)


def in_order(posterior: Posterior, n_units: int, level: float) -> list[list[Any]]:
    """The row in which the first half of the first `n_units` units predicts their second half."""
    data = posterior.data
    if n_units < 2 * FEWEST_UNITS:
        return []
    first, both = _part(data, np.arange(n_units // 2)), _part(data, np.arange(n_units))
    return _trials(posterior, both, [(2, first)], level)[0] if first and both else []


def _part(data: Data, units: np.typing.ArrayLike) -> Data | None:
    """None if the units are unknown, or hold no individuals."""
    try:
        return data.take(units) if isinstance(data, Incidence | Abundance) else None
    except DataError:
        return None


def _trials(
    posterior: Posterior, whole: Data, parts: Iterable[tuple[int, Data]], level: float
) -> tuple[list[list[Any]], int]:
    options, rows, failed = options_of(posterior), [], 0
    if options["method"] == "mcmc":
        options["method"] = "bayes"  # The same posterior, a hundred times sooner.
    listed = (on_tree(whole, options["tree"]) if options["tree"] else whole).n_features
    for fold, part in parts:
        try:
            with holding_warnings(drop=True):
                fitted, more = fit(part, **options), whole.n_units - part.n_units
                law = fitted.new_features(more)
        except UnseenError:
            failed += 1
            continue
        # A sum of lengths leaves a rounding error where nothing is new.
        truth = round(listed - fitted.spectrum.n_features, 10)
        _, median, lower, upper = summary(law, level).values()
        rows.append(
            [fold, part.n_units, more, truth, median, lower, upper, lower <= truth <= upper]
        )
    return rows, failed
