"""Hold-out tests of counts of individuals, simulated libraries, and the speed of Hill curves.

The folder holds abundance/ (index.csv, frequencies.csv, and holdouts.jsonl with each thinned
sample, its truth and preseqR's prediction) and more-surveys/ (index.csv, and unit-by-feature counts
as .npz).
"""

import argparse
import csv
import json
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse, stats
from scoring import print_table

import unseen
from unseen.data import units_of
from unseen.data.thinning import thin

# Every other study of each field, in alphabetical order.
TUNING = (
    "apple_microbes", "bci", "costa_rica", "fragsad_baz", "fragsad_bernard", "fragsad_cabrera",
    "fragsad_didham", "fragsad_gavish", "fragsad_guadagnin", "fragsad_klein", "fragsad_lasky",
    "fragsad_raheem", "fragsad_savilaakso", "fragsad_stireman", "fragsad_zartman", "gentry",
    "gut_sokol", "kyoto", "mobr_fire", "preseq_dickens", "preseq_fisher", "preseq_srr061157",
    "spiders_arrabida", "words_dickens", "words_itaultra",
)  # fmt: skip
LEVELS = {"cover95": 0.95, "cover80": 0.8, "cover50": 0.5}


def scored(name, fold, part, more, truth, **peers):
    """A prediction's error is its distance from the truth, over the true total."""
    law, total = unseen.fit(part).new_features(more), part.n_features + truth
    row = {"studies": "tuning" if name.startswith(TUNING) else "untouched", "fold": fold}
    predictions = {
        "error": law.median(),
        "Chao": unseen.classical.new_features(part, more),
        **peers,
    }
    row |= {method: abs(new - truth) / total for method, new in predictions.items()}
    for column, level in LEVELS.items():
        lower, upper = law.interval(level)
        row[column] = float(lower <= truth <= upper)
    lower, upper = law.interval()
    return row | {"width": (upper - lower) / total}


def show(title, rows, by, **formats):
    table = rows.groupby(by).mean(numeric_only=True).drop(columns="fold", errors="ignore")
    table.index = pd.Index([", ".join(map(str, np.ravel(key))) for key in table.index])
    ratios = {f"over {peer}": peer for peer in ("Chao", "preseqR") if peer in table}
    for column, peer in ratios.items():
        table[column] = table["error"] / table[peer]
    table["cases"] = rows.groupby(by).size().to_numpy()
    print_table(title, table, cases=".0f", **dict.fromkeys(ratios, ".3f"), **formats)


def thinned(folder):
    fields = pd.read_csv(folder / "index.csv", index_col="name")["domain"]
    rows = []
    for case in map(json.loads, (folder / "holdouts.jsonl").read_text().splitlines()):
        name, counts = case["survey"], {int(r): f for r, f in case["counts"].items()}
        part = unseen.Abundance.from_frequencies(counts)
        row = scored(name, case["fold"], part, case["m"], case["new"], preseqR=case["preseq"])
        rows.append(row | {"field": fields[name]})
    rows = pd.DataFrame(rows)
    rows["folds"] = np.where(rows["fold"] <= 10, "2 to 10", "100")
    show("Thinned samples", rows, ["folds"])
    show("By fold", rows, ["fold"])
    show("By the studies' part in tuning", rows, ["studies", "folds"])
    show("Untouched studies, by fold", rows[rows["studies"] == "untouched"], ["fold"])
    show("By field", rows, ["field", "folds"])
    fine = dict.fromkeys(("error", "Chao", "preseqR", "width"), ".3%")
    show("Sequencing libraries", rows[rows["field"] == "reads"], ["studies", "fold"], **fine)


def false_singletons(folder):
    """As many false singletons as real ones join each untouched part at fold 5."""
    rows = []
    for case in map(json.loads, (folder / "holdouts.jsonl").read_text().splitlines()):
        if case["fold"] != 5 or case["survey"].startswith(TUNING):
            continue
        counts = {int(r): f for r, f in case["counts"].items()}
        noisy = unseen.Abundance.from_frequencies(counts | {1: 2 * counts.get(1, 0)})
        truth = sum(counts.values()) + case["new"]
        for distrust in (False, True):
            law = unseen.fit(noisy, distrust_singletons=distrust).richness(
                population=5 * noisy.n_units
            )
            lower, upper = law.interval()
            error, covered = abs(law.median() / truth - 1), float(lower <= truth <= upper)
            rows.append({"distrust": distrust, "error": error, "cover95": covered})
    show("False singletons, distrusted or not", pd.DataFrame(rows), ["distrust"])


def whole_units(folder, repeats, rng):
    """The same individuals are fitted twice: as the table, and as its totals alone."""
    index, rows = pd.read_csv(folder / "index.csv"), []
    for name in index.loc[index["values"] == "individuals", "name"]:
        whole = unseen.Abundance(sparse.load_npz(folder / f"{name}.npz"))
        n = units_of(whole).n_units
        for fold in (2, 5, 10):
            for _ in range(repeats * (n // fold >= 2)):
                part = whole.take(rng.permutation(n)[: n // fold])
                more, truth = whole.n_units - part.n_units, whole.n_features - part.n_features
                for given, data in {
                    "table": part,
                    "totals": unseen.Abundance(part.frequencies),
                }.items():
                    rows.append(
                        scored(name, fold, data, more, truth) | {"given": given, "survey": name}
                    )
    rows = pd.DataFrame(rows)
    show("Whole units held out", rows, ["studies", "given"])
    show("By fold", rows, ["given", "fold"])
    show("By survey", rows, ["survey", "given"])


def library(rng):
    """Molecules whose rates are a random mixture of one to three lognormal or gamma laws."""
    rates, molecules = np.exp(np.arange(-10, 6.5, 0.02)), 0.0
    for _ in range(rng.integers(1, 4)):
        mean, spread = np.exp(rng.uniform(-3, 3)), rng.uniform(0.3, 1.5)
        law = (
            stats.lognorm(spread, scale=mean)
            if rng.random() < 0.5
            else stats.gamma(spread**-2, scale=mean * spread**2)
        )
        molecules += 10 ** rng.uniform(6, 8.5) / mean**0.5 * 0.02 * rates * law.pdf(rates)
    r = np.arange(1, 800)
    counts = rng.poisson(stats.poisson.pmf(r[:, None], rates) @ molecules)
    return unseen.Abundance.from_frequencies(dict(zip(r.tolist(), counts.tolist(), strict=True)))


def simulated(runs, rng):
    rows = []
    for whole in (library(rng) for _ in range(runs)):
        for fold in (2, 5, 10, 100):
            part = thin(whole, whole.n_units / fold, rng)
            more, truth = whole.n_units - part.n_units, whole.n_features - part.n_features
            rows.append(scored("simulated", fold, part, more, truth))
    fine = dict.fromkeys(("error", "Chao", "width"), ".2%")
    show("Simulated libraries", pd.DataFrame(rows), ["fold"], **fine)


def hill_speed(folder):
    with (folder / "frequencies.csv").open() as file:
        rows = list(csv.DictReader(file))
    print("\nHill curves of orders 0, 1 and 2 with bands; the least CPU time of three runs\n")
    for name in ("bci", "preseq_srr061157_k31"):
        counts = {int(row["r"]): int(row["f"]) for row in rows if row["name"] == name}
        data, times = unseen.Abundance.from_frequencies(counts), []
        for _ in range(3):
            start = time.process_time()
            unseen.classical.hill(data, rng=0)
            times.append(time.process_time() - start)
        print(f"{name}, {data.n_individuals:,} individuals: {min(times):.2f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="holds abundance/ and more-surveys/")
    parser.add_argument("--repeats", type=int, default=20, help="splits of units at each fold")
    parser.add_argument("--runs", type=int, default=100, help="simulated libraries")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    warnings.simplefilter("ignore", unseen.UnseenWarning)
    if args.folder:
        thinned(args.folder / "abundance")
        false_singletons(args.folder / "abundance")
        whole_units(args.folder / "more-surveys", args.repeats, np.random.default_rng(args.seed))
        hill_speed(args.folder / "abundance")
    else:
        print("No folder of real samples was given, so only the simulations are run.")
    if args.runs:
        simulated(args.runs, np.random.default_rng(args.seed))


if __name__ == "__main__":
    main()
