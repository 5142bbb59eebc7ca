"""The pangenome rising and the core falling."""

from __future__ import annotations

from collections.abc import Mapping

from matplotlib.axes import Axes

from unseen._text import percent
from unseen.analysis.core import core_curve
from unseen.errors import holding_warnings
from unseen.inference import Posterior
from unseen.plots.curves import band
from unseen.plots.style import axes, count_ticks, legend, look, plain, series


def core(
    posterior: Posterior | Mapping[str, Posterior],
    *,
    up_to: int | None = None,
    share: float = 1.0,
    level: float = 0.95,
    ax: Axes | None = None,
) -> Axes:
    """The features in any unit and those in all: exact averages, then predictions with bands.

    Args:
        posterior: A fit, or several models or groups by name.
        up_to: The largest total number of units; by default three times the largest survey.
        share: Below 1, the soft core is drawn too. Its teeth are real: one more absence is
            allowed at each.
        level: The probability inside the bands.
        ax: Where to draw.

    Examples:
        >>> unseen.plots.core(unseen.fit(unseen.example("bci"))).get_ylabel()
        'Species'
    """
    fits = series(posterior, Posterior)
    nouns = fits[0][1].data.nouns
    ax = axes(ax, plain(nouns.units), plain(nouns.features))
    last = 3 * max(fit.data.n_units for _, fit in fits) if up_to is None else up_to
    total = "Pangenome" if nouns.units == "genomes" else "In any"
    shares = {"Core": 1.0} | ({f"Soft core ({percent(share)})": share} if share != 1 else {})
    for group, fit in fits:
        with holding_warnings(prefix=f"group {group.label}: " * bool(group.label)):
            tables = {total: fit.curve(last, points=100, level=level)} | {
                name: core_curve(fit.data, last, share=part, points=80, level=level)
                for name, part in shares.items()
            }
        for i, (name, table) in enumerate(tables.items()):
            style = look(i, "")._replace(color=group.color) if group.label else look(i, "")
            seen = table[table["kind"] == "observed"]
            ahead, label = (
                table.iloc[len(seen) - 1 :],
                f"{group.label}: " * bool(group.label) + name,
            )
            ax.plot(
                seen["n_units"],
                seen["median"],
                style.marker + "-",
                color=style.color,
                markevery=[-1],
                label=label,
            )
            ax.plot(ahead["n_units"], ahead["median"], "--", color=style.color)
            band(ax, ahead, "n_units", style)
    ax.set(xlim=(0, None), ylim=(0, None))
    count_ticks(ax.xaxis, ax.yaxis)
    legend(ax, loc="best")
    return ax
