"""How much does each constant of the default matter? It is halved and doubled on the tuning set."""

import argparse
import warnings
from dataclasses import asdict, replace

import pandas as pd
from scoring import MEASURES, holdout_cases, print_table, score_law, set_of, surveys

import unseen
from unseen.inference.calibrated.default import CONSTANTS, calibrate

LARGEST = {"tempering": 1, "most_filtered": 0.99}


def variants():
    yield "as shipped", CONSTANTS
    for name, value in asdict(CONSTANTS).items():
        if name != "distrust":  # It plays no part in these fits.
            for other in (type(value)(value / 2), min(2 * value, LARGEST.get(name, 2 * value))):
                yield f"{name} = {other:g}", replace(CONSTANTS, **{name: other})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", help="of unit-by-feature matrices, as .npz")
    parser.add_argument("--repeats", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    warnings.simplefilter("ignore", unseen.UnseenWarning)
    wholes = {k: v for k, v in surveys(args.folders).items() if set_of(k) == "tuning"}
    cases = list(holdout_cases(wholes, args.repeats, args.seed, (2, 5)))
    if not cases:
        parser.error("these folders hold none of the tuning surveys that surveys.csv lists")
    rows = pd.DataFrame(
        {"constants": name} | score_law(c, calibrate(c.data, constants)[0].new_features(c.more))
        for name, constants in variants()
        for c in cases
    )
    table = rows.groupby("constants", sort=False)[MEASURES].mean()
    print_table("Constants, at folds 2 and 5", table, score=".3f", error=".2%")


if __name__ == "__main__":
    main()
