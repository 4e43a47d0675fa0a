import itertools

import numpy as np
import pytest

from mfltga_core import InputError
from mfltga_core.engine.audit import costs_of
from mfltga_core.files.catalogue import find_problem


@pytest.mark.parametrize("seed", range(3))
def test_a_load_that_fits_earns_its_profit_and_any_other_loses_its_excess(seed):
    task = find_problem(f"knapsack:n=9,seed={seed}")
    loads = np.array(list(itertools.product((0, 1), repeat=9)))
    excess = loads @ task.weights - task.weights.sum() // 2
    expected = np.where(excess > 0, -excess, loads @ task.profits)
    assert task.value(costs_of(task, loads)).tolist() == expected.tolist()
    assert task.optimum == expected.max()


def test_the_items_lie_within_their_stated_ranges():
    task = find_problem("knapsack:n=3000")
    assert (task.weights.min(), task.weights.max(), task.profits.min()) == (1, 100, 1)
    assert abs(task.profits - task.weights).max() == 30


@pytest.mark.parametrize("items", [0, 1, 5001])
def test_a_size_out_of_range_is_refused(items):
    with pytest.raises(InputError, match="2 to 5,000 items"):
        find_problem(f"knapsack:n={items}")
