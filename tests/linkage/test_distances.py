import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import entropy

from mfltga_core.linkage.distances import gene_distances
from tests.cases import seeds


def scipy_distance(x, y):
    h_x, h_y, h_xy = (entropy(list(Counter(v).values())) for v in (x, y, zip(x, y, strict=True)))
    return 2 - (h_x + h_y) / h_xy if h_xy else 0.0


@given(st.integers(1, 60), st.lists(st.sampled_from([1, 2, 3, 9, 5000]), min_size=1), seeds)
@pytest.mark.slow
def test_distances_agree_with_scipys_entropy(rows, cardinalities, seed):
    genes = np.random.default_rng(seed).integers(0, cardinalities, (rows, len(cardinalities)))
    before = genes.copy()
    expected = [scipy_distance(x, y) for x, y in itertools.combinations(genes.T, 2)]
    assert gene_distances(genes) == pytest.approx(expected, abs=1e-8)
    assert (genes == before).all()


@pytest.mark.parametrize(
    ("x", "y", "distance"),
    [
        ([0, 0, 1, 1], [0, 1, 0, 1], 1),
        ([0, 0, 1, 2], [7, 7, 0, 3], 0),
        ([1, 1, 1, 1], [0, 0, 0, 0], 0),
        ([1, 1, 1, 1], [0, 1, 0, 0], 1),
    ],
    ids=["independent", "relabelled", "both constant", "one constant"],
)
def test_the_extremes_are_exact(x, y, distance):
    assert gene_distances(np.column_stack([x, y])).tolist() == [distance]
