"""Splitting a survey into groups of units."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from unseen._text import some
from unseen.data import Abundance, Data, Incidence, as_spectrum, units_of
from unseen.data.columns import column, filled
from unseen.data.frames import as_data
from unseen.errors import DataError, ParameterError, warn

Groups: TypeAlias = str | Mapping[Any, Any] | Iterable[Any]

_MOST_GROUPS = 100


def split(data: Data | Mapping[str, Data], group: Groups | None) -> dict[str, Data]:
    data = as_data(data, group)
    if isinstance(data, Mapping):
        if group is not None:
            raise ParameterError("group does not go with surveys that are already apart")
        parts = {str(name): part for name, part in data.items()}
        if len({as_spectrum(part).kind for part in parts.values()}) > 1:
            raise DataError(
                "some surveys count individuals and others units, so their efforts cannot be "
                "compared. Read them all in the same way"
            )
    elif group is None and not isinstance(data, Abundance):
        raise ParameterError("say which group each unit is in, or give several surveys")
    elif not isinstance(data, Incidence | Abundance) or (units := units_of(data)) is None:
        held = "one assemblage" if isinstance(data, Abundance) else "only its spectrum"
        raise DataError(f"splitting into groups needs the full table, and this is {held}")
    else:
        parts = _by_name(data, units, _names(units, units.unit_labels if group is None else group))
    if len(parts) < 2:
        raise DataError(
            f"a comparison needs two or more groups; found {some(list(parts)) or 'none'}"
        )
    return parts


def join(columns: Mapping[str, Sequence[str]], name: str, data: Data) -> dict[str, str]:
    """Unit label to group, from a metadata table, keyed on the column that matches most labels."""
    groups, labels = column(columns, name), set(_unit_labels(data))
    matches = {key: len(labels.intersection(v)) for key, v in columns.items() if v is not groups}
    if not any(matches.values()):
        raise DataError(
            f"no column of the metadata holds the unit labels, such as {some(sorted(labels))}"
        )
    best = [key for key, count in matches.items() if count == max(matches.values())]
    if len({tuple(columns[key]) for key in best}) > 1:
        warn(f"the metadata columns {some(best)} match the unit labels equally; {best[0]} was used")
    result: dict[str, str] = {}
    for label, value in zip(columns[best[0]], groups, strict=True):
        if label and result.setdefault(label, value) != value:
            raise DataError(
                f"the metadata put {label!r} in both {result[label]!r} and {value!r}; keep one"
            )
    return result


def _unit_labels(data: Data) -> Sequence[str]:
    return (units_of(data) or as_spectrum(data)).unit_labels or ()


def _names(data: Incidence, group: Groups) -> list[str]:
    if isinstance(group, str):
        return list(column(data.metadata, group))
    if hasattr(group, "items"):
        by_label = {str(label): _text(name) for label, name in group.items()}
        if extra := sorted(set(by_label).difference(data.unit_labels)):
            warn(f"labels that have a group but match no unit ({len(extra):,}): {some(extra)}")
        return [by_label.get(label, "") for label in data.unit_labels]
    names = list(map(_text, group))
    if len(names) != data.n_units:
        raise ParameterError(f"group has {len(names):,} values for {data.n_units:,} units")
    return names


def _text(name: object) -> str:
    return "" if name is None else str(name)


def _by_name(data: Incidence | Abundance, units: Incidence, names: list[str]) -> dict[str, Data]:
    members: dict[str, list[int]] = {}
    for unit, name in enumerate(names):
        # "None" is a usual name for a treatment.
        members.setdefault(name if name == "None" else filled(name), []).append(unit)
    if stray := [units.unit_labels[unit] for unit in members.pop("", [])]:
        warn(f"{units.nouns.units} left out for having no group ({len(stray):,}): {some(stray)}")
    if len({name.casefold() for name in members}) < len(members):
        warn(f"groups that differ only in case were kept apart: {some(sorted(members), 20)}")
    if len(members) > _MOST_GROUPS:
        raise DataError(
            f"there are {len(members):,} groups; choose a column with at most {_MOST_GROUPS}"
            + ", or use estimate --each for a row each" * isinstance(data, Abundance)
        )
    parts: dict[str, Data] = {}
    for name, positions in members.items():
        try:
            parts[name] = data.take(positions)
        except DataError as error:
            warn(f"group {name} was left out: {error}")
    return parts
