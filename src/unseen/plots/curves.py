"""Curves against the number of units."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from unseen._text import number, percent
from unseen._validate import one_of
from unseen.classical.curves import order_name
from unseen.data import Nouns
from unseen.data.lengths import NOUN
from unseen.errors import holding_warnings
from unseen.inference import Posterior
from unseen.inference.posterior import moving_on
from unseen.plots.style import INK, Series, axes, count_ticks, legend, look, plain, series


def curve(
    posterior: Posterior | Mapping[str, Posterior],
    *,
    up_to: int | None = None,
    level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """The accumulation curve, and its median extrapolation with a band.

    If the order of one fit's units shows turnover, the curve for new ground is drawn too.

    Args:
        posterior: A fit, or several models or groups by name.
        up_to: The largest total number of units; by default three times the largest survey.
        level: The probability inside the band.
        ax: Where to draw.

    Examples:
        >>> unseen.plots.curve(unseen.fit(unseen.example("bci"))).get_xlabel()
        'Plots'
    """
    fits = series(posterior, Posterior)
    nouns = fits[0][1].spectrum.nouns
    ax = axes(ax, plain(nouns.units), plain(nouns.features))
    last = 3 * max(fit.data.n_units for _, fit in fits) if up_to is None else up_to
    for style, fit in fits:
        table = fit.curve(last, points=100, level=level).rename(columns={"median": "estimate"})
        if style.label:
            _line(ax, table, "n_units", style)
            continue
        seen = table[table["kind"] == "observed"]
        ahead = table.iloc[len(seen) - 1 :]
        ax.plot(seen["n_units"], seen["estimate"], color=INK, label="Surveyed")
        ax.plot(*seen[["n_units", "estimate"]].iloc[-1], "o", color=INK, zorder=3)
        if len(ahead) > 1:
            onward = moving_on(fit)
            label = "Same ground" if onward else "New ground" if fit.ground else "Predicted"
            ax.plot(ahead["n_units"], ahead["estimate"], "--", color=style.color, label=label)
            band(ax, ahead, "n_units", style, f"{percent(level)} interval")
            if onward:
                with holding_warnings(drop=True):
                    new = onward.curve(last, points=100, level=level).iloc[len(seen) - 1 :]
                other = look(1, "New ground")
                ax.plot(new["n_units"], new["median"], "-.", color=other.color, label=other.label)
                band(ax, new, "n_units", other._replace(label=""), f"{percent(level)} interval")
    straight = max(fit.parameters["alpha"] for _, fit in fits) > 0.6
    return _from_zero(ax, corner="upper left" if straight else "lower right")


def hill(
    table: pd.DataFrame | Mapping[str, pd.DataFrame], *, by: str = "n_units", ax: Axes | None = None
) -> Axes:
    """A table from `unseen.classical.hill` or `profile`, or several by name.

    It is drawn against `"n_units"`, `"coverage"` or `"order"`.

    Examples:
        >>> table = unseen.classical.hill(unseen.example("bci"), rng=1)
        >>> unseen.plots.hill(table, by="coverage").get_xlabel()
        'Sample coverage'
    """
    tables: list[tuple[Series, pd.DataFrame]] = series(table, pd.DataFrame)
    nouns = tables[0][1].attrs.get("nouns", Nouns())
    titles = {"n_units": plain(nouns.units), "coverage": "Sample coverage", "order": "Order (q)"}
    ax = axes(
        ax,
        titles[one_of("by", by, titles)],
        f"Effective {'number of ' * (nouns.features != NOUN)}{plain(nouns.features)}",
    )
    for style, each in tables:
        parts = each.groupby("n_units" if by == "order" else "order")
        for i, (key, part) in enumerate(parts):
            effort = f"{number(key)} {plain(nouns.units)}" if key < np.inf else "In the limit"
            own = look(i, effort if by == "order" else order_name(key))
            if style.label:
                label = f"{style.label}: {own.label}" if len(parts) > 1 else style.label
                own = style._replace(
                    label=label, linestyle=(own if parts.ngroups > 1 else style).linestyle
                )
            if by == "order":
                ax.plot(part[by], part["estimate"], **own._replace(marker="")._asdict())
                band(ax, part, by, own)
            else:
                _line(ax, part, by, own)
    return _from_zero(ax, x=by == "n_units", corner="best")


def sample_coverage(
    table: pd.DataFrame | Mapping[str, pd.DataFrame], *, ax: Axes | None = None
) -> Axes:
    """A table from `unseen.classical.sample_coverage`, or several by name.

    Examples:
        >>> table = unseen.classical.sample_coverage(unseen.example("bci"), rng=1)
        >>> unseen.plots.sample_coverage(table).get_ylabel()
        'Sample coverage'
    """
    tables: list[tuple[Series, pd.DataFrame]] = series(table, pd.DataFrame)
    ax = axes(ax, plain(tables[0][1].attrs.get("nouns", Nouns()).units), "Sample coverage")
    for style, each in tables:
        _line(ax, each, "n_units", style)
    ax.set_xlim(left=0)
    count_ticks(ax.xaxis)
    legend(ax, loc="lower right")
    return ax


def point_curve(table: Mapping[str, pd.DataFrame], *, label: str, ax: Axes) -> Axes:
    """Classical extrapolations, which have no band."""
    tables: list[tuple[Series, pd.DataFrame]] = series(table, pd.DataFrame)
    for style, each in tables:
        axes(ax, plain(each.attrs["nouns"].units), plain(each.attrs["nouns"].features))
        _line(ax, each, "n_units", style._replace(label=style.label or label))
    return _from_zero(ax)


def band(ax: Axes, table: pd.DataFrame, x: str, style: Series, label: str = "") -> None:
    lower, upper = table["lower"], table["upper"]
    ax.fill_between(table[x], lower, upper, color=style.color, alpha=0.15, lw=0, label=label)
    if style.label:  # Where bands overlap, their edges tell whose is whose.
        for edge in (lower, upper):
            ax.plot(table[x], edge, color=style.color, linestyle=style.linestyle, lw=0.5)


def _line(ax: Axes, table: pd.DataFrame, x: str, style: Series) -> None:
    """A line with its band, and a marker where the survey ends and prediction begins."""
    table = table[np.isfinite(table["n_units"])].sort_values("n_units")
    seen = int((table["kind"] == "observed").sum())
    ax.plot(table[x], table["estimate"], markevery=[seen - 1] if seen else [], **style._asdict())
    if "lower" in table:
        band(ax, table, x, style)


def _from_zero(ax: Axes, *, x: bool = True, corner: str = "lower right") -> Axes:
    ax.set_ylim(bottom=0)
    count_ticks(ax.yaxis)
    if x:
        ax.set_xlim(left=0)
        count_ticks(ax.xaxis)
    legend(ax, loc=corner)
    return ax
