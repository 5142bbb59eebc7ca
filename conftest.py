"""Docstring examples run in a scratch folder, with `unseen` imported."""

import os

import pytest

import unseen

os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(autouse=True)
def _docstring_examples(request, doctest_namespace):
    if not isinstance(request.node, pytest.DoctestItem):
        yield
        return
    import matplotlib.pyplot as plt

    doctest_namespace["unseen"] = unseen
    request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
    yield
    plt.close("all")
