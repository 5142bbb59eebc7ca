"""The test of the units' order: its false alarms, and what its warning says about coverage."""

import argparse
import warnings
import zlib

import numpy as np
import pandas as pd
from scoring import print_table, surveys

import unseen
from unseen.inference.derived.order import order_of

FEWEST_UNITS = 8


def part_of(name):
    """The statistic was chosen on half of the studies."""
    words = name.split("_")
    study = "_".join(words[: 2 if words[0] in ("fragsad", "tcga") else 1])
    return "other studies" if zlib.crc32(study.encode()) % 2 else "design studies"


def false_alarms(data, shuffles, rng):
    whole = data.spectrum
    copies = (
        unseen.Spectrum(
            n_units=whole.n_units,
            counts={1: whole.n_singletons},
            singletons_per_unit=rng.permutation(whole.singletons_per_unit),
        )
        for _ in range(shuffles)
    )
    return np.mean([order_of(copy).is_trend for copy in copies])


def ordered_cases(data):
    """From either end of the file, a third, a half and two thirds predict up to as many again."""
    n = data.n_units
    for units in (np.arange(n), np.arange(n)[::-1]):
        for size in (n // 3, n // 2, 2 * n // 3):
            part, whole = data.take(units[:size]), data.take(units[: 2 * size])
            if size >= FEWEST_UNITS and part.n_features:
                lower, upper = unseen.fit(part).new_features(whole.n_units - size).interval()
                truth = whole.n_features - part.n_features
                yield {
                    "warning": "warned" if order_of(part).is_trend else "not warned",
                    "is_first_half": units[0] == 0 and size == n // 2,
                    "covered": lower <= truth <= upper,
                    "above": truth > upper,
                }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", help="unit-by-feature matrices in order, as .npz")
    parser.add_argument("--shuffles", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    warnings.simplefilter("ignore", unseen.UnseenWarning)
    rng, alarms, rows = np.random.default_rng(args.seed), {}, []
    for name, data in surveys(args.folders).items():
        alarms[name] = false_alarms(data, args.shuffles, rng), order_of(data).is_trend
        rows += [{"studies": part_of(name), **case} for case in ordered_cases(data)]
    shuffled, as_given = np.array(list(alarms.values())).T
    print(
        f"{len(alarms)} surveys. Warned in their own order: {as_given.mean():.1%}. Shuffled "
        f"{args.shuffles} times each: {shuffled.mean():.1%}, and at most {shuffled.max():.1%}."
    )
    cases = pd.DataFrame(rows)
    halves = cases[cases["is_first_half"]].assign(studies="first halves alone")
    cases = pd.concat([cases, cases.assign(studies="all"), halves])
    table = cases.groupby(cases["studies"] + ", " + cases["warning"]).agg(
        cases=("covered", "size"), covered=("covered", "mean"), above=("above", "mean")
    )
    print_table("95% intervals for the units that follow in the file", table, cases=".0f")


if __name__ == "__main__":
    main()
