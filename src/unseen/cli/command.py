"""Turning a function into a command: shared groups of options, and errors without tracebacks."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any

import typer
from typer.core import TyperCommand

from unseen.cli import asking
from unseen.cli.output import Output, to_stderr
from unseen.cli.reading import ReadOptions
from unseen.errors import UnseenError, speaks_in_flags

BAD_INPUT = 2
INTERRUPTED = 130


_HEADINGS = {
    "Groups and new ground": ("group", "ground", "metadata", "metadata_sheet"),
    "Reading the file": tuple(field.name for field in dataclasses.fields(ReadOptions)),
    "The paper's models, their priors and MCMC": (
        "model",
        "method",
        "prior_mean",
        "prior_variance",
        "variance_ratio",
        "chains",
        "draws",
    ),
}


class Command(TyperCommand):
    """A command whose help sorts its options under headings, and shows no Python types."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = (p for p in self.params if p.param_type_name == "argument")
        return ["[OPTIONS]", *(f"[{argument.metavar}]" for argument in arguments)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[Any]] = {name: [] for name in ("Arguments", "Options", *_HEADINGS)}
        reads = any(parameter.name == "example" for parameter in self.params)
        for parameter in self.get_params(ctx):
            titles = (title for title, names in _HEADINGS.items() if parameter.name in names)
            if parameter.param_type_name == "argument":
                sections["Arguments"].append(
                    (parameter.metavar, getattr(parameter, "help", "") or "")
                )
            elif record := parameter.get_help_record(ctx):
                sections[next(titles, "Options") if reads else "Options"].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)


def command(function: Callable[..., None]) -> Callable[..., None]:
    """Spread each dataclass parameter into its fields, so that shared options are declared once."""
    groups: dict[str, Any] = {}
    parameters: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(function).parameters.items():
        kind: Any = parameter.annotation
        if dataclasses.is_dataclass(kind) and isinstance(kind, type):
            groups[name] = kind
            parameters += inspect.signature(kind).parameters.values()
        else:
            parameters.append(parameter)

    def attempt(**values: Any) -> None:
        for name, kind in groups.items():
            fields = inspect.signature(kind).parameters
            values[name] = kind(**{field: values.pop(field) for field in fields})
        output: Output = values.get("output", Output())
        with output.collecting_warnings():
            function(**values)

    @functools.wraps(function)
    def run(**values: Any) -> None:
        token = speaks_in_flags.set(True)
        try:
            asking.until_read(attempt, values)
        except UnseenError as error:
            asking.tell(error, "Error: ")
            raise typer.Exit(BAD_INPUT) from None
        except MemoryError:
            to_stderr("Error: out of memory. Ask for less, or use a larger machine")
            raise typer.Exit(BAD_INPUT) from None
        except KeyboardInterrupt:
            to_stderr("Stopped.")
            raise typer.Exit(INTERRUPTED) from None
        finally:
            speaks_in_flags.reset(token)

    flat = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in parameters]
    vars(run)["__signature__"] = inspect.Signature(flat)
    run.__annotations__ = {p.name: p.annotation for p in flat}
    return run
