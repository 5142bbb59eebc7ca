"""Hold-out cases for pairs of groups, with the studies split into tuning and untouched ones."""

import itertools
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import sparse

FOLDS = ((2, 2), (4, 4), (2, 4), (4, 2))
FEWEST_UNITS = 4
MOST_PAIRS = 6  # Of one survey, so that none outweighs the rest.

# Fixed before the model was chosen. Other studies fall on a side by a checksum of their name.
_TUNING = {"bci", "cuatro", "juan", "gut", "konza", "mobr_fire", "tcga"}
_UNTOUCHED = {"hongkong", "indiana", "lake", "mobr_tanks", "vltava"}


class Pair(NamedTuple):
    survey: str
    grouping: str
    tables: tuple  # Each group's matrix of units by features, with the same columns.


def side(survey):
    study = survey if survey.startswith(("fragsad", "mobr")) else survey.split("_")[0]
    tuning = study in _TUNING or (study not in _UNTOUCHED and zlib.crc32(study.encode()) % 2)
    return "tuning" if tuning else "untouched"


def pairs(folders):
    """Every pair of the groups in `NAME.groups.txt`; without one, the two halves of the file.

    Each survey's poorer half also stands against its richer one.
    """
    paths = {path.stem: path for folder in folders for path in sorted(Path(folder).glob("*.npz"))}
    for name, path in paths.items():
        table, listed = sparse.csr_array(sparse.load_npz(path)), path.with_suffix(".groups.txt")
        if listed.exists():
            grouping, groups = "groups", np.array(listed.read_text(encoding="utf-8").splitlines())
        else:
            grouping, groups = "halves", np.arange(table.shape[0]) >= table.shape[0] / 2
        names, sizes = np.unique(groups, return_counts=True)
        twos = itertools.combinations(names[sizes >= 2 * FEWEST_UNITS], 2)
        for two in itertools.islice(twos, MOST_PAIRS):
            yield Pair(name, grouping, tuple(table[np.flatnonzero(groups == g)] for g in two))
        by_richness = np.array_split(np.argsort((table > 0).sum(axis=1), kind="stable"), 2)
        if not name.startswith("tcga"):
            yield Pair(name, "poor and rich", tuple(table[half] for half in by_richness))


def held_out(pair, repeats, rng):
    """The folds, and a random part of each group's units."""
    for folds in FOLDS:
        sizes = [table.shape[0] // fold for table, fold in zip(pair.tables, folds, strict=True)]
        for _ in range(repeats * (min(sizes) >= FEWEST_UNITS)):
            parts = [
                table[rng.permutation(table.shape[0])[:size]]
                for table, size in zip(pair.tables, sizes, strict=True)
            ]
            if all(part.nnz for part in parts):
                yield folds, parts
