"""The CPU time of `estimate --each` on 1,000 samples, beside the pooled estimate of that file."""

import argparse
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd


def write_table(path, samples, features, seed):
    """Uneven communities around one mean, at depths from about 1,000 to 100,000 reads."""
    rng = np.random.default_rng(seed)
    shares = rng.lognormal(0, 1.5, (samples, features)) / np.arange(1, features + 1) ** 1.3
    depths = rng.lognormal(np.log(10_000), 0.8, samples).astype(int)
    reads = rng.multinomial(depths, shares / shares.sum(axis=1, keepdims=True))
    table = pd.DataFrame(reads).add_prefix("OTU").add_prefix("sample", axis=0)
    table.to_csv(path, index_label="Sample")


def cpu_seconds(*args):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "unseen", "estimate", *map(str, args)]
    subprocess.run(command, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--features", type=int, nargs="+", default=[500, 5000])
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    print("| Features | Pooled | Each | Each, all extrapolated |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for features in args.features:
            write_table(path := Path(folder) / "otus.csv", args.samples, features, args.seed)
            pooled = min(cpu_seconds(path, "--abundance") for _ in range(3))
            each = (cpu_seconds(path, "--each", *more) for more in ([], ["--depth", 300_000]))
            cells = " | ".join(f"{seconds:.1f} s ({seconds / pooled:.1f}x)" for seconds in each)
            print(f"| {features:,} | {pooled:.2f} s | {cells} |", flush=True)


if __name__ == "__main__":
    main()
