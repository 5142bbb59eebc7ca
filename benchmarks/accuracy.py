"""Hold-out tests on a folder of surveys, and the paper's simulations A, B and C."""

import argparse
import time
import warnings

import numpy as np
import pandas as pd
from scoring import Case, holdout_cases, print_table, score

import unseen

SIMULATIONS = {
    "A": ((50, 250, 1250), lambda rng: np.repeat([0.005, 0.01, 0.015], 200)),
    "B": ((10, 50, 250), lambda rng: 1 / np.arange(1, 1_000_001)),
    "C": ((200, 1000, 5000), lambda rng: rng.beta(1, 100, 500)),
}


def simulated_cases(runs, seed):
    """Each run with its true richness. Features are independent, so only frequencies are drawn."""
    rng = np.random.default_rng(seed)
    for name, (sizes, community) in SIMULATIONS.items():
        for n in sizes:
            for _ in range(runs):
                p = community(rng)
                seen = rng.binomial(n, p)
                later = rng.binomial(2 * n, p[seen == 0])
                counts = np.bincount(seen, minlength=2)
                data = unseen.Spectrum(
                    n_units=n,
                    counts=dict(enumerate(counts)),
                    singletons_per_unit=rng.multinomial(counts[1], np.full(n, 1 / n)),
                )
                case = Case(f"{name}, n = {n}", 0, data, 2 * n, np.count_nonzero(later))
                yield case, None if name == "B" else p.size


def evaluate(case, richness=None):
    for method, options in {"default": {}, "paper": {"method": "empirical-bayes"}}.items():
        start = time.perf_counter()
        posterior = unseen.fit(case.data, **options)
        new = posterior.new_features(case.more)
        new.interval()
        row = {"method": method, "ms": 1000 * (time.perf_counter() - start)}
        if richness:
            lower, upper = posterior.richness().interval()
            row["richness"] = float(lower <= richness <= upper)
        yield row | score(case, new.mean() if options else new.median(), new)
    for method in ("chao", "good-toulmin"):
        prediction = unseen.classical.new_features(case.data, case.more, method=method)
        yield {"method": method} | score(case, prediction)


def report_holdout(folder, repeats, seed):
    rows = pd.DataFrame(
        row for case in holdout_cases(folder, repeats, seed) for row in evaluate(case)
    )
    table = rows.groupby("method", sort=False)[
        ["error", "cover95", "cover80", "score", "ms"]
    ].mean()
    for fold, part in rows.groupby("fold"):
        table[f"cover95, fold {fold}"] = part.groupby("method")["cover95"].mean()
    title = f"Hold-out: {rows['survey'].nunique()} surveys, {len(rows) // len(table)} cases"
    print_table(title, table, score=".3f", ms=".0f", error=".2%")
    ratio = table.loc["default"] / table
    print(f"\nDefault error over Chao's: {ratio.at['chao', 'error']:.3f}")
    print(f"Default error over the paper's: {ratio.at['paper', 'error']:.3f}")
    print(f"Default interval score over the paper's: {ratio.at['paper', 'score']:.3f}")
    print_table(
        "By survey: error, and the default's coverage", by_survey(rows, ["default"], ["cover95"])
    )


def by_survey(rows, methods, columns):
    table = rows.pivot_table("error", "survey", "method", sort=False)
    for method in methods:
        means = rows[rows["method"] == method].groupby("survey")[columns].mean()
        table = table.join(means.add_prefix(f"{method} "))
    return table


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", help="unit-by-feature matrices, as .npz")
    parser.add_argument("--repeats", type=int, default=10, help="splits at each fold")
    parser.add_argument("--runs", type=int, default=200, help="runs of each simulation")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    warnings.simplefilter("ignore", unseen.UnseenWarning)
    if args.folder:
        report_holdout(args.folder, args.repeats, args.seed)
    else:
        print("No folder of surveys was given, so the hold-out test is left out.")
    if args.runs:
        cases = simulated_cases(args.runs, args.seed)
        rows = pd.DataFrame(row for case, richness in cases for row in evaluate(case, richness))
        table = by_survey(rows, ["default", "paper"], ["cover95", "richness"])
        print_table("Simulations: error, and coverage of new features and of richness", table)


if __name__ == "__main__":
    main()
