"""R sends its objects serialised, for the readers, and gets lists of plain values back.

No array or frame crosses, because reticulate's conversions lag behind NumPy and pandas.
"""

from __future__ import annotations

import inspect
import io
import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import unseen
from unseen._choices import speaks_r
from unseen._table import Block, Record, as_text, records
from unseen.analysis.each import estimates
from unseen.analysis.overlapping import rows_of
from unseen.data import Data
from unseen.data.ground import named_in
from unseen.errors import ParameterError, UnseenError, holding_warnings, warn
from unseen.inference import Posterior
from unseen.inference.posterior import untold
from unseen.readers.api import load, read_groups
from unseen.report import answers, documents, overlap, tables, treatments

Options = dict[str, Any]

_READING = set(inspect.signature(unseen.read).parameters) - {"source", "progress"}
_FITTING = set(inspect.signature(unseen.fit).parameters) - {"data", "progress"}


def ask(verb: str, options: Options) -> dict[str, Any]:
    """The `value` and the `warnings`; or the `error` and its `kind`."""
    token = speaks_r.set(True)
    try:
        with holding_warnings(drop=True) as held:
            try:
                reply = {"value": _VERBS[verb](**_plain(options))}
            except UnseenError as error:
                reply = {"error": str(error), "kind": type(error).__name__}
    finally:
        speaks_r.reset(token)
    return reply | {"warnings": list(dict.fromkeys(held))}


def _plain(value: Any) -> Any:
    """R has no whole numbers unless it is told so."""
    if isinstance(value, dict) and set(value) == {"serialised", "name"}:
        file = io.BytesIO(bytes(value["serialised"]))
        file.name = value["name"]
        return file
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _read(x: Any, options: Options, group: Any = None, *, apart: bool = False) -> Any:
    """The data. The reader's options leave `options`, and those of a fit stay."""
    if unknown := sorted(options.keys() - _READING - _FITTING):
        raise ParameterError(f"there is no option called {unknown[0]}; see ?unseen")
    reading = {name: options.pop(name) for name in _READING & options.keys()}
    if isinstance(options.get("tree"), str) and "(" not in options["tree"]:
        options["tree"] = Path(options["tree"])
    if isinstance(group, str):
        reading["drop"] = [*_many(reading.get("drop", [])), group]
    if group is not None or apart or options.keys() & {"ground", "tree"}:
        reading["keep_matrix"] = True
    reading["about"] = tuple(named_in(options.get("ground")))
    if not apart or group is not None:
        return load(x, **reading)
    if not (surveys := read_groups(x, **reading)):
        raise ParameterError("say which group each unit is in, or give a list of surveys")
    return surveys


def _many(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _frame(rows: Sequence[Record]) -> dict[str, Any]:
    """Columns of one type each, with the places of what is missing."""
    columns, missing = {}, {}
    for name in rows[0] if rows else ():
        values = [row[name] for row in rows]
        known = next((value for value in values if value is not None), "")
        kind: Any = type(known) if isinstance(known, bool) else float
        kind, blank = (str, "") if isinstance(known, str) else (kind, math.nan)
        columns[name] = [kind(blank if value is None else value) for value in values]
        missing[name] = [value is None for value in values]
    return {"columns": columns, "missing": missing}


def _told(blocks: Sequence[Block], **frames: Any) -> dict[str, Any]:
    rows = {name: x if isinstance(x, list) else records(x) for name, x in frames.items()}
    return {"text": as_text(blocks), "frames": {name: _frame(x) for name, x in rows.items()}}


def _fit(x: Any, group: Any = None, **options: Any) -> Posterior:
    data: Data = _read(x, options, group)
    with holding_warnings(drop=True):
        posterior = unseen.fit(data, **options)
    for message in untold(posterior):
        warn(message)
    return posterior


def _print(fit: Posterior, **asked: Any) -> str:
    reading = fit.data.reading
    told = [" ".join([reading.summary, *reading.notes]), ""] if reading else []
    return as_text([*told, *answers.estimate(fit, **asked)])


def _summary(fit: Posterior, level: float, population: int | None = None) -> dict[str, Any]:
    found = documents.estimate(fit, level=level, population=population)
    seen, bound = fit.spectrum.n_features, found["lower_bound"]
    totals = [
        ("seen", {"units": fit.data.n_units, "median": seen}),
        *(("total", row) for row in ([found["population"]] if population else found["ladder"])),
        *(("total on new ground", row) for row in found.get("new_ground", ()) if not population),
        (bound["title"], bound | {"units": population or math.inf, "median": bound["estimate"]}),
    ]
    return _frame(
        [
            {"quantity": name, "n_units": row["units"], "estimate": row["median"]}
            | {key: row.get(key) for key in ("lower", "upper", "tested")}
            for name, row in totals
        ]
    )


def _predict(fit: Posterior, level: float, more: Any = None) -> dict[str, Any]:
    rows = tables.new_features(fit, None if more is None else _many(more), level).records
    return _frame([{key: row[key] for key in ("more", "median", "lower", "upper")} for row in rows])


def _curve(fit: Posterior, level: float, up_to: int | None = None) -> dict[str, Any]:
    curve = records(fit.curve(up_to, points=100, level=level))
    return {"frame": _frame(curve), **vars(fit.spectrum.nouns)}


def _estimate_each(x: Any, level: float, depth: int | None = None, **options: Any) -> Any:
    options["abundance"] = True
    return _frame(estimates(_read(x, options), depth, level, options))


def _compare(x: Any, group: Any = None, *, asked: Options, **options: Any) -> Any:
    data = _read(x, options, group, apart=True)
    result = unseen.compare(data, group=group, **asked, **options)
    names = ("groups", "equal_effort", "equal_coverage", "differences", "shared", "allocation")
    return _told(answers.compare(result, ()), **{name: getattr(result, name) for name in names})


def _compare_each(x: Any, group: Any, *, asked: Options, **options: Any) -> Any:
    options["abundance"] = True
    result = unseen.compare_each(_read(x, options, group), group=group, **asked, **options)
    frames = {name: getattr(result, name) for name in ("samples", "groups", "differences")}
    values = {"p_value": result.p_value, "measure": result.measure}
    return _told(treatments.answer(result, details=False), **frames) | {"values": values}


def _overlap(x: Any, group: Any = None, *, asked: Options, **options: Any) -> Any:
    result = unseen.overlap(_read(x, options, group, apart=True), group=group, **options)
    frames = {"overlap": rows_of(result, asked.get("more"), asked["level"])}
    frames["classical"] = overlap.classical_rows(result)
    if len(result.posteriors) == 2:
        frames["features"] = result.features(asked.get("more"))
    return _told(overlap.answer(result, **asked, details=False), **frames)


def _write_report(x: Any, group: Any = None, *, asked: Options, **options: Any) -> None:
    if asked["each"]:
        options["abundance"] = True
    more = _many(asked.pop("more")) if "more" in asked else None
    fit = _fit(x, group, **options)
    unseen.write_report(fit, group=group, more=more, rng=options["rng"], **asked)


_VERBS: Mapping[str, Callable[..., Any]] = {
    "fit": _fit,
    "print": _print,
    "summary": _summary,
    "predict": _predict,
    "curve": _curve,
    "estimate_each": _estimate_each,
    "compare": _compare,
    "compare_each": _compare_each,
    "overlap": _overlap,
    "write_report": _write_report,
}
