"""The errors that the package raises and the warnings that it gives."""

from __future__ import annotations

import contextlib
import functools
import importlib
import json
import re
import sys
import warnings
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path
from types import FrameType, ModuleType

from unseen._choices import Choice, argument, listing


class UnseenError(Exception):
    """The base of every error that `unseen` raises.

    Examples:
        >>> try:
        ...     unseen.example("mars")
        ... except unseen.UnseenError as error:
        ...     print(error)
        name must be one of bci, lille-vildmose, spiders; got 'mars'
    """

    def __str__(self) -> str:
        return as_called(super().__str__())


class DataError(UnseenError, ValueError):
    """The data cannot be read, or cannot answer the question put to them.

    Attributes:
        choices: The readings of a refused file that work, likeliest first. Each has the `options`
            to pass to `unseen.read`, and the `n_units`, `n_features` and `n_singletons` that they
            give. These are None if a further choice follows.

    Examples:
        >>> unseen.Spectrum(n_units=2, counts={3: 1})
        Traceback (most recent call last):
        unseen.errors.DataError: a feature cannot be in 3 units when there are only 2...
    """

    choices: tuple[Choice, ...] = ()

    def __str__(self) -> str:
        return "\n".join([super().__str__(), *listing(self.choices, speaks_in_flags.get())])


class ParameterError(UnseenError, ValueError):
    """An argument or option is outside its range, or does not go with another.

    Examples:
        >>> unseen.example("mars")
        Traceback (most recent call last):
        unseen.errors.ParameterError: name must be one of bci, lille-vildmose, spiders; got 'mars'
    """


class UnseenWarning(UserWarning):
    """A result was given, with a reason to treat it carefully.

    Examples:
        >>> import warnings
        >>> with warnings.catch_warnings(action="error", category=unseen.UnseenWarning):
        ...     unseen.fit(unseen.Spectrum(n_units=9, counts={1: 30, 2: 12, 3: 5}))
        Traceback (most recent call last):
        unseen.errors.UnseenWarning: the singletons in each unit are unknown...
    """


class MissingExtraError(UnseenError, ImportError):
    """An optional dependency is not installed."""


_held: ContextVar[list[str] | None] = ContextVar("held", default=None)


# Messages name options as flags, and stay so only for callers that set this.
speaks_in_flags: ContextVar[bool] = ContextVar("speaks_in_flags", default=False)
_SWITCHES = "abundance|strict|keep-matrix|pass-only|distrust-singletons"
_OPTIONS = (
    "format|units|[a-z]+-columns?|drop|sheet|n-units|encoding|label|by|rank|workers|scheduler|"
    "ground|site-cost|tree|taxonomy|depth|coverage"
)
_VALUES = (
    r'"[^"]*"|\d+|rows|columns|wide|long|gene|species|histogram|frequencies|incidence-freq|'
    "pangrowth|utf-16-le|order"
)
_FLAG = re.compile(rf"(?<![^\s(])--(?:({_SWITCHES})|({_OPTIONS})(?: ({_VALUES}))?)(?![\w-])")


def as_called(message: str) -> str:
    """The message with each flag spelled as an argument, unless the caller gave flags."""

    def spelled(match: re.Match[str]) -> str:
        switch, option, text = match.groups("")
        words = [int(x) if x.isdecimal() else x for x in text.strip('"').split(",") if x]
        value = True if switch else words if len(words) > 1 else next(iter(words), None)
        quoted = functools.partial(json.dumps, ensure_ascii=False)
        return argument((switch or option).replace("-", "_"), value, quoted)

    return message if speaks_in_flags.get() else _FLAG.sub(spelled, message)


def warn(message: str) -> None:
    """Give an `UnseenWarning` that points at the caller's own line."""
    message = as_called(message)
    if (held := _held.get()) is not None:
        held.append(message)
        return
    ours = (str(Path(__file__).parent), contextlib.__file__)
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(ours):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UnseenWarning, stacklevel=level)


@contextlib.contextmanager
def holding_warnings(*, prefix: str = "", drop: bool = False) -> Iterator[list[str]]:
    """List the block's warnings, and give them afterwards. Unlike a filter, this is thread-safe."""
    held: list[str] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)
    for message in () if drop else dict.fromkeys(held):
        warn(prefix + message)


def import_extra(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f'{purpose} needs {module}, which is not installed. Run: pip install "unseen[{extra}]"'
        ) from error
