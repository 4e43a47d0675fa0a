"""What holds in every generation, and what each parameter does."""

import math
from functools import cached_property

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from mfltga_core import InputError, start
from mfltga_core.native.kernel import Kernel
from mfltga_core.problems.cluspt.task import CluSPT
from mfltga_core.problems.task import Task
from mfltga_core.problems.trap.task import Trap
from tests import plain
from tests.cases import contents, graph_with, networkx_cost, problems, seeds

parameter_sets = st.fixed_dictionaries(
    {"population": st.integers(4, 13), "budget": st.integers(1, 4_000), "seed": seeds},
    optional={
        "algorithm": st.just("ltga"),
        "transfer": st.sampled_from([0, 0.5]),
        "mutation": st.sampled_from([0.1, 1]),
        "max_punishment": st.just(0),
        "full_budget": st.just(True),
    },
)


def independent_value(task, genes):
    if isinstance(task, CluSPT):
        return networkx_cost(task.graph, task.solution(genes))
    return -plain.cost_of(task)(genes)


def generations(run, count):
    for _ in range(count):
        run.step()
        yield run.searches[0].last_generation


@given(st.lists(problems, min_size=1, max_size=3), parameter_sets)
@example([graph_with([1, 1]), graph_with([40, 25, 2, 1] * 2)], {"population": 7, "budget": 9_000})
@example([graph_with([60]), graph_with([1] * 30), Trap(1, 1)], {"population": 5, "budget": 9_000})
@example([Trap(5, 40), graph_with([2])], {"population": 3, "budget": 9_000})
def test_whatever_a_run_reports_is_valid_and_truly_costed(tasks, parameters):
    run = start(*tasks, **parameters)
    early = run.snapshot(), run.step()
    run.finish()
    for snapshot in *early, run.snapshot():
        assert sum(len(state.members) for state in snapshot.tasks) == (
            parameters["population"] * len(run.searches)
        )
        for state in snapshot.tasks:
            assert len(state.members) > 0
            reported = [state.best, *state.member_values]
            expected = [independent_value(state.task, g) for g in [state.genes, *state.members]]
            assert reported == pytest.approx(expected, rel=1e-12)
            costs = state.task.value(state.curve.values)
            assert (np.diff(costs) < 0).all()
            assert state.curve.values[-1] == state.best
            assert costs[-1] <= state.task.value(state.member_values).min()
            assert costs[-1] >= state.task.value(state.task.optimum) - 1e-9


@given(st.lists(problems, min_size=1, max_size=3), parameter_sets)
def test_the_budget_is_spent_to_within_a_crossover_and_never_passed(tasks, parameters):
    run = start(*tasks, **parameters | {"full_budget": True})
    spent = [task.evaluations for task in run.finish().tasks]
    prices = [2 * max(2 * task.length - 2, 1) for task in run.tasks]
    assert run.finished
    assert 0 <= parameters["budget"] - sum(spent) < sum(prices) + len(tasks)
    assert all(
        count % evaluation_cost == 0 for count, evaluation_cost in zip(spent, prices, strict=True)
    )
    if parameters.get("algorithm") == "ltga":
        assert max(spent) <= parameters["budget"] / len(tasks)


@pytest.mark.parametrize("algorithm", ["ltga", "mfltga"])
def test_a_run_stops_at_the_optima_but_they_never_steer_it(algorithm):
    tasks, settings = ("trap:k=4,m=5,shuffle=1", "slide-18"), {"algorithm": algorithm}
    early, full = start(*tasks, **settings), start(*tasks, **settings, full_budget=True)
    early.finish()
    full.seek(4 * early.evaluations)
    for stopped, continued in zip(early.result().tasks, full.result().tasks, strict=True):
        assert stopped.best == pytest.approx(stopped.optimum)
        assert stopped.evaluations_to_optimum == continued.evaluations_to_optimum
        assert stopped.evaluations < continued.evaluations


def test_with_one_task_mfltga_is_ltga():
    results = [
        start("grid-50", algorithm=name, budget=30_000).finish() for name in ("ltga", "mfltga")
    ]
    assert results[0].tasks == results[1].tasks


def test_the_start_evaluates_everyone_on_every_task_and_splits_twins_evenly():
    tasks = start("trap:k=3,m=4", "trap:k=3,m=4", population=1000).snapshot().tasks
    assert [(task.evaluations, task.fitness_calls) for task in tasks] == [(0, 1000)] * 2
    assert 450 < len(tasks[0].members) < 550


@pytest.mark.parametrize("transfer", [0, 0.5, 1])
def test_everyone_mates_once_or_waits_and_the_fittest_fill_the_places(transfer):
    run = start("slide-18", "trap:k=4,m=5", population=31, transfer=transfer, full_budget=True)
    for made in generations(run, 10):
        pairing, skills = made.pairing, made.population.skills
        assert sorted([*pairing.parents.ravel(), *pairing.singles]) == list(range(31))
        foreign = skills[pairing.parents] != pairing.tasks[:, None]
        assert not foreign.all(axis=1).any()
        assert sorted(pairing.backups) == sorted(pairing.parents[foreign])
        places = np.bincount(made.survivors, minlength=len(made.ranks))
        assert len(places) == len(pairing.tasks) + len(pairing.backups) + len(pairing.singles)
        assert (places.min(), places.sum()) == (1, 31)
        assert made.ranks[places == 2].max() <= made.ranks[places == 1].min()
        for task in 0, 1:
            own = made.intermediate.skills == task
            assert (np.diff(made.intermediate.costs[own][np.argsort(made.ranks[own])]) >= 0).all()


@pytest.mark.parametrize("transfer", [0, 0.5, 1])
def test_transfer_is_the_chance_that_a_mixed_pair_mates(transfer):
    run = start("trap:k=4,m=5", "trap:k=4,m=5", population=400, transfer=transfer, full_budget=True)
    mixed = sum(len(made.pairing.backups) for made in generations(run, 5))
    assert mixed == pytest.approx(transfer * 5 * 200 / 2, rel=0.15)
    assert sum(task.transfer.values[-1, 0] for task in run.snapshot().tasks) == mixed
    assert run.searches[0].population.imported.any() == (transfer > 0)


@pytest.mark.parametrize("mutation", [0, 0.2])
def test_only_mutation_brings_back_a_lost_value(mutation):
    run = start("kmeans-50", population=4, mutation=mutation, max_punishment=1000, full_budget=True)
    novel = sum(
        (made.intermediate.genes[:, None] != made.population.genes).all(axis=1).sum()
        for made in generations(run, 20)
    )
    assert (novel > 0) == (mutation > 0)


@pytest.mark.parametrize("limit", [0, 3])
def test_the_punished_restart_but_each_tasks_best_is_spared(limit):
    run = start("slide-18", "trap:k=4,m=5", population=12, max_punishment=limit, full_budget=True)
    restarts = 0
    for _ in range(60):
        matings, made = run.searches[0].matings, next(generations(run, 1))
        offspring, after = matings.offspring, made.intermediate
        inherited = made.population.punishments[made.pairing.parents].max(axis=1)
        assert (offspring.punishments == np.where(matings.masks_kept, 0, inherited + 1)).all()
        restarts += len(made.restarted)
        restarted_offspring = made.restarted[made.restarted < len(inherited)]
        assert (offspring.punishments[restarted_offspring] > limit).all()
        assert (
            (after.genes[restarted_offspring] != offspring.genes[restarted_offspring]).any(1).all()
        )
        for task, state in enumerate(run.snapshot().tasks):
            assert sum(after.punishments[after.skills == task] > limit) <= 1
            assert state.member_values[0] == state.best
    assert restarts > 10


def _ones_until_all(_part, genes, _ints, _reals, _int_work, _real_work):
    ones = 0
    for gene in range(30):
        ones += genes[gene]
    return math.nan if ones == 30 else -1.0 * ones


class Treacherous(Task):
    name, cardinalities = "treacherous", np.full(30, 2)

    @cached_property
    def kernel(self):
        return Kernel(_ones_until_all, np.zeros(1, np.int32))


def test_a_cost_that_fails_stops_the_run_and_loses_nothing():
    run = start(Treacherous())
    early = contents(run.step())
    with pytest.raises(InputError, match=r"treacherous.*not a number"):
        run.finish()
    assert run.finished
    assert -30 < run.result().tasks[0].best < -20
    run.seek(early["evaluations"])
    assert contents(run.snapshot()) == early
