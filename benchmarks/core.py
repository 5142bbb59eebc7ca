"""Hold-out tests of the core, beside the prediction that it will not change."""

import argparse
import warnings

import numpy as np
import pandas as pd
from core_cases import FEWEST_UNITS, FOLDS, fragmented, pangenome, tables
from scoring import STUDIES, print_table

import unseen
from unseen.inference.derived.core import absences_of, allowed_absences

SHARES = (1.0, 0.95)


def score(table, broken, fold, rng):
    total = len(table)
    chosen = rng.permutation(total)[: max(total // fold, FEWEST_UNITS)]
    absences = absences_of(unseen.Incidence(table[chosen], unit_labels=chosen))
    named = {int(label) for label, _ in absences.outliers}
    for share in SHARES:
        truth = np.count_nonzero(total - table.sum(axis=0) <= allowed_absences(share, total))
        law, now = absences.core(total - chosen.size, share), absences.core(0, share).median()
        lower, upper = law.interval()
        yield {
            "share": share,
            "error": abs(law.median() - truth) / truth,
            "no change": abs(now - truth) / truth,
            "coverage": lower <= truth <= upper,
            "width": (upper - lower) / truth,
            "fragmented named": pd.Series([i in named for i in chosen if i in broken]).mean(),
            "others named": np.mean([i in named for i in chosen if i not in broken]),
        }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", help="of .npz matrices")
    parser.add_argument("--repeats", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    options, rows = parser.parse_args(), []
    warnings.simplefilter("ignore", unseen.UnseenWarning)
    rng = np.random.default_rng(options.seed)

    def surveys():
        for name, table in tables(options.folders):
            if STUDIES["field"].get(name) == "pangenomes":
                yield from [(name, table, True)] * options.repeats
            else:
                yield from [("field surveys", table, False)] * (options.repeats // 5)
        for _ in range(options.repeats):
            yield "simulated", pangenome(rng.choice([24, 48, 100]), rng), True

    for name, table, genomes in surveys():
        versions = {name: table} | (
            {f"{name}, fragmented": fragmented(table, rng)} if genomes else {}
        )
        for label, version in versions.items():
            broken = set(np.flatnonzero((version != table).any(axis=1)))
            for fold in FOLDS:
                rows += [{"survey": label, **row} for row in score(version, broken, fold, rng)]
    for share, cases in pd.DataFrame(rows).groupby("share"):
        means = (
            cases.drop(columns="share").set_index("survey").astype(float).groupby("survey").mean()
        )
        print_table(f"The features in {share:.0%} of the units", means)


if __name__ == "__main__":
    main()
