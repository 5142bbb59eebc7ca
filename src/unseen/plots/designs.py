"""More sites, or more plots in each."""

from __future__ import annotations

from matplotlib.axes import Axes

from unseen._text import percent
from unseen.analysis import Plan
from unseen.errors import ParameterError
from unseen.plots.style import axes, count_ticks, legend, look, plain


def designs(plan: Plan, *, ax: Axes | None = None) -> Axes:
    """What each design would find, from a plan with a `site_cost`.

    Examples:
        >>> plots = unseen.models.IBP(mass=15, theta=3).simulate(30, rng=1)
        >>> fit = unseen.fit(plots, ground={"site": list("ABCDEF") * 5})
        >>> unseen.plots.designs(unseen.plan(fit, budget=90, cost=1, site_cost=5)).get_ylabel()
        'New features'
    """
    table = getattr(plan, "designs", None)
    if table is None:
        raise ParameterError("this plot takes a plan that was given the cost of a site")
    nouns, level = table.attrs["nouns"], table.attrs["level"]
    ax = axes(ax, f"Further {plain(nouns.units)} in each site", f"New {plain(nouns.features)}")
    new, old = table[table["new_sites"] > 0], table[table["new_sites"] == 0]
    labels = "New sites (their number above)", "A return to the sites surveyed"
    for i, (part, label) in enumerate(zip((new, old), labels, strict=True)):
        if len(part):
            errors = [part["median"] - part["lower"], part["upper"] - part["median"]]
            style, x = look(i, label), part["units_per_site"] * 1.02**i + 0.15 * i
            ax.errorbar(
                x,
                part["median"].to_numpy(),
                errors,
                fmt=style.marker,
                color=style.color,
                label=label,
            )
    for x, y, sites in zip(new["units_per_site"], new["upper"], new["new_sites"], strict=True):
        where = {"xytext": (0, 3), "textcoords": "offset points", "rotation": 90 * (sites > 99)}
        ax.annotate(f"{sites:,}", (x, y), ha="center", size="x-small", **where)
    if table["units_per_site"].max() > 25:
        ax.set_xscale("log")
    ax.set_ylim(0, 1.35 * table["upper"].max() or 1)
    count_ticks(ax.xaxis, ax.yaxis)
    ax.set_title(f"Medians and {percent(level)} intervals, for one budget", size="medium")
    legend(ax, loc="upper right")
    return ax
