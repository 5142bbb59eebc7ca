"""Another release on the same work, in a process of its own."""

import json
import os
import subprocess
import sys
import time
import warnings
from pathlib import Path


def run(source, script, *arguments, given=""):
    """The JSON that a script prints when it imports the code in `source`."""
    if not (Path(source) / "unseen").is_dir():
        sys.exit(f"{source} does not hold the package: give the src folder of a release.")
    command, env = [sys.executable, script, *arguments], os.environ | {"PYTHONPATH": str(source)}
    return json.loads(subprocess.check_output(command, input=given, env=env, text=True))


def predictions(source, cases, levels):
    """Each case's quantiles of new features, and milliseconds."""
    jobs = [
        [c.data.n_units, list(c.data.counts.items()), c.data.singletons_per_unit.tolist(), c.more]
        for c in cases
    ]
    return run(source, __file__, given=json.dumps([levels, jobs]))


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
