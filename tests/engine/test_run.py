"""A run is the same however it is driven."""

import dataclasses
from bisect import bisect_left
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from mfltga_core import InputError, start
from mfltga_core.algorithms.mfltga.mating import assortative_mating
from tests.cases import contents

SETUPS = {
    "one task": (["trap:k=4,m=5"], {"full_budget": True}),
    "trap with graph": (["trap:k=4,m=5", "slide-18"], {"full_budget": True}),
    "three tasks, mutation, restarts": (
        ["slide-18", "trap:k=3,m=3", "kmeans-50"],
        {"mutation": 0.05, "transfer": 0.5, "max_punishment": 0},
    ),
    "solved early": (["trap:k=2,m=6", "trap:k=2,m=8"], {}),
    "ltga": (["trap:k=4,m=5", "slide-18"], {"algorithm": "ltga", "full_budget": True}),
    "ltga, one solved early": (["trap:k=2,m=4", "kmeans-50"], {"algorithm": "ltga"}),
}


@pytest.fixture(params=SETUPS)
def new_run(request):
    tasks, parameters = SETUPS[request.param]
    return lambda seed=3: start(*tasks, population=15, budget=12_000, seed=seed, **parameters)


@pytest.fixture(params=["every checkpoint kept", "checkpoints thinned"])
def allowance(request, monkeypatch):
    if request.param == "checkpoints thinned":
        monkeypatch.setattr("mfltga_core.engine.run._HISTORY_BYTES", 40_000)


def state(run):
    return contents(run.snapshot())


def final_state(run):
    run.finish()
    return state(run)


@pytest.mark.parametrize("move", ["step", "step_pair"])
def test_stepping_ends_where_finishing_does(new_run, move):
    run = new_run()
    while not run.finished:
        getattr(run, move)()
    assert contents(getattr(run, move)()) == final_state(new_run())


def test_another_seed_gives_another_run(new_run):
    assert final_state(new_run(seed=4)) != final_state(new_run())


def test_seeking_does_not_depend_on_where_the_run_has_been(new_run, allowance):
    run, rng = new_run(), np.random.default_rng(0)
    for total in [*rng.integers(0, 12_500, 20), 0, 12_000, 1]:
        for _ in range(rng.integers(3)):
            rng.choice([run.step, run.step_pair])()
        fresh = new_run()
        assert run.seek(total)
        assert fresh.seek(total)
        assert state(run) == state(fresh)


@pytest.mark.parametrize("move", ["step", "step_pair"])
def test_stepping_after_winding_back_repeats_every_snapshot(new_run, allowance, move):
    run = new_run()
    step, seen = getattr(run, move), []
    while not run.finished:
        seen.append(contents(step()))
    run.seek(0)
    assert [contents(step()) for _ in seen] == seen


def test_seek_stops_at_the_first_pair_that_reaches_the_total():
    run = start("trap:k=4,m=5", "slide-18", population=9, full_budget=True)
    moments = [state(run)] + [contents(run.step_pair()) for _ in range(14)]
    totals = [moment["evaluations"] for moment in moments]
    for total in [total + offset for total in totals[-2:0:-1] for offset in (1, 0, -1)]:
        run.seek(total)
        assert state(run) == moments[bisect_left(totals, total)]


def test_a_seek_that_runs_out_of_time_can_be_taken_up(new_run):
    run, calls = new_run(), 1
    while not run.seek(12_000, seconds=0):
        calls += 1
    assert calls > 1
    assert state(run) == final_state(new_run())


def test_runs_that_share_their_tasks_can_be_interleaved(new_run):
    run = new_run()
    other = start(*run.tasks, population=8, seed=9, full_budget=True)
    while not run.finished:
        run.step_pair()
        other.step_pair()
    assert state(run) == final_state(new_run())


def test_runs_that_share_their_tasks_can_go_in_threads():
    tasks = start("kmeans-50", "grid-50").tasks

    def whole_run(seed):
        return final_state(start(*tasks, budget=100_000, seed=seed))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(whole_run, range(4))) == list(map(whole_run, range(4)))


def test_a_snapshot_outlives_whatever_the_run_does_next(new_run):
    run = new_run()
    snapshots = [run.snapshot(), run.step_pair(), run.step(), run.step_pair()]
    copies = [contents(snapshot) for snapshot in snapshots]
    run.finish()
    run.seek(0)
    run.step()
    assert [contents(snapshot) for snapshot in snapshots] == copies


def test_a_snapshot_cannot_be_written_to():
    snapshot = start("slide-18").step()
    task = snapshot.tasks[0]
    for part in snapshot, task, task.curve, task.transfer, task.tree:
        for name, value in vars(part).items():
            assert not (isinstance(value, np.ndarray) and value.flags.writeable), name
            with pytest.raises(dataclasses.FrozenInstanceError):
                setattr(part, name, value)


def test_history_stays_within_its_allowance(monkeypatch):
    monkeypatch.setattr("mfltga_core.engine.run._HISTORY_BYTES", 100_000)
    run = start("slide-18", population=20, budget=100_000, full_budget=True)
    while not run.finished:
        run.step()
        assert run.histories[0].nbytes <= 100_000
    assert run.snapshot().generation * run.searches[0].checkpoint.nbytes > 1_000_000


def test_seek_takes_any_kind_of_number_without_compiling_again():
    run = start("trap:k=3,m=4", budget=5_000, full_budget=True)
    reached = []
    for total in 1000, 1e3, np.int32(1000), 999.5, float("inf"), 10**30:
        run.seek(0)
        assert run.seek(total)
        reached.append(run.evaluations)
    assert reached == [23 * 44] * 4 + [113 * 44] * 2  # a crossover of 12 genes costs 44
    assert len(assortative_mating.signatures) == 1


@pytest.mark.parametrize("total", [-1, float("nan"), "100", None])
def test_seek_refuses_what_is_not_a_total_and_stays_put(total):
    run = start("slide-18")
    before = contents(run.step())
    with pytest.raises(InputError, match="number of evaluations"):
        run.seek(total)
    assert state(run) == before
