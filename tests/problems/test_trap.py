import itertools

import numpy as np
import pytest

from mfltga_core import InputError
from mfltga_core.engine.evaluation import Evaluator
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.problems.trap.task import Trap
from tests import plain


def values(trap, genomes):
    costs, _ = Evaluator(UnifiedSpace([trap])).costs(0, np.array(genomes))
    return trap.value(costs).tolist()


def test_a_block_scores_as_equation_2_says():
    genomes = [[1] * ones + [0] * (4 - ones) for ones in range(5)]
    assert values(Trap(4, 1), genomes) == [3, 2, 1, 0, 4]


@pytest.mark.parametrize(
    "options", [{}, {"shuffle": 7}, {"target": 0}, {"shuffle": 1, "target": 2}]
)
@pytest.mark.parametrize(("k", "m"), [(1, 1), (1, 4), (3, 3), (5, 2)])
def test_exhaustive_search_finds_the_one_optimum(k, m, options):
    trap = Trap(k, m, **options)
    genomes = list(itertools.product([0, 1], repeat=k * m))
    scores = values(trap, genomes)
    assert scores == [-plain.cost_of(trap)(genes) for genes in genomes]
    assert max(scores) == trap.optimum == k * m
    best = [genes for genes, score in zip(genomes, scores, strict=True) if score == k * m]
    assert best == [tuple(trap.optimal_bits)]


def test_shuffle_scatters_the_blocks_and_target_hides_the_optimum():
    trap = Trap(5, 6, shuffle=7, target=7)
    assert sorted(trap.blocks.ravel()) == list(range(30))
    assert (np.ptp(trap.blocks, axis=1) > 4).all()
    assert (trap.group_of[trap.blocks] == np.arange(6)[:, None]).all()
    assert 0 < trap.optimal_bits.sum() < 30
    assert trap.right_bits(trap.optimal_bits).tolist() == [5] * 6


@pytest.mark.parametrize(("k", "m", "cause"), [(0, 3, "at least 1"), (100, 100, "limit")])
def test_impossible_sizes_are_refused(k, m, cause):
    with pytest.raises(InputError, match=cause):
        Trap(k, m)
