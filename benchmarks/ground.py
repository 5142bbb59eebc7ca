"""New ground: its hold-outs beside the default's, the designs of a budget, and the order's test."""

import argparse
import warnings
from pathlib import Path

import ground_cases as cases
import numpy as np
import pandas as pd
from scoring import LEVELS, MEASURES, Case, print_table, score, surveys

import unseen
from unseen.analysis.designs import Sites
from unseen.inference.derived.order import order_of

_FORMATS = {"score": ".2f", "default's score": ".2f", "over it": ".2f", "cases": ".0f"}


def scored(name, fold, data, more, truth, law):
    quantiles = law.ppf(LEVELS)
    return score(Case(name, fold, data, more, truth), quantiles[3], quantiles)


def trial(split):
    """None where the ground is refused, as when a part lies all in one place."""
    try:
        fits = unseen.fit(split.part, ground=split.ground), unseen.fit(split.part)
    except unseen.DataError:
        return None
    case = split.survey, split.fold, split.part, split.more, split.truth
    ours, usual = (scored(*case, fit.new_features(split.more)) for fit in fits)
    tests = order_of(split.part).is_trend, order_of(split.part.spectrum).is_trend
    return ours | {
        "kind": split.kind,
        **{f"default's {name}": usual[name] for name in ("error", "cover95", "score")},
        **dict(zip(("test fires", "on the spectrum"), tests, strict=True)),
    }


def designs(survey, repeats, seed):
    """Half the sites predict some plots of the others; and half of each site, its other half."""
    site, rng = pd.factorize(survey.about["site"])[0], cases.generator(survey, seed)
    whole, n_sites = unseen.Incidence(survey.table), site.max() + 1

    def trial(kind, fitted, further, predict):
        part = whole.take(fitted)
        law = predict(Sites(unseen.fit(part, ground={"site": site[fitted]})))
        truth = whole.take(fitted | further).n_features - part.n_features
        return scored(survey.name, 2, part, further.sum(), truth, law) | {"kind": kind}

    sizes = np.bincount(site)
    for _ in range(repeats * (n_sites >= 2 * cases.FEWEST_SITES)):
        rank = pd.Series(rng.random(site.size)).groupby(site).rank().to_numpy()
        is_old = rng.permutation(n_sites) < n_sites // 2
        usual = int(np.median(sizes[is_old]))
        for kind, plots in (("new sites, one plot", 1), ("new sites, half the plots", usual // 2)):
            able = ~is_old & (sizes >= plots)
            if 0 < plots < usual and able.any():
                further, count = able[site] & (rank <= plots), int(able.sum())
                yield trial(kind, is_old[site], further, lambda s, x=(count, plots): s.in_new(*x))
        if plots := int(np.median(sizes)) // 2:
            full = (sizes >= 2 * plots)[site]
            first, second = full & (rank <= plots), full & (rank > plots) & (rank <= 2 * plots)
            yield trial("a return to the sites", first, second, lambda s, p=plots: s.in_old(p))


def show(title, rows, by):
    columns = [c for c in rows if c in MEASURES or c.startswith("default's")]
    table = rows.groupby(by)[columns].mean().assign(cases=rows.groupby(by).size())
    if "default's score" in table:
        table["over it"] = table["score"] / table["default's score"]
    print_table(title, table, **_FORMATS)


def alarms(wholes, shuffles, rng):
    def tests(data):
        return order_of(data).is_trend, order_of(data.spectrum).is_trend

    given = np.mean([tests(data) for data in wholes.values()], axis=0)
    false = [
        np.mean(
            [order_of(data.take(rng.permutation(data.n_units))).is_trend for _ in range(shuffles)]
        )
        for data in wholes.values()
    ]
    print(
        f"\nThe test fires on {given[0]:.1%} of {len(wholes)} surveys in their own order (on their "
        f"spectra, {given[1]:.1%}), and on {np.mean(false):.1%} of {shuffles} shuffles of each."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", help="unit-by-feature matrices in order, as .npz")
    parser.add_argument("--data", type=Path, help="holds ground/ and trees/")
    parser.add_argument("--mapped", help="holds NAME.npz, and x and y or site in NAME.ground.csv")
    parser.add_argument("--repeats", type=int, default=10)
    parser.add_argument("--shuffles", type=int, default=50)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    warnings.simplefilter("ignore", unseen.UnseenWarning)
    wholes = surveys(args.folders)
    placed = [
        *(cases.public(args.data) if args.data else ()),
        *(cases.mapped(args.mapped) if args.mapped else ()),
    ]
    splits = [
        *(cases.in_order(name, whole) for name, whole in wholes.items()),
        *(cases.across(survey) for survey in placed),
        *(cases.by_site(survey, args.repeats, args.seed) for survey in placed),
    ]
    rows = pd.DataFrame([row for each in splits for split in each if (row := trial(split))])
    near, ordered = rows[rows["fold"] <= 3], rows.query("fold <= 3 and kind == 'order'")
    show("New ground, at folds 2 and 3", near, ["kind", "set"])
    show("Untouched studies, by fold", rows[rows["set"] == "untouched"], ["kind", "fold"])
    show("In order, by field", ordered, ["field", "set"])
    show("Mapped surveys", near[near["kind"] == "map"], ["survey", "set"])
    show("In order, by the test's verdict on the part", ordered, ["test fires"])
    show("The same, from its spectrum", ordered, ["on the spectrum"])
    sited = (survey for survey in placed if "site" in survey.about)
    if rows := [row for survey in sited for row in designs(survey, args.repeats, args.seed)]:
        show("Designs", pd.DataFrame(rows), ["kind", "set"])
    alarms(wholes, args.shuffles, np.random.default_rng(args.seed))


if __name__ == "__main__":
    main()
