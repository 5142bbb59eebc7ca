"""Checks of arguments, each saying what is allowed and what came."""

from __future__ import annotations

import math
import numbers
from collections.abc import Collection
from typing import TypeAlias

import numpy as np

from unseen.errors import ParameterError

Seed: TypeAlias = "int | np.random.Generator | None"

# Counts are held in doubles, which are exact up to 9e15.
MAX_COUNT = 10**15


def is_whole(value: object) -> bool:
    return (
        isinstance(value, numbers.Real)
        and not isinstance(value, bool)
        and (isinstance(value, numbers.Integral) or float(value).is_integer())
    )


def whole(name: str, value: float, *, least: int = 0, most: int = MAX_COUNT) -> int:
    if not is_whole(value) or not least <= value <= most:
        raise ParameterError(
            f"{name} must be a whole number from {least:,} to {most:,}; got {_show(value)}"
        )
    return int(value)


def real(name: str, value: float, *, above: float = -math.inf, below: float = math.inf) -> float:
    """A finite number strictly between the bounds."""
    if not isinstance(value, numbers.Real) or not above < value < below:
        limits = [f"above {above + 0:g}"] * (above > -math.inf)
        limits += [f"below {below:g}"] * (below < math.inf)
        wanted = f"a finite number {' and '.join(limits)}".strip()
        raise ParameterError(f"{name} must be {wanted}; got {_show(value)}")
    return float(value)


def share(name: str, value: float) -> float:
    return real(name, value, above=0, below=1)


def one_of(name: str, value: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ParameterError(f"{name} must be one of {', '.join(choices)}; got {value!r}")
    return value


def generator(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ParameterError(
            f"the seed (rng) must be a whole number from 0 up, or a Generator; got {rng!r}"
        ) from None


def _show(value: object) -> str:
    return str(value) if isinstance(value, numbers.Real) else repr(value)
