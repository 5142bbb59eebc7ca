"""Dates, positions and coordinates, from text as people type it. What is neither gives NaN."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Sequence
from datetime import datetime

import numpy as np

from unseen._types import Array
from unseen.errors import DataError, warn

_NUMBER = r"\d+(?:\.\d+)?"
_ANGLE = re.compile(
    rf"([NSEW-]?)\s*({_NUMBER})\s*[°º˚d:]?(?:\s*(?<!\d)({_NUMBER})\s*[^\w.]*"
    rf"(?:(?<!\d)({_NUMBER})[^\w.]*)?)?\s*([NSEW]?)"
)
_METRES = {"mm": 0.001, "cm": 0.01, "m": 1, "km": 1000, "ft": 0.3048}
_LENGTH = re.compile(rf"(-?{_NUMBER})\s*({'|'.join(_METRES)})")
_MONTH = re.compile(r"(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"\d{4}[-/.]\s*\d\d?(?!\d)|(?:19|20)\d{6}$")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])\s*(?:(\d\d?)\2\s*\d\d(?:\d\d)?|\d{4})(?!\d)")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_ROMAN_MONTH = re.compile(rf"^(\d\d?)[-/. ]+({'|'.join(_ROMAN)})[-/. ]+(?=\d)", re.IGNORECASE)
_UNSTATED = datetime(2000, 1, 1)


def numbers(texts: Sequence[str]) -> Array:
    """Also with a decimal comma, a unit of length, or in degrees, minutes and seconds."""
    grouped = [re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", t) for t in texts if "," in t]
    comma = "" if all(grouped) else "."
    return np.array([_number(text.replace(",", comma).replace("\u2212", "-")) for text in texts])


def dates(texts: Sequence[str], name: str) -> Array:
    """Days. The whole column decides whether 03/04/2021 has its day or its month first."""
    texts = [_ROMAN_MONTH.sub(_arabic, text) for text in texts]
    triples = [found for found in map(_YEAR_LAST.match, texts) if found and found[3]]
    by_day, by_month = ([t.string for t in triples if int(t[i]) > 12] for i in (1, 3))
    if by_day and by_month:
        raise DataError(
            f"the dates in {name} mix day first ({by_day[0]}) and month first ({by_month[0]}). "
            "Write them all in one way, such as 2021-04-30"
        )
    day_first = bool(by_day) or (not by_month and all(t[2] == "." for t in triples))
    days = np.array([_day(text, day_first) for text in texts])
    if day_first or by_month:
        return days
    other = np.array([_day(text, True) for text in texts])
    if np.array_equal(days.argsort(), other.argsort()):
        return days
    day_first = bool(np.nanstd(other) < np.nanstd(days))
    warn(
        f"dates such as {triples[0].string} in {name} were read with the "
        f"{'day' if day_first else 'month'} first, which brings them closer together. If that is "
        "wrong, write them as 2021-04-30"
    )
    return other if day_first else days


def unwrapped(longitudes: Array) -> Array:
    """Degrees from the far side of the widest gap, so that 179 and -179 are neighbours."""
    around = np.unique(longitudes[np.isfinite(longitudes)] % 360)
    start = around[np.diff(around, prepend=around[-1] - 360).argmax()]
    return np.asarray((longitudes % 360 - start) % 360)


def _number(text: str) -> float:
    with contextlib.suppress(ValueError):
        return value if math.isfinite(value := float(text)) and "_" not in text else math.nan
    if found := _LENGTH.fullmatch(text):
        return float(found[1]) * _METRES[found[2]]
    # A letter and a whole number, such as N1, is the name of a site.
    if (found := _ANGLE.fullmatch(text)) and re.search(r"[°º˚.']|\d[\s:]\d", text):
        before, *parts, after = found.groups("")
        size = sum(float(part or 0) / 60**i for i, part in enumerate(parts))
        return -size if set(before + after) & set("SW-") else size
    return math.nan


def _arabic(found: re.Match[str]) -> str:
    return f"{found[1]}.{_ROMAN.index(found[2].lower()) + 1}."


def _day(text: str, day_first: bool) -> float:
    if year_first := _YEAR_FIRST.match(text):
        text = re.sub(r"^(\d{4}-[^/]+)/.*", r"\1", text)  # The start of an ISO period.
        with contextlib.suppress(ValueError):
            return _in_days(datetime.fromisoformat(text))
    elif not _YEAR_LAST.match(text) and not _MONTH.search(text):
        return math.nan
    from dateutil.parser import parse

    # A spreadsheet's May-18 is a month and a year.
    text = re.sub(r"^([A-Za-z]+)-(\d\d)$", r"1-\1-\2", text)
    try:
        when = parse(text, default=_UNSTATED, dayfirst=day_first and not year_first, ignoretz=True)
    except (ValueError, OverflowError):
        return math.nan
    is_last_century = when.year > datetime.now().year and str(when.year) not in text
    return _in_days(when) - 36525 * is_last_century


def _in_days(when: datetime) -> float:
    return when.toordinal() + (when.hour + (when.minute + when.second / 60) / 60) / 24
