"""People publish what a command prints, so it must not depend on the processor."""

import os
import subprocess
import sys

import numpy as np
import pytest
from surveys import run


@pytest.mark.parametrize("command", ["plan --share 0.9 --below 0.2", "estimate --core", "check"])
def test_an_answer_is_the_same_without_vector_instructions(command):
    found = np.show_config(mode="dicts")["SIMD Extensions"].get("found")
    if not found:
        pytest.skip("NumPy has no instructions to switch off here")
    args = [*command.split(), "--example", "bci", "--details"]
    plain = subprocess.run(
        [sys.executable, "-m", "unseen", *args],
        env=os.environ | {"NPY_DISABLE_CPU_FEATURES": " ".join(found)},
        capture_output=True,
        text=True,
        check=True,
    )
    assert plain.stdout.split() == run(*args).stdout.split()
