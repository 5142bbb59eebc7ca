"""Where results, warnings and progress go."""

import contextlib
import io
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any

import typer

from unseen._json import dumps
from unseen._table import Block, aligned, as_text
from unseen._text import printable
from unseen.errors import UnseenWarning

Details = Annotated[bool, typer.Option("--details", help="Show every table and figure.")]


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
        print(dumps(document, self.warned))


def tell(blocks: Iterable[Block]) -> None:
    print(as_text(blocks))


def offer(details: bool, what: str) -> list[Block]:
    return [f"Add --details for {what}."] * (not details)


def to_stderr(text: str) -> None:
    print(printable(text), file=sys.stderr)


def say(text: str = "") -> None:
    tell([text])


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(aligned(header, rows))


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
