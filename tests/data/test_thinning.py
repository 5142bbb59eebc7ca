import numpy as np
import pytest
from pytest import approx

import unseen
from unseen.data import Abundance
from unseen.data.thinning import thin


def test_thinned_samples_average_to_exact_rarefaction():
    data, rng = (
        Abundance.from_frequencies({1: 60, 2: 25, 3: 2, 9: 20, 50: 3}),
        np.random.default_rng(1),
    )
    parts = [thin(data, 110, rng) for _ in range(400)]
    exact = unseen.classical.rarefaction(data, [part.n_units for part in parts])
    assert np.mean([part.n_units for part in parts]) == approx(110, rel=0.015)
    assert np.mean([part.n_features for part in parts]) == approx(exact.mean(), rel=0.01)


def test_a_trillion_reads_are_thinned_class_by_class():
    data = Abundance.from_frequencies({2: 10**12})
    part = thin(data, 5e11, np.random.default_rng(1))
    assert part.counts == approx({1: 0.375e12, 2: 0.0625e12}, rel=1e-4)


@pytest.mark.parametrize(("name", "size"), [("bci", 10), ("spiders", 1), ("spiders", 168)])
def test_only_some_of_the_individuals_can_be_kept(name, size):
    with pytest.raises(unseen.DataError, match="thinning takes"):
        thin(unseen.example(name), size, np.random.default_rng(1))
