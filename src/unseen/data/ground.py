"""Where or when each unit lies: in the file's order, along a line, on a map or in a site."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from unseen._text import some
from unseen._types import Array
from unseen.data import places
from unseen.data.columns import column, filled, name_in
from unseen.data.incidence import Incidence
from unseen.data.kinds import D, Data, as_spectrum, changed, units_of
from unseen.errors import DataError, ParameterError, speaks_in_flags, warn

ORDER = "order"

_ADDED_UNIT = re.compile(r"\(empty \d+\)")
_SITES = re.compile(
    r"site|plot|block|station|transect|trap|locality|stand|farm|lake|hospital|cent(re|er)|subject"
    r"|patient|\b(id|code|no|nr)\b"
)
_TIMES = re.compile(r"dat[eaou]|fecha|time|\b(year|yr|month|week|day|doy|hour)")
_LINES = re.compile(r"dist|position|depth|elev|\b(alt(itude)?|k?m|x|y|age)\b|easting|northing")
_LONGITUDE = re.compile(r"longitud|\b(lon|long|lng)\b")
_LATITUDE = re.compile(r"latitud|\blat\b")
_DAYS = {"year": 372, "month": 31, "day": 1}
_MOSTLY = 0.8


@dataclass(frozen=True)
class Ground:
    """How a survey's ground was read. It serves any part of that survey too.

    Attributes:
        kind: `"order"`, `"date"`, `"position"`, `"coordinates"` or `"site"`.
        columns: The columns of metadata that say so.
    """

    kind: str
    columns: tuple[str, ...] = ()
    _places: Mapping[tuple[str, ...], Sequence[float]] = field(default_factory=dict, repr=False)

    def places(self, units: Incidence) -> Array:
        """A row for each unit: one number or two, or its site's; NaN where it is not known."""
        if self.kind == ORDER:
            order = np.arange(float(units.n_units))
            return np.where(order < n_listed(units.unit_labels), order, np.nan)[:, None]
        cells = zip(*(units.metadata[name] for name in self.columns), strict=True)
        return np.array([self._places[each] for each in cells])


Where: TypeAlias = str | Sequence[str] | Mapping[str, Any] | Ground


def n_listed(labels: Sequence[str]) -> int:
    """The units before the empty ones that `n_units=` added, whose place is unknown."""
    end = len(labels)
    while end > 1 and _ADDED_UNIT.fullmatch(labels[end - 1]):
        end -= 1
    return end


def named_in(ground: object) -> list[str]:
    """The columns that a table must set aside."""
    names: list[Any] = list(ground) if isinstance(ground, list | tuple) else [ground]
    return names if all(isinstance(name, str) for name in names) and names != [ORDER] else []


def located(data: D, ground: Where) -> tuple[D, Ground]:
    """The data, with any values that were given among their metadata, and their ground."""
    units = _units(data)
    if isinstance(ground, Ground):
        return data, ground
    if isinstance(ground, str | list | tuple) and ground in (ORDER, [ORDER], (ORDER,)):
        return data, Ground(ORDER)
    names, metadata = named_in(ground), units.metadata
    if hasattr(ground, "keys") and not hasattr(ground, "dtype"):
        given: Any = ground
        data, names = described(data, given), list(map(str, given.keys()))
        units = _units(data)
        metadata = units.metadata
    is_date = bool(names) and {_words(name) for name in names} <= _DAYS.keys()
    if not 1 <= len(set(names)) == len(names) <= 2 + is_date:
        raise ParameterError(
            "the ground is order, one column (a site, a date or a position), or two different "
            "columns of coordinates"
            + '. Values go by name, as in {"site": values}'
            * (not speaks_in_flags.get())
        )
    cells = list(zip(*(column(metadata, name) for name in names), strict=True))
    columns, distinct = tuple(name_in(metadata, n) or n for n in names), list(dict.fromkeys(cells))
    texts = [[filled(cell) for cell in each] for each in zip(*distinct, strict=True)]
    if len(names) == 1:
        kind, values = _of_one(columns[0], texts[0], repeats=_repeat(cells))
    elif is_date:
        kind, values = "date", _of_date(columns, texts)
    else:
        kind, values = "coordinates", _of_pair(columns, texts)
    values = values.reshape(len(distinct), -1)
    values[np.isnan(values).any(axis=1)] = np.nan
    result = Ground(kind, columns, dict(zip(distinct, values.tolist(), strict=True)))
    _check_missing(units, result, cells)
    return data, result


def described(data: D, columns: Mapping[str, Iterable[object]]) -> D:
    """The data with more columns of metadata."""
    units = _units(data)
    given = {str(name): _texts(values, units) for name, values in columns.items()}
    return changed(data, metadata={**units.metadata, **given})


def _units(data: Data) -> Incidence:
    as_spectrum(data)
    if (units := units_of(data)) is None:
        raise DataError(
            "new ground needs the table of which plot or sample holds what, and these data are "
            "only its summary. Give the whole table in one file (with --keep-matrix, if it is "
            "large), or leave out --ground"
        )
    return units


def _texts(values: Iterable[object], units: Incidence) -> list[str]:
    """From a mapping of unit labels, or one value for each unit."""
    by_label = {str(k): str(v) for k, v in values.items()} if hasattr(values, "items") else {}
    is_numbered = list(by_label) == list(map(str, range(units.n_units)))
    if isinstance(values, Mapping) or (not is_numbered and by_label.keys() & units.unit_labels):
        return [by_label.get(label, "") for label in units.unit_labels]
    texts = list(map(str, values)) if isinstance(values, Iterable) else []
    if len(texts) != units.n_units:
        raise ParameterError(f"the ground has {len(texts):,} values for {units.n_units:,} units")
    return texts


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))).lower()


def _repeat(cells: Sequence[tuple[str, ...]]) -> bool:
    known = [text for (cell,) in cells if (text := filled(cell))]
    return 4 * len(set(known)) <= 3 * len(known)


def _mostly(values: Array, texts: Sequence[str]) -> bool:
    return bool(np.isfinite(values).sum() >= max(_MOSTLY * sum(map(bool, texts)), 1))


def _of_one(name: str, texts: list[str], *, repeats: bool) -> tuple[str, Array]:
    """The name decides what numbers are; failing that, whole ones that repeat are sites."""
    words = _words(name)
    is_time, is_longitude = _TIMES.search(words), _LONGITUDE.search(words)
    is_line = is_longitude or _LINES.search(words) or _LATITUDE.search(words)
    if is_time or is_line or not _SITES.search(words):
        if _mostly(values := places.dates(texts, name), texts):
            return "date", values
        if _mostly(values := places.numbers(texts), texts):
            known = values[np.isfinite(values)]
            are_whole = np.all(known == np.round(known))
            if not is_line and (is_time or (are_whole and np.all(abs(known - 1950) < 150))):
                return "date", values
            if is_line or not (are_whole and repeats and max(map(len, texts)) < 12):
                return "position", places.unwrapped(values) if is_longitude else values
        elif is_time and any(texts):
            odd = [t for t, day in zip(texts, places.dates(texts, name), strict=True) if day != day]
            raise DataError(
                f"{name} holds what cannot be read as dates: {some(list(filter(None, odd)), 3)}. "
                "Write them as 2021-04-30, or call the column site to take each as a site"
            )
    sites = sorted(set(texts) - {""})
    if len({site.casefold() for site in sites}) < len(sites):
        warn(f"sites that differ only in case were kept apart: {some(sites, 20)}")
    number = {site: float(i) for i, site in enumerate(sites)}
    return "site", np.array([number.get(text, np.nan) for text in texts])


def _of_date(names: Sequence[str], texts: list[list[str]]) -> Array:
    days = np.zeros(len(texts[0]))
    for name, each in zip(names, texts, strict=True):
        values = places.numbers(each)
        named = places.dates(each, name) if not _mostly(values, each) else None
        days += values * _DAYS[_words(name)] if named is None else named - np.nanmin([*named, 1e9])
    return days


def _of_pair(names: Sequence[str], texts: list[list[str]]) -> Array:
    """A flat map. A degree of longitude shrinks towards the poles."""
    pair, words = [places.numbers(each) for each in texts], list(map(_words, names))
    for name, values, each in zip(names, pair, texts, strict=True):
        if not _mostly(values, each):
            odd = [text for text, x in zip(each, values, strict=True) if text and np.isnan(x)]
            raise DataError(
                f"two columns are taken for coordinates, but {name} holds "
                f"{some(odd, 3) or 'nothing'}. For sites or dates, give one column"
            )
    for i, values in enumerate(pair):
        other, size = pair[1 - i], np.abs(values[np.isfinite(values)])
        is_named = _LONGITUDE.search(words[i]) or _LATITUDE.search(words[1 - i])
        crosses = size.min() > 90 and np.nanmin(values) < 0 < np.nanmax(values)
        if (is_named or crosses) and size.max() <= 360 and np.nanmax(np.abs(other)) <= 90:
            shrunk = places.unwrapped(values) * np.cos(np.radians(np.nanmean(np.abs(other))))
            return np.column_stack([shrunk, other])
    return np.column_stack(pair)


def _check_missing(units: Incidence, ground: Ground, cells: Sequence[tuple[str, ...]]) -> None:
    missing = np.flatnonzero(np.isnan(ground.places(units)[:, 0])).tolist()
    if not missing:
        return
    shown = [units.unit_labels[i] + _quoted(cells[i]) for i in missing[:6]]
    lack = (
        f"{len(missing):,} of the {units.n_units:,} {units.nouns.units} have no {ground.kind} in "
        f"{' and '.join(ground.columns)}: {some(shown)}"
    )
    if 2 * len(missing) > units.n_units:
        raise DataError(f"{lack}. Fill them in, or choose another ground")
    warn(f"{lack}. What they hold counts as seen, but they do not show how the ground changes")


def _quoted(cells: Sequence[str]) -> str:
    return f" ({' '.join(cells).strip()})" * any(map(filled, cells))
