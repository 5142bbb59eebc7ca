"""What the text of a cell means."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Iterable, Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray


class Kind(IntEnum):
    """In this order, so that absences and presences are each a range."""

    BLANK = 0
    MISSING = 1
    ZERO = 2
    NO = 3
    NUMBER = 4
    MARK = 5
    YES = 6
    NEGATIVE = 7
    TEXT = 8


def _each(kind: Kind, words: str) -> dict[str, Kind]:
    return dict.fromkeys(words.split("|"), kind)


_WORDS = {
    "": Kind.BLANK,
    **_each(Kind.MISSING, r"na|n/a|n.a.|nan|null|none|<na>|#n/a|#na|nd|n.d.|\n|?|missing"),
    **_each(Kind.ZERO, "-|--|.|\u00b7|\u2013|\u2014|\u2212"),
    **_each(Kind.MARK, "x|\u00d7|+|++|+++|r|rr|*|\u2022|\u25cf|\u2713|\u2714|\u221a|(+)|(x)|(r)"),
    **_each(
        Kind.NO,
        "no|false|absent|absence|not detected|notdetected|not_detected|neg|negative|"
        "non|faux|nein|falsch|falso|não|nao|ausente|nee|onwaar|nej",
    ),
    **_each(
        Kind.YES,
        "yes|true|present|presence|detected|pos|positive|oui|vrai|présent|ja|wahr|waar|"
        "si|sí|sim|vero|verdadero|verdadeiro|presente",
    ),
}
_NO_NAME = {word for word, kind in _WORDS.items() if kind <= Kind.ZERO} - {"nd"}
_NO_NAME |= {"(blank)", "no species", "no catch", "empty", "nothing", "nil"}

# Letters are codes only where a whole table keeps to one scheme: (present, absent).
_LETTER_SCHEMES = (
    ("p", "a"),
    ("y", "n"),
    ("t", "f"),
    ("s", "n"),
    ("j", "n"),
    ("d a f o r c s ld la lf vr", "n"),  # The DAFOR, ACFOR and SACFOR scales of cover.
)

_LONGEST_NUMBER = 100
_LETTERS = re.compile("[a-qs-z][^a-z]*[a-z]")  # No number or cover code has two.
_PLAIN = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"([+-]?[0-9]{1,3}(?:[ ,.'\u2019][0-9]{3})+)(?:[.,]([0-9]+))?")
# Braun-Blanquet 2a and +.2, and classes such as <1, >50, 10+ and 5-25; or a number for each
# copy of a gene.
_COVER = re.compile(
    r"[1-5][abm]|[+r][.,]?[1-5ab]|[<>]=? ?[0-9.,]+|[0-9]+\+|[0-9]{1,2}-[0-9]{1,3}|"
    r"[0-9]+\.[0-9]+(;[0-9]+\.[0-9]+)+"
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\xad"), "")
_INVISIBLE |= dict.fromkeys(map(ord, "\xa0\u2009\u202f"), " ")


def clean(text: str) -> str:
    """A cell without what its writer could not see, or added only to protect it."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    text = text.strip().replace("\n", " ")
    if text.endswith(('"', "'")):
        inner = text.removeprefix("=")
        if len(inner) > 1 and inner[0] == inner[-1] and inner[0] not in inner[1:-1]:
            return inner[1:-1].strip()
    return text


def meaning(text: str) -> tuple[Kind, float]:
    """The kind of a cleaned cell, and its number, which is 1 for a mark."""
    if text.isdecimal() and text.isascii() and len(text) < 16:
        return Kind.NUMBER if (number := float(text)) else Kind.ZERO, number
    word = text.lower()
    if (kind := _WORDS.get(word)) is not None:
        return kind, float(kind >= Kind.NUMBER)
    if len(word) > _LONGEST_NUMBER or _LETTERS.search(word):
        return Kind.TEXT, 0.0
    word = unicodedata.normalize("NFKC", word).replace("\u2212", "-")
    word = word.removeprefix("'").removesuffix("%").rstrip()
    if _PLAIN.fullmatch(word):
        value = float(word.replace(",", "."))
    elif grouped := _GROUPED.fullmatch(word):
        value = float(f"{re.sub('[^0-9-]', '', grouped[1])}.{grouped[2] or 0}")
    else:
        return (Kind.MARK, 1.0) if _COVER.fullmatch(word) else (Kind.TEXT, 0.0)
    kind = Kind.NUMBER if value > 0 else Kind.NEGATIVE if value < 0 else Kind.ZERO
    return kind, max(-1e100, min(value, 1e100))  # Squares and sums stay finite.


def kind_of(text: str) -> Kind:
    return meaning(clean(text))[0]


def is_value(text: str) -> bool:
    """Whether a cell says present or absent in so many words."""
    return Kind.ZERO <= kind_of(text) <= Kind.NEGATIVE


def whole_number(text: str) -> int | None:
    """A count from 0 up, or None."""
    text = clean(text)
    if re.fullmatch("[0-9]{1,18}", text):
        return int(text)
    if re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+", text):
        return int(text.replace(",", ""))
    if re.fullmatch(r"[1-9][0-9]{0,2}\.000", text):
        return None  # One, or a thousand.
    kind, value = meaning(text)
    is_number = kind in (Kind.ZERO, Kind.NUMBER) and text not in _WORDS
    return int(value) if is_number and value.is_integer() and value < 1e18 else None


def filled(cells: Sequence[str]) -> list[str]:
    return [cell for cell in map(str.strip, cells) if cell]


def extent(cells: Sequence[str]) -> int:
    """The number of cells up to the last that is not empty."""
    return len(cells) - sum(1 for _ in itertools.takewhile(lambda c: not c.strip(), cells[::-1]))


def is_name(label: str) -> bool:
    return label.lower() not in _NO_NAME


def meanings(texts: Sequence[str]) -> tuple[NDArray[np.uint8], NDArray[np.float64]]:
    table = np.array([meaning(text) for text in texts], float).reshape(-1, 2)
    return table[:, 0].astype(np.uint8), table[:, 1]


def letter_codes(texts: Iterable[str]) -> dict[str, Kind]:
    """The meaning of each text, if all of them are letters of one scheme."""
    used = {text.lower() for text in texts}
    for present, absent in _LETTER_SCHEMES:
        scheme = {absent: Kind.NO, **dict.fromkeys(present.split(), Kind.YES)}
        if used and used <= scheme.keys():
            return scheme
    return {}


def is_present(kinds: NDArray[np.uint8]) -> NDArray[np.bool_]:
    return (kinds >= Kind.NUMBER.value) & (kinds <= Kind.YES.value)


def is_invalid(kinds: NDArray[np.uint8]) -> NDArray[np.bool_]:
    return kinds >= Kind.NEGATIVE.value


def complaint(text: str) -> str:
    """Why a cell cannot be read."""
    if kind_of(text) == Kind.NEGATIVE:
        return f"{text[:40]} is negative, so it is not a count"
    return f"{text[:40]!r} is neither a number nor a mark of presence or absence"
