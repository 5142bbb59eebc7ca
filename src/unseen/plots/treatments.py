"""Samples as points, by group."""

from __future__ import annotations

import textwrap

import numpy as np
from matplotlib.axes import Axes

from unseen._text import p_text, percent
from unseen.analysis import SampleComparison
from unseen.errors import ParameterError
from unseen.plots.style import INK, axes, look, plain


def samples(result: SampleComparison, *, ax: Axes | None = None) -> Axes:
    """Each sample of `unseen.compare_each`, hollow if extrapolated, beside its group's mean.

    Examples:
        >>> counts = [[9, 5, 1, 1], [8, 4, 2, 0], [30, 2, 0, 0], [25, 6, 1, 0]]
        >>> result = unseen.compare_each(unseen.Abundance(counts), group=list("aabb"))
        >>> unseen.plots.samples(result).get_ylabel()
        'Features at 14 individuals'
    """
    if not isinstance(result, SampleComparison):
        raise ParameterError("this plot takes the result of unseen.compare_each")
    ax = axes(ax, "", textwrap.fill(" ".join(map(plain, result.measure.split(" "))), 40))
    rows, names = result.samples.dropna(subset="estimate"), list(result.groups["group"])
    for i, mean in enumerate(result.groups.itertuples()):
        own, colour = rows[rows["group"] == mean.group], look(i, "").color
        x = i - 0.1 + np.linspace(-1, 1, len(own)) * min(0.02 * len(own), 0.18)
        ax.vlines(x, own["lower"], own["upper"], color=colour, alpha=0.4, lw=0.8)
        faces = np.where(own["kind"] == "predicted", "white", colour)
        ax.scatter(x, own["estimate"], s=16, facecolors=faces, edgecolors=colour, zorder=3)
        ax.vlines(i + 0.2, mean.lower, mean.upper, color=INK)
        ax.plot(i + 0.2, mean.mean, "_", color=INK, markersize=12, markeredgewidth=2)
    is_crowded = len(names) * max(map(len, names)) > 50
    angle, side = (35, "right") if is_crowded else (0, "center")
    ax.set_xticks(range(len(names)), list(map(plain, names)), rotation=angle, ha=side)
    ax.set(xlim=(-0.6, len(names) - 0.4), ylim=(max(ax.get_ylim()[0], 0), None))
    title = f"Means with {percent(result.level)} intervals; {p_text(result.p_value)}"
    ax.set_title(title, fontsize="medium", loc="left")
    return ax
