import csv
from pathlib import Path

import pytest

import unseen

FOLDER = Path(__file__).parents[1] / "fixtures" / "hard-cases"
CASES = list(csv.DictReader((FOLDER / "index.csv").read_text().splitlines()))
MORE = FOLDER.with_name("more-hard-cases")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_reads_as_its_index_says(read, case):
    data = read((FOLDER / case["file"]).read_bytes())
    for key in ("n_units", "n_features", "n_singletons"):
        assert getattr(data, key) == int(case[key])
    warned = [case["must_warn"] in warning for warning in data.reading.warnings]
    assert warned == [True] * bool(case["must_warn"])


def cases_in(folder):
    return list(csv.DictReader((folder / "index.csv").read_text(encoding="utf-8").splitlines()))


def options_of(case):
    flag, _, value = case["options"].removeprefix("--").partition(" ")
    return {flag: value or True} if flag else {}


def counts(found):
    return f"{found.n_units} {found.n_features} {found.n_singletons}"


@pytest.mark.parametrize("case", cases_in(MORE), ids=lambda case: case["file"])
def test_more_of_them_read_rightly_and_without_a_warning(read, case):
    content = (MORE / case["file"]).read_bytes()
    data = read(content, **options_of(case))
    assert (counts(data), data.reading.warnings) == (case["answers"], ())


def outcome(path, answers, steps=2, **options):
    try:
        data = unseen.read(path, **options)
    except unseen.DataError as error:
        further = (
            outcome(path, answers, steps - 1, **options | c.options) for c in error.choices[:5]
        )
        return "asks" if steps and {"right", "warned", "asks"} & set(further) else "refused"
    return ("misread", "warned" if data.reading.warnings else "right")[counts(data) in answers]


@pytest.mark.long
def test_the_files_of_real_studies(shared):
    """All but the largest, which take longer than the rest of this file."""
    folder = shared / "data" / "wild"
    cases = [case for case in cases_in(folder) if (folder / case["file"]).stat().st_size < 100_000]
    found = {c["file"]: outcome(folder / c["file"], c["answers"].split("|")) for c in cases}
    assert len(found) > 40
    assert {name for name, kind in found.items() if kind in ("misread", "refused")} == set()
