"""Clean surveys with false singletons added, fitted with and without `distrust_singletons`."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scoring import LEVELS, MEASURES, STUDIES, holdout_cases, print_table, score

import unseen

# False singletons for each real one, and how much their rate varies among units (squared CV).
ERRORS = {"none": (0, 0), "1 to 1": (1, 0), "5 to 1": (5, 0), "5 to 1, uneven": (5, 1)}


def with_errors(data, ratio, unevenness, rng):
    n = data.n_units
    rates = rng.gamma(1 / unevenness, unevenness, n) if unevenness else np.ones(n)
    per_unit = data.singletons_per_unit + rng.poisson(rates * ratio * data.n_singletons / n)
    return replace(data, counts={**data.counts, 1: per_unit.sum()}, singletons_per_unit=per_unit)


def cases(wholes, repeats, seed):
    """Not tumours, which show little but singletons, nor tables that were filtered."""
    clean = {
        name: whole
        for name, whole in wholes.items()
        if STUDIES["field"].get(name) not in ("tumours", "filtered")
    }
    return [
        case for case in holdout_cases(clean, repeats, seed, (2, 5)) if max(case.data.counts) > 1
    ]


def score_total(case, total):
    """The real features of the whole survey are the truth."""
    quantiles = total.ppf(LEVELS) - case.data.n_features
    return score(case, quantiles[len(LEVELS) // 2], quantiles)


def report(wholes, repeats, seed):
    rng, rows = np.random.default_rng(seed), []
    for case in cases(wholes, repeats, seed):
        for errors, rates in ERRORS.items():
            data = with_errors(case.data, *rates, rng)
            for distrust in (False, True):
                posterior = unseen.fit(data, distrust_singletons=distrust)
                total = posterior.richness(population=data.n_units + case.more)
                labels = {
                    "false singletons": errors,
                    "fit": "distrusting" if distrust else "default",
                }
                rows.append(labels | score_total(case, total))
    if rows:
        groups = pd.DataFrame(rows).groupby(["set", "fit", "false singletons"])
        title = "False singletons: the real total, at folds 2 and 5"
        print_table(title, groups[MEASURES].mean(), score=".3f")
