import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.problems.problem import as_task
from mfltga_core.problems.trap.task import Trap
from tests.cases import graph_with, problems


def space_of(*chosen):
    return UnifiedSpace([as_task(problem, None) for problem in chosen])


@given(st.lists(problems, min_size=1, max_size=4))
def test_every_task_can_reach_all_its_values_and_no_others(chosen):
    space = space_of(*chosen)
    genes = space.random_genes(300, np.random.default_rng(0))
    for index, task in enumerate(space.tasks):
        assert len(set(space.positions[index])) == task.length
        assert (space.decode(index, genes).max(axis=0) == task.cardinalities - 1).all()


def test_graphs_line_up_by_cluster_size_then_cluster_tree_then_connectors():
    space = space_of(graph_with([3, 5, 1]), graph_with([4, 2, 4, 3]))
    assert space.positions[0].tolist() == [0, 1, 2, 3, 6, 8, 9, 10]
    assert space.positions[1].tolist() == [0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11]
    assert space.cardinalities.tolist() == [5, 5, 5, 4, 4, 3, 4, 4, 5, 4, 3, 2]


def test_a_trap_and_a_graph_line_up_by_position():
    space = space_of(Trap(2, 3), graph_with([4, 1]))
    assert space.cardinalities.tolist() == [4, 4, 4, 2, 2, 2]
    assert space.decode(0, np.array([3, 2, 1, 1, 0, 1])).tolist() == [1, 0, 1, 1, 0, 1]
