"""Time the readers beside a peer on generated files, and print Markdown tables.

This process stays small, because a child's peak memory counts that of its parent.
"""

import argparse
import importlib.util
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
    """`most` is the target for our time over the peer's, and `megabytes` for our memory."""

    title: str
    ours: list[str]
    peer_name: str
    peer: list[str]
    most: float | None = None
    megabytes: float | None = None


def python(code):
    return [sys.executable, "-c", f"import sys; path = sys.argv[1]; {code}"]


ESTIMATE = [sys.executable, "-m", "unseen", "estimate"]
READ = python("import unseen; unseen.read(path).n_singletons")
PANDAS = "pandas.read_csv", python(r"import pandas; pandas.read_csv(path, sep='\t')")
PYARROW = "pyarrow.csv.read_csv", python("import pyarrow.csv; pyarrow.csv.read_csv(path)")
BCFTOOLS = "bcftools stats -s -", ["bcftools", "stats", "-s", "-"]
CASES = {
    "rtab": Case("Rtab, 2,000 genomes x 50,000 genes", ESTIMATE, *PANDAS, 1 / 3, 400),
    "vcf": Case("VCF, 2,500 samples x 100,000 sites, GT", ESTIMATE, *BCFTOOLS, 1 / 3, 300),
    "vcf-depth": Case("The same with GT:DP:GQ", ESTIMATE, *BCFTOOLS, 1.5),
    "bcf": Case("BCF, GT", ESTIMATE, *BCFTOOLS, 1.5),
    "bcf-depth": Case("BCF, GT:DP:GQ", ESTIMATE, *BCFTOOLS, 1.5),
    "vcf-biobank": Case("VCF, 500,000 samples x 500 sites, GT", READ, *BCFTOOLS),
    "bcf-biobank": Case("The same as BCF", READ, *BCFTOOLS),
    "long": Case("10 million long records", READ, *PYARROW, 2),
}
MOST_GROWTH = 12

# Each engine reads the long file, with its two columns of labels as codes.
ENGINES = {
    "pyarrow": "import pyarrow as pa, pyarrow.csv as c; d = pa.dictionary(pa.int32(), pa.string());"
    "o = c.ConvertOptions(column_types={'plot': d, 'species': d});"
    "c.read_csv(path, c.ReadOptions(block_size=2**24), convert_options=o).unify_dictionaries()",
    "polars": "import polars as pl;"
    "pl.read_csv(path, schema_overrides={'plot': pl.Categorical, 'species': pl.Categorical})",
    "duckdb": "import duckdb; duckdb.execute('create table t as from read_csv(?)', [path]);"
    "duckdb.execute('create type p as enum (select distinct plot from t)');"
    "duckdb.execute('create type s as enum (select distinct species from t)');"
    "duckdb.sql('select enum_code(plot::p), enum_code(species::s), count from t').fetchnumpy()",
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


def verdict(is_met):
    return "met" if is_met else "**missed**"


def comparison(case, ours, peer):
    ratio = ours.seconds / peer.seconds
    if not case.most:
        return [f"{ratio:.2f}", "none"]
    is_met = ratio <= case.most and ours.megabytes < (case.megabytes or float("inf"))
    memory = f", under {case.megabytes} MB" if case.megabytes else ""
    return [f"{ratio:.2f}", f"{case.most:.2g}{memory}: {verdict(is_met)}"]


def measure(kind, case, path, options):
    """The cells of one row, and those of the table of engines if this is their file."""
    has_peer = bool(shutil.which(case.peer[0]))
    if kind.startswith("bcf") and not has_peer:
        return [case.title, "", "not run: bcftools, which writes the file, is missing"], []
    generate(kind, options.scale, path)
    size = f"{path.stat().st_size / 1e6:,.0f} MB"
    ours, *peers = best([case.ours, *[case.peer] * has_peer], path, options.repeats)
    row = [case.title, size, str(ours), f"`{case.peer_name}`: {peers[0] if peers else 'missing'}"]
    row += comparison(case, ours, peers[0]) if peers else ["", ""]
    engines = [
        [name, str(best([python(code)], path, options.repeats)[0])]
        if importlib.util.find_spec(name)
        else [name, "missing"]
        for name, code in (ENGINES.items() if kind == "long" else ())
    ]
    if not options.quick:
        generate(kind, 10 * options.scale, path)
        large = run([*case.ours, path])
        growth = large.seconds / ours.seconds
        row.append(f"{large}; x{growth:.1f}: {verdict(growth <= MOST_GROWTH)}")
    return row, engines


def print_row(cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def print_header(*names):
    print_row(names)
    print_row(["---"] * len(names))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", nargs="+", choices=CASES, default=list(CASES), help="rows to run")
    parser.add_argument("--quick", action="store_true", help="skip the files ten times as large")
    parser.add_argument("--repeats", type=int, default=3, help="runs to take the fastest of")
    parser.add_argument("--scale", type=float, default=1, help="shrink or grow every file")
    options = parser.parse_args()
    last = [] if options.quick else [f"Ten times the size (at most x{MOST_GROWTH})"]
    print_header("Input", "File", "unseen", "Peer", "Time over the peer's", "Target", *last)
    engines = []
    with tempfile.TemporaryDirectory() as folder:
        for kind in options.only:
            row, found = measure(kind, CASES[kind], Path(folder, "input"), options)
            print_row(row)
            engines += found
    if engines:
        print()
        print_header("Engine", "Long records to coded columns")
        for row in engines:
            print_row(row)


if __name__ == "__main__":
    main()
