"""Weighing the evidence on whether a wide table has its units in rows or in columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from unseen.readers.tables import words
from unseen.readers.tables.words import Role

_JUDGED = 300
_BINOMIAL = re.compile(r"[A-Z][a-z]{2,}[ ._](?:[x\u00d7] )?([a-z]{2,})(?![a-z0-9])")
_LATIN = re.compile(
    r".*(a|us|um|is|i|ae|ns|es|[aeiy]x|or|fer|ger|on|os|ys|ense|stre|ile|orme|enne|ale|are|sp|spp)"
)
_LINEAGE = re.compile(r"\b[dkpcofgs]__|(aceae|idae)\b|^[0-9a-f]{32}$|^[ACGT]{20,}$")
_STEM = re.compile(
    r"([^\W\d_]+?)[ ._#-]*(?:\d[\w.-]*|(?<=[ ._-])[A-Za-z]{1,2}\d*|(?<=[a-z])[A-Z]\d*)"
)
_DATE = re.compile(r"X?(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4})")
# What was measured in a sample, or the file that it came in.
_MEASURED = re.compile(
    r"(?i)^sample:|\S[ ._](relative.abundance|abundance(-rpks)?|peak.area|intensity|reads|[tc]pm|"
    r"rpkm|mean|covered.fraction|counts?)( \(%\))?$|"
    r"\.(bam|fastq|fq|mzml|gff3?|gbk|fna|faa?)(\.gz)?$"
)
_FEATURE_STEMS = {"og": "orthogroups", "denovo": "OTUs", "rs": "variants", "ensg": "genes"}
_FEATURE_STEMS |= {"mag": "genomes"}
_UNIT_STEMS = {"q": "quadrats", "srr": "samples", "err": "samples", "gsm": "samples"}
_UNIT_STEMS |= {"gcf": "genomes", "gca": "genomes", "day": "days", "visit": "visits"}
_UNIT_STEMS |= {"week": "weeks", "year": "years", "rep": "replicates", "night": "nights"}


class Axis(NamedTuple):
    """What the labels along one side of a table are like.

    Attributes:
        weight: Above zero for units, below zero for features.
        is_series: Whether the labels share a few stems, as S1, S2 and S3 do.
        is_bare: Whether there are no labels.
    """

    weight: int = 0
    noun: str | None = None
    is_numbered: bool = False
    is_series: bool = False
    is_bare: bool = False
    size: int = 0


def judge(labels: Sequence[str] | None) -> Axis:
    if not labels:
        return Axis()
    few = [label[:100] for label in labels[:: max(len(labels) // _JUDGED, 1)]]
    axis = Axis(size=len(labels))
    epithets = [match[1] for label in few if (match := _BINOMIAL.match(label))]
    latin = [epithet for epithet in epithets if _LATIN.fullmatch(epithet)]
    if 2 * len(latin) > len(few) and 4 * len(latin) >= 3 * len(epithets):
        return axis._replace(weight=-4 if len(latin) >= 5 else -2, noun="species")
    if 2 * sum(bool(_LINEAGE.search(label)) for label in few) > len(few):
        return axis._replace(weight=-4, noun="taxa")
    if 2 * sum(bool(_DATE.match(label)) for label in few) > len(few):
        return axis._replace(weight=3)
    if 2 * sum(bool(_MEASURED.search(label)) for label in few) > len(few):
        return axis._replace(weight=5, noun="samples")
    if all(re.fullmatch(r"X?\d+", label) for label in few):
        return axis._replace(is_numbered=True)
    stems = Counter(match[1].lower() for label in few if (match := _STEM.fullmatch(label)))
    stem, count = stems.most_common(1)[0] if stems else ("", 0)
    if 2 * count > len(few):
        if stem in _UNIT_STEMS or words.role(stem) == Role.UNIT:
            noun = _UNIT_STEMS.get(stem) or words.plural(stem, words.UNITS)
            return axis._replace(weight=2 if stem == "q" else 4, noun=noun)
        if stem in _FEATURE_STEMS or words.role(stem) == Role.FEATURE:
            noun = _FEATURE_STEMS.get(stem) or words.plural(stem, words.FEATURES)
            return axis._replace(weight=-4, noun=noun)
    has_prefix = len({label[:3] for label in few}) == 1 < len(few)
    return axis._replace(is_series=has_prefix or 2 * stems.total() > len(few) > 2 * len(stems))


def _pattern(label: str) -> str:
    if is_lineage(label):
        return "lineage"
    if (match := _BINOMIAL.match(label)) and _LATIN.fullmatch(match[1]):
        return "binomial"
    stem = _STEM.fullmatch(label) or re.match(r"([^\W\d]*)\d", label)
    return f"{stem[1].lower()}#" if stem else ""


def is_lineage(label: str) -> bool:
    return bool(_LINEAGE.search(label))


def likeness(labels: Sequence[str]) -> Callable[[str], bool | None]:
    """Whether a label follows the pattern of most others; None if they follow none."""
    few = labels[:: max(len(labels) // _JUDGED, 1)]
    usual, count = (Counter(filter(None, map(_pattern, few))).most_common(1) or [("", 0)])[0]
    return lambda label: _pattern(label) == usual if 2 * count >= max(len(few), 5) else None


def units_in(
    rows: Axis,
    columns: Axis,
    *,
    corner: Role | None,
    column_roles: Sequence[Role | None],
    row_roles: Sequence[Role | None],
) -> tuple[str, bool]:
    """`rows` or `columns`, and whether that is sure. The roles are those of the metadata."""
    of_units = (Role.UNIT, Role.OCCASION, Role.COORDINATE, Role.MEASURE)
    of_features = (Role.FEATURE, Role.TAXONOMY)
    # Each weight is above zero if it speaks for units in rows.
    weights = [
        rows.weight,
        -columns.weight,
        3 * ((corner in (Role.UNIT, Role.OCCASION)) - (corner in of_features)),
        min(sum(found in of_units for found in column_roles), 2),
        -2 * any(found in of_features for found in column_roles),
        -2 * (sum(found in of_units for found in row_roles) > 1 or Role.UNIT in row_roles),
    ]
    # In "Plot, 1, 2, 3" the corner may name the numbers beside it, and not the labels below.
    is_plain = not (rows.weight > 0 or rows.is_numbered or rows.is_series)
    weights.append(-2 * (corner == Role.UNIT and columns.is_numbered and is_plain))
    total = sum(weights)
    is_sure = abs(total) >= 2 or (total == 1 and min(weights) == 0)
    if not any(weights):
        # Plots are often only numbered, and species seldom. Long runs of numbers may be OTUs.
        total = _numbered_units(rows, columns) - _numbered_units(columns, rows)
        is_sure = total > 0 and columns.size > max(rows.size, 10)
        if 1 in (rows.size, columns.size) and rows.size != columns.size:
            total = rows.size - columns.size  # One unit is no survey, but one feature can be.
    return "rows" if total >= 0 else "columns", is_sure


def _numbered_units(axis: Axis, other: Axis) -> bool:
    is_named = other.size > 0 and not other.is_numbered and not other.is_series
    return axis.is_numbered and not axis.is_bare and is_named and axis.size <= 2 * other.size
