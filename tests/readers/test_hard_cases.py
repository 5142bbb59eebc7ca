import csv
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "fixtures" / "hard-cases"
CASES = list(csv.DictReader((FOLDER / "index.csv").read_text().splitlines()))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_reads_as_its_index_says(read, case):
    data = read((FOLDER / case["file"]).read_bytes())
    for key in ("n_units", "n_features", "n_singletons"):
        assert getattr(data, key) == int(case[key])
    warned = [case["must_warn"] in warning for warning in data.reading.warnings]
    assert warned == [True] * bool(case["must_warn"])
