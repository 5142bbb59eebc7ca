"""Each feature's taxon at every rank: from a table, the file's lineages, or Latin names."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from unseen._text import some
from unseen.data import Data
from unseen.data.frames import is_frame
from unseen.data.tree import labels_of, matches
from unseen.errors import DataError, warn
from unseen.readers.metadata import read_metadata
from unseen.readers.sources.lineages import RANKS, cut_at, of_columns

_LATIN = re.compile(r"([A-Z][a-z]{2,})[ _.]+(?:(?:cf|aff|x)[ _.]+)?[a-z][a-z-]+(?![A-Za-z])")


def taxa_by_rank(data: Data, source: Any = None) -> dict[str, list[str]]:
    """From species up to phylum, each rank that is named. A feature not named to it has no text."""
    labels = labels_of(data)
    if source is not None:
        lineages = _from_table(source, labels, data.nouns.features)
    elif data.reading and data.reading.lineages:
        lineages = [data.reading.lineages.get(label, "") for label in labels]
    else:
        lineages = list(labels)
    found = {rank: cut_at(rank, lineages) for rank in RANKS[6:0:-1]}
    genera = [latin[1] if (latin := _LATIN.match(label)) else "" for label in labels]
    if not any(found["genus"]) and 2 * sum(map(bool, genera)) > len(labels):
        found["genus"] = genera
    if not (found := {rank: taxa for rank, taxa in found.items() if any(taxa)}):
        raise DataError(
            f"the {data.nouns.features} have no lineages, and are no Latin names "
            f"({some(labels, 3)}). Give --taxonomy, a table of their names and their ranks"
        )
    return found


def _from_table(source: Any, labels: Sequence[str], features: str) -> list[str]:
    """Its key is the column that names most of the features."""
    columns: Mapping[str, Sequence[str]]
    if isinstance(source, Mapping):
        columns = {"feature": list(map(str, source)), "taxonomy": list(source.values())}
    elif is_frame(source):
        frame = source.reset_index() if hasattr(source, "reset_index") else source
        columns = {str(name): list(map(str, frame[name])) for name in frame.columns}
    else:
        columns = read_metadata(source)
    if not (lineages := of_columns(columns, list)):
        raise DataError(
            "the taxonomy needs a column for each rank (Genus, Family...) or one of lineages "
            f"(Taxon), and has {some(list(columns), 10)}"
        )
    keyed = (dict(zip(keys, lineages, strict=True)) for keys in columns.values())
    places, table = max(((matches(labels, list(t)), t) for t in keyed), key=lambda x: len(x[0]))
    if missing := [label for label in labels if label not in places]:
        lack = f"{len(missing):,} of the {len(labels):,} {features} are not in the taxonomy"
        if 2 * len(missing) > len(labels):
            raise DataError(f"{lack}: {some(missing)}. Give it a column with the table's names")
        warn(f"{lack}, and count at no higher rank: {some(missing, 10)}")
    listed = list(table.values())
    return [listed[places[label]] if label in places else "" for label in labels]
