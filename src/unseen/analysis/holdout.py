"""Fitting to some of a survey's units and predicting the new features in the rest."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from unseen.data import Incidence
from unseen.errors import UnseenError, holding_warnings
from unseen.inference import Posterior, fit
from unseen.inference.calibrated import VALIDATED_UNITS
from unseen.models.distribution import summary

FOLDS = (2, 5)
COLUMNS = ["fold", "n_units", "more", "observed", "median", "lower", "upper", "covered"]


def splits(
    data: Incidence, repeats: int, rng: np.random.Generator
) -> Iterator[tuple[int, Incidence]]:
    """Each fold, with a random `1 / fold` of the units, if those are enough to fit."""
    for fold in FOLDS:
        if data.n_units // fold >= VALIDATED_UNITS:
            for _ in range(repeats):
                yield fold, data.take(rng.permutation(data.n_units)[: data.n_units // fold])


def trials(
    posterior: Posterior, repeats: int, level: float, rng: np.random.Generator
) -> tuple[list[list[Any]], int]:
    """A row for each split refitted as the posterior was, and the number that could not be."""
    data, rows, failed = posterior.data, [], 0
    if not isinstance(data, Incidence):
        return [], 0
    options = dict(posterior._options)
    if options["method"] == "mcmc":
        options["method"] = "bayes"  # The same posterior, a hundred times sooner.
    for fold, part in splits(data, repeats, rng):
        more, truth = data.n_units - part.n_units, data.n_features - part.n_features
        try:
            with holding_warnings(drop=True):
                _, median, lower, upper = summary(
                    fit(part, **options).new_features(more), level
                ).values()
        except UnseenError:
            failed += 1
            continue
        rows.append(
            [fold, part.n_units, more, truth, median, lower, upper, lower <= truth <= upper]
        )
    return rows, failed
