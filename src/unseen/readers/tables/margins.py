"""Telling the lines of numbers that hold data from those that describe, sum or repeat it.

Each rule looks at the lines of one `side` that are still data, across those of the `other`.
"""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unseen.readers.sources.cells import Kind, is_present
from unseen.readers.tables import words
from unseen.readers.tables.lines import PRESENCES, Lines
from unseen.readers.tables.sides import GAP, TEXT, Side, at_ends
from unseen.readers.tables.words import Role

_FEW_LINES = 300
_CODE_LETTERS = 4
_MEASURES = re.compile(
    r"(?i).*(\b|_)(num|n|frac\w*|counts?|reads?|abund\w*|rel\w*|pct|perc\w*|prop\w*|tpm|[rf]pkm|cpm|"
    r"mean|sd|cov\w*|depth|norm\w*|raw|biomass|density|all|lvl|variance|length)(\b|_).*|.*%.*"
)
Mask = NDArray[np.bool_]


def _is_binary(numbers: NDArray[np.float64]) -> bool:
    return bool(np.all((numbers == 0) | (numbers == 1)))


def _is_fraction(numbers: NDArray[np.float64]) -> Mask:
    return np.asarray(numbers % 1 != 0)


def _share(lines: Lines) -> float:
    """Of the cells, those that are presences."""
    return float(lines.count(*PRESENCES).sum() / max(len(lines) * lines.length, 1))


def named(
    side: Side, other: Side, *, are_units: bool, keeps_binary: bool = False
) -> tuple[Mask, Mask]:
    """The lines whose names and values say that they are not data, and those left in doubt.

    The values must agree because `lon` is also a gene, `Loc` the code of a loach, and `Slope` may
    be a site.
    """
    lines, roles, aside = side.within(other), side.roles, side.aside
    has_role = np.array([found is not None for found in roles], bool)
    is_edge, is_outer = (at_ends(aside | has_role, gap) for gap in (0, GAP))
    result, doubtful = np.zeros((2, len(lines)), bool)
    rest = lines.only(~aside & ~has_role)
    for i in np.flatnonzero(has_role & ~aside).tolist():
        numbers, present = lines.numbers(i), lines.present(i)
        is_binary = _is_binary(numbers)
        if is_binary and keeps_binary:
            continue
        is_dense = 5 * np.count_nonzero(lines.kinds(i) == Kind.ZERO) <= lines.length
        is_dense &= 2 * np.count_nonzero(numbers) > lines.length
        is_subtotal = not is_binary and np.all(present >= lines.present(i - 1))
        may_be_code = len(side.names[i]) <= _CODE_LETTERS and 5 * present.sum() < 4 * lines.length
        if may_be_code and is_outer[i] and not (is_edge[i] or is_subtotal or are_units):
            doubtful[i] = True
        elif roles[i] == Role.TOTAL:
            result[i] = is_outer[i] or is_subtotal
        elif roles[i] == Role.COUNT:
            result[i] = is_outer[i] and len(rest) and not _share(rest.across(~present))
        elif are_units and roles[i] in (Role.TAXONOMY, Role.IDENTIFIER):
            result[i] = is_outer[i] and len(rest)
        elif are_units:
            doubtful[i] = is_dense and not is_binary
            result[i] = doubtful[i] and _stands_out(numbers, rest)
        elif roles[i] in (Role.COORDINATE, Role.FEATURE):
            doubtful[i] = not is_binary
            result[i] = doubtful[i] and (is_dense or is_outer[i])
        else:
            doubtful[i] = not is_binary
            result[i] = is_outer[i] or (is_dense and not is_binary)
    # In a table of the words in documents, many names mean something to us.
    return result, doubtful & ~result & (len(lines) < _FEW_LINES or is_outer)


def _stands_out(numbers: NDArray[np.float64], rest: Lines) -> bool:
    """Whether a line without absences is unlike the rest."""
    is_unlikely = _share(rest) ** (0.8 * rest.length) < 0.01
    return bool(len(rest) and (is_unlikely or 3 * rest.largest() <= np.abs(numbers).min()))


def sums(side: Side, other: Side, folded: tuple[Any, int] = (0, 0)) -> NDArray[np.intp]:
    """The lines at either end that are the sum, the mean or the count of all the others.

    `folded` has the sum and the number of further lines of 0 and 1, which were not kept.
    """
    lines, kept = side.within(other), np.flatnonzero(~side.aside)
    for ends in (kept[-1:], kept[-2:], kept[:1]):
        rest = lines.only(np.setdiff1d(kept, ends))
        if len(rest) < 2 or any(_is_binary(lines.numbers(i)) for i in ends):
            continue
        few = rest.only(np.linspace(0, len(rest) - 1, 3, dtype=int))
        if any(np.any(lines.present(i) < few.present(k)) for i in ends for k in range(3)):
            continue
        total = rest.crosswise.total(lines.value) + folded[0]
        count = rest.crosswise.count(*PRESENCES) + folded[0]
        # A small table can add up by chance, unless the line lacks a name or has a telling one.
        evidence = int(np.count_nonzero(count > 1)) + 3 * all(
            not side.names[i] or words.hints(side.names[i]) for i in ends
        )
        targets = [total] * (evidence >= 4)
        targets += [count, total / (len(rest) + folded[1])] * (evidence >= 7)
        if all(any(_agree(lines, i, target) for target in targets) for i in ends):
            return ends
    return kept[:0]


def _agree(lines: Lines, index: int, expected: NDArray[np.float64]) -> bool:
    """To 1%, or to the last decimal that the line shows; whole numbers must agree exactly."""
    found = lines.numbers(index)
    step = next((10.0**-k for k in range(1, 16) if np.allclose(found.round(k), found, 1e-9, 0)), 0)
    is_rounded = _is_fraction(expected).any()
    return bool(np.allclose(found, expected, 0.01 * is_rounded, 0.51 * step * is_rounded))


def unlike_data(side: Side, other: Side, *, are_units: bool) -> tuple[Mask, Mask]:
    """The outer lines, under unknown names, that are unlike the data; and those that may be."""
    lines, aside = side.within(other), side.aside
    result, doubtful = np.zeros((2, len(lines)), bool)
    is_dense = 10 * lines.count(Kind.NUMBER, Kind.NEGATIVE) >= 9 * lines.length
    is_fenced = _fenced(side)
    is_hinted = np.zeros(len(lines), bool)
    for i in _near_ends(aside | is_dense):
        is_hinted[i] = side.is_like_others(side.names[i]) is False and words.hints(side.names[i])
    outer = at_ends(aside | is_dense | is_fenced | is_hinted) & ~aside
    rest = lines.only(~aside & ~outer)
    if not outer.any() or len(rest) < 2 or lines.length < 4 or not _share(rest):
        return result, doubtful
    usual = _Usual(rest)
    for i in np.flatnonzero(outer).tolist():
        name = side.names[i]
        is_like, is_hinted[i] = side.is_like_others(name) if name else False, words.hints(name)
        if is_like or (is_like is None and len(rest) < outer.sum() and not is_hinted[i]):
            doubtful[i] = are_units and is_dense[i] and usual.fullest < 0.5 and lines.length >= 20
            continue
        numbers = lines.numbers(i)
        is_full = are_units and is_dense[i] and usual.share ** (0.8 * lines.length) < 0.01
        is_apart = usual.is_apart(numbers)
        if _is_binary(numbers):
            result[i] = is_like is False and (is_fenced[i] or (are_units and is_hinted[i]))
        elif is_like is False:
            is_filled = are_units or 2 * np.count_nonzero(numbers) > numbers.size
            result[i] = is_apart or is_full or is_fenced[i] or (is_hinted[i] and is_filled)
            result[i] |= bool(side.is_like_others("k__Bacteria")) and _is_no_taxon(name, side)
        else:
            signs = (
                is_apart,
                is_full,
                is_hinted[i],
                is_fenced[i],
                is_fenced[i] and is_dense[i] and usual.share < 0.6,
            )
            result[i] = sum(map(bool, signs)) > 1
        result[i] |= usual.is_other_kind(numbers)
        is_numbering = (
            i == 0 and not other.has_names and np.unique(numbers).size == numbers.size > 4
        )
        doubtful[i] = (
            is_fenced[i] or (is_apart and len(rest) >= 5) or (is_full and usual.fullest < 0.7)
        )
        doubtful[i] |= (is_numbering and usual.share < 0.6) or (
            is_dense[i] and _is_no_taxon(name, side)
        )
    return result, doubtful & ~result


class _Usual:
    """What the lines that are surely data are like."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self.share, self.fullest = _share(lines), lines.count(*PRESENCES).max() / lines.length

    @cached_property
    def _largest(self) -> float:
        return self._lines.largest()

    @cached_property
    def _is_whole(self) -> bool:
        return not self._lines.having(_is_fraction).any()

    def is_apart(self, numbers: NDArray[np.float64]) -> bool:
        """Whether numbers hardly vary, or exceed all the data, as a common feature's might too."""
        is_steady = numbers.min() > 5 and numbers.std() < 0.1 * numbers.mean()
        is_above = numbers.min() > self._largest or (self._is_whole and self._largest <= 1)
        return bool(is_steady or (is_above and np.unique(numbers).size >= 4))

    def is_other_kind(self, numbers: NDArray[np.float64]) -> bool:
        """Whether numbers cannot be counts like the data."""
        is_far = numbers.min() >= 10 * self._largest and numbers.std() < 0.02 * numbers.mean()
        is_fractional = self._is_whole and 2 * _is_fraction(numbers).sum() > numbers.size
        is_negative = 4 * np.count_nonzero(numbers < 0) > numbers.size
        return bool(is_far or ((is_negative or is_fractional) and np.unique(numbers).size >= 4))


def _is_no_taxon(name: str, side: Side) -> bool:
    """Whether a name stands among Latin names or lineages, and is not even one for the rest."""
    is_rest = re.search(r"(?i)other|un(id|kn|as|cl|de)|indet|\bspp?\b|(ae|a|es|i)$|[ ._]", name)
    return (
        not is_rest
        and side.is_like_others(name) is False
        and any(map(side.is_like_others, ("Poa annua", "k__Bacteria")))
    )


def _near_ends(passed: Mask) -> list[int]:
    """The first and the last few lines that are not passed over."""
    places = np.flatnonzero(~passed).tolist()
    return [*places[:20], *places[-20:]]


def _fenced(side: Side) -> Mask:
    """The few lines that text or metadata cuts off from the rest, at either end."""
    result = np.zeros(side.aside.size, bool)
    reasons = (side.reasons.get(j) for j in side.lines.own[side.aside].tolist())
    walls = np.flatnonzero(side.aside)[[why in (TEXT, "metadata", "labels") for why in reasons]]
    runs = np.searchsorted(walls, kept := np.flatnonzero(~side.aside))
    sizes = np.bincount(runs, minlength=1)
    result[kept] = (2 * sizes[runs] < sizes.max()) & (sizes[runs] <= 3 * GAP) & (sizes.max() > 4)
    return result


def second_measures(side: Side, other: Side) -> tuple[list[int], bool]:
    """The lines that measure a unit again, as S1_frac beside S1_num, and whether that is sure."""
    kept = np.flatnonzero(~side.aside).tolist()
    parts = [re.split(r"(?<=[ ._:|-])(?=[^ ._:|-])", side.names[i]) for i in kept]
    cuts = [cut for cut in (-1, 1, -2, 2, -3, 3) if abs(cut) < max(map(len, parts), default=0)]
    for cut, part in itertools.product(cuts, (0, 1)):
        kinds: dict[str, dict[str, int]] = defaultdict(dict)
        for i, tokens in zip(kept, parts, strict=True):
            halves = "".join(tokens[:cut]).strip(" ._:|-"), "".join(tokens[cut:])
            kinds[halves[part]][halves[1 - part]] = i
        units = sorted(max(kinds.values(), key=len, default=()))
        kinds = {kind: found for kind, found in kinds.items() if sorted(found) == units}
        # A few annotations may stand beside the pairs.
        if (
            not 2 <= len(kinds) <= 8
            or len(units) < 2
            or 3 * len(units) * len(kinds) < 2 * len(kept)
        ):
            continue
        lines = side.within(other)
        places = np.array([[found[unit] for unit in units] for found in kinds.values()])
        marks = lines.total(is_present(lines.kind), np.sin(np.arange(1, lines.length + 1)))[places]
        is_same = bool(np.all(marks == marks[0]) and np.unique(marks[0]).size > 1)
        is_worded = all(_MEASURES.fullmatch(kind) for kind in kinds if kind)
        if is_worded or (is_same and len(units) > 2):
            best = lines.having(_is_fraction)[places].any(axis=1).argmin()  # Counts, if any are.
            is_sure = is_same and is_worded and places.size == len(kept)
            return np.setdiff1d(kept, places[best]).tolist(), is_sure
    return [], False
