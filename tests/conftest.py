import gc
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
gc.set_threshold(50_000, 20, 20)  # Sweeping the libraries' objects takes much of the time.


@pytest.fixture(scope="session")
def shared():
    """The folder of real files, which belong to their authors and are not in the repository."""
    default = Path(__file__).parents[2] / "shared"
    folder = Path(os.environ.get("UNSEEN_TEST_DATA", default))
    if not (folder / "data").is_dir():
        pytest.skip("the folder of real data files is absent (set UNSEEN_TEST_DATA)")
    return folder


@pytest.fixture(scope="module")
def browser():
    """For one module only: while Playwright runs, this thread can start no other event loop."""
    from playwright.sync_api import expect, sync_playwright

    if not (chromium := shutil.which("chromium")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not installed")
    expect.set_options(timeout=60_000)
    flags = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=flags)
