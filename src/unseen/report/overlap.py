"""An overlap as sentences, tables and a JSON document."""

from __future__ import annotations

from typing import Any

from unseen._table import Block, Column, Record, Table, interval_column, records
from unseen._text import called, chance
from unseen.analysis.overlapping import More, Overlap, efforts, matches, rows_of, sentences
from unseen.classical.overlap import CAVEAT, figures, standard_errors, titles
from unseen.data import Data

METHOD = (
    "To predict their overlap, each group's new features were divided into shared and unique ones "
    "by a model of the rare features' preferences between the groups."
)

_SHOWN = 5
_FEW_GROUPS, _MOST_GROUPS = 4, 10


def answer(
    result: Overlap, *, level: float = 0.95, more: More = None, details: bool = True
) -> list[Block]:
    opening, rows = " ".join(sentences(result, more, level)), rows_of(result, more, level)
    if len(result.posteriors) > _MOST_GROUPS:
        return [opening, "There are too many pairs to show. overlap -o saves them, or a heat map."]
    if len(result.posteriors) > 2 and not details:
        return [opening, *_pairs(result, rows, level)[: len(result.posteriors) <= _FEW_GROUPS]]
    if len(result.posteriors) > 2:
        return [opening, *_pairs(result, rows, level), _classical_pairs(result), CAVEAT]
    data, (first, second) = _some_data(result), map(called, result.posteriors)
    names = {
        "shared": "Shared",
        "first_only": f"Only in {first}",
        "second_only": f"Only in {second}",
        "union": "In either",
        "jaccard": "Jaccard",
        "sorensen": "Sorensen",
    }
    parts: list[Column] = [
        (data.nouns.features, lambda row: names[row["quantity"]]),
        ("Observed", "observed"),
        ("Predicted", "median"),
        interval_column(level),
    ]
    if not details:
        return [opening, Table("overlap", "Now, and after that effort", rows[:5], parts)]
    parts, classical = [*parts, ("Mean", "mean")], classical_rows(result)
    estimates: list[Column] = [
        ("Estimator", lambda row: titles(data)[row["estimator"]]),
        ("Observed", "observed"),
        ("Estimate", "estimate"),
        ("SE", "se"),
    ]
    invalid = any(row["estimator"] == "jaccard" and not row["estimate"] <= 1 for row in classical)
    return [
        opening,
        Table("overlap", "Now, and after that effort (the means add up)", rows, parts),
        *_unique(result, more),
        Table("overlap-classical", "Classical figures", classical, estimates),
        CAVEAT + " Here the bound exceeds the groups' own, so ignore indices above 1." * invalid,
    ]


def document(result: Overlap, *, level: float = 0.95, more: More = None) -> dict[str, Any]:
    """What `overlap --json` prints. The features of more than two groups are too many to list."""
    further = efforts(result, more)
    found = {
        "level": level,
        "summary": " ".join(sentences(result, more, level)),
        "groups": [
            {
                "group": name,
                "n_units": fitted.data.n_units,
                "n_features": fitted.data.n_features,
                "more": further[name],
            }
            for name, fitted in result.posteriors.items()
        ],
        "overlap": rows_of(result, more, level),
        "classical": classical_rows(result),
        "not_fitted": result.not_fitted,
    }
    return found | ({"features": records(result.features(more))} if len(further) == 2 else {})


def _some_data(result: Overlap) -> Data:
    return next(iter(result.posteriors.values())).data


def classical_rows(result: Overlap) -> list[Record]:
    """Standard errors take a bootstrap, so only a lone pair has them."""
    rows: list[Record] = []
    for first, second, matched in matches(result):
        errors = standard_errors(matched, rng=0) if len(result.posteriors) == 2 else {}
        for name, (seen, value) in figures(matched).items():
            row = {"first": first, "second": second, "estimator": name, "observed": seen}
            rows.append(row | {"estimate": value, "se": errors.get(name)})
    return rows


def _unique(result: Overlap, more: More) -> list[Block]:
    """For each group, the most frequent of the features that it alone has shown."""
    frame, nouns = result.features(more), _some_data(result).nouns
    frequent = frame.sort_values("frequency", ascending=False, kind="stable").groupby("seen_in")
    shown = frequent.head(_SHOWN).sort_values("seen_in", kind="stable")
    columns: list[Column] = [
        (nouns.features, "feature"),
        ("Seen in", "seen_in"),
        (nouns.units, "frequency"),
        (
            "P(then in the other too)",
            lambda row: chance(row["prob_shared"]) if row["prob_shared"] else "0%",
        ),
    ]
    title = f"The most frequent of the {len(frame):,} {nouns.features} seen in one group only"
    return [Table("overlap-features", title, records(shown), columns)] if len(frame) else []


def _pairs(result: Overlap, rows: list[Record], level: float) -> list[Block]:
    features = _some_data(result).nouns.features
    columns: list[Column] = [
        ("First", "first"),
        ("Second", "second"),
        ("Observed", "observed"),
        ("Predicted", "median"),
        interval_column(level),
    ]
    shown = {
        "shared": f"Shared {features}",
        "first_only": "Only in the first",
        "second_only": "Only in the second",
        "union": "In either",
        "jaccard": "Jaccard's index",
        "sorensen": "Sorensen's index",
    }
    return [
        Table(f"overlap-{key}", title, [row for row in rows if row["quantity"] == key], columns)
        for key, title in shown.items()
    ]


def _classical_pairs(result: Overlap) -> Table:
    names = titles(_some_data(result))
    shown = ("shared", "chao_jaccard", "chao_sorensen", "horn", "morisita")
    rows: list[Record] = [
        {"first": first, "second": second, **{key: x for key, (_, x) in figures(matched).items()}}
        for first, second, matched in matches(result)
    ]
    columns: list[Column] = [("First", "first"), ("Second", "second")]
    return Table(
        "overlap-classical", "Classical estimates", rows, columns + [(names[k], k) for k in shown]
    )
