"""The (1+1) EA, against theory and against the same algorithm in plain Python."""

import math
import random
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from mfltga_core import FunctionTask, InputError, resume, save, start
from mfltga_core.boards.explorer.presenter import DisplayOptions, Explorer
from mfltga_core.boards.explorer.tabs import TABS
from mfltga_core.boards.message import describe
from mfltga_core.boards.player import Player
from mfltga_core.boards.scene import Command
from mfltga_core.engine.audit import costs_of
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.comparison import Comparison
from mfltga_core.experiments.live.roles import extras_for
from mfltga_core.files.catalogue import find_problem
from tests.cases import contents

NAME = "one-plus-one"
ONE_MAX = "trap:k=1,m=100"  # A trap of one bit scores that bit.


def new_run(*tasks, **settings):
    return start(*tasks, algorithm=NAME, **settings)


def recording(function, *arguments, **settings):
    """Return a task, and the list in which it notes the genes of every call."""
    seen = []

    def noting(genes):
        seen.append(genes.copy())
        return function(genes)

    return FunctionTask(noting, *arguments, **settings), seen


def plain_calls_to_zero(function, cardinalities, seed):
    """Return how many calls the textbook algorithm needs to bring a cost down to 0."""
    chance = random.Random(seed)
    parent = [chance.randrange(count) for count in cardinalities]
    cost, calls = function(parent), 1
    while cost > 0:
        child = list(parent)
        for gene, count in enumerate(cardinalities):
            if chance.random() < 1 / len(parent):
                child[gene] = chance.choice([v for v in range(count) if v != parent[gene]])
        if child != parent:
            child_cost = function(child)
            calls += 1
            if child_cost <= cost:
                parent, cost = child, child_cost
    return calls


def test_one_max_of_100_bits_takes_about_690_calls():
    results = [new_run(ONE_MAX, seed=seed).finish().tasks[0] for seed in range(400)]
    for found in results:
        assert found.best == 100
        assert found.evaluations_to_optimum == found.evaluations == found.fitness_calls
    # Theory gives 1,070 children, of which 63.4% are changed: 679 calls. The standard error is 11.
    assert np.mean([found.fitness_calls for found in results]) == pytest.approx(690, abs=45)


def test_it_needs_as_many_calls_as_the_plain_algorithm_on_plateaus_of_many_values():
    cardinalities = [2, 3, 4, 2, 5, 3, 2, 2]

    def unfinished_pairs(genes):
        return sum(bool(genes[first] or genes[first + 1]) for first in range(0, 8, 2))

    task = FunctionTask(unfinished_pairs, 8, cardinalities, optimum=0)
    ours = [new_run(task, seed=seed).finish().tasks[0].fitness_calls for seed in range(300)]
    plain = [plain_calls_to_zero(unfinished_pairs, cardinalities, seed) for seed in range(300)]
    assert stats.ks_2samp(ours, plain).pvalue > 0.01


def test_each_free_gene_takes_another_value_with_the_chance_one_over_their_number():
    parent = [1, 0, 0, 2]
    task, seen = recording(lambda g: int((g != parent).any()), 4, [3, 1, 2, 3], initial=[parent])
    new_run(task, budget=20_001).finish()
    counts = Counter(tuple(child.tolist()) for child in seen[1:])
    assert tuple(parent) not in counts and len(counts) == 3 * 2 * 3 - 1

    def chance_of(child):
        free = (0, 3), (2, 2), (3, 3)
        return math.prod(2 / 3 if child[g] == parent[g] else 1 / 3 / (n - 1) for g, n in free)

    expected = [20_000 * chance_of(child) / (1 - chance_of(parent)) for child in counts]
    assert stats.chisquare(list(counts.values()), expected).pvalue > 0.01


def test_the_parent_is_the_latest_child_that_was_no_worse():
    def terraces(genes):
        return int(genes.sum()) // 7

    task, seen = recording(terraces, 30, 4)
    run = new_run(task)
    run.step()
    state = run.step().tasks[0]
    parent = seen[0]
    for child in seen[1:]:
        assert (child != parent).any()
        if terraces(child) <= terraces(parent):
            parent = child
    assert state.members.tolist() == [parent.tolist()]
    assert len(seen) == state.evaluations == state.fitness_calls == 2001


@pytest.mark.parametrize("task", ["nk:n=40,k=3", "trap:k=4,m=8", "grid-50", "sparse-80"])
def test_recomputing_the_touched_parts_gives_the_full_cost(task):
    run = new_run(task, budget=5001, full_budget=True)
    run.finish()
    state = run.snapshot().tasks[0]
    in_full = state.task.value(costs_of(state.task, state.members))
    assert state.member_values == pytest.approx(in_full)
    assert state.best == pytest.approx(in_full[0])


@pytest.mark.parametrize(
    ("cardinalities", "evaluations"),
    [([2], 2500), ([9], 2500), ([1, 1, 5, 1], 2500), ([1], 1), ([1, 1, 1], 1)],
)
def test_a_task_with_one_free_gene_or_none_ends(cardinalities, evaluations, tmp_path):
    task = FunctionTask(np.sum, len(cardinalities), cardinalities, maximise=True)
    run = new_run(task, budget=2500, full_budget=True)
    run.step_pair()
    found = run.finish().tasks[0]
    assert run.finished and found.best == max(cardinalities) - 1
    assert found.evaluations == found.fitness_calls == evaluations
    save(run, tmp_path / "run")
    resumed = resume(tmp_path / "run", tasks=[task])
    assert resumed.seek(0) and resumed.finish().tasks[0] == found


def test_it_starts_from_the_best_known_solution_and_pays_for_each():
    task = FunctionTask(np.sum, 3, 4, initial=[[3, 3, 3], [0, 1, 0], [2, 0, 2]])
    state = new_run(task).snapshot().tasks[0]
    assert state.members.tolist() == [[0, 1, 0]] and state.evaluations == 3
    with pytest.raises(InputError, match="3 evaluations"):
        new_run(task, budget=2)


def test_a_step_is_one_child_and_a_generation_a_thousand():
    run = new_run("trap:k=5,m=10")
    first = run.step_pair()
    assert (first.generation, first.pair, first.pairs, first.evaluations) == (0, 1, 1000, 2)
    assert (run.step().generation, run.evaluations) == (1, 1001)
    run.seek(1500)
    moment = contents(run.snapshot())
    run.seek(9000)
    run.seek(1500)
    assert contents(run.snapshot()) == moment


def test_a_saved_run_does_not_repeat_the_calls_since_its_checkpoint(tmp_path):
    task, seen = recording(np.sum, 50)
    run = new_run(task, budget=3000)
    run.seek(1900)
    save(run, tmp_path / "run")
    seen.clear()
    resumed = resume(tmp_path / "run", tasks=[task])
    assert resumed.evaluations == 1900
    assert len(seen) < 10  # These check that the function is still the same.
    assert resumed.finish().tasks == run.finish().tasks


def test_a_failing_function_stops_the_run_and_keeps_its_best():
    task = FunctionTask(lambda genes: 1 / int(genes.sum() > 3) * genes.sum().item(), 30, name="f")
    run = new_run(task)
    with pytest.raises(InputError, match=r"'f'.*ZeroDivisionError"):
        run.finish()
    assert run.finished and 4 <= run.result().tasks[0].best < 8


@pytest.mark.parametrize("algorithm", ["mfltga", "mf-gomea"])
def test_every_view_and_tab_of_the_explorer_draws_it(algorithm):
    assert NAME in extras_for(algorithm)
    spec = RunSpec(tasks=["slide-18", "trap:k=5,m=6"], algorithm=algorithm, budget=6000)
    comparison = Comparison(spec, [find_problem(name) for name in spec.tasks])
    comparison.set_extras([NAME])
    explorer = Explorer(Player(comparison), DisplayOptions())

    def shown_after(action, text=""):
        explorer.act(Command(action=action, text=text))
        while (scene := explorer.scene()).transport.busy:
            explorer.act(Command(action="continue"))
        return str(describe(scene))

    for move in "reset", "step", "end", "back":
        shown_after(move)
        for view in explorer.views:
            assert "(1+1) EA" in shown_after("view", view)
        assert explorer.view == NAME
        shown = {tab: shown_after("tab", tab) for tab in TABS}
        assert "Task 2 best solution · (1+1) EA" in shown["numbers"]
        assert "(1+1) EA · 1 individual" in shown["population"]
        assert comparison.runs[NAME].evaluations >= min(comparison.position, 3000)
