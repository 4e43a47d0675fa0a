import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mfltga_core import FunctionTask, InputError, resume, save, start
from tests.cases import contents, graph_with, graphs, networkx_cost, seeds, weighted_graphs

BASELINES = ["c-mfea", "e-mfea", "ga"]
rates = st.sampled_from([None, 0, 1])


def check_everyone(run):
    for state in run.snapshot().tasks:
        task = state.task
        everyone = zip(
            [state.genes, *state.members], [state.best, *state.member_values], strict=True
        )
        assert len(state.members)
        for genes, cost in everyone:
            assert cost == pytest.approx(networkx_cost(task.graph, task.solution(genes)), rel=1e-9)


@pytest.mark.parametrize("algorithm", BASELINES)
@settings(max_examples=40)
@given(st.lists(graphs, min_size=1, max_size=3), st.integers(4, 9), rates, rates, seeds)
def test_every_individual_is_a_valid_tree_with_its_cost(
    algorithm, tasks, population, transfer, mutation, seed
):
    rates = {"transfer": transfer, "mutation": mutation, "full_budget": True}
    run = start(*tasks, algorithm=algorithm, population=population, seed=seed, **rates)
    for total in (0, 61, 400):
        run.seek(total)
        check_everyone(run)


@settings(max_examples=30)
@given(weighted_graphs, weighted_graphs, seeds)
def test_c_mfea_repairs_trees_on_sparse_graphs(one, other, seed):
    run = start(one, other, algorithm="c-mfea", population=6, budget=200, seed=seed)
    run.finish()
    assert {task.encoding for task in run.tasks} == {"cayley"}
    check_everyone(run)


@settings(max_examples=30)
@given(graphs, graphs, seeds)
def test_e_mfea_keeps_each_tasks_part_a_subtree(one, other, seed):
    run = start(
        one, other, algorithm="e-mfea", population=6, mutation=1, seed=seed, full_budget=True
    )
    run.seek(6000)  # past a checkpoint
    search = run.searches[0]
    forest, individuals = search.forest, search.checkpoint.arrays["trees"]
    assert search.checkpoint.generation > 0 and forest.are_valid(individuals)
    for individual in individuals:
        for first, sizes in zip(forest.starts[:-1], forest.sizes.T, strict=True):
            for size in sizes[sizes > 1]:
                tree = nx.Graph((node, int(individual[first + node])) for node in range(1, size))
                assert nx.is_tree(tree) and set(tree) == set(range(size))


def test_e_mfeas_crossover_invents_no_edge():
    run = start(graph_with([12]), algorithm="e-mfea", population=2, mutation=0, full_budget=True)

    def edges():
        state = run.snapshot().tasks[0]
        return {tuple(edge) for genes in state.members for edge in state.task.solution(genes)}

    first, before = edges(), run.snapshot().tasks[0].best
    run.seek(60)
    assert edges() <= first
    assert run.snapshot().tasks[0].best < before


@pytest.mark.parametrize("algorithm", BASELINES)
def test_stepping_rewinding_and_saving_change_nothing(algorithm, tmp_path):
    def begin():
        return start("kmeans-50", "grid-50", algorithm=algorithm, population=31, budget=24_001)

    whole, stepped = begin(), begin()
    whole.finish()
    assert [stepped.step().generation for _ in range(3)] == [1, 2, 3]
    assert stepped.step_pair().pair == 1
    for total in (13_000, 777, 15_555):
        stepped.seek(total)
    save(stepped, tmp_path / "run")
    resumed = resume(tmp_path / "run")
    resumed.finish()
    assert contents(resumed.snapshot()) == contents(whole.snapshot())


@pytest.mark.parametrize("algorithm", ["c-mfea", "ga"])
def test_evaluations_are_the_calls_that_a_function_counts(algorithm):
    calls = []
    task = FunctionTask(lambda genes: calls.append(0) or float(np.sum(genes)), 30, 3)
    first, second = start(task, task, algorithm=algorithm, budget=3001).finish().tasks
    assert first.evaluations == first.fitness_calls
    assert first.evaluations + second.evaluations == len(calls) == 3000


def test_what_a_baseline_cannot_do_is_refused():
    with pytest.raises(InputError, match=r"complete graphs.*sparse-80"):
        start("slide-18", "sparse-80", algorithm="e-mfea")
    with pytest.raises(InputError, match="alone takes ga 200 evaluations"):
        start("slide-18", "grid-50", algorithm="ga", budget=150)
