import time
from contextlib import nullcontext

import pytest
from numba.core.compiler_lock import global_compiler_lock

from mfltga_core import start
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.files.catalogue import find_problem

TASKS = ("trap:k=3,m=6", "slide-18")


def compare(**settings):
    spec = RunSpec(tasks=TASKS, **{"population": 20, "budget": 30_000, **settings})
    return Comparison(spec, [find_problem(name) for name in TASKS])


def moment(comparison):
    return {role: run.result().tasks for role, run in comparison.runs.items()}


@pytest.mark.parametrize("seed", range(4))
def test_each_run_ends_as_it_would_alone(seed):
    comparison = compare(seed=seed)
    while not comparison.finished:
        comparison.approach(comparison.next_generation())
        comparison.approach(comparison.next_pair())
    for role, algorithm in ("mt", "mfltga"), ("st", "ltga"):
        alone = start(*TASKS, algorithm=algorithm, population=20, budget=30_000, seed=seed)
        assert moment(comparison)[role] == alone.finish().tasks


def test_single_task_keeps_pace_by_evaluations():
    comparison = compare(full_budget=True)
    for generation in range(1, 8):
        comparison.approach(comparison.next_generation())
        mt, st = comparison.snapshots().values()
        assert (mt.generation, mt.pair) == (generation, 0)
        assert 0 <= st.evaluations - mt.evaluations <= 4 * 2 * 18 * 2


def test_a_position_gives_the_same_moment_from_either_side():
    comparison = compare()
    comparison.approach(Goal(3_000))
    first = moment(comparison)
    comparison.approach(Goal(30_000))
    assert moment(comparison) != first
    comparison.approach(Goal(3_000))
    assert moment(comparison) == first


def test_stepping_back_undoes_a_step():
    comparison = compare(full_budget=True)
    comparison.approach(comparison.next_generation())
    first = moment(comparison)
    comparison.approach(comparison.next_generation())
    comparison.approach(comparison.previous_generation())
    assert moment(comparison) == first


def test_a_goal_can_be_approached_in_slices_of_time():
    sliced, whole = compare(full_budget=True), compare(full_budget=True)
    assert not sliced.approach(Goal(30_000), seconds=0)
    while not sliced.approach(Goal(30_000), seconds=0.001):
        pass
    whole.approach(Goal(30_000))
    assert moment(sliced) == moment(whole)


def test_a_step_over_old_ground_is_still_one_generation():
    comparison = compare(full_budget=True)
    comparison.approach(Goal(30_000))
    comparison.approach(Goal(0))
    comparison.approach(comparison.next_generation())
    assert comparison.snapshots()["mt"].generation == 1


@pytest.mark.parametrize("compiling", [True, False])
def test_compiling_does_not_use_up_the_time_allowed(monkeypatch, compiling):
    comparison, now = compare(), [0.0]
    seek_all = comparison._seek_all

    def take_a_minute(evaluations, _deadline):
        with global_compiler_lock if compiling else nullcontext():
            now[0] += 60
        return seek_all(evaluations)

    monkeypatch.setattr(comparison, "_seek_all", take_a_minute)
    for clock in "monotonic", "perf_counter":
        monkeypatch.setattr(time, clock, lambda: now[0])
    assert comparison.approach(Goal(30_000), seconds=15) is compiling
