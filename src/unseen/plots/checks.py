"""The data, beside what a fit expects of them."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from unseen._text import percent
from unseen.analysis import Check
from unseen.data import Data, as_spectrum, traits_of, units_of
from unseen.data.incidence import cells
from unseen.data.spectrum import arrays
from unseen.errors import DataError
from unseen.inference.posterior import worth_of
from unseen.plots.curves import band
from unseen.plots.style import INK, axes, count_ticks, legend, look, plain, series

_PIXELS = 800


def spectrum(check: Check | Mapping[str, Check], *, ax: Axes | None = None) -> Axes:
    """The observed and the expected number of features at each frequency, on log axes.

    Examples:
        >>> unseen.plots.spectrum(unseen.check(unseen.example("bci"))).get_xscale()
        'log'
    """
    xlabel = traits_of(series(check, Check)[0][1].posterior.data).frequency_axis.format(units="{}")
    ax = _against(check, "spectrum", "frequency", xlabel, ax)
    ax.set_xscale("log")
    if ax.dataLim.y0 >= (one := worth_of(series(check, Check)[0][1].posterior)):
        ax.set_yscale("log")
    else:
        ax.set_yscale("symlog", linthresh=one, linscale=0.3)  # So that a count of zero shows.
        ax.set_ylim(-0.2 * one, max(2 * one, 1.5 * ax.dataLim.y1))
    count_ticks(ax.xaxis, ax.yaxis)
    return ax


def accumulation(check: Check | Mapping[str, Check], *, ax: Axes | None = None) -> Axes:
    """The observed and the expected accumulation curve, within the survey.

    Examples:
        >>> unseen.plots.accumulation(unseen.check(unseen.example("bci"))).get_ylabel()
        'Species'
    """
    ax = _against(check, "curve", "n_units", "{}", ax)
    ax.set(xlim=(0, None), ylim=(0, None))
    count_ticks(ax.xaxis, ax.yaxis)
    return ax


def holdout(check: Check, *, ax: Axes | None = None) -> Axes:
    """Each hold-out test's prediction and interval, and what the held-out units really had.

    Examples:
        >>> plots = unseen.models.IBP(mass=20).simulate(20, rng=1)
        >>> unseen.plots.holdout(unseen.check(plots, repeats=2, rng=1)).get_ylabel()
        'New features in the rest'
    """
    check = series(check, Check)[0][1]
    if check.holdout.empty:
        raise DataError(f"there are no hold-out tests to draw. {check.summary}")
    nouns, table = check.posterior.spectrum.nouns, check.holdout.sort_values(["fold", "observed"])
    splits = "Splits of the ground" if check.posterior.ground else "Random splits"
    ax = axes(
        ax,
        f"{splits}, by the number of {plain(nouns.units)} fitted",
        f"New {plain(nouns.features)} in the rest",
    )
    table = table.assign(x=np.arange(len(table)) + 1.5 * (table["fold"] > table["fold"].min()))
    errors = [table["median"] - table["lower"], table["upper"] - table["median"]]
    label = f"Predicted, with {percent(check.level)} interval"
    ax.errorbar(table["x"], table["median"], errors, fmt="_", color=look(0, "").color, label=label)
    for covered, part in table.groupby("covered"):
        shape, colour, name = (
            ("o", INK, "Found") if covered else ("X", look(1, "").color, "Found, outside it")
        )
        ax.plot(
            part["x"],
            part["observed"],
            shape,
            color=colour,
            ms=4 if covered else 7,
            label=name,
            zorder=3,
        )
    folds = table.groupby("fold").agg(
        x=("x", "mean"), low=("n_units", "min"), high=("n_units", "max")
    )
    sizes = [
        f"{a:,}" if a == b else f"{a:,} to {b:,}"
        for a, b in zip(folds["low"], folds["high"], strict=True)
    ]
    ax.set_xticks(folds["x"], sizes)
    ax.set_ylim(0, 1.3 * ax.dataLim.y1 or 1)
    count_ticks(ax.yaxis)
    legend(ax, loc="upper left")
    return ax


def incidence(data: Data, *, ax: Axes | None = None) -> Axes:
    """The table, with features in order of first appearance. A large one is shaded by density.

    One assemblage of individuals has no table, so its abundances are drawn by rank.

    Examples:
        >>> unseen.plots.incidence(unseen.models.IBP(mass=20).simulate(20, rng=1)).get_ylabel()
        'Units'
    """
    units = units_of(data)
    if as_spectrum(data).kind == "abundance" and (units is None or units.n_units == 1):
        return _ranks(data, ax)
    if units is None or not units.n_features:
        raise DataError("drawing the table needs an Incidence with at least one feature")
    n, k, (rows, columns) = units.n_units, units.n_features, cells(units)
    rows = rows.astype(np.int64)
    first = np.full(k, n)
    np.minimum.at(first, columns, rows)
    place = np.argsort(np.lexsort((-units.frequencies, first)))
    height, width = min(n, _PIXELS), min(k, _PIXELS)
    pixel = rows * height // n * width + place[columns] * width // k
    areas = np.outer(
        np.bincount(np.arange(n) * height // n), np.bincount(np.arange(k) * width // k)
    )
    density = np.bincount(pixel, minlength=height * width).reshape(height, width) / areas
    ax = axes(ax, f"{plain(data.nouns.features)}, in order of appearance", plain(units.nouns.units))
    # The root keeps a lone presence visible in a pixel that stands for many cells.
    ax.imshow(
        density**0.3,
        cmap="Blues",
        vmin=0.03,
        vmax=1,
        aspect="auto",
        extent=(0.5, k + 0.5, n + 0.5, 0.5),
    )
    count_ticks(ax.xaxis, ax.yaxis)
    return ax


def _ranks(data: Data, ax: Axes | None) -> Axes:
    r, f = (values[::-1] for values in arrays(as_spectrum(data)))
    ax = axes(ax, f"{plain(data.nouns.features)}, from the commonest", plain(data.nouns.units))
    edges = np.append(0, np.cumsum(f)) + 0.5
    ax.stairs(r, edges, baseline=0.7, fill=True, color=look(0, "").color)
    ax.set(yscale="log", xlim=(0.5, None), ylim=(0.7, None))
    count_ticks(ax.xaxis, ax.yaxis)
    return ax


def _against(
    check: Check | Mapping[str, Check], name: str, x: str, xlabel: str, ax: Axes | None
) -> Axes:
    checks = series(check, Check)
    nouns = checks[0][1].posterior.spectrum.nouns
    ax = axes(ax, xlabel.format(plain(nouns.units)), plain(nouns.features))
    one_survey = len({id(each.posterior.data) for _, each in checks}) == 1
    for style, each in checks:
        table = getattr(each, name)
        ax.plot(
            table[x],
            table["expected"],
            color=style.color,
            ls=style.linestyle,
            label=style.label or "Expected",
        )
        band(ax, table, x, style, "" if style.label else f"{percent(each.level)} interval")
        if not one_survey:
            ax.plot(table[x], table["observed"], style.marker, color=style.color, ms=3)
    if one_survey:
        table = max((getattr(each, name) for _, each in checks), key=len)
        ax.plot(table[x], table["observed"], "o", color=INK, ms=3, label="Observed")
    legend(ax)
    return ax
