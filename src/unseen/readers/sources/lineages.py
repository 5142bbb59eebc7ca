"""What the text of a lineage means, in each database's scheme of ranks."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from unseen.readers.sources.cells import is_name

RANKS = ("kingdom", "phylum", "class", "order", "family", "genus", "species", "strain")
_BY_LETTER = dict(zip("kpcofgst", RANKS, strict=True)) | {"d": "kingdom"}
_BY_WORD = {rank: rank for rank in RANKS} | {"domain": "kingdom", "superkingdom": "kingdom"}
# Greengenes' g__, SINTAX's g: and SILVA's D_5__, which gives only the depth.
_PREFIX = re.compile(r"\s*(?:([a-z])(?:__?+|:)|sh__|D_\d+__|__)")
_UNNAMED = re.compile(r"(?i)(.*_)?(unclassified|unassigned|unknown|unidentified)(\(\d+\))?")
# PR2 has a supergroup above its divisions, and from version 5 a subdivision below them.
_PR2 = {
    9: re.compile("Eukaryota[^;]*; ?(TSAR|Obazoa|Cryptista|Haptista)"),
    8: re.compile("Eukaryota[^;]*; ?(Opisthokonta|Alveolata|Stramenopiles|Hacrobia|Rhizaria)"),
}
_DEPTHS = {8: (RANKS[0], None, *RANKS[1:7]), 9: (RANKS[0], None, RANKS[1], None, *RANKS[2:7])}


def named(text: str) -> str | None:
    """The rank that a word, or Kraken's letter, stands for."""
    return _BY_WORD.get(text.lower()) or (_BY_LETTER.get(text.lower()) if text.isupper() else None)


def of_columns(
    columns: Mapping[str, Any], cells: Callable[[Any], Sequence[str]]
) -> list[str] | None:
    """The lineage of each feature, from a column of them or from a column for each rank."""
    for name, column in columns.items():
        if re.fullmatch("(?i)(consensus ?)?(taxon(omy)?|lineage)", name):
            return list(cells(column))
    letters = {rank: letter for letter, rank in _BY_LETTER.items() if letter != "d"}
    prefixes = {
        name: f"{letters[rank]}__" for name in columns if (rank := _BY_WORD.get(name.lower()))
    }
    prefixes = prefixes or {name: "" for name in columns if re.fullmatch(r"(?i)(rank|ta)\d+", name)}
    parts = (
        [start + (_PREFIX.sub("", c) if start else c) * is_name(c) for c in cells(columns[name])]
        for name, start in prefixes.items()
    )
    return list(map(";".join, zip(*parts, strict=True))) or None


def separator_of(labels: Sequence[str]) -> str:
    text = "".join([*labels[:1000], *labels[-1000:]])
    return "," if ",p:" in text else max("|;", key=text.count)


def ranker(labels: Sequence[str]) -> Callable[[str], list[str | None]]:
    """The rank of each name in a lineage: by its prefix or, where none has one, by its depth."""
    separator, text = separator_of(labels), "\n".join(labels)
    depth = max((label.rstrip("; ").count(separator) + 1 for label in labels), default=0)
    by_name = next((size for size, groups in _PR2.items() if groups.search(text)), 0)
    is_pr2 = "__" not in text.replace(";__", "") and "Eukaryota" in text and separator == ";"
    scheme: Sequence[str | None] = RANKS if depth <= len(RANKS) else ()
    scheme = _DEPTHS.get(depth, _DEPTHS.get(by_name, scheme)) if is_pr2 else scheme

    def ranks(label: str) -> list[str | None]:
        names = label.split(separator)
        starts = [_PREFIX.match(name) for name in names]
        is_plain = separator == ";" or label.startswith(
            ("Bacteria", "Archaea", "Eukaryota", "Fungi")
        )
        # SILVA gives the eukaryotes as many levels as they need, so only the others have ranks.
        silva = () if label.startswith("D_0__Eukaryota") else RANKS[:7]
        by_depth = silva if label.startswith("D_0__") else scheme if is_plain else ()
        is_lettered = any(start and start[1] for start in starts)
        found: list[str | None] = []
        for k, (name, start) in enumerate(zip(names, starts, strict=True)):
            own = name[start.end() if start else 0 :].strip()
            if not own or (not is_lettered and _UNNAMED.fullmatch(own)):
                found.append(None)
            elif is_lettered:
                found.append(_BY_LETTER.get(start[1]) if start else None)
            else:
                found.append(by_depth[k] if k < len(by_depth) else None)
        return found

    return ranks


def cut_at(rank: str, labels: Sequence[str]) -> list[str]:
    """Each lineage down to a rank, or nothing if it does not name one."""
    separator, rank_of = separator_of(labels), ranker(labels)

    def cut(label: str) -> str:
        ranks = rank_of(label) if separator in label or _PREFIX.match(label) else []
        kept = label.split(separator)[: ranks.index(rank) + 1] if rank in ranks else []
        return re.sub(r"\(\d+\)(?=;|$)", "", separator.join(kept))  # mothur's confidences.

    return list(map(functools.cache(cut), labels))
