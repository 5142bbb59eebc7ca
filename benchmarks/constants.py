"""How much do the default's constants matter, and do they hold on surveys that did not set them?

Every combination on a grid is scored. Each survey in turn is then left out, the best combination
on the others is chosen, and the survey is scored with that.
"""

import argparse
import itertools
import warnings
from dataclasses import replace

import pandas as pd
from scoring import holdout_cases, print_table, score

import unseen
from unseen.inference.calibrated import CONSTANTS, Constants, calibrate

FIRST_WINDOWS = (3, 5, 8)
PRIORS = ((-0.25, 0.5), (0.25, 0.25), (0.25, 0.5), (0.25, 1.0), (0.75, 0.5))
DRIFTS = (0, 0.125, 0.25, 0.5)
MEASURES = ["error", "cover95", "cover80", "score"]


def evaluate(case):
    for window, prior in itertools.product(FIRST_WINDOWS, PRIORS):
        state, _ = calibrate(case.data, Constants(window, *prior))
        for drift in DRIFTS:
            new = replace(state, drift=drift).new_features(case.more)
            yield {"constants": repr(Constants(window, *prior, drift))} | score(
                case, new.median(), new
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="unit-by-feature matrices, as .npz")
    parser.add_argument("--repeats", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    warnings.simplefilter("ignore", unseen.UnseenWarning)
    cases = holdout_cases(args.folder, args.repeats, args.seed)
    rows = pd.DataFrame(row for case in cases for row in evaluate(case))

    def choose(by):
        for survey, own in rows.groupby("survey"):
            best = rows[rows["survey"] != survey].groupby("constants")[by].mean().idxmin()
            yield own[own["constants"] == best]

    grid = rows.groupby("constants")[MEASURES].mean()
    table = {
        "As shipped": grid.loc[repr(CONSTANTS)],
        "Chosen on the other surveys by interval score": pd.concat(choose("score"))[
            MEASURES
        ].mean(),
        "Chosen on the other surveys by error": pd.concat(choose("error"))[MEASURES].mean(),
        f"Lowest of all {len(grid)} combinations": grid.min(),
        f"Highest of all {len(grid)} combinations": grid.max(),
    }
    print_table("Constants", pd.DataFrame(table).T, score=".3f", error=".2%")


if __name__ == "__main__":
    main()
