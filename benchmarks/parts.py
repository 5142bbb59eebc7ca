"""What does each part of the default buy? It is taken out, and the field that loses most is shown.

A part earns its place by 3% of some field's error or score, or by lifting its coverage to 92%.
"""

import argparse
import contextlib
import math
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import parts_cases as fields
from scoring import surveys

import unseen
from unseen.inference.calibrated.bend import _FREEDOMS
from unseen.inference.calibrated.default import _fewness

# The values, by their paths under `unseen.inference`, that take each part out.
OF_PRESENCES = {
    "Several windows": {"calibrated.default._WINDOWS": 1},
    "Dropping windows that misfit": {"calibrated.windows.MISFIT": 0},
    "Dispersion from misfit": {"calibrated.default._dispersion": lambda clumps, _: clumps},
    "Dispersion from clumps": {"calibrated.default.clumping": lambda _: 1.0},
    "Blocks among few units": {"calibrated.default._FEW": 0},
    "Tempering for giants": {"calibrated.default._tempering": _fewness},
    "Hidden unevenness": {"calibrated.default._UNEVENNESS": 1e-9},
    "Giants": {"calibrated.default._GIANTS": 0},
    "The fit for a filter": {"calibrated.default._FILTERED": 0},
    "No giants among like units": {"calibrated.default._ALIKE": 0},
    "Drift": {"calibrated.default._DRIFT": 0},
}
OF_DISTRUST = {"Errors only add": {"calibrated.singletons.room_for": lambda *_: 1.0}}
OF_INDIVIDUALS = {
    "The prior's taper": {"calibrated.priors._TAPER": math.inf},
    "The bend": {"calibrated.bent_fit._BENT_FROM": math.inf},
    "Its freest form": {"calibrated.bend._FREEDOMS": _FREEDOMS[:2]},
    "Every form for large libraries": {"calibrated.bend._MANY": math.inf},
    "Its steep cut-off": {"calibrated.bent_fit._SHALLOW": math.inf},
    "Presences of clumped tables": {"calibrated.individuals._CLUMPED_FROM": math.inf},
    "Individuals of unclumped ones": {
        "calibrated.individuals.fits_presences": lambda data, **_: data.presences is not None
    },
}
OF_OVERLAP = {
    "Confined features": {"derived.overlap._CONFINED": np.zeros((1, 1))},
    "Error in the odds of sharing": {"derived.overlap._MISFIT": (0, 0, 0)},
}
OF_CORE = {
    "Lineages already seen": {"derived.core._LINEAGES": 0},
    "Outliers to come": {"derived.core._OUTLIERS": (1e-9, 14)},
    "Their unequal gaps": {"derived.core._GAP_SPREAD": 0},
    "Error in the soft core": {"derived.core._SOFT_MISFIT": 0},
}


def scores(trials, changes=None):
    with contextlib.ExitStack() as stack:
        for path, value in (changes or {}).items():
            stack.enter_context(mock.patch(f"unseen.inference.{path}", value))
        rows = [trial() | {"field": name} for name, each in trials.items() for trial in each]
    return pd.DataFrame(rows).groupby("field")[["error", "cover95", "score"]].mean()


def report(parts, trials):
    whole = scores(trials)
    for part, changes in parts.items():
        without = scores(trials, changes)
        worse = (without / whole - 1).drop(columns="cover95")
        falls = (whole["cover95"] >= 0.92) & (without["cover95"] < 0.92)
        field = (worse.max(axis=1) + 0.1 * falls).idxmax()
        cells = [f"{x:+.0%}" if math.isfinite(x) else "" for x in worse.loc[field]]
        covered = [table.loc[field, "cover95"] for table in (whole, without)]
        change = "{:.0%} to {:.0%}".format(*covered) if math.isfinite(covered[0]) else ""
        print(f"| {part} | {field} | {' | '.join(cells)} | {change} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", help="of unit-by-feature matrices, as .npz")
    parser.add_argument("--counts", type=Path, help="holds abundance/ and more-surveys/")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--seed", type=int, default=11)
    args = parser.parse_args()
    warnings.simplefilter("ignore", unseen.UnseenWarning)
    wholes, sizes = surveys(args.folders), (args.repeats, args.seed)
    print("| Without | The field that loses most | Error | Score | 95% |\n|---|---|---|---|---|")
    report(OF_PRESENCES, fields.totals(fields.of_presences(wholes, *sizes)))
    report(OF_DISTRUST, fields.totals(fields.with_false_singletons(wholes, 2, args.seed)))
    if args.counts:
        report(OF_INDIVIDUALS, fields.totals(fields.of_individuals(args.counts, *sizes)))
    report(OF_OVERLAP, fields.overlaps(args.folders, args.seed))
    report(OF_CORE, fields.cores(args.folders, *sizes))


if __name__ == "__main__":
    main()
