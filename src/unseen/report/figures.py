"""Pictures for a page. Matplotlib draws them, and the page lays their values over them."""

from __future__ import annotations

import io
import itertools
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas

from unseen._table import Record
from unseen._text import heading, interval, number
from unseen.data import Nouns
from unseen.plots import style

# Matplotlib's settings are global, and the app draws in several threads.
_DRAWING = threading.Lock()
# Text stays text, so that the browser sets it in the page's font and in any script.
_ON_SCREEN: Any = {"svg.fonttype": "none", "svg.hashsalt": "unseen"}
_FONT = b"text{font-family:Inter,system-ui,sans-serif!important}"
_SMALL = b"@media(max-width:440px){text{font-size:14px!important}}"
_GREY, _GRID = "#56616b", "#e4e8eb"


class Spot(NamedTuple):
    """A point, the box in which the pointer picks it, and its values. Places are in percent."""

    x: float
    y: float
    box: tuple[float, float, float, float]
    colour: str
    lines: tuple[str, ...]


@dataclass(frozen=True)
class Figure:
    """`svg` is for the page. `draw(ax=)` makes the figure for a paper, as `unseen.plots` does."""

    name: str
    caption: str
    draw: Callable[..., Axes]
    svg: bytes
    legend: Sequence[style.Series] = ()
    spots: Sequence[Spot] = ()

    def file(self, format: str) -> bytes:
        with _DRAWING:
            return style.render(self.draw, format=format)


def picture(name: str, caption: str, draw: Callable[..., Axes]) -> Figure:
    with _DRAWING, mpl.rc_context(_ON_SCREEN):
        return Figure(name, caption, draw, _styled(style.render(draw, format="svg"), _FONT))


def chart(
    name: str,
    caption: str,
    draw: Callable[..., Axes],
    curves: Mapping[str, Sequence[Record]],
    *,
    nouns: Nouns,
    level: float,
    mark: Record | None = None,
) -> Figure:
    """Curves with the rows of `Posterior.curve`, which show their values under the pointer."""
    looks = [style.look(i, label) for i, label in enumerate(curves)]
    rows, buffer = list(curves.values()), io.BytesIO()
    with _DRAWING, mpl.rc_context(_ON_SCREEN):
        ax = _frame(rows, nouns)
        for look, curve in zip(looks, rows, strict=True):
            _line(ax, curve, look, is_alone=len(rows) == 1 or mark is not None)
        if mark:
            x, colour = mark["n_units"], looks[0].color
            ax.plot([x, x], [mark["lower"], mark["upper"]], color=colour, lw=1.4, clip_on=False)
            ax.plot(x, mark["median"], "o", mec=colour, mfc="white", mew=1.8, ms=7, clip_on=False)
        canvas: Any = ax.figure
        canvas.savefig(buffer, format="svg", metadata={"Date": None}, transparent=True)
    svg, spots = _styled(buffer.getvalue(), _FONT + _SMALL), _spots(ax, rows, looks, nouns, level)
    return Figure(name, caption, draw, svg, looks if len(looks) > 1 else (), spots)


def _frame(curves: Sequence[Sequence[Record]], nouns: Nouns) -> Axes:
    """Axes with set margins: fitting them would draw everything twice."""
    right, top = (max(row[key] for c in curves for row in c) for key in ("n_units", "upper"))
    left = 0.07 + 0.017 * min(len(f"{top:,.0f}"), 7)
    ax = Canvas(figsize=(6.8, 3.8)).add_axes((left, 0.15, 0.955 - left, 0.83))
    style.axes(ax, style.plain(nouns.units), style.plain(nouns.features))
    ax.set(xlim=(0, right), ylim=(0, 1.06 * top or 1), axisbelow=True)
    style.count_ticks(ax.xaxis, ax.yaxis)
    ax.locator_params(axis="y", nbins=7)
    ax.spines["left"].set_visible(False)
    ax.spines["bottom"].set_color(_GREY)
    ax.grid(axis="y", color=_GRID)
    ax.tick_params(colors=_GREY, left=False)
    # Set places save measuring every tick label.
    ax.xaxis.set_label_coords(0.5, -0.115)
    ax.yaxis.set_label_coords((0.032 - left) / (0.955 - left), 0.5)
    return ax


def _line(ax: Axes, curve: Sequence[Record], look: style.Series, *, is_alone: bool) -> None:
    x, y, lower, upper = (
        [row[key] for row in curve] for key in ("n_units", "median", "lower", "upper")
    )
    seen = sum(row["kind"] == "observed" for row in curve)
    past = style.INK if is_alone else look.color
    ax.fill_between(x, lower, upper, color=look.color, alpha=0.16, lw=0)
    ax.plot(x[seen - 1 :], y[seen - 1 :], "--", color=look.color, lw=2)
    ax.plot(x[:seen], y[:seen], color=past, lw=2)
    ax.plot(x[seen - 1], y[seen - 1], look.marker, color=past, ms=7, clip_on=False)


def _spots(
    ax: Axes,
    curves: Sequence[Sequence[Record]],
    looks: Sequence[style.Series],
    nouns: Nouns,
    level: float,
) -> list[Spot]:
    """Each point takes the part of the plot that is nearer to it than to its neighbours."""
    to_page = ax.transData + ax.figure.transFigure.inverted()
    places = [
        to_page.transform([(row["n_units"], row["median"]) for row in curve]) * (100, -100)
        + (0, 100)
        for curve in curves
    ]
    frame, spots = ax.get_position(), []
    for k, (curve, look, place) in enumerate(zip(curves, looks, places, strict=True)):
        edges = [100 * frame.x0, *(place[1:, 0] + place[:-1, 0]) / 2, 100]
        for row, (x, y), (left, right) in zip(curve, place, itertools.pairwise(edges), strict=True):
            others = [np.interp(x, *other.T) for j, other in enumerate(places) if j != k]
            top = max([(y + other) / 2 for other in others if other < y], default=0)
            bottom = min([(y + other) / 2 for other in others if other > y], default=100)
            lines = (
                look.label,
                f"{heading(nouns.units)}: {row['n_units']:,}",
                f"{heading(nouns.features)}: {number(row['median'])}",
                interval(level, row["lower"], row["upper"])[1:-1] * (row["lower"] < row["upper"]),
            )
            spots.append(Spot(x, y, (left, top, right - left, bottom - top), look.color, lines))
    return spots


def _styled(svg: bytes, rules: bytes) -> bytes:
    return svg.replace(b"</style>", rules + b"</style>", 1)
