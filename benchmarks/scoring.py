"""The hold-out cases and their scores, shared by the accuracy benchmarks."""

import sys
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

import unseen

FOLDS = (2, 5, 10, 30)
# The units fitted, and the fewest and most in all.
FEW = {"4 to 12": (4, 12, 12), "4 to 120": (4, 120, 120)}
GENOMES = {f"{n} to 24": (n, 18, 24) for n in (4, 5, 6)}
LEVELS = (0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975)
MEASURES = ["error", "cover50", "cover80", "cover95", "score"]
STUDIES = pd.read_csv(Path(__file__).with_name("surveys.csv"), index_col="survey")
_SMALLEST_PART = 8


class Case(NamedTuple):
    survey: str
    fold: int | str
    data: unseen.Spectrum
    more: int
    truth: int


def surveys(folders):
    """Every unit-by-feature matrix (`*.npz`) in the folders, once for each name."""
    paths = {}
    for folder in folders:
        found = sorted(Path(folder).glob("*.npz"))
        if not found:
            sys.exit(f"{folder} holds no .npz matrices. Save some with scipy.sparse.save_npz.")
        paths = {path.stem: path for path in found} | paths
    return {name: unseen.Incidence(sparse.load_npz(paths[name])) for name in sorted(paths)}


def holdout_cases(wholes, repeats, seed, folds=(*FOLDS, *FEW)):
    """Random splits. A survey's own do not depend on which other surveys are there."""
    for name, whole in wholes.items():
        for fold in folds:
            rng = np.random.default_rng([seed, zlib.crc32(f"{name} {fold}".encode())])
            sizes = (FEW | GENOMES).get(fold)
            n, fewest, most = sizes or (whole.n_units // fold, 0, whole.n_units)
            total = min(most, whole.n_units)
            if total < fewest or (n < _SMALLEST_PART and not sizes):
                continue
            for _ in range(repeats):
                order = rng.permutation(whole.n_units)
                part = whole.take(order[:n])
                listed = (whole.take(order[:total]) if sizes else whole).n_features
                if part.n_features:
                    yield Case(name, fold, part.spectrum, total - n, listed - part.n_features)


def genome_cases(wholes, repeats, seed):
    """A handful of the genomes of a pangenome predict up to 24."""
    chosen = {k: v for k, v in wholes.items() if STUDIES["field"].get(k) == "pangenomes"}
    return holdout_cases(chosen, repeats, seed, GENOMES)


def set_of(survey):
    """A survey that surveys.csv does not list played no part in tuning."""
    return STUDIES["set"].get(survey, "untouched")


def score(case, prediction, quantiles=None):
    """The scores of a prediction of the new features, and of its quantiles at `LEVELS`."""
    k, truth = case.data.n_features, case.truth
    row = {
        "survey": case.survey,
        "set": set_of(case.survey),
        "field": STUDIES["field"].get(case.survey, "other"),
        "fold": case.fold,
        "error": abs(prediction - truth) / (k + truth),
    }
    if quantiles is not None:
        for i, name in enumerate(("cover95", "cover80", "cover50")):
            row[name] = float(quantiles[i] <= truth <= quantiles[-1 - i])
        low, high, seen = np.log([k + quantiles[0], k + quantiles[-1], k + truth])
        row["score"] = high - low + 40 * max(low - seen, seen - high, 0)
    return row


def judge(law, truth):
    """The scores of the law of any count, with its error relative to the truth."""
    low, high, seen = np.log1p([*law.interval(), truth])
    return {
        "error": abs(law.median() - truth) / max(truth, 1),
        "cover95": float(low <= seen <= high),
        "score": high - low + 40 * max(low - seen, seen - high, 0),
    }


def print_table(title, frame, **formats):
    """A frame as Markdown. Columns are percentages unless `formats` says otherwise."""
    print(f"\n{title}\n")
    labels = [name or "" for name in frame.index.names]
    print("| " + " | ".join([*labels, *frame.columns]) + " |")
    print("|---" * (frame.shape[1] + len(labels)) + "|")
    for name, row in frame.iterrows():
        cells = ["-" if pd.isna(x) else format(x, formats.get(c, ".1%")) for c, x in row.items()]
        names = name if isinstance(name, tuple) else [name]
        print("| " + " | ".join([*map(str, names), *cells]) + " |", flush=True)
