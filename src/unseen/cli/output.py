"""Where results, warnings and progress go."""

import contextlib
import io
import json
import math
import sys
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any

import typer

from unseen._text import printable
from unseen.errors import UnseenWarning

if TYPE_CHECKING:
    from unseen.report.tables import Table

WIDTH = 88


@dataclass
class Output:
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False
    warned: list[str] = field(default_factory=list, init=False)

    @contextlib.contextmanager
    def collecting_warnings(self) -> Iterator[None]:
        def show(message: Warning | str, *details: Any, **more: Any) -> None:
            if str(message) not in self.warned:
                self.warned.append(str(message))
                to_stderr(f"Warning: {message}")

        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        with warnings.catch_warnings(action="always", category=UnseenWarning):
            warnings.showwarning = show
            yield

    def json(self, document: dict[str, Any]) -> None:
        print(json.dumps(_strict({**document, "warnings": self.warned}), indent=2, allow_nan=False))


def _strict(value: Any) -> Any:
    """JSON's own types, with null for what is unbounded."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if hasattr(value, "item"):
        value = value.item()
    return None if isinstance(value, float) and math.isinf(value) else value


def show(each: "Table") -> None:
    say()
    say(f"{each.title}:")
    table(each.header, each.rows)


def to_stderr(text: str) -> None:
    print(printable(text), file=sys.stderr)


def say(text: str = "") -> None:
    print(textwrap.fill(printable(text), WIDTH, break_long_words=False, break_on_hyphens=False))


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Aligned columns that are never cut to fit the terminal, which would change a number."""
    lines = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for first, *rest in lines:
        cells = [first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]
        print("  " + "   ".join(cells).rstrip())


@contextlib.contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int | None], None] | None]:
    """A callback `(done, total)` that draws on a terminal, or None elsewhere."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
