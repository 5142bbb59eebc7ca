"""Asking at a terminal which reading of a file is meant."""

import shlex
import sys
from collections.abc import Callable
from typing import Any

from unseen._choices import Choice, as_typed, flags, listing
from unseen.cli.output import to_stderr
from unseen.errors import DataError, UnseenError


def until_read(command: Callable[..., None], values: dict[str, Any]) -> None:
    """Run a command, and again with each option that the user chooses when it is refused."""
    chosen: dict[str, Any] = {}
    while True:
        typed = {k: v if isinstance(v, int) else as_typed(v) for k, v in chosen.items()}
        try:
            command(**values | typed)
            return
        except DataError as error:
            if not error.choices or not _may_ask(values):
                raise
            tell(error)
            chosen |= _answer(error.choices).options
            to_stderr(f"Next time, pass {shlex.join(flags(chosen))}")


def tell(error: UnseenError, start: str = "") -> None:
    to_stderr(start + error.args[0])
    for line in listing(getattr(error, "choices", ()), as_flags=True):
        to_stderr(line)


def _may_ask(values: dict[str, Any]) -> bool:
    is_piped = "-" in (values.get("file") or values.get("files") or ())
    is_person = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))
    return is_person and not (is_piped or values.get("as_json") or values.get("no_input"))


def _answer(choices: tuple[Choice, ...]) -> Choice:
    numbered = {str(number): choice for number, choice in enumerate(choices, 1)}
    span = f"1 to {len(choices)}" if len(choices) > 1 else "1"
    while True:
        print(f"Which is it? Type {span}, or q to stop: ", end="", file=sys.stderr, flush=True)
        line = sys.stdin.readline()
        if not line or line.strip().lower() in ("q", "quit"):
            raise DataError("no reading was chosen")
        if choice := numbered.get(line.strip()):
            return choice
