"""Hold-out cases for the core: real tables, simulated pangenomes, and fragmented assemblies."""

from pathlib import Path

import numpy as np
from scipy import sparse

FOLDS = (2, 5)
FEWEST_UNITS = 4
SMALLEST_CORE = 5


def tables(folders):
    """The tables that have a core, without the features that could never be in a soft one."""
    paths = {path.stem: path for folder in folders for path in sorted(Path(folder).glob("*.npz"))}
    for name, path in paths.items():
        table = sparse.load_npz(path) > 0
        if np.count_nonzero(table.sum(axis=0) == table.shape[0]) >= SMALLEST_CORE:
            yield name, table.toarray()


def pangenome(n_genomes, rng, n_genes=4000):
    """Genes lost for good along a coalescent tree, and missed by assemblies of uneven quality.

    Both rates differ widely between genes.
    """
    rates = rng.gamma(0.2, rng.uniform(0.1, 1.0) / 0.2 / 3, n_genes)
    table, clades = np.ones((n_genomes, n_genes), bool), [[i] for i in range(n_genomes)]
    while (k := len(clades)) > 1:
        lost = -np.expm1(-rates * rng.exponential(2 / (k * (k - 1))))
        for clade in clades:
            table[np.ix_(clade, np.flatnonzero(rng.random(n_genes) < lost))] = False
        first, second = sorted(rng.choice(k, 2, replace=False))
        clades[first] += clades.pop(second)
    missed = rng.lognormal(rng.uniform(-7.5, -5), 1.2, (n_genomes, 1)) * rng.gamma(0.5, 2, n_genes)
    return table & (rng.random(table.shape) > missed)


def fragmented(table, rng):
    """The table with 2 to 15% of the genes taken from each of one to three genomes."""
    table = table.copy()
    for genome in rng.choice(len(table), rng.integers(1, 4), replace=False):
        table[genome] &= rng.random(table.shape[1]) > rng.uniform(0.02, 0.15)
    return table
