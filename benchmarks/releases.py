"""The speed of this code beside that of another release, taking turns in the same run."""

import json
import sys
import time
import warnings
from pathlib import Path

import baseline
import numpy as np
import pandas  # noqa: F401  Its import is no part of the work.

import unseen

ROUNDS = 3


def seconds():
    """The median processor time of each piece of work."""
    warnings.simplefilter("ignore", unseen.UnseenWarning)
    rng, trees = np.random.default_rng(0), unseen.example("bci")
    log_rates = rng.normal(-4, 1.8, 1000) + rng.normal(0, 1, (20, 1, 1000))
    table = (rng.poisson(np.exp(log_rates), (20, 20, 1000)) > 0).reshape(400, -1)
    plots, groups = unseen.Incidence(table), np.repeat(np.arange(20), 20).astype(str)
    parts = [plots.take(np.flatnonzero(groups == name)).spectrum for name in np.unique(groups)]

    def fit(data):
        return lambda: unseen.fit(data).new_features(data.n_units).interval()

    work = {
        "A fit of BCI, with an interval": [fit(trees)] * 30,
        "The same for 20 plots of 1,000 species": list(map(fit, parts)),
        "The overlap of 20 such groups": [lambda: unseen.overlap(plots, group=groups).table()],
    }
    return {name: np.median(list(map(timed, each))) for name, each in work.items()}


def timed(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def main(other):
    sources = Path(unseen.__file__).parents[1], other
    rounds = [[baseline.run(source, __file__) for source in sources] for _ in range(ROUNDS)]
    print("| Work | unseen | The baseline | Ratio |\n|---|---|---|---|")
    for name in rounds[0][0]:
        ours, theirs = (1000 * min(each[side][name] for each in rounds) for side in (0, 1))
        print(f"| {name} | {ours:,.1f} ms | {theirs:,.1f} ms | {ours / theirs:.2f} |")


if __name__ == "__main__":
    if sys.argv[1:]:
        main(sys.argv[1])
    else:
        print(json.dumps(seconds()))
