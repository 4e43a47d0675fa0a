import numpy as np
import pytest

from mfltga_core import start
from mfltga_core.algorithms.mfltga import paper
from mfltga_core.algorithms.records import KEPT
from tests import plain
from tests.oracle import crossover_arguments, trials_of

PAIRINGS = [
    ("trap:k=4,m=5,shuffle=1", "trap:k=3,m=4,target=2"),
    ("slide-18", "grid-50"),
    ("trap:k=3,m=5", "slide-18"),
]


def begin(tasks, **settings):
    run = start(*tasks, population=21, full_budget=True, **settings)
    return run, run.searches[0]


@pytest.mark.parametrize("tasks", PAIRINGS)
@pytest.mark.parametrize("mutation", [0, 0.1])
def test_a_replayed_pair_gives_the_offspring_that_the_run_got(tasks, mutation):
    run, search = begin(tasks, mutation=mutation)
    for _ in range(6):
        run.step_pair()
        replays = [search.replay_pair(index) for index in range(search.steps_planned)]
        foreseen = search.replay_generation()
        real = search.matings.offspring
        run.step()
        assert np.array_equal(
            foreseen.intermediate.take(foreseen.survivors).genes, search.population.genes
        )
        for index, replay in enumerate(replays):
            end = replay.before(len(replay.outcomes))
            winner = np.argmin(replay.task.value(end.values))
            decoded = search.space.decode(replay.task_index, real.genes[index])
            assert np.array_equal(end.genes[winner], decoded)
            assert replay.task.value(end.values[winner]) == real.costs[index]


@pytest.mark.parametrize("tasks", PAIRINGS)
def test_every_child_shown_has_the_value_shown(tasks):
    run, search = begin(tasks)
    run.step()
    for index in range(3):
        replay = search.replay_pair(index)
        cost = plain.cost_of(replay.task)
        for mask in range(len(replay.outcomes)):
            children = replay.children(mask)
            costs = [cost(genes.tolist()) for genes in children.genes]
            assert replay.task.value(children.values).tolist() == pytest.approx(costs)


def test_replaying_leaves_the_run_alone():
    (watched, search), (alone, _) = begin(PAIRINGS[1]), begin(PAIRINGS[1])
    for _ in range(3):
        search.replay_pair(4), search.replay_generation()
        watched.step(), alone.step()
    assert watched.result().tasks == alone.result().tasks


def count_transfer(search, made, totals):
    """Cross a generation's pairs again in plain Python. Returns each offspring's imported genes."""
    population, imports = made.population, []
    for (one, other), task in zip(made.pairing.parents, made.pairing.tasks, strict=True):
        genomes, tree = population.genes[[one, other]], made.trees[task]
        parents, *rest = crossover_arguments(search.space, task, genomes, tree)
        costs = [child.cost for child in paper.crossover(parents, *rest)]
        marks = population.imported[[one, other], : search.tasks[task].length]
        if population.skills[other] != task:
            gain = parents[0].cost - min(costs)
            totals[task] += [1, gain > 1e-6, gain]
            marks[1] = marks[0] | np.not_equal(*search.space.decode(task, genomes))
        for mask, trial in zip(plain.masks_of(tree), trials_of(parents, *rest), strict=True):
            if trial.outcome == KEPT:
                marks[:, mask] = marks[::-1, mask]
        imports.append(marks[np.argmin(costs)])
    return imports


@pytest.mark.parametrize("tasks", PAIRINGS)
def test_transfer_figures_agree_with_a_plain_count(tasks):
    (run, search), totals = begin(tasks), np.zeros((2, 3))
    for _ in range(4):
        offspring, snapshot = search.matings.offspring, run.step()
        imports = count_transfer(search, search.last_generation, totals)
        for counted, kept in zip(imports, offspring.imported, strict=True):
            assert np.array_equal(counted, kept[: len(counted)])
        shown = [state.transfer.values[-1] for state in snapshot.tasks]
        assert np.array(shown) == pytest.approx(totals)
    assert totals.min() > 0


@pytest.mark.parametrize("tasks", PAIRINGS)
def test_without_transfer_its_figures_are_zero(tasks):
    run, _ = begin(tasks, transfer=0, budget=50_000)
    run.finish()
    for state in run.snapshot().tasks:
        assert len(state.transfer.values) > 3
        assert not state.transfer.values.any() and not state.imported.any()
