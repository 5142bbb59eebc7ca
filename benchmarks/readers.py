"""Time the readers beside a peer on generated files, and print a Markdown table.

This process stays small, because a child's peak memory counts that of its parent.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple


class Run(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


class Case(NamedTuple):
    """`kind` and `scale` say which file to write."""

    title: str
    ours: list[str]
    peer_name: str
    peer: list[str]
    kind: str = ""
    scale: float = 1


def python(code):
    return [sys.executable, "-c", f"import sys; path = sys.argv[1]; {code}"]


ESTIMATE = [sys.executable, "-m", "unseen", "estimate"]
READ = python("import unseen; unseen.read(path).n_singletons")
PANDAS = "pandas.read_csv", python(r"import pandas; pandas.read_csv(path, sep='\t')")
PYARROW = "pyarrow.csv.read_csv", python("import pyarrow.csv; pyarrow.csv.read_csv(path)")
BCFTOOLS = "bcftools stats -s -", ["bcftools", "stats", "-s", "-"]
TABBED = "import pyarrow.csv as c; tabs = c.ParseOptions(delimiter='\\t'); "
PYARROW_TABS = PYARROW[0], python(TABBED + "c.read_csv(path, parse_options=tabs)")
NEEDED = ["datasetKey", "eventID", "scientificName", "occurrenceStatus", "individualCount"]
PYARROW_NEEDED = (
    "pyarrow, the five columns needed",
    python(TABBED + f"c.read_csv(path, None, tabs, c.ConvertOptions(include_columns={NEEDED}))"),
)
PYARROW_NOTES = (
    PYARROW[0],
    python(
        "import pyarrow.csv as c; c.read_csv(path, None, c.ParseOptions(newlines_in_values=True))"
    ),
)
BGZIP = "bgzip -t -@2", ["bgzip", "-t", "-@2"]
COUNTS = (
    'exec plink2 --bed "$0" --bim "$0.bim" --fam "$0.fam" --out "$0" --geno-counts --sample-counts'
)
PLINK = "plink2 --geno-counts --sample-counts", ["sh", "-c", COUNTS]
CASES = {
    "rtab": Case("Rtab, 2,000 genomes x 50,000 genes", ESTIMATE, *PANDAS),
    "otu": Case("Counts, 50,000 OTUs x 1,000 samples", ESTIMATE, *PYARROW_TABS),
    "vcf": Case("VCF, 2,500 samples x 100,000 sites, GT", ESTIMATE, *BCFTOOLS),
    "vcf-bgzip": Case("The same with 400,000 sites", ESTIMATE, *BGZIP, "vcf", 4),
    "bed": Case(".bed, 10,000 samples x 800,000 variants", ESTIMATE, *PLINK),
    "vcf-depth": Case("VCF, 100,000 sites, GT:DP:GQ", ESTIMATE, *BCFTOOLS),
    "bcf": Case("BCF, GT", ESTIMATE, *BCFTOOLS),
    "bcf-depth": Case("BCF, GT:DP:GQ", ESTIMATE, *BCFTOOLS),
    "vcf-biobank": Case("VCF, 500,000 samples x 500 sites, GT", READ, *BCFTOOLS),
    "bcf-biobank": Case("The same as BCF", READ, *BCFTOOLS),
    "long": Case("10 million long records", READ, *PYARROW),
    "long-notes": Case("The same with 50 line breaks in quotes", READ, *PYARROW_NOTES),
    "long-3": Case("3 million records, a million repeated", READ, *PYARROW, "long-repeated", 0.3),
    "long-30": Case("30 million records, the same million", READ, *PYARROW, "long-repeated", 3),
    "gbif": Case("Darwin Core, 10 million records x 50 columns", ESTIMATE, *PYARROW_NEEDED),
}


def run(command):
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            errors.seek(0)
            sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.read().decode()}")
    return Run(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def best(commands, path, repeats):
    """The fastest run of each command. They take turns, so that a busy spell slows them all."""
    rounds = [[run([*command, path]) for command in commands] for _ in range(repeats)]
    return [min(runs) for runs in zip(*rounds, strict=True)]


def generate(kind, scale, path):
    run([sys.executable, Path(__file__).with_name("readers_inputs.py"), kind, str(scale), path])


def measure(name, case, path, options):
    """The cells of one row."""
    if not shutil.which(program := "plink2" if case.peer is PLINK[1] else case.peer[0]):
        return [case.title, "", "", f"not run: {program} is missing", ""]
    generate(case.kind or name, case.scale * options.scale, path)
    ours, peer = best([case.ours, case.peer], path, options.repeats)
    size, ratio = f"{path.stat().st_size / 1e6:,.0f} MB", f"{ours.seconds / peer.seconds:.2f}"
    return [case.title, size, str(ours), f"`{case.peer_name}`: {peer}", ratio]


def print_row(cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def print_header(*names):
    print_row(names)
    print_row(["---"] * len(names))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", nargs="+", choices=CASES, default=list(CASES), help="rows to run")
    parser.add_argument("--repeats", type=int, default=3, help="runs to take the fastest of")
    parser.add_argument("--scale", type=float, default=1, help="shrink or grow every file")
    options = parser.parse_args()
    print_header("Input", "File", "unseen", "Peer", "Ratio of times")
    with tempfile.TemporaryDirectory() as folder:
        for name in options.only:
            print_row(measure(name, CASES[name], Path(folder, "input"), options))


if __name__ == "__main__":
    main()
