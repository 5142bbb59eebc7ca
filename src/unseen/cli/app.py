"""The commands, gathered into one program."""

from __future__ import annotations

from typing import Annotated

import typer

import unseen
from unseen.cli.check import check
from unseen.cli.classical import classical
from unseen.cli.command import Command, command
from unseen.cli.compare import compare
from unseen.cli.curve import curve
from unseen.cli.estimate import estimate
from unseen.cli.inspect import inspect
from unseen.cli.overlap import overlap
from unseen.cli.plan import plan
from unseen.cli.plot import plot
from unseen.cli.report import report
from unseen.cli.serve import serve
from unseen.cli.simulate import simulate

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"unseen {unseen.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Estimate the species, genes or variants that a survey has missed.

    Start with: unseen estimate FILE, or unseen estimate --example bci
    """


for _function in (
    estimate,
    inspect,
    curve,
    check,
    plan,
    classical,
    compare,
    overlap,
    plot,
    report,
    simulate,
):
    app.command(cls=Command)(command(_function))
app.command("app", cls=Command)(command(serve))


def main() -> None:
    app(prog_name="unseen")
