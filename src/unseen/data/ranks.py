"""A survey at a higher rank: its features merged into their taxa."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from unseen.data import abundance
from unseen.data.abundance import Abundance
from unseen.data.incidence import Incidence, cells, from_pairs
from unseen.data.kinds import units_of


def merged(data: Incidence | Abundance, taxa: Sequence[str]) -> Incidence | Abundance:
    """`taxa` has a name for each feature. Those with an empty one are left out."""
    names, codes = np.unique(np.array(["", *taxa], object), return_inverse=True)
    labels, codes = names[1:].tolist(), codes[1:] - 1
    if (units := units_of(data)) is None:
        counts = np.bincount(codes[codes >= 0], data.frequencies[codes >= 0], len(labels))
        return abundance.from_counts(counts, labels, nouns=data.nouns)
    unit, feature = cells(units)
    named = codes[feature] >= 0
    pairs = unit[named], codes[feature[named]]
    if isinstance(data, Incidence):
        return from_pairs(
            *pairs, units.unit_labels, labels, metadata=units.metadata, nouns=data.nouns
        )
    return abundance.from_cells(
        *pairs,
        abundance.cell_counts(data)[named],
        units.unit_labels,
        labels,
        metadata=units.metadata,
        nouns=data.nouns,
        unit_noun=units.nouns.units,
    )
