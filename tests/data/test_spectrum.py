import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis.extra.numpy import arrays
from surveys import BCI, PLANTS

import unseen
from unseen import Incidence, Spectrum


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"n_units": 0}, "n_units must be"),
        ({"n_units": 2.5}, "n_units must be"),
        ({"counts": {40: 1}}, "probably|abundances"),
        ({"counts": {1: -1}}, "whole numbers"),
        ({"counts": {1: math.nan}}, "whole numbers"),
        ({"counts": [3, 2]}, "must map each frequency"),
        ({"singletons_per_unit": [1, 1]}, "one number for each"),
        ({"singletons_per_unit": [1, 1, 1]}, "must agree"),
        ({"singletons_per_unit": [3, -1, 0]}, "whole numbers"),
    ],
)
def test_bad_input_names_its_cause(fields, cause):
    with pytest.raises(unseen.DataError, match=cause):
        Spectrum(**{"n_units": 3, "counts": {1: 2}, **fields})


@given(arrays(bool, (5, 8)))
def test_spectra_of_disjoint_features_add_up_in_any_order_of_units(table):
    shuffled = Incidence(table[:, 3:]).take([4, 2, 0, 1, 3])
    assert Incidence(table[:, :3]).spectrum + shuffled.spectrum == Incidence(table).spectrum


def test_spectra_of_other_units_do_not_add():
    ours, theirs = (Incidence(np.eye(2), unit_labels=labels).spectrum for labels in ("ab", "ac"))
    with pytest.raises(unseen.DataError, match="b, c"):
        ours + theirs


def test_it_is_immutable_and_pickles():
    with pytest.raises(TypeError):
        BCI.counts[1] = 0
    with pytest.raises(AttributeError):
        BCI.n_units = 1
    with pytest.raises(ValueError, match="read-only"):
        BCI.singletons_per_unit[0] = 9
    assert pickle.loads(pickle.dumps(BCI)) == BCI


def test_the_examples_are_the_real_files(shared):
    files = shared / "data" / "files"
    assert unseen.read(files / "bci.csv").spectrum == BCI
    assert unseen.read(files / "mazz2016_Plants.csv", units="columns").spectrum == PLANTS
