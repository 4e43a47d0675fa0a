"""The compiled crossover against the plain one, on the pairs of real runs."""

from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mfltga_core import start
from mfltga_core.algorithms.mfltga.crossover import KEPT, SKIPPED, UNDONE
from tests import plain
from tests.cases import problems, seeds


def cross_next_pair_both_ways(run):
    """Steps the run by one pair, checks every mask and both counters, and gives the outcomes."""
    search, before = run.searches[0], run.snapshot()
    index, matings, generation = search.steps_done, search.matings, search.generation
    task, parents = (
        search.pairing.tasks[index],
        search.population.take(search.pairing.parents[index]),
    )
    first, second = search.space.decode(task, parents.genes).tolist()
    masks = plain.masks_of(search.trees[task])
    expected = plain.crossover(first, second, masks, plain.cost_of(run.tasks[task]))

    after, pair = run.step_pair(), search.pair

    outcomes = [KEPT if t.kept else UNDONE if t.changed else SKIPPED for t in expected.trials]
    assert pair.outcomes[: len(masks)].tolist() == outcomes
    for trial, child_costs in zip(expected.trials, pair.child_costs, strict=False):
        if trial.changed:
            assert child_costs == pytest.approx(trial.child_costs, rel=1e-11, abs=1e-11)
    assert pair.genes[:, : len(first)].tolist() == list(expected.genes)
    assert matings.offspring.costs[index] == pytest.approx(min(expected.costs), rel=1e-12)
    assert search.space.decode(task, matings.offspring.genes[index]).tolist() in expected.genes

    calls = 2 * sum(trial.changed for trial in expected.trials) + sum(parents.skills != task)
    if search.generation > generation:
        ended = search.completed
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
    cost = plain.trap_cost([[0, 1], [2, 3]], [1, 1, 1, 1])
    crossed = plain.crossover([1, 1, 0, 0], [0, 0, 1, 1], [[0], [0, 1], [2]], cost)
    assert [(trial.kept, trial.child_costs) for trial in crossed.trials] == [
        (False, (-1, -2)),
        (True, (-2, -4)),
        (False, (-1, -2)),
    ]
    assert crossed.genes == ([0, 0, 0, 0], [1, 1, 1, 1])
