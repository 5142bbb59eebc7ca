"""The hold-out cases and their scores, shared by the accuracy benchmarks."""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

import unseen
from unseen.analysis.holdout import splits


class Case(NamedTuple):
    survey: str
    fold: int
    data: unseen.Spectrum
    more: int
    truth: int


def holdout_cases(folder, repeats, seed):
    """Random splits of every unit-by-feature matrix (`*.npz`) in a folder."""
    paths = sorted(Path(folder).glob("*.npz"))
    if not paths:
        sys.exit(f"{folder} holds no .npz matrices. Save some with scipy.sparse.save_npz.")
    rng = np.random.default_rng(seed)
    for path in paths:
        whole = unseen.Incidence(sparse.load_npz(path))
        for fold, part in splits(whole, repeats, rng):
            more, truth = whole.n_units - part.n_units, whole.n_features - part.n_features
            if part.n_features:
                yield Case(path.stem, fold, part.spectrum, more, truth)


def score(case, prediction, law=None):
    k, truth = case.data.n_features, case.truth
    row = {"survey": case.survey, "fold": case.fold, "error": abs(prediction - truth) / (k + truth)}
    if law is not None:
        lower, lower80, upper80, upper = law.ppf([0.025, 0.1, 0.9, 0.975])
        low, high, seen = np.log([k + lower, k + upper, k + truth])
        row["cover95"] = float(lower <= truth <= upper)
        row["cover80"] = float(lower80 <= truth <= upper80)
        row["score"] = high - low + 40 * max(low - seen, seen - high, 0)
    return row


def print_table(title, frame, **formats):
    """A frame as Markdown. Columns are percentages unless `formats` says otherwise."""
    print(f"\n{title}\n")
    print("| " + " | ".join([frame.index.name or "", *frame.columns]) + " |")
    print("|---" * (frame.shape[1] + 1) + "|")
    for name, row in frame.iterrows():
        cells = ["-" if pd.isna(x) else format(x, formats.get(c, ".1%")) for c, x in row.items()]
        print("| " + " | ".join([str(name), *cells]) + " |", flush=True)
