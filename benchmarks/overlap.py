"""Hold-out tests of `unseen.overlap`, beside the observed count and Chao's shared bound."""

import argparse
import time
import warnings

import numpy as np
import pandas as pd
from overlap_cases import held_out, pairs, side
from scoring import print_table

import unseen
from unseen.classical.overlap import shared_unseen
from unseen.data.overlap import paired

PARTS = ("shared", "first_only", "union", "jaccard")


def extrapolated_bound(first, second, more):
    """Each term of Chao2-shared, times the chance of finding it as in Chao's extrapolation."""
    pair = paired(first, second)
    *alone, both = shared_unseen(pair)
    found = []
    for own, other, n, f0, m in zip(pair.own, pair.other, pair.n_units, alone, more, strict=True):
        f1 = np.count_nonzero((own == 1) & (other > 0))
        found.append(1 - (1 - f1 / (n * f0 + f1)) ** m if f0 else 0)
    return pair.n_shared + np.dot(alone, found) + both * np.prod(found)


def score(tables, parts, counted):
    """One case's row, and its single features with whether each did turn up."""
    make = (lambda x: unseen.Abundance(x.astype(int))) if counted else unseen.Incidence
    data, whole = [make(part) for part in parts], [make(table) for table in tables]
    more = {name: w.n_units - d.n_units for name, w, d in zip("ab", whole, data, strict=True)}
    a, b = (set(survey.feature_labels) for survey in whole)
    truth = dict(
        zip(PARTS, [len(a & b), len(a - b), len(a | b), len(a & b) / len(a | b)], strict=True)
    )
    result = unseen.overlap(dict(zip("ab", data, strict=True)))
    table = result.table(more).set_index("quantity")
    shared, index = table.loc["shared"], table.loc["jaccard"]
    guesses = {
        "error": shared["median"],
        "Chao's": extrapolated_bound(*data, more.values()),
        "observed": shared["observed"],
    }
    row = {name: abs(x - truth["shared"]) / max(truth["shared"], 1) for name, x in guesses.items()}
    for name, x in truth.items():
        row[f"covers {name}"] = table.loc[name, "lower"] <= x <= table.loc[name, "upper"]
    row["shared is above"] = truth["shared"] > shared["upper"]
    row["Jaccard's error"] = abs(index["median"] - truth["jaccard"])
    row["observed Jaccard's"] = abs(index["observed"] - truth["jaccard"])
    single = result.features(more)
    return row, single.assign(found=single["feature"].isin(a & b), weight=1 / max(len(single), 1))


def calibration(single, by):
    """Each case has the same weight, however many features it has."""
    terms = single[["prob_shared", "found"]].mul(single["weight"], axis=0)
    weights = single["weight"].groupby(by, observed=True).sum()
    means = terms.groupby(by, observed=True).sum().div(weights, axis=0)
    return means.assign(part=weights / weights.sum())


def seconds(n_features, rng):
    """CPU time for a pair's table, from two samples that name their features."""
    rates, surveys = rng.gamma(0.5, 4, n_features), {}
    for name in "ab":
        counts = rng.poisson(rates * rng.gamma(2, 0.5, n_features))
        surveys[name] = unseen.Abundance(
            counts, feature_labels=[f"f{i}" for i in range(n_features)]
        )
        assert surveys[name].feature_labels
    start = time.process_time()
    unseen.overlap(surveys).table()
    return time.process_time() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", help="of .npz matrices and NAME.groups.txt")
    parser.add_argument("--repeats", type=int, default=4)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--halves", type=int, default=1, help="repeats where there are no groups")
    parser.add_argument(
        "--counted", default="", help="surveys to read as abundances, in place of all"
    )
    options, rows, singles = parser.parse_args(), [], []
    warnings.simplefilter("ignore", unseen.UnseenWarning)
    rng, counted = np.random.default_rng(options.seed), set(options.counted.split(",")) - {""}
    for pair in pairs(options.folders):
        if counted and pair.survey not in counted:
            continue
        repeats = options.repeats if pair.grouping == "groups" else options.halves
        for folds, parts in held_out(pair, repeats, rng):
            row, single = score(pair.tables, parts, bool(counted))
            kind = "tumours" if pair.survey.startswith("tcga") else pair.grouping
            fold = "unequal" if folds[0] != folds[1] else str(folds[0])
            names = {"survey": pair.survey, "kind": kind, "side": side(pair.survey), "fold": fold}
            rows.append(names | row)
            singles.append(single.drop(columns="feature").assign(**names))
    cases, single = pd.DataFrame(rows), pd.concat(singles, ignore_index=True)
    digits = {"Jaccard's error": ".3f", "observed Jaccard's": ".3f", "cases": ".0f"}
    grouped = cases[cases["kind"] == "groups"]
    for title, frame, by in (
        ("All cases", cases, cases["kind"] + ", " + cases["side"]),
        ("Real groups, by fold", grouped, grouped["fold"]),
        ("Real groups, by survey", grouped, grouped["survey"]),
    ):
        means = frame.groupby(by).mean(numeric_only=True).assign(cases=frame.groupby(by).size())
        print_table(title, means, **digits)
    real = single[single["kind"] == "groups"]
    print_table("Single features, by survey", calibration(real, real["survey"]))
    thirds = pd.cut(real["prob_shared"], np.linspace(0, 1, 4), include_lowest=True)
    by = real["survey"] + ", " + thirds.astype(str)
    print_table("Single features, by survey and chance", calibration(real, by))
    for kind, part in single.groupby(single["kind"] + ", " + single["side"]):
        chance = pd.cut(part["prob_shared"], np.linspace(0, 1, 6), include_lowest=True)
        print_table(f"Single features, {kind}", calibration(part, chance))
        pooled = calibration(part.assign(weight=1.0), chance)
        print_table(f"Single features, {kind}, each counted once", pooled)
        often = pd.cut(part["frequency"], [0, 1, 2, 4, 9, np.inf])
        print_table(f"Single features by frequency, {kind}", calibration(part, often))
    chance = pd.cut(real["prob_shared"], np.linspace(0, 1, 6), include_lowest=True)
    print_table("Single features, all real groups", calibration(real, chance))
    miss = (real["prob_shared"] - real["found"]) ** 2
    print(f"Their Brier score: {np.average(miss, weights=real['weight']):.4f}")
    for size in (1_000, 100_000, 1_000_000):
        print(f"A pair with {size:,} features: {seconds(size, rng):.2f} s")


if __name__ == "__main__":
    main()
