"""Signs that two surveys' features were not matched as their authors meant."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from unseen.data import Data
from unseen.data.overlap import Paired

_HARDLY = 0.1  # Of the shorter list.
_COMPARED = 20_000  # The most unmatched labels of a survey that are searched for other spellings.
_MARKS = re.compile(r"[\W_]+")
# The names that clustering tools give by counting, afresh in each run.
_SERIAL = re.compile(r"(z?otu|asv|denovo|group|og|cluster)[ _.-]?\d+", re.IGNORECASE)


def doubts(pair: Paired, first: Data, second: Data, *, apart: bool) -> Iterator[str]:
    """What to warn of. Groups that were not given `apart` come from one table, and match."""
    features, fewer = first.nouns.features, min(map(len, pair.labels))
    if all(map(np.array_equal, pair.own, pair.other)):
        yield (
            f"all the {features} have the same frequency in both, as if one survey were given "
            f"twice. Further {first.nouns.units} are taken to differ, so the predicted lists do too"
        )
    elif not apart or (first.reading and first.reading is second.reading):
        return
    elif (respelt := _respelt(pair)) and len(respelt) >= pair.n_shared / 100:
        yield (
            f"{len(respelt):,} names differ only in case, spaces or punctuation, such as "
            f"{respelt[0][0]!r} and {respelt[0][1]!r}, and were not matched. Spell them alike"
        )
    elif pair.n_shared < _HARDLY * fewer:
        ours, theirs = (next(_unmatched(pair, side)) for side in (0, 1))
        yield (
            f"the labels hardly match: {pair.n_shared:,} of {fewer:,} {features} are in both. "
            f"Check that they are named alike, as one has {ours!r} and the other {theirs!r}"
        )
    elif _from_two_files(first, second) and all(map(_are_serial, pair.labels)):
        serial = next(filter(_SERIAL.fullmatch, pair.labels[0]))
        yield (
            f"the {features} have serial names such as {serial!r}, which agree between "
            "files only if one run of the tool made both. Otherwise the overlap is meaningless"
        )


def _unmatched(pair: Paired, side: int) -> Iterator[str]:
    return map(pair.labels[side].__getitem__, np.flatnonzero(pair.other[side] == 0)[:_COMPARED])


def _respelt(pair: Paired) -> list[tuple[str, str]]:
    ours, theirs = (
        {_MARKS.sub(" ", label).strip().casefold(): label for label in _unmatched(pair, side)}
        for side in (0, 1)
    )
    return [(label, theirs[key]) for key, label in ours.items() if key in theirs]


def _from_two_files(first: Data, second: Data) -> bool:
    return bool(first.reading and second.reading and first.reading.source != second.reading.source)


def _are_serial(labels: tuple[str, ...]) -> bool:
    some = labels[:: len(labels) // 200 + 1]
    return sum(map(bool, map(_SERIAL.fullmatch, some))) > len(some) / 4
