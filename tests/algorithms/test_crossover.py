"""The compiled crossover against the plain one, on the pairs of real runs."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mfltga_core import start
from mfltga_core.algorithms.mfltga import paper
from mfltga_core.algorithms.records import KEPT, SKIPPED, UNDONE
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.problems.trap.task import Trap
from tests.cases import problems, seeds
from tests.oracle import Watched, crossover_arguments, trials_of


def cross_next_pair_both_ways(run):
    """Steps the run by one pair, checks every mask and both counters, and gives the outcomes."""
    search, before = run.searches[0], run.snapshot()
    index, matings, generation = search.steps_done, search.matings, search.generation
    task, parents = (
        search.pairing.tasks[index],
        search.population.take(search.pairing.parents[index]),
    )
    plain_parents, masks, plain_task = crossover_arguments(
        search.space, task, parents.genes, search.trees[task]
    )
    expected = paper.crossover(plain_parents, masks, plain_task)
    trials = trials_of(plain_parents, masks, plain_task)

    after, pair = run.step_pair(), search.pair

    outcomes = [trial.outcome for trial in trials]
    assert pair.outcomes[: len(masks)].tolist() == outcomes
    for trial, child_costs in zip(trials, pair.child_costs, strict=False):
        if trial.outcome != SKIPPED:
            assert child_costs == pytest.approx(trial.child_costs, rel=1e-11, abs=1e-11)
    decoded = [plain_task.decode(one.genes).tolist() for one in expected]
    assert pair.genes[:, : run.tasks[task].length].tolist() == decoded
    best = min(one.cost for one in expected)
    assert matings.offspring.costs[index] == pytest.approx(best, rel=1e-12)
    assert matings.offspring.genes[index].tolist() in [one.genes.tolist() for one in expected]

    calls = sum(len(trial.child_costs) for trial in trials) + sum(parents.skills != task)
    if search.generation > generation:
        ended = search.last_generation
        calls += sum(ended.intermediate.skills[ended.restarted] == task)
    assert after.tasks[task].fitness_calls - before.tasks[task].fitness_calls == calls
    assert after.tasks[task].evaluations - before.tasks[task].evaluations == 2 * len(masks)
    return outcomes


@given(st.lists(problems, min_size=1, max_size=3), st.integers(4, 9), seeds)
def test_small_runs_agree_mask_for_mask(tasks, population, seed):
    run = start(*tasks, population=population, seed=seed, full_budget=True)
    for _ in range(12):
        cross_next_pair_both_ways(run)


@pytest.mark.parametrize(
    "tasks",
    [("trap:k=5,m=6,shuffle=1", "trap:k=3,m=5,target=2"), ("kmeans-50", "slide-18")],
    ids=["traps", "graphs"],
)
def test_longer_runs_agree_and_meet_every_outcome(tasks):
    run = start(*tasks, population=21, full_budget=True)
    seen = Counter(outcome for _ in range(100) for outcome in cross_next_pair_both_ways(run))
    assert min(seen[KEPT], seen[UNDONE], seen[SKIPPED]) > 50


def test_the_plain_crossover_on_an_example_worked_by_hand():
    trap = Trap(2, 2)
    assert trap.blocks.tolist() == [[0, 1], [2, 3]] and trap.optimal_bits.all()
    task = paper.Task(0, Watched(trap), UnifiedSpace([trap]))
    parents = tuple(map(task.evaluate, np.array([[1, 1, 0, 0], [0, 0, 1, 1]])))
    masks = [[0], [0, 1], [2]]
    assert trials_of(parents, masks, task) == [
        (UNDONE, [-1, -2]),
        (KEPT, [-2, -4]),
        (UNDONE, [-1, -2]),
    ]
    crossed = paper.crossover(parents, masks, task)
    assert [one.genes.tolist() for one in crossed] == [[0, 0, 0, 0], [1, 1, 1, 1]]
