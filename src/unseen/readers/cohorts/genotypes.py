"""The GT fields of many VCF records at once, as arrays of allele numbers.

Each function takes the sample columns of the records, with a tab after every sample.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

MISSING = ord(".") - ord("0")
PADDING = bytes(3)

_TAB, _COLON, _ZERO = b"\t:0"
_SLASH, _BAR = b"/|"
_MOST_COPIES = 1000
_MOST_DIGITS = 5


class BadRecord(Exception):
    """The position of a record among those given, and what is wrong with it."""

    def __init__(self, row: int, problem: str) -> None:
        self.row, self.problem = row, problem


def parse(
    records: Sequence[bytes | memoryview], n_samples: int
) -> Iterator[tuple[list[int], NDArray[Any]]]:
    """Groups of records, by position, each with its alleles by record, sample and copy."""
    rows = np.arange(len(records))
    text = np.frombuffer(b"\t".join([*records, PADDING]), np.uint8)
    lengths = np.array([len(record) + 1 for record in records])
    shape = (len(records), n_samples)
    if np.all(lengths == 4 * n_samples):
        fixed = _fixed_width(text[: -len(PADDING)].view("<u4"))
        if fixed is not None:
            yield rows.tolist(), fixed.reshape(*shape, 2)
            return
    starts = _starts(text, lengths, n_samples)
    # Four bytes from any offset, read as one word.
    windows = np.ndarray(len(text) - 3, "<u4", text, strides=(1,))
    calls, is_regular = _diploid(windows[starts].view("<u2").reshape(*shape, 2))
    if is_regular.any():
        yield rows[is_regular].tolist(), calls if is_regular.all() else calls[is_regular]
    if not is_regular.all():
        rows = rows[~is_regular]
        yield rows.tolist(), _any_ploidy(text, starts[rows], rows)


def _fixed_width(words: NDArray[np.uint32]) -> NDArray[np.int8] | None:
    """The alleles of calls of four bytes, of which nearly all are 0 or 1 with one separator."""
    separator = _BAR if np.count_nonzero(words[:999] >> 8 & 0xFF == _BAR) > 499 else _SLASH
    offsets = words ^ np.uint32(_ZERO | separator << 8 | _ZERO << 16 | _TAB << 24)
    calls = offsets.view("<u2").astype(np.int8)
    offsets &= np.uint32(0xFFFEFFFE)
    if (others := np.flatnonzero(offsets != 0)).size:
        found, is_regular = _diploid(words[others].view("<u2").reshape(1, -1, 2))
        if not is_regular[0] or np.any(words[others] >> 24 != _TAB):
            return None
        calls.view("<u2")[others] = found.view("<u2").ravel()
    return calls


def _starts(text: NDArray[np.uint8], lengths: NDArray[Any], n_samples: int) -> NDArray[np.intp]:
    """Where each sample's field starts, by record and sample."""
    follows_tab = np.empty(len(text), bool)
    follows_tab[0] = True
    np.equal(text[:-1], _TAB, out=follows_tab[1:])
    starts = np.flatnonzero(follows_tab)
    found = np.diff(np.searchsorted(starts, np.cumsum(lengths)), prepend=0)
    if (wrong := np.flatnonzero(found != n_samples)).size:
        problem = f"has {found[wrong[0]]:,} samples, but the header names {n_samples:,}"
        raise BadRecord(int(wrong[0]), problem)
    return starts[:-1].reshape(-1, n_samples)


def _diploid(words: NDArray[np.uint16]) -> tuple[NDArray[np.int8], NDArray[np.bool_]]:
    """The alleles of calls like 0/1, and which records have only such calls.

    A call is two words, each with an allele in its low byte and what follows it in the high one.
    """
    n_records = len(words)
    calls = (words.astype(np.uint8) - np.uint8(_ZERO)).view(np.int8)
    marks = (words >> 8).astype(np.uint8).view("<u2").reshape(n_records, -1)
    is_call = np.zeros(marks.shape, bool)
    for end in (_TAB, _COLON):
        for separator in (_SLASH, _BAR):
            is_call |= marks == separator + (end << 8)
    flat = calls.reshape(n_records, -1)
    is_regular = np.asarray(is_call.all(axis=1))
    if flat.view(np.uint8).max() > 9:
        is_regular &= ((flat.view(np.uint8) <= 9) | (flat == MISSING)).all(axis=1)
    return calls, is_regular


def _any_ploidy(
    text: NDArray[np.uint8], starts: NDArray[np.intp], rows: NDArray[np.intp]
) -> NDArray[np.int32]:
    """Every call, one copy at a time. A sample with fewer copies is padded with the reference."""
    at = starts.ravel()
    at = at + _is_separator(text[at])  # VCF 4.4 may give the phase of the first copy.
    fields: Any = slice(None)
    copies = []
    for _ in range(_MOST_COPIES):
        alleles, at, is_valid = _allele(text, at)
        following = text[at]
        goes_on = _is_separator(following)
        is_valid &= goes_on | (following == _TAB) | (following == _COLON)
        copies.append(np.zeros(starts.size, np.int32))
        copies[-1][fields] = alleles
        if is_valid.all() and not goes_on.any():
            return np.stack(copies, axis=1).reshape(*starts.shape, -1)
        fields = np.arange(starts.size)[fields]
        if not is_valid.all():
            fields = fields[~is_valid]
            break
        fields, at = fields[goes_on], at[goes_on] + 1
    row, sample = divmod(int(fields[0]), starts.shape[1])
    field = text[starts[row, sample] :][:30].tobytes().split(b"\t")[0].decode(errors="replace")
    raise BadRecord(
        int(rows[row]), f"has {field!r} for sample {sample + 1:,}, which is no genotype"
    )


def _is_separator(characters: NDArray[np.uint8]) -> NDArray[np.bool_]:
    return np.asarray((characters == _SLASH) | (characters == _BAR))


def _allele(
    text: NDArray[np.uint8], at: NDArray[np.intp]
) -> tuple[NDArray[np.int32], NDArray[np.intp], NDArray[np.bool_]]:
    """The number or the dot at each position, the position after it, and whether there was one."""
    first = text[at]
    alleles = first.astype(np.int32) - _ZERO
    is_digit = first - np.uint8(_ZERO) <= 9
    is_valid = is_digit | (alleles == MISSING)
    at = at + is_valid
    longer = np.flatnonzero(is_digit & (text[at] - np.uint8(_ZERO) <= 9))
    for _ in range(_MOST_DIGITS - 1):
        alleles[longer] = 10 * alleles[longer] + text[at[longer]] - _ZERO
        at[longer] += 1
        longer = longer[text[at[longer]] - np.uint8(_ZERO) <= 9]
    return alleles, at, is_valid
