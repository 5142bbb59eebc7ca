"""How often groups of samples are told apart when one is only sequenced four times as deep.

Usage: python benchmarks/treatments.py [TABLE ...]. A table of counts adds its real samples, thinned
and given random groups.
"""

import sys
import warnings

import numpy as np

import unseen
from unseen.analysis.each import depths
from unseen.data.abundance import cell_counts, presences
from unseen.data.incidence import cells

DESIGNS = {
    "richness": {},
    "richness, extrapolated to the deep group": {"depth": 4000},
    "richness at 90% coverage": {"coverage": 0.9},
    "order 1": {"order": 1},
}


def simulated(rng, sizes, richer=1.0):
    """Lognormal communities that vary from sample to sample, and depths that vary too."""
    group = np.repeat([0, 1], sizes)
    shares = np.exp(rng.normal(0, 1.8, 600) + rng.normal(0, 0.7, (group.size, 600)))
    shares *= rng.random(shares.shape) < 0.7 * richer ** group[:, None]
    depths = 1000 * 4**group * np.exp(rng.normal(0, 0.25, group.size))
    return rng.multinomial(depths.astype(int), shares / shares.sum(axis=1, keepdims=True)), group


def thinned(rng, table):
    group = np.repeat([0, 1], 8)
    rows = rng.permutation(table[table.sum(axis=1) >= 4000])[: group.size]
    draw = rng.multivariate_hypergeometric
    return np.array([draw(row, 1000 * 4**g) for row, g in zip(rows, group, strict=True)]), group


def alarms(make, runs, **options):
    rng, fired = np.random.default_rng(1), 0
    for _ in range(runs):
        counts, group = make(rng)
        result = unseen.compare_each(unseen.Abundance(counts), group=group, rng=rng, **options)
        fired += result.p_value < 0.05
    return f"{fired / runs:.1%} of {runs}"


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for sizes in ((10, 10), (3, 3), (4, 16)):
        print(f"{sizes} samples:", alarms(lambda rng, sizes=sizes: simulated(rng, sizes), 1000))
    print("Power, 10% more features:", alarms(lambda rng: simulated(rng, (10, 10), 1.1), 200))
    for name, options in list(DESIGNS.items())[1:]:
        runs = 400 if "depth" in options else 2000  # Each sample then needs a fit.
        print(f"{name}:", alarms(lambda rng: simulated(rng, (6, 6)), runs, **options), flush=True)
    for path in sys.argv[1:]:
        data = unseen.read(path, abundance=True)
        table = np.zeros((len(depths(data)), data.n_features), np.int64)
        table[cells(presences(data))] = cell_counts(data)
        print(f"{path}:", alarms(lambda rng, table=table: thinned(rng, table), 500))
