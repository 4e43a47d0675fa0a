import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mfltga_core import InputError, start
from mfltga_core.problems.nk.task import NK


def score(task, bits):
    ring = [*bits, *bits]
    windows = ("".join(map(str, ring[i : i + task.k + 1])) for i in range(len(bits)))
    return sum(row[int(window, 2)] for row, window in zip(task.scores, windows, strict=True))


@given(st.integers(1, 9), st.integers(0, 8), st.integers(0, 99))
def test_the_optimum_is_that_of_exhaustive_search(n, k, seed):
    task = NK(n, min(k, n - 1), seed)
    best = max(score(task, bits) for bits in itertools.product([0, 1], repeat=n))
    assert task.optimum == pytest.approx(best)
    assert score(task, task.optimal_genes) == pytest.approx(best)


def test_a_run_reports_the_score_of_its_solution():
    for found in start("nk:n=60,k=4,seed=1", "nk:n=20,k=2", budget=200_000).finish().tasks:
        task = NK(*(int(setting.split("=")[1]) for setting in found.name.split(",")))
        assert found.best == pytest.approx(score(task, found.solution))
        assert 0.95 * found.optimum < found.best <= found.optimum + 1e-9


@pytest.mark.parametrize("spec", ["nk:n=5,k=5", "nk:n=60,k=30", "nk:n=0,k=0", "nk:n=9999,k=2"])
def test_impossible_sizes_are_refused(spec):
    with pytest.raises(InputError, match=r"not [nk]="):
        start(spec)
