"""The one-page report."""

from __future__ import annotations

import base64
import math
import os
from collections.abc import Callable, Iterable
from typing import Any

from unseen import classical
from unseen._files import write_whole
from unseen._table import Table, records
from unseen._text import printable
from unseen._validate import Seed, generator
from unseen.analysis import check, compare
from unseen.analysis.each import estimates
from unseen.analysis.grouping import Groups
from unseen.analysis.result import as_posterior
from unseen.classical.estimators import CAVEAT
from unseen.data import Data
from unseen.errors import holding_warnings
from unseen.inference import Posterior, wording
from unseen.inference.posterior import options_of
from unseen.report import answers, methods, tables


def write_report(
    posterior: Posterior | Data,
    path: str | os.PathLike[str],
    *,
    group: Groups | None = None,
    more: Iterable[int] | None = None,
    population: int | None = None,
    each: bool = False,
    level: float = 0.95,
    rng: Seed = 0,
) -> None:
    """Write the whole analysis as one HTML page that needs no network.

    Args:
        posterior: A fit; or data, for the default fit.
        path: The file to write.
        group: Adds a comparison of groups, given as to `unseen.compare`.
        more: The numbers of further units to predict for.
        population: The units that exist in all, the surveyed ones among them.
        each: Adds `unseen.estimate_each` for a table of counts.
        level: The probability of the intervals.
        rng: A seed or a NumPy generator, for the hold-out splits and the bootstrap.

    Examples:
        >>> unseen.write_report(unseen.example("bci"), "report.html")
    """
    import jinja2

    fitted, random = as_posterior(posterior), generator(rng)
    with holding_warnings() as doubts:
        content = _estimates(fitted, more, population, level)
        content |= _checks(fitted, population, level, random)
        if each:
            rows = estimates(fitted.data, None, level, options_of(fitted) | {"rng": random})
            content["each"] = answers.each(fitted.data, rows, level)
        if group is not None:
            content |= _groups(fitted, group, level, random)
    reading = fitted.data.reading
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("unseen.report", "."),
        autoescape=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
        trim_blocks=True,
    )
    environment.filters["base64"] = _base64
    page = environment.get_template("page.html").render(
        content,
        reading=reading,
        nouns=fitted.data.nouns,
        warnings=list(
            dict.fromkeys([*(reading.warnings if reading else ()), *fitted.warnings, *doubts])
        ),
        methods=methods.paragraph(
            fitted, level=level, population=population, seed=rng, grouped=group is not None
        ),
        references=methods.references(fitted, population),
        version=fitted.version,
    )
    write_whole(path, page)


def _estimates(
    posterior: Posterior, more: Iterable[int] | None, population: int | None, level: float
) -> dict[str, Any]:
    from unseen import plots

    up_to = int(min(3 * posterior.data.n_units, population or math.inf))
    return {
        "answer": wording.answer(posterior, level, population),
        "growth": wording.growth(posterior, level),
        "curve_picture": _picture(plots.curve, posterior, up_to=up_to, level=level),
        "curve": Table("curve", "Curve", records(posterior.curve(up_to, level=level)), []),
        "richness_picture": _picture(plots.richness, posterior),
        "alpha_picture": _picture(plots.alpha, posterior),
        "effort": tables.new_features(posterior, more, level, population),
    }


def _checks(
    posterior: Posterior, population: int | None, level: float, rng: Seed
) -> dict[str, Any]:
    from unseen import plots

    data, checked = posterior.data, check(posterior, level=level, rng=rng)
    hill = classical.hill(data, n_units=[data.n_units, float("inf")], level=level, rng=rng)
    return {
        "verdict": checked.summary,
        "spectrum_picture": _picture(plots.spectrum, checked),
        "holdout_picture": None if checked.holdout.empty else _picture(plots.holdout, checked),
        "check_tables": [table for table in tables.checks(checked) if table.records],
        "classes": tables.classes(posterior),
        "estimators": tables.estimators(
            classical.richness(data, level=level, population=population), level
        ),
        "caveat": CAVEAT,
        "hill": tables.hill(hill, data.nouns.units, level),
    }


def _groups(posterior: Posterior, group: Groups, level: float, rng: Seed) -> dict[str, Any]:
    from unseen import plots

    result = compare(posterior.data, group=group, level=level, rng=rng, **options_of(posterior))
    effort = int(result.equal_effort["n_units"].max())
    return {
        "comparison": result.summary,
        "group_picture": _picture(plots.curve, result.posteriors, up_to=effort, level=level),
        "group_tables": tables.comparison(result),
    }


def _picture(draw: Callable[..., Any], result: Any, **options: Any) -> bytes:
    from unseen.plots.style import render

    return render(draw, result, format="svg", **options)


def _base64(content: str | bytes) -> str:
    # The byte-order mark makes Excel read a CSV as UTF-8.
    return base64.b64encode(
        content.encode("utf-8-sig") if isinstance(content, str) else content
    ).decode()
