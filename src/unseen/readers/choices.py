"""Trying what may mend a refused or doubtful reading, so that only what works is offered."""

from __future__ import annotations

import contextlib
import io
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from unseen._choices import CHOICES, Choice
from unseen._files import expanded
from unseen.data import Data, as_spectrum, changed
from unseen.data.spectrum import describe
from unseen.errors import DataError, ParameterError, speaks_in_flags
from unseen.readers.detect import read_file
from unseen.readers.sources.job import Job, Options, Progress, Proposal, Several
from unseen.readers.sources.matrix import Matrix
from unseen.readers.sources.stream import Location, Rejoined, damage, name_of

_MOST, _MOST_SHEETS = 5, 30
# A larger file is not read again for a warning's sake, and a larger pipe cannot be.
REREAD_BYTES = 2**25
Reader = Callable[[Options], tuple[Data, Job]]


class _Trial(NamedTuple):
    choice: Choice
    is_absurd: bool
    size: int

    @property
    def is_survey(self) -> bool:
        """Whether it is worth a further question: it has several features, and some recur."""
        return not self.is_absurd and 1 < (self.choice.n_features or 0) < self.size


def read_one(
    location: Location | Matrix, options: Options, progress: Progress | None, *, offers: bool
) -> Data:
    source, start, size = _rewindable(location)
    parsed: dict[object, Any] = {}

    def read(options: Options) -> tuple[Data, Job]:
        if start is not None:
            source.seek(start)
        return read_file(source, options, progress, parsed)

    if not offers or size is None:
        return read(options)[0]
    return offering(read, options, doubts=size <= REREAD_BYTES)


def _rewindable(location: Any) -> tuple[Any, int | None, int | None]:
    """The source, where a stream starts, and its size, unless it can be read only once."""
    if isinstance(location, Matrix):
        return location, None, 0
    name = name_of(location)
    with contextlib.ExitStack() as stack, damage(f"cannot read {name}"):
        if location == "-":
            if sys.stdin is None:
                return location, None, None
            location = sys.stdin.buffer
        if isinstance(location, str | os.PathLike):
            with contextlib.suppress(OSError, ValueError):
                if (path := expanded(location)).is_file() or path.is_dir():
                    return location, None, path.stat().st_size
            return location, None, None
        if isinstance(location, io.BytesIO) and name != "standard input":
            return location, location.tell(), location.getbuffer().nbytes
        content = stack.enter_context(io.BytesIO())
        while content.tell() <= REREAD_BYTES and (block := location.read(2**20)):
            if not isinstance(block, bytes):
                raise ParameterError('open the file in binary mode, as in open(path, "rb")')
            content.write(block)
        copy: Any = io.BytesIO(content.getvalue())
        if (size := content.tell()) > REREAD_BYTES:
            return Rejoined(name, copy, location), None, None
        copy.name = name
        return copy, 0, size


def offering(read: Reader, options: Options, *, doubts: bool = False) -> Data:
    """What `read` gives, with choices on its refusal and, if asked for, on its `doubts`."""
    try:
        data, job = read(options)
    except DataError as error:
        is_menu = isinstance(error, Several)
        trials = _tried(
            read, options, _proposals(error), _MOST_SHEETS if is_menu else _MOST, is_menu
        )
        if isinstance(error, Several) and error.option == "sheet":
            trials.sort(key=lambda trial: (trial.is_absurd, -trial.size))
        error.choices = tuple(trial.choice for trial in trials)
        raise
    return _weighed(data, job, read, options) if doubts and job.doubts else data


def _proposals(error: Exception) -> Sequence[Proposal]:
    return list(vars(error).get("proposals", ()))


def _weighed(data: Data, job: Job, read: Reader, options: Options) -> Data:
    """A doubt stands only if another reading works and gives something else, or this is absurd."""
    assert data.reading
    warnings, choices = list(data.reading.warnings), list[Choice]()
    own = _choice({}, data)
    for warning, (same, *others) in job.doubts.items():
        trials = _tried(read, options, others, _MOST - 1, is_menu=False, known=[own])
        if rivals := [trial.choice for trial in trials if not trial.is_absurd]:
            confirmed = _trial(read, options, same, asks=False)
            is_same = confirmed and _counts(confirmed.choice) == _counts(own)
            found = [confirmed.choice, *rivals] if confirmed and is_same else rivals
            listed = (f"{choice.typed(speaks_in_flags.get())} ({choice.gives})" for choice in found)
            warnings[warnings.index(warning)] += CHOICES + "; ".join(listed)
            choices += [choice for choice in found if choice not in choices]
        elif not job.is_absurd:
            warnings.remove(warning)
    reading = replace(data.reading, warnings=tuple(warnings), choices=tuple(choices))
    return changed(data, reading=reading)


def _tried(
    read: Reader,
    options: Options,
    proposals: Sequence[Proposal],
    most: int,
    is_menu: bool,
    known: Sequence[Choice] = (),
) -> list[_Trial]:
    """The proposals that work, each with another result. On a menu, every one that can be read."""
    trials: list[_Trial] = []
    results = {_counts(choice) for choice in known}
    for i, proposal in enumerate(proposals[:_MOST_SHEETS]):
        if sum(not trial.is_absurd for trial in trials) >= most:
            break
        if proposal not in proposals[:i] and (trial := _trial(read, options, proposal)):
            is_new = is_menu or trial.choice.n_units is None or _counts(trial.choice) not in results
            trials += [trial] * is_new
            results.add(_counts(trial.choice))
    sound = [trial for trial in trials if not trial.is_absurd]
    return trials if is_menu else sound


def _trial(
    read: Reader, options: Options, proposal: Proposal, *, asks: bool = True
) -> _Trial | None:
    given = _complete(options, proposal)
    if (changes := replace(options, **given)) == options:
        return None
    try:
        data, job = read(changes)
    except (DataError, ParameterError) as error:
        further = _proposals(error)[:_MOST] if asks and isinstance(error, DataError) else ()
        trials = (_trial(read, changes, one, asks=False) for one in further)
        leads = next((trial for trial in trials if trial and trial.is_survey), None)
        return leads and leads._replace(choice=Choice(given))
    if not data.n_features:
        return None
    return _Trial(_choice(given, data), job.is_absurd, as_spectrum(data).n_incidences)


def _complete(options: Options, proposal: Proposal) -> dict[str, Any]:
    """The options to add to those given already, whose list of what to drop they would replace."""
    given = {
        name: value for name, value in proposal.items() if value not in ((), getattr(options, name))
    }
    return given | ({"drop": (*options.drop, *given["drop"])} if "drop" in given else {})


def _choice(options: Proposal, data: Data) -> Choice:
    gives = describe(as_spectrum(data))
    return Choice(options, data.n_units, data.n_features, data.n_singletons, gives)


def _counts(choice: Choice) -> tuple[int | None, ...]:
    return choice.n_units, choice.n_features, choice.n_singletons
