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


class Command(TyperCommand):
    """A command whose help has the reading options under a heading of their own."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        reading = {field.name for field in dataclasses.fields(ReadOptions)}
        sections: dict[str, list[Any]] = {"Arguments": [], "Options": [], "Reading the file": []}
        takes_files = reading <= {parameter.name for parameter in self.params}
        for parameter in self.get_params(ctx):
            title = "Reading the file" if takes_files and parameter.name in reading else "Options"
            if record := parameter.get_help_record(ctx):
                sections["Arguments" if parameter.param_type_name == "argument" else title].append(
                    record
                )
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
