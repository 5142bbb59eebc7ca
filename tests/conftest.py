import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real files, which belong to their authors and are not in the repository."""
    default = Path(__file__).parents[2] / "shared"
    folder = Path(os.environ.get("UNSEEN_TEST_DATA", default))
    if not (folder / "data").is_dir():
        pytest.skip("the folder of real data files is absent (set UNSEEN_TEST_DATA)")
    return folder
