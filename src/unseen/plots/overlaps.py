"""What groups share: observed beside predicted."""

from __future__ import annotations

import textwrap

import numpy as np
from matplotlib.axes import Axes

from unseen._table import Record
from unseen._text import number, percent
from unseen.analysis.overlapping import More, Overlap, rows_of
from unseen.errors import ParameterError
from unseen.plots.style import INK, axes, count_ticks, look, plain

_MOST_NUMBERED = 10
_LONGEST_SLANTED = 14


def overlap(
    result: Overlap, *, more: More = None, level: float = 0.95, ax: Axes | None = None
) -> Axes:
    """A pair's shared and unique features, or a heat map of Jaccard's index for more groups.

    Args:
        result: From `unseen.overlap`.
        more: The further units, as for its methods.
        level: The probability of a pair's intervals.
        ax: Where to draw.

    Examples:
        >>> plots = unseen.models.IBP(mass=15, theta=3).simulate(30, rng=1)
        >>> unseen.plots.overlap(unseen.overlap(plots, group=["wet", "dry"] * 15)).get_xlabel()
        'Features'
    """
    if not isinstance(result, Overlap):
        raise ParameterError("this plot takes the result of unseen.overlap")
    rows, names = rows_of(result, more, level), list(result.posteriors)
    if len(names) > 2:
        return _heat_map(rows, names, axes(ax, "", ""))
    features = result.posteriors[names[0]].data.nouns.features
    return _bars({row["quantity"]: row for row in rows}, level, axes(ax, plain(features), ""))


def _bars(rows: dict[str, Record], level: float, ax: Axes) -> Axes:
    parts, index = [rows[key] for key in ("first_only", "shared", "second_only")], rows["jaccard"]
    seen, median, lower, upper = (
        np.array([part[key] for part in parts]) for key in ("observed", "median", "lower", "upper")
    )
    y, predicted = np.arange(3), f"Predicted, with {percent(level)} interval"
    ax.barh(y - 0.2, seen, 0.38, color="#BBBBBB", label="Observed")
    ax.barh(y + 0.2, median, 0.38, color=look(0, "").color, label=predicted)
    ax.errorbar(
        median, y + 0.2, xerr=[median - lower, upper - median], fmt="none", color=INK, capsize=3
    )
    for value, end, place in (
        *zip(seen, seen, y - 0.2, strict=True),
        *zip(median, upper, y + 0.2, strict=True),
    ):
        ax.annotate(
            number(value),
            (end, place),
            (4, 0),
            textcoords="offset points",
            va="center",
            size="small",
        )
    ax.set_yticks(y, [_only(index["first"]), "Shared", _only(index["second"])])
    ax.set(xlim=(0, 1.15 * max(*upper, *seen)), ylim=(2.6, -1.1))
    ax.set_title(
        f"Jaccard's index: {index['observed']:.2f} observed, {index['median']:.2f} predicted",
        size="medium",
    )
    ax.tick_params(axis="y", length=0)
    count_ticks(ax.xaxis)
    ax.legend(frameon=False, fontsize="small", ncols=2, loc="upper left")
    return ax


def _only(group: str) -> str:
    return "\n".join(["Only in", *map(plain, textwrap.wrap(group, 16, max_lines=3))])


def _heat_map(rows: list[Record], names: list[str], ax: Axes) -> Axes:
    size = len(names)
    cells = np.full((size, size), np.nan)
    for row in rows:
        if row["quantity"] == "jaccard":
            i, j = names.index(row["first"]), names.index(row["second"])
            cells[i, j], cells[j, i] = row["median"], row["observed"]
    image = ax.imshow(cells, cmap="Blues", aspect="auto")
    ax.figure.colorbar(image, ax=ax, label="Jaccard's index")
    dark = np.interp(0.6, [0, 1], image.get_clim())
    for (i, j), value in np.ndenumerate(cells):
        if i != j and size <= _MOST_NUMBERED:
            ink = "white" if value > dark else INK
            ax.text(
                j, i, f"{value:.2f}", ha="center", va="center", color=ink, size=min(10, 60 / size)
            )
    ax.plot([-0.5, size - 0.5], [-0.5, size - 0.5], color=INK, lw=0.6)
    labels = [plain(name) for name in names]
    longest = max(map(len, labels))
    font = min(10, 130 / size, 240 / longest)
    if longest > _LONGEST_SLANTED:
        labels = [f"{label} ({i})" for i, label in enumerate(labels, 1)]
        ax.set_xticks(range(size), [str(i + 1) for i in range(size)], size=font)
    else:
        ax.set_xticks(
            range(size), labels, rotation=45, ha="right", rotation_mode="anchor", size=font
        )
    ax.set_yticks(range(size), labels, size=font)
    ax.set_title("Observed below the line, predicted above", size="medium")
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    return ax
