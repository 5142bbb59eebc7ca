"""Hold-out tests on folders of surveys, by field and by fold, and the paper's simulations."""

import argparse
import time
import warnings

import baseline
import false_singletons
import numpy as np
import pandas as pd
from scoring import (
    GENOMES,
    LEVELS,
    MEASURES,
    Case,
    genome_cases,
    holdout_cases,
    print_table,
    score,
    set_of,
    surveys,
)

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
        start = time.process_time()
        posterior = unseen.fit(case.data, **options)
        new = posterior.new_features(case.more)
        quantiles = new.ppf(LEVELS)
        row = {"method": method, "ms": 1000 * (time.process_time() - start)}
        if richness:
            lower, upper = posterior.richness().interval()
            row["richness"] = float(lower <= richness <= upper)
        yield row | score(case, new.mean() if options else new.median(), quantiles)
    for method in ("chao", "good-toulmin"):
        prediction = unseen.classical.new_features(case.data, case.more, method=method)
        yield {"method": method} | score(case, prediction)


def holdout_rows(cases, source):
    rows = [row for case in cases for row in evaluate(case)]
    if source:
        for case, (quantiles, ms) in zip(
            cases, baseline.predictions(source, cases, LEVELS), strict=True
        ):
            median = quantiles[len(LEVELS) // 2]
            rows.append({"method": "baseline", "ms": ms} | score(case, median, quantiles))
    return pd.DataFrame(rows)


def print_beside_peers(title, rows, keys):
    """The default's scores in each group, with Chao's error and the baseline's scores."""
    methods = {name: part.groupby(keys) for name, part in rows.groupby("method")}
    table = methods["default"][MEASURES].mean()
    table.insert(0, "surveys", methods["default"]["survey"].nunique())
    table["Chao's error"] = methods["chao"]["error"].mean()
    if "baseline" in methods:
        old = methods["baseline"][["error", "cover95", "score"]].mean()
        table = table.join(old.add_prefix("baseline "))
    print_table(title, table, surveys=".0f", score=".3f", **{"baseline score": ".3f"})


def report_holdout(rows):
    near = rows[rows["fold"].isin([2, 5])]
    print_table(
        "Every method, at folds 2 and 5",
        near.groupby(["set", "method"])[[*MEASURES, "ms"]].mean(),
        score=".3f",
        ms=".0f",
    )
    print_beside_peers("By field, at folds 2 and 5", near, ["set", "field"])
    print_beside_peers("By fold", rows, ["set", "fold"])
    print_beside_peers("Both sets by field, at folds 2 and 5", near, ["field"])
    print_beside_peers("Both sets by field and fold", rows, ["field", "fold"])
    few = rows[rows["fold"].isin(GENOMES)]
    if not few.empty:
        print_beside_peers("4 to 6 genomes predict up to 24", few, ["set"])
        print_beside_peers("The same, by pangenome", few, ["survey"])
    print_beside_peers("By survey, at folds 2 and 5", near, ["set", "field", "survey"])


def report_simulations(runs, seed):
    cases = simulated_cases(runs, seed)
    rows = pd.DataFrame(row for case, richness in cases for row in evaluate(case, richness))
    table = rows.pivot_table("error", "survey", "method", sort=False)
    for method in ("default", "paper"):
        means = rows[rows["method"] == method].groupby("survey")[["cover95", "richness"]].mean()
        table = table.join(means.add_prefix(f"{method} "))
    print_table("Simulations: error, and coverage of new features and of richness", table)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", help="of unit-by-feature matrices, as .npz")
    parser.add_argument("--baseline", help="the src folder of another release, to score as well")
    parser.add_argument("--set", choices=["tuning", "untouched"], help="only these surveys")
    parser.add_argument("--repeats", type=int, default=15, help="splits at each fold")
    parser.add_argument("--spiked", type=int, default=3, help="the same, with false singletons")
    parser.add_argument("--runs", type=int, default=200, help="runs of each simulation")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    warnings.simplefilter("ignore", unseen.UnseenWarning)
    wholes = {k: v for k, v in surveys(args.folders).items() if args.set in (None, set_of(k))}
    if not wholes:
        print("No surveys were given, so the hold-out tests are left out.")
    sizes = wholes, args.repeats, args.seed
    if cases := [*holdout_cases(*sizes), *genome_cases(*sizes)]:
        report_holdout(holdout_rows(cases, args.baseline))
    false_singletons.report(wholes, args.spiked, args.seed)
    if args.runs:
        report_simulations(args.runs, args.seed)


if __name__ == "__main__":
    main()
