"""Branch length: random hold-outs beside Hsieh and Chao's extrapolation."""

import argparse
import warnings
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from scoring import LEVELS, MEASURES, Case, print_table, score

import unseen
from unseen.classical.branches import Branches
from unseen.data.frames import as_tree
from unseen.data.lengths import on_tree

FOLDS = (2, 5, 10)
_FEWEST_UNITS, _FEWEST_INDIVIDUALS, _SAMPLES = 8, 40, 3


def surveys(folders):
    """Each `NAME.csv.gz`, with units in rows, that has a `NAME.nwk`."""
    for path in sorted(path for folder in folders for path in Path(folder).glob("*.nwk")):
        table = pd.read_csv(path.with_suffix(".csv.gz"), index_col=0)
        values, labels = sparse.csr_array(table.to_numpy(float)), list(table)
        yield (
            path.stem,
            values,
            labels,
            as_tree(path, unseen.Incidence(values, feature_labels=labels)),
        )


def splits(values, labels, repeats, rng):
    """Whole units, as presences and as counts; and the individuals of a few samples or the pool."""
    n, are_counts = values.shape[0], values.max() > 1 and not (values.data % 1).any()
    kinds = {
        "presences": unseen.Incidence,
        **({"pooled counts": unseen.Abundance} if are_counts else {}),
    }
    for kind, make in kinds.items():
        whole = make(values, feature_labels=labels)
        for fold in (fold for fold in FOLDS if n // fold >= _FEWEST_UNITS):
            for _ in range(repeats):
                yield kind, fold, whole.take(rng.permutation(n)[: n // fold]), whole
    deep = np.flatnonzero(values.sum(axis=1) >= 10 * _FEWEST_INDIVIDUALS)
    samples = [values[[i]].toarray()[0] for i in rng.permutation(deep)[:_SAMPLES]]
    for counts in (samples or [values.sum(axis=0)]) if are_counts else ():
        whole = unseen.Abundance(counts, feature_labels=labels)
        for fold in (fold for fold in FOLDS if whole.n_units // fold >= _FEWEST_INDIVIDUALS):
            for _ in range(-(-repeats // max(len(samples), 1))):
                kept = rng.binomial(counts.astype(np.int64), 1 / fold)
                yield "one sample", fold, unseen.Abundance(kept, feature_labels=labels), whole


def trial(name, tree, kind, fold, part, whole):
    posterior, more = unseen.fit(part, tree=tree), whole.n_units - part.n_units
    seen = posterior.spectrum
    truth = max(on_tree(whole, tree).n_features - seen.n_features, 0)
    case, quantiles = Case(name, fold, seen, more, truth), posterior.new_features(more).ppf(LEVELS)
    theirs = Branches.of_lengths(seen).new_features(more)[0]
    errors = {
        "Hsieh and Chao's": score(case, theirs)["error"],
        "observed's": score(case, 0)["error"],
    }
    return score(case, quantiles[3], quantiles) | errors | {"kind": kind}


def show(title, rows, by):
    table = rows.groupby(by)[[*MEASURES, "Hsieh and Chao's", "observed's"]].mean()
    table = table.assign(
        ratio=table["error"] / table["Hsieh and Chao's"], cases=rows.groupby(by).size()
    )
    print_table(title, table, score=".3f", ratio=".2f", cases=".0f")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", help="of NAME.csv.gz and NAME.nwk")
    parser.add_argument("--repeats", type=int, default=15)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    warnings.simplefilter("ignore", unseen.UnseenWarning)
    rows = []
    for name, values, labels, tree in surveys(args.folders):
        rng = np.random.default_rng([args.seed, zlib.crc32(name.encode())])
        rows += [trial(name, tree, *split) for split in splits(values, labels, args.repeats, rng)]
    rows = pd.DataFrame(rows)
    show("Branch length, at folds 2 to 10", rows, ["kind", "set"])
    show("By fold", rows, ["kind", "fold"])
    show("By survey", rows, ["kind", "set", "survey"])


if __name__ == "__main__":
    main()
