"""What labels look like: Latin names, lineages, dates, numbered series or codes."""

from __future__ import annotations

import functools
import itertools
import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from unseen.readers.tables import words
from unseen.readers.tables.evidence import LABELS
from unseen.readers.tables.words import Role

_JUDGED = 100
_BINOMIAL = re.compile(r"(?:[A-Z][a-z]{2,}[ ._]|[a-z]{4,}_)(?:[x\u00d7] )?([a-z]{2,})(?![a-z0-9])")
_LATIN = re.compile(
    r".*(a|us|um|is|i|ae|ns|es|[aeiy]x|or|fer|ger|on|os|ys|ense|stre|ile|orme|enne|ale|are|sp|spp)"
)
_LATIN_WORD = re.compile(r"[A-Z][a-z]{2,}(a|us|um|is|ae|es|[aeiy]x|ops|ys)\b")
_OF_THE_REST = re.compile(r"(?i)other|un(id|k|as|cl|cu|de)|^\[|indet|(\b|_)spp?(\b|_|\d)|larva|juv")
_LINEAGE = re.compile(r"\b[dkpcofgs]__|D_\d__|(aceae|idae)\b|^[0-9a-f]{32}$|^[ACGT]{20,}$")
# Such as Poa.ann or PoaAnn, for Poa annua.
_CODE = re.compile(r"[A-Z][a-z]{2,4}([._][A-Za-z]|[A-Z])[a-z]{1,4}")
_STEM = re.compile(
    r"([^\W\d_]+?)[ ._#-]*(?:\d[\w.-]*|(?<=[ ._-])[A-Za-z]{1,2}\d*|(?<=[a-z])[A-Z]\d*)"
)
_DATE = re.compile(r"X?(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.](\d\d?|[A-Z][a-z]{2})[-/.]\d{2,4})")
# What was measured in a sample, or the file that it came in.
_MEASURED = re.compile(
    r"(?i)^sample:|\S[ ._](relative.abundance|abundance(-rpks)?|peak.area|intensity|reads|[tc]pm|"
    r"rpkm|mean|covered.fraction|counts?)( \(%\))?$|"
    r"\.(bam|fastq|fq|mzml|gff3?|gbk|fna|fasta|faa?)(\.gz)?$"
)
# What a tool could not assign.
REMAINDER = re.compile(
    r"(?im)^((reads_)?un(classified|assigned|mapped|integrated|grouped)|uniref\d+_unknown)"
    r"(: .*)?(\|.*)?$"
)
_FEATURE_STEMS = {"og": "orthogroups", "denovo": "OTUs", "rs": "variants", "ensg": "genes"}
_FEATURE_STEMS |= {"mag": "genomes"}
_UNIT_STEMS = {"q": "quadrats", "srr": "samples", "err": "samples", "gsm": "samples"}
_UNIT_STEMS |= {"gcf": "genomes", "gca": "genomes", "day": "days", "visit": "visits"}
_UNIT_STEMS |= {"week": "weeks", "year": "years", "rep": "replicates", "night": "nights"}


class Axis(NamedTuple):
    """What some labels are like. `kind` is one of `LABELS`, `numbers`, `series` or empty."""

    kind: str = ""
    noun: str | None = None

    @property
    def weight(self) -> float:
        """Above zero for units, below zero for features."""
        return LABELS.get(self.kind, 0.0)


def judge(labels: Sequence[str]) -> Axis:
    few = [label[:100] for label in labels[:: max(len(labels) // _JUDGED, 1)]]

    def mostly(test: Callable[[str], object], least: int = 1) -> bool:
        return 2 * sum(bool(test(label)) for label in few) > len(few) >= least

    epithets = [match[1] for label in few if (match := _BINOMIAL.match(label))]
    latin = [epithet for epithet in epithets if _LATIN.fullmatch(epithet)]
    if 2 * len(latin) > len(few) and 4 * len(latin) >= 3 * len(epithets):
        return Axis("latin" if len(latin) >= 5 else "few_latin", "species")
    if mostly(_LINEAGE.search):
        return Axis("lineages", "taxa")
    if mostly(_DATE.match):
        return Axis("dates")
    if mostly(_MEASURED.search):
        return Axis("measurements", "samples")
    if few and all(re.fullmatch(r"X?\d+", label) for label in few):
        return Axis("numbers")
    stems = Counter(match[1].lower() for label in few if (match := _STEM.fullmatch(label)))
    stem, count = stems.most_common(1)[0] if stems else ("", 0)
    if 2 * count > len(few):
        if stem in _UNIT_STEMS or words.role(stem) == Role.UNIT:
            noun = _UNIT_STEMS.get(stem) or words.plural(stem, words.UNITS)
            return Axis("quadrats" if stem == "q" else "numbered_units", noun)
        if stem in _FEATURE_STEMS or words.role(stem) == Role.FEATURE:
            noun = _FEATURE_STEMS.get(stem) or words.plural(stem, words.FEATURES)
            return Axis("numbered_features", noun)
    if mostly(lambda label: _LATIN_WORD.match(label) or _LINEAGE.search(label), least=20):
        return Axis("latin_words", "taxa")
    if mostly(_CODE.fullmatch, least=15):
        return Axis("codes", "species")
    has_prefix = len({label[:3] for label in few}) == 1 < len(few)
    return Axis("series" * (has_prefix or 2 * stems.total() > len(few) > 2 * len(stems)))


@functools.lru_cache(maxsize=1024)
def pattern(label: str) -> str:
    """The sort of name that a label is, if it is of a telling sort."""
    if _LINEAGE.search(label) or ((match := _BINOMIAL.match(label)) and _LATIN.fullmatch(match[1])):
        return "taxon"
    stem = _STEM.fullmatch(label) or re.match(r"([^\W\d]*)\d", label)
    return f"{stem[1].lower()}#" if stem else ""


@functools.lru_cache(maxsize=1024)
def spelling(label: str) -> str:
    """How a label starts: `Aa a` for `Poa annua L.`, and `A9` for `S12`."""
    signs = (
        "9" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in label
    )
    return "".join(sign for sign, _ in itertools.islice(itertools.groupby(signs), 4))


@functools.lru_cache(maxsize=1024)
def could_be_taxon(label: str) -> bool:
    """Whether a name is Latin, or one for what was not identified."""
    return bool(pattern(label) == "taxon" or _LATIN_WORD.match(label) or _OF_THE_REST.search(label))


def usual(sorts: Sequence[object]) -> tuple[object, float]:
    """The sort that most labels are of, if there is one, and its share."""
    sort, count = (Counter(filter(None, sorts)).most_common(1) or [("", 0)])[0]
    return (sort, count / len(sorts)) if 2 * count >= max(len(sorts), 5) else (None, 0.0)


def is_like(label: str, others: Sequence[str]) -> bool:
    return pattern(label) == usual([pattern(other) for other in others[:_JUDGED]])[0]
