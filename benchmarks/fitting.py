"""The speed of fitting, each row beside a peer or a floor measured in the same run."""

import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings
from pathlib import Path

import numpy as np

import unseen
from unseen.inference.derived.order import order_of

BCI = unseen.example("bci")
COMMAND = [str(Path(sys.executable).with_name("unseen"))]
FLOOR = [sys.executable, "-c", "import scipy.special"]
# A child's peak memory starts at its parent's, so a small process stands between.
MEASURE = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], capture_output=True, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)"""
VEGAN = """suppressMessages(library(vegan)); x <- read.csv(commandArgs(TRUE)[1], row.names = 1)
cat(median(replicate(5, sum(system.time({specpool(x); specaccum(x, "exact")})[1:2]))))"""


def in_process(work, repeats=15):
    """Median seconds of processor time, and the peak of allocated megabytes."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return np.median(times), peak


def whole_processes(*commands, runs=9):
    """Median seconds and peak resident megabytes of each, taking turns so that load hits all."""
    runs = [
        [subprocess.check_output([sys.executable, "-c", MEASURE, *c]).split() for c in commands]
        for _ in range(runs)
    ]
    return np.median(np.array(runs, float), axis=0) / [1, 1e6 if sys.platform == "darwin" else 1e3]


def vegan(table):
    if not shutil.which("Rscript"):
        return None
    done = subprocess.run(
        ["Rscript", "-e", VEGAN, table], capture_output=True, text=True, check=False
    )
    return None if done.returncode else float(done.stdout)


def cohort(n, features, rng):
    """A spectrum with the `r^-1.5` shape of variants in a growing population."""
    shape = np.arange(1, n + 1) ** -1.5
    counts = rng.multinomial(features, shape / shape.sum())
    return unseen.Spectrum(
        n_units=n,
        counts=dict(enumerate(counts.tolist(), 1)),
        singletons_per_unit=rng.multinomial(counts[0], np.full(n, 1 / n)),
    )


def row(work, ours, peer_name="", peer=None):
    beside = (
        f"{peer_name}: {1000 * peer:,.0f} ms | {ours[0] / peer:.2f}" if peer else f"{peer_name} | -"
    )
    print(f"| {work} | {1000 * ours[0]:,.0f} ms | {ours[1]:,.0f} MB | {beside} |", flush=True)


def main(folder):
    warnings.simplefilter("ignore", unseen.UnseenWarning)
    rng, table = np.random.default_rng(1), str(Path(folder) / "trees.csv")
    frequencies = np.repeat(list(BCI.counts), list(BCI.counts.values()))
    trees = rng.permuted(np.arange(50)[:, None] < frequencies, axis=0)
    unseen.Incidence(trees).to_frame().add_prefix("Species ").to_csv(table, index_label="Plot")
    peer = vegan(table)
    named = "vegan's specpool and specaccum" + " (not installed)" * (peer is None)
    print("| Work | unseen | Peak memory | Beside | Ratio |\n|---|---|---|---|---|")

    small = in_process(lambda: unseen.fit(BCI))
    row("Default fit of BCI", small, named, peer)
    row(
        "The same, and a 40-point curve",
        in_process(lambda: unseen.fit(BCI).curve(400)),
        named,
        peer,
    )
    plots = unseen.Incidence(trees)
    plain = in_process(lambda: unseen.fit(plots).new_features(50).interval())
    grounds = {"order": "order", "sites": {"site": np.arange(50) // 5}}
    grounds["coordinates"] = {"x": np.arange(50) // 5, "y": np.arange(50) % 5}
    for name, ground in grounds.items():
        new = in_process(lambda g=ground: unseen.fit(plots, ground=g).new_features(50).interval())
        row(f"A fit with its interval, on new ground by {name}", new, "the same ground", plain[0])
    large = cohort(10**6, 10**8, rng)
    row(
        "Default fit, 1e6 units and 1e8 features",
        in_process(lambda: unseen.fit(large)),
        "the BCI fit",
        small[0],
    )
    point = in_process(lambda: unseen.fit(BCI, model="negbin-bb"))
    exact = in_process(lambda: unseen.fit(BCI, model="negbin-bb", method="bayes"))
    row("Full Bayes on BCI by quadrature", exact, "empirical Bayes", point[0])
    options = {"model": "negbin-bb", "method": "mcmc", "rng": 1}
    sampled = in_process(lambda: unseen.fit(BCI, **options), repeats=3)
    rate = unseen.fit(BCI, **options).diagnostics["ess"] / sampled[0]
    row(
        f"The same by MALA, {rate:,.0f} effective samples a second", sampled, "quadrature", exact[0]
    )
    genes = cohort(2000, 50_000, rng)
    estimators = in_process(lambda: unseen.classical.richness(genes))
    row(
        "Eight classical estimators, 2,000 units and 50,000 features",
        estimators,
        "the BCI fit",
        small[0],
    )
    floor, estimate, usage = whole_processes(
        FLOOR, [*COMMAND, "estimate", table], [*COMMAND, "--help"]
    )
    row(
        "`unseen estimate` on a table like BCI, whole process",
        estimate,
        "`import scipy.special`",
        floor[0],
    )
    graded = unseen.Incidence(np.abs(np.arange(50)[:, None] - rng.uniform(0, 50, 225)) < 3)
    test = in_process(lambda: (order_of(graded, roughly=True), order_of(graded)))
    row("The test of order, where it fires", test, "`unseen estimate`", estimate[0])
    row("`unseen --help`, whole process", usage, "`import scipy.special`", floor[0])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
