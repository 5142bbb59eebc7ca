"""Turning a function into a command: shared groups of options, and errors without tracebacks."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any

import typer

from unseen.cli.output import Output, to_stderr
from unseen.errors import UnseenError

BAD_INPUT = 2
INTERRUPTED = 130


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

    @functools.wraps(function)
    def run(**values: Any) -> None:
        for name, kind in groups.items():
            fields = inspect.signature(kind).parameters
            values[name] = kind(**{field: values.pop(field) for field in fields})
        output: Output = values["output"]
        try:
            with output.collecting_warnings():
                function(**values)
        except UnseenError as error:
            to_stderr(f"Error: {error}")
            raise typer.Exit(BAD_INPUT) from None
        except MemoryError:
            to_stderr("Error: out of memory. Ask for less, or use a larger machine")
            raise typer.Exit(BAD_INPUT) from None
        except KeyboardInterrupt:
            to_stderr("Stopped.")
            raise typer.Exit(INTERRUPTED) from None

    flat = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in parameters]
    vars(run)["__signature__"] = inspect.Signature(flat)
    run.__annotations__ = {p.name: p.annotation for p in flat}
    return run
