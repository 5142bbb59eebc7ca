"""The default fit of another release on the same cases, in a process of its own."""

import json
import os
import subprocess
import sys
import time
import warnings
from pathlib import Path


def predictions(source, cases, levels):
    """Each case's quantiles of new features, and milliseconds, by the code in `source`."""
    if not (Path(source) / "unseen").is_dir():
        sys.exit(f"{source} does not hold the package: give the src folder of a release.")
    jobs = [
        [c.data.n_units, list(c.data.counts.items()), c.data.singletons_per_unit.tolist(), c.more]
        for c in cases
    ]
    output = subprocess.check_output(
        [sys.executable, __file__],
        input=json.dumps([levels, jobs]),
        env=os.environ | {"PYTHONPATH": str(source)},
        text=True,
    )
    return json.loads(output)


def main():
    import unseen

    warnings.simplefilter("ignore", unseen.UnseenWarning)
    (levels, jobs), rows = json.load(sys.stdin), []
    for n, counts, per_unit, more in jobs:
        data = unseen.Spectrum(n_units=n, counts=dict(counts), singletons_per_unit=per_unit)
        start = time.process_time()
        quantiles = unseen.fit(data).new_features(more).ppf(levels)
        rows.append([quantiles.tolist(), 1000 * (time.process_time() - start)])
    json.dump(rows, sys.stdout)


if __name__ == "__main__":
    main()
