"""A reading that works, and its options as they are typed in a shell, in Python or in R."""

from __future__ import annotations

import csv
import io
import json
import shlex
from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from unseen._text import printable

# What parts a warning from the choices that follow it.
CHOICES = ". The choices: "

speaks_r: ContextVar[bool] = ContextVar("speaks_r", default=False)


@dataclass(frozen=True)
class Choice:
    """Options for `unseen.read`, and what they give, unless a further choice follows."""

    options: Mapping[str, Any]
    n_units: int | None = None
    n_features: int | None = None
    n_singletons: int | None = None
    gives: str = "a further choice follows"

    def typed(self, as_flags: bool) -> str:
        return shlex.join(flags(self.options)) if as_flags else ", ".join(arguments(self.options))

    def json(self) -> dict[str, Any]:
        counts = {name: getattr(self, name) for name in ("n_units", "n_features", "n_singletons")}
        return {"options": flags(self.options), **counts}


def listing(choices: Sequence[Choice], as_flags: bool) -> list[str]:
    return [
        printable(f"  {number}. {choice.typed(as_flags)}  ({choice.gives})")
        for number, choice in enumerate(choices, 1)
    ]


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def as_typed(value: object) -> str:
    """An option's value on the command line, where names are parted by commas."""
    if not isinstance(value, tuple | list):
        return str(value)
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(value)
    return line.getvalue()


def flags(options: Mapping[str, Any]) -> list[str]:
    words = []
    for name, value in options.items():
        if value is True:
            words.append(flag(name))
        elif value is not None and value is not False and value != "":
            text = as_typed(value)
            words += [f"{flag(name)}={text}"] if text.startswith("-") else [flag(name), text]
    return words


def arguments(options: Mapping[str, Any]) -> list[str]:
    return [argument(name, value) for name, value in options.items() if value is not None]


def argument(name: str, value: Any = None, quoted: Callable[[Any], str] = repr) -> str:
    """As it is typed in Python, or in R if that is the caller."""
    is_r, is_many = speaks_r.get(), isinstance(value, tuple | list)
    text = ", ".join(map(_quoted if is_r else quoted, value if is_many else [value]))
    if is_many:
        text = f"c({text})" if is_r else f"[{text}]"
    elif value is None or isinstance(value, bool):
        text = "" if value is None else str(value).upper() if is_r else str(value)
    return f"{name} = {text or '...'}" if is_r else f"{name}={text}"


def _quoted(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
