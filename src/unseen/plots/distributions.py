"""Posterior distributions."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from unseen._text import percent
from unseen._types import Array
from unseen.inference import Posterior
from unseen.inference.posterior import worth_of
from unseen.plots.style import INK, Series, axes, count_ticks, legend, plain, series, tick

_BINS = 40


def richness(posterior: Posterior | Mapping[str, Posterior], *, ax: Axes | None = None) -> Axes:
    """The posterior of the total, with the probability that it is off the scale, or unbounded.

    Examples:
        >>> unseen.plots.richness(unseen.fit(unseen.example("bci"))).get_xlabel()
        'Total species'
    """
    fits = series(posterior, Posterior)
    ax = axes(ax, f"Total {plain(fits[0][1].spectrum.nouns.features)}", "Probability")
    laws = [fit.richness() for _, fit in fits]
    # The far tail of a total that may be unbounded runs on for decades, so it gets one bar.
    ends = [
        law.ppf(np.array([0.001, 0.999 if fit.prob_finite > 0.999 else 0.9]) * fit.prob_finite)
        for law, (_, fit) in zip(laws, fits, strict=True)
        if fit.prob_finite > 0.02
    ] or [np.array([1, 10]) * fits[0][1].spectrum.n_features]
    one = min(worth_of(fit) for _, fit in fits)
    low, high = np.min(ends) - one, max(np.max(ends), np.min(ends) + 4 * one)
    width = float(f"{max((high - low) / _BINS, one):.1g}")
    edges = np.arange(low, high + width, width) + one / 2
    for (style, _), law in zip(fits, laws, strict=True):
        _steps(ax, np.diff(law.cdf(edges)), edges, style)
    count_ticks(ax.xaxis)
    unbounded = np.array([1 - fit.prob_finite for _, fit in fits])
    more = np.array([law.sf(edges[-1]) for law in laws]) - unbounded
    _off_scale(ax, {"more": more, "unbounded": unbounded}, edges, [style for style, _ in fits])
    ax.set_ylabel(f"Probability (in steps of {tick(width)})")
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.margins(y=0.15)
    legend(ax)
    return ax


def alpha(posterior: Posterior | Mapping[str, Posterior], *, ax: Axes | None = None) -> Axes:
    """The posterior of the growth exponent. A fit that fixes it shows as a line.

    Examples:
        >>> unseen.plots.alpha(unseen.fit(unseen.example("bci"))).get_ylabel()
        'Density'
    """
    fits = series(posterior, Posterior)
    ax = axes(ax, r"Growth exponent $\alpha$ (the total is finite below 0)", "Density")
    for style, fit in fits:
        law = fit.alpha()
        least, lower, upper, most = law.ppf([0.001, 0.25, 0.75, 0.999])
        if lower == upper:
            ax.axvline(lower, color=style.color, linestyle=style.linestyle, label=style.label)
            continue
        spread = 4 * (upper - lower)
        x = np.linspace(max(least, lower - spread), min(most, upper + spread), 120)
        density = law.pdf(x)
        ax.plot(x, density, color=style.color, linestyle=style.linestyle, label=style.label)
        ax.fill_between(x, density, color=style.color, alpha=0.15, lw=0)
    ax.set_xlim(ax.get_xlim())
    ax.axvline(0, color=INK, lw=0.6)
    ax.set_ylim(bottom=0)
    ax.xaxis.set_major_formatter("{x:.6g}")
    ax.locator_params("x", nbins=6)
    legend(ax)
    if len(fits) == 1:
        ax.set_title(
            f"Probability of a finite total: {percent(fits[0][1].prob_finite)}", size="medium"
        )
    return ax


def _steps(ax: Axes, heights: Array, edges: Array, style: Series) -> None:
    ax.stairs(heights, edges, fill=True, color=style.color, alpha=0.15)
    ax.stairs(
        heights, edges, color=style.color, linestyle=style.linestyle, lw=1.4, label=style.label
    )


def _off_scale(ax: Axes, parts: dict[str, Array], edges: Array, styles: list[Series]) -> None:
    """Labelled bars to the right of the scale, for the probability that is not on it."""
    reach = edges[-1] - edges[0]
    ticks = {t: tick(t) for t in ax.get_xticks() if edges[0] <= t <= edges[-1] - 0.04 * reach}
    place, width = edges[-1] - 0.14 * reach, 0.09 * reach / len(styles) ** 0.7
    for name, chances in parts.items():
        for i in np.flatnonzero(chances > 0.002):
            place += 0.28 * reach * (name not in ticks.values())
            ticks[place] = name
            x, style = place + (i - (len(styles) - 1) / 2) * width, styles[i]
            bar = ax.bar(
                x, chances[i], width, fill=False, ec=style.color, ls=style.linestyle, hatch="///"
            )
            turn = 90 * (len(styles) > 1)
            ax.bar_label(bar, [percent(chances[i])], fontsize="small", rotation=turn, padding=2)
    ax.set_xticks(list(ticks), list(ticks.values()))
