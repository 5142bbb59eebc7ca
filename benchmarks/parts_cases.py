"""The fields in which each part of the default is tried: lists of hold-out trials, by name."""

import json
from collections import defaultdict
from dataclasses import replace
from functools import partial

import core_cases
import false_singletons
import numpy as np
import overlap_cases
import pandas as pd
from abundance import library
from accuracy import simulated_cases
from scipy import sparse, stats
from scoring import STUDIES, Case, genome_cases, holdout_cases, judge

import unseen
from unseen.data import units_of
from unseen.data.thinning import thin
from unseen.inference.derived.core import absences_of, allowed_absences

LARGE = 5000  # Features in the part that is fitted.
_CHANCES = 1 / (1 + np.exp(-np.arange(-14, 6, 0.05)))


def totals(fields):
    """Each case as a function that scores the predicted total."""

    def trial(case, distrust):
        posterior = unseen.fit(case.data, distrust_singletons=distrust)
        total = posterior.richness(population=case.data.n_units + case.more)
        return false_singletons.score_total(case, total)

    return {
        name: [partial(trial, case, name == "false singletons") for case in cases]
        for name, cases in fields.items()
    }


def of_presences(wholes, repeats, seed):
    fields = defaultdict(list)
    for case in holdout_cases(wholes, repeats, seed):
        if case.fold in (2, 5, 10):
            fields[STUDIES["field"].get(case.survey, "other")].append(case)
            if case.data.n_features >= LARGE:
                fields["large surveys"].append(case)
            if case.fold == 5:
                bare = replace(case.data, singletons_per_unit=None)
                fields["spectra alone"].append(case._replace(data=bare))
        else:
            fields["four units" if case.fold == "4 to 12" else "far folds"].append(case)
    fields["few genomes"] = list(genome_cases(wholes, 3 * repeats, seed))
    fields["simulated clades"] = list(clades(60 * repeats, np.random.default_rng(seed)))
    fields["the paper's simulations"] = [case for case, _ in simulated_cases(4 * repeats, seed)]
    fields["simulated cohorts"] = list(cohorts(8 * repeats, np.random.default_rng(seed)))
    return fields


def clades(runs, rng):
    """Four to six of 24 genomes, which gain their genes along a coalescent tree."""
    for run in range(runs):
        n, blocks, groups = 4 + run % 3, [np.ones((24, 2000), bool)], [[i] for i in range(24)]
        while (k := len(groups)) > 1:
            gains = rng.poisson(600 * rng.exponential(2 / (k * (k - 1))), k)
            held = np.array([np.isin(np.arange(24), group) for group in groups])
            blocks.append(held.T.repeat(gains, axis=1))
            first, second = sorted(rng.choice(k, 2, replace=False))
            groups[first] += groups.pop(second)
        whole = unseen.Incidence(np.hstack(blocks))
        yield _case("clades", 0, whole.take(np.arange(n)).spectrum, whole)


def cohorts(runs, rng):
    """Millions of independent features, whose log odds are a mixture of one or two normal laws."""
    odds = np.log(_CHANCES / (1 - _CHANCES))
    for _ in range(runs):
        n, features = int(rng.choice([20, 100])), 0.0
        for _ in range(rng.integers(1, 3)):
            law = stats.norm(rng.uniform(-7, -2), rng.uniform(0.7, 2.5))
            features += 10 ** rng.uniform(5, 7) * 0.05 * law.pdf(odds)
        r = np.arange(1, n + 1)
        counts = rng.poisson(stats.binom.pmf(r[:, None], n, _CHANCES) @ features)
        data = unseen.Spectrum(
            n_units=n,
            counts=dict(zip(r.tolist(), counts.tolist(), strict=True)),
            singletons_per_unit=rng.multinomial(counts[0], np.full(n, 1 / n)),
        )
        for fold in (2, 5, 30):
            later = features @ ((1 - _CHANCES) ** n - (1 - _CHANCES) ** (fold * n))
            yield Case("cohort", fold, data, (fold - 1) * n, rng.poisson(later))


def with_false_singletons(wholes, repeats, seed):
    """The truth is counted from the features listed, false ones among them."""
    rng, cases = np.random.default_rng(seed), []
    for case in false_singletons.cases(wholes, repeats, seed):
        data = false_singletons.with_errors(case.data, rng.choice([0, 1, 5]), 1, rng)
        false = data.n_features - case.data.n_features
        cases.append(case._replace(data=data, truth=case.truth - false))
    return {"false singletons": cases}


def of_individuals(folder, repeats, seed):
    fields, rng = defaultdict(list), np.random.default_rng(seed)
    domains = pd.read_csv(folder / "abundance" / "index.csv", index_col="name")["domain"]
    for line in (folder / "abundance" / "holdouts.jsonl").read_text().splitlines():
        row = json.loads(line)
        name, fold, counts = row["survey"], row["fold"], row["counts"]
        part = unseen.Abundance.from_frequencies({int(r): f for r, f in counts.items()})
        field = "far folds" if fold > 10 else domains[name]
        fields[f"individuals, {field}"].append(Case(name, fold, part, row["m"], row["new"]))
    for whole in (library(rng) for _ in range(6 * repeats)):
        for fold in (2, 10, 100):
            part = thin(whole, whole.n_units / fold, rng)
            fields["simulated libraries"].append(_case("library", fold, part, whole))
    index = pd.read_csv(folder / "more-surveys" / "index.csv")
    for name in index.loc[index["values"] == "individuals", "name"]:
        whole = unseen.Abundance(sparse.load_npz(folder / "more-surveys" / f"{name}.npz"))
        n = units_of(whole).n_units
        for fold in (2, 5, 10):
            for _ in range(repeats * (n // fold >= 2)):
                part = whole.take(rng.permutation(n)[: n // fold]).spectrum
                fields["pooled tables"].append(_case(name, fold, part, whole))
                shares = np.full(2 * fold, 0.5 / fold)
                two = unseen.Abundance(rng.multinomial(whole.frequencies, shares).T[:2]).spectrum
                fields["two unclumped samples"].append(_case(name, fold, two, whole))
    return fields


def overlaps(folders, seed):
    def trial(pair, parts):
        more = [t.shape[0] - part.shape[0] for t, part in zip(pair.tables, parts, strict=True)]
        result = unseen.overlap(dict(zip("ab", map(unseen.Incidence, parts), strict=True)))
        first, second = (table.sum(axis=0) > 0 for table in pair.tables)
        return judge(result.shared(dict(zip("ab", more, strict=True))), (first & second).sum())

    fields, rng = defaultdict(list), np.random.default_rng(seed)
    for pair in overlap_cases.pairs(folders):
        if pair.tables[0].shape[1] < LARGE:
            for _, parts in overlap_cases.held_out(pair, 1, rng):
                fields[f"pairs, {pair.grouping}"].append(partial(trial, pair, parts))
    fields["single features, simulated"] = [partial(_confined, seed + i) for i in range(5)]
    return fields


def _confined(seed):
    """The error in the chances of features seen 4 to 6 times, where a seventh miss each group."""
    rng = np.random.default_rng(seed)
    rates = rng.lognormal(0, 1.5, 5000) * (rng.random((2, 5000)) > 1 / 7)
    seen, labels = rng.poisson(rates), np.arange(5000).astype(str)
    groups = {k: unseen.Abundance(seen[i], feature_labels=labels) for i, k in enumerate("ab")}
    single = unseen.overlap(groups).features().query("4 <= frequency <= 6")
    true = -np.expm1(-rates[(single["missing_from"] == "b") * 1, single["feature"].astype(int)])
    return {"error": np.abs(single["prob_shared"] - true).mean()}


def cores(folders, repeats, seed):
    def trial(table, part, share):
        n, absences = len(table), absences_of(unseen.Incidence(table[part]))
        truth = np.count_nonzero(n - table.sum(axis=0) <= allowed_absences(share, n))
        return judge(absences.core(n - part.size, share), truth)

    fields, rng = defaultdict(list), np.random.default_rng(seed)
    for name, whole in core_cases.tables(folders):
        table = whole[:, whole.mean(axis=0) > 0.2]
        genomes = STUDIES["field"].get(name) == "pangenomes"
        for fold in core_cases.FOLDS * repeats * (3 if genomes else 1):
            part = rng.permutation(len(table))[: max(len(table) // fold, core_cases.FEWEST_UNITS)]
            versions = {"genomes": table, "fragmented genomes": core_cases.fragmented(table, rng)}
            for kind, version in (versions if genomes else {"field surveys": table}).items():
                for share, core in ((1, "strict"), (0.95, "soft")):
                    fields[f"{core} core, {kind}"].append(partial(trial, version, part, share))
    return fields


def _case(name, fold, part, whole):
    return Case(name, fold, part, whole.n_units - part.n_units, whole.n_features - part.n_features)
