"""The columns of a table seen as fields of records, and the units and features they could name."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from unseen.readers.sources.cells import Kind, is_name, meanings
from unseen.readers.sources.grid import Column
from unseen.readers.sources.job import Proposal
from unseen.readers.tables import labels, words
from unseen.readers.tables.evidence import DIVIDED, FEATURE, FEW_ROWS, UNIT, WARN, weigh
from unseen.readers.tables.layout import Layout
from unseen.readers.tables.records import Records, per_group
from unseen.readers.tables.table import Table
from unseen.readers.tables.words import Role

_GROUPINGS = re.compile("treatment|habitat|region|zone|country|area")
_SCALE = re.compile(r"[<>]? ?[\d.]+ ?(-|to) ?[\d.]+ ?[ck]?m|[<>] ?[\d.]+ ?[ck]?m?")
Columns = tuple[int, ...]


class Candidate(NamedTuple):
    score: float
    columns: Columns


class Pair(NamedTuple):
    score: float
    unit: Columns
    feature: Columns


class Field(NamedTuple):
    """What one column is like. Fractions, or mostly zeros, are labels only if so named."""

    size: int
    has_words: bool
    is_label: bool
    blanks: float
    axis: labels.Axis


class Fields:
    """Some columns of the records. Those of the head show which stand together in the file."""

    def __init__(self, table: Table, given: Layout, records: Records, head: Fields | None) -> None:
        self.table, self.given, self.records, self.head = table, given, records, head or self
        self.size = records.count()
        taken = {*given.label_columns, *given.count_columns, *given.aside_columns}
        self.free = [j for j in records.columns if j not in taken]
        self.column = functools.cache(records.joined)
        self.field = functools.cache(self._field)
        self.determines = functools.cache(self._determines)

    def _field(self, index: int) -> Field:
        column, role = self.records.columns[index], self.table.roles[index]
        is_named = np.fromiter(map(is_name, column.texts[:1000]), bool)
        names = [text for text, named in zip(column.texts[:100], is_named, strict=False) if named]
        kinds, values = meanings(names)
        has_words = 2 * np.count_nonzero(kinds == Kind.TEXT) > len(names)
        is_blank = np.append(~is_named, np.zeros(len(column.texts) - is_named.size, bool))
        blanks = self.records.count(is_blank[column.codes]) / self.size if is_blank.any() else 0
        zero = column.texts.index("0") if "0" in column.texts[:200] else -1
        is_sparse = zero >= 0 and 2 * self.records.count(column.codes == zero) > self.size
        is_label = has_words or not (np.any(values % 1) or np.any(values < 0) or is_sparse)
        is_label |= role in (Role.UNIT, Role.OCCASION) or (role == Role.FEATURE and not is_sparse)
        size = len(column.texts) - int(is_blank.sum())
        return Field(
            size, bool(has_words), bool(is_label), blanks, labels.judge(names * bool(has_words))
        )

    def _determines(self, group: Columns, other: Columns) -> bool:
        first, second = self.column(group), self.column(other)
        return len(first.texts) >= len(second.texts) and bool(per_group(first, second))

    def kinds(self, columns: Columns) -> int:
        return len(self.column(columns).texts)

    def describes(self, other: Columns, group: Columns) -> bool:
        """Whether a column has one value in each group, and that cannot be chance."""
        return self.size - self.kinds(group) > FEW_ROWS / 2 and self.determines(group, other)

    def _together(self, columns: Columns) -> float:
        """From 0 if a label's records are scattered as by chance, to 1 if they are adjacent."""
        if not set(columns) <= set(self.head.records.columns):
            return 0
        codes, texts = self.head.column(columns)
        runs, shares = 1 + np.count_nonzero(np.diff(codes)), np.bincount(codes) / codes.size
        by_chance = 1 + (codes.size - 1) * (1 - float(shares @ shares))
        return float(np.clip((by_chance - runs) / max(by_chance - len(texts), 1), 0, 1))

    def _distinct(self, found: Sequence[Candidate]) -> list[Candidate]:
        """The best first. Of two that say the same, the longer text is the name, not the code."""
        kept: list[Candidate] = []
        for one in sorted(
            found, key=lambda c: (-round(c.score, 6), len(c.columns), self._brief(c), c.columns)
        ):
            size = self.kinds(one.columns)
            twins = (k for k in kept if self.kinds(k.columns) == size)
            if not any(self.determines(one.columns, twin.columns) for twin in twins):
                kept.append(one)
        return kept

    def _brief(self, candidate: Candidate) -> int:
        return -len(self.column(candidate.columns).texts[0])

    @functools.cached_property
    def pairs(self) -> list[Pair]:
        """The readings, best first. One without a unit stands for a feature that has none."""
        found, least = [], -UNIT["named"]
        for score, feature in self.features[:3]:
            if score > self.features[0].score - 2 * WARN:
                units = [one for one in self._units(feature) if one.score > least] or [
                    Candidate(least, ())
                ]
                found += [Pair(score + more, unit, feature) for more, unit in units]
        return sorted(found, key=lambda pair: -pair.score)

    def options(self, pair: Pair) -> Proposal:
        option = self.table.option
        return {"unit_column": option(*pair.unit), "feature_column": option(*pair.feature)}

    @functools.cached_property
    def features(self) -> list[Candidate]:
        if self.given.feature_columns:
            return [Candidate(FEATURE["named"], self.given.feature_columns)]
        roles, header, found = self.table.roles, self.table.header, []
        usable = [j for j in self.free if self.field(j).is_label]
        usable = [j for j in usable if self.field(j).size or roles[j] == Role.FEATURE]
        latin = max(
            (self.field(j).size for j in usable if self.field(j).axis.weight < 0), default=0
        )
        most = max((self.field(j).size for j in usable if self.field(j).has_words), default=0)
        for j in usable:
            field, role, is_many = self.field(j), roles[j], self.size > FEW_ROWS
            is_taxon = role in (None, Role.IDENTIFIER, Role.TAXONOMY)
            is_species = words.plural(header[j], words.FEATURES) in ("species", "taxa")
            is_latin = np.clip(-field.axis.weight / 4, 0, 1) * (1 - (role == Role.TAXONOMY) / 2)
            score = weigh(
                FEATURE,
                named=role == Role.FEATURE,
                latin=is_latin,
                mentioned=(is_taxon and words.mentions(header[j], Role.FEATURE))
                * (1 - is_latin / 1.5),
                named_for_a_rank=role == Role.TAXONOMY,
                named_otherwise=not is_taxon and role != Role.FEATURE,
                labels_of_units=field.axis.weight > 0,
                numbers=not field.has_words and role != Role.FEATURE,
                variety=min(math.log1p(field.size) / math.log1p(max(most, 1)), 1),
                blanks=field.blanks,
                never_varies_or_recurs=field.size in (0, 1, self.size),
                coarse_beside_latin=is_many and field.axis.weight >= 0 and 8 * field.size <= latin,
                absurd=is_many and field.size <= 1 < most,
            )
            found.append(Candidate(score, self._with_genus(j) if is_species else (j,)))
        return self._distinct(sorted(found, reverse=True)[:6])

    def _with_genus(self, index: int) -> Columns:
        """A species column that holds only epithets needs the genus beside it."""
        genus = tuple(j for j in self.free if self.table.keys[j] in words.GENUS)[:1]
        texts = [text for text in self.records.columns[index].texts[:1000] if text]
        is_short = 2 * sum(text[0].islower() or " " not in text for text in texts) > len(texts)
        is_needed = genus and is_short and not self.determines((index,), genus)
        return (*genus, index) if is_needed else (index,)

    def _units(self, feature: Columns) -> list[Candidate]:
        """Single columns, a pair of coordinates, and the best of those divided by others."""
        if self.given.unit_columns:
            return [Candidate(UNIT["named"], self.given.unit_columns)]
        roles = self.table.roles
        free = [j for j in self.free if j not in feature and self.field(j).size]
        places = tuple(j for j in free if roles[j] == Role.COORDINATE)[:2]
        free = [j for j in free if self.field(j).is_label and roles[j] != Role.COORDINATE]
        singles = [*((j,) for j in free), *[places] * (len(places) == 2)]
        found = [Candidate(self._as_unit(one, feature, free), one) for one in singles]
        found = self._distinct(sorted(found, reverse=True)[:10])
        for best in [one for one in found[:2] if one.score > found[0].score - WARN]:
            found += self._divided(best, [j for j in free if j not in best.columns], feature)
        return self._distinct(found)

    def _as_unit(self, unit: Columns, feature: Columns, rivals: Sequence[int]) -> float:
        roles, name, size = self.table.roles, self.table.header[unit[0]], self.kinds(unit)
        field, role, texts = self.field(unit[0]), roles[unit[0]], self.column(unit).texts[:50]
        is_named, is_group = role == Role.UNIT, role == Role.MEASURE and field.has_words
        is_place = role in (None, Role.IDENTIFIER, Role.OCCASION, Role.COORDINATE)
        is_place &= field.has_words or not words.mentions(name, Role.COUNT)
        is_place &= not words.mentions(name, Role.TAXONOMY) or words.mentions(name, Role.UNIT)
        is_alone = self.kinds(feature) > 1 and self.determines(unit, feature)
        is_absurd = size == 1 or is_alone or self.describes(unit, feature)
        above = [(j,) for j in rivals if is_named and j < unit[0] and roles[j] == Role.UNIT]
        return float(
            weigh(
                UNIT,
                named=is_named,
                mentioned=is_place and (words.mentions(name, Role.UNIT) or field.axis.weight > 3),
                named_for_an_occasion=is_place and bool(role or field.axis.kind == "dates"),
                named_for_a_group=is_group,
                named_otherwise=not (is_place or is_named or is_group),
                labels_of_features=(field.axis.weight < -2 or field.axis.kind == "few_latin")
                and not is_named,
                labels_of_a_scale=2 * sum(bool(_SCALE.fullmatch(text)) for text in texts)
                > len(texts),
                scattered_numbers=(role is None and not field.has_words)
                * (1 - self._together(unit)),
                variety=min(math.log(size) / math.log(30), 1),
                few_levels=not (is_named or is_group) and size <= 3 and self.size > 2 * FEW_ROWS,
                blanks=field.blanks,
                records_stand_together=self._together(unit),
                replicate_within_a_named_unit=any(not self.determines(unit, one) for one in above),
                never_varies_or_recurs=size in (1, self.size),
                absurd=self.size > FEW_ROWS and is_absurd,
            )
        )

    def may_divide(self, index: int, unit: Columns) -> bool:
        """Plot 1 of two forests, or of two years, may well be two units."""
        role, field = self.table.roles[index], self.field(index)
        if role in (Role.UNIT, Role.OCCASION) or _GROUPINGS.fullmatch(self.table.keys[index]):
            return True
        is_design = role is None or (role == Role.MEASURE and field.has_words)
        is_early = self._together((index,)) > (0.3 if index < unit[0] else 0.9) or index == 0
        return is_design and field.is_label and is_early and 4 * field.size < self.size

    def _divided(self, unit: Candidate, free: list[int], feature: Columns) -> Iterator[Candidate]:
        roles = self.table.roles
        others = [j for j in free if self.may_divide(j, unit.columns)]
        others = [j for j in others if roles[j] == Role.UNIT or not self.determines(feature, (j,))]
        parts = unit.columns
        # First what is named as a unit, then the rest of the design, and last the occasions.
        for wanted in ((Role.UNIT,), (None, Role.MEASURE), (Role.OCCASION,)):
            before = parts
            for j in (j for j in others if roles[j] in wanted and len(parts) < 6):
                if self.determines(parts, (j,)):
                    continue
                finer = tuple(sorted((*parts, j)))
                if self.size <= FEW_ROWS or 3 * self.kinds(finer) <= 2 * self.size:
                    parts = finer
            if parts != before:
                named = sum(roles[j] == Role.UNIT for j in parts)
                change = 0.1 * (1 + named - len(parts)) if named > 1 else -DIVIDED
                yield Candidate(unit.score + change, parts)


def of_head(table: Table, given: Layout) -> Fields:
    """The columns of the head, less the middle of a long run of numbers."""
    cells, width = table.sample, len(table.header)
    has_words = cells.count(Kind.TEXT) > 0
    wanted = [j for j in range(width) if has_words[j] or table.roles[j] or not 30 < j < width - 10]
    wanted = sorted({*wanted[:150], *given.label_columns, *given.count_columns})
    columns = {}
    for j, codes in zip(wanted, cells.only(wanted).dense(), strict=True):
        used, places = np.unique(codes, return_inverse=True)
        columns[j] = Column(places, [cells.grid.texts[code] for code in used.tolist()])
    return Fields(table, given, Records(columns, cells.grid.lines), None)
