"""What all pictures share: colours, line patterns, safe labels and saving."""

from __future__ import annotations

import io
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from unseen._text import heading, printable
from unseen.errors import ParameterError

T = TypeVar("T")

INK = "#222222"
SIZE = (5.6, 3.8)
_LONGEST_LABEL = 40

# Okabe and Ito's colours. Line patterns and markers keep the series apart in grey too.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", INK)
_PATTERNS = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "os^DvPX*"


class Series(NamedTuple):
    label: str
    color: str
    linestyle: Any
    marker: str


def plain(text: object) -> str:
    """Text that Matplotlib will show as it is: no mathematics, and never hidden from a legend."""
    short = printable(str(text))
    short = short if len(short) <= _LONGEST_LABEL else f"{short[:24]}...{short[-13:]}"
    return " " * short.startswith("_") + short.replace("$", r"\$")


def look(i: int, label: str) -> Series:
    return Series(label, _COLOURS[i % 7], _PATTERNS[i % 5], _MARKERS[i % 8])


def series(results: T | Mapping[str, T], kind: type[T]) -> list[tuple[Series, T]]:
    """One result, or several by name, each with its look."""
    named = results if isinstance(results, Mapping) else {"": results}
    if not named or not all(isinstance(result, kind) for result in named.values()):
        raise ParameterError(f"this plot takes a {kind.__name__}, or a mapping of names to them")
    return [(look(i, plain(name)), result) for i, (name, result) in enumerate(named.items())]


def axes(ax: Axes | None, xlabel: str, ylabel: str) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(figsize=SIZE, layout="constrained")
    ax.set(xlabel=heading(xlabel), ylabel=heading(ylabel))
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def tick(value: float) -> str:
    for size, letter in ((1e9, "bn"), (1e6, "M")):
        if value >= size and value % (size / 100) == 0:
            return f"{value / size:,.10g}{letter}"
    return f"{value:,.13g}"


def count_ticks(*each: Any) -> None:
    """Ticks at whole numbers, with no offsets or powers to misread."""
    for axis in each:
        if axis.get_scale() == "linear":
            top = axis.get_data_interval()[1]
            is_small = 0 < top < 4 and top % 1  # Only a length is.
            axis.set_major_locator(MaxNLocator(5, integer=not is_small, steps=[1, 2, 5, 10]))
        elif axis.get_scale() == "log":
            low, high = axis.get_view_interval()
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: tick(value)))
        axis.set_minor_formatter(NullFormatter())


def legend(ax: Axes, **where: Any) -> None:
    if entries := len(ax.get_legend_handles_labels()[0]):
        ax.legend(frameon=False, fontsize="small", ncols=1 + entries // 10, **where)


def render(draw: Callable[..., Axes], *results: Any, format: str, **options: Any) -> bytes:
    """A picture as a file's bytes, the same from run to run, with no window and no global state."""
    figure, buffer = Figure(figsize=SIZE, layout="constrained"), io.BytesIO()
    draw(*results, ax=figure.subplots(), **options)
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format)
    with mpl.rc_context({"svg.hashsalt": "unseen", "pdf.fonttype": 42}):
        figure.savefig(buffer, format=format, dpi=300, metadata=undated)
    return buffer.getvalue()
