"""Copies and pickles hold no dead address. What could crash runs in a process of its own."""

import copy
import gc
import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path

import numba
import numpy as np
import pytest

from mfltga_core import FunctionTask, InputError, experiment, start
from tests.cases import contents
from tests.released.cases import ALGORITHMS, SAVED_AT, begin, moments, steps

CASES = [f"{algorithm}_graphs_defaults" for algorithm in ALGORITHMS] + [
    f"{algorithm}_three_adaptive" for algorithm in ALGORITHMS if algorithm != "e-mfea"
]
COPIERS = [copy.copy, copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))]


def in_a_new_process(script, given=b""):
    root = {"PYTHONPATH": str(Path(__file__).parents[2])}
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, input=given, capture_output=True, env=os.environ | root)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def halfway(case):
    run = begin(case)
    run.seek(SAVED_AT - 900)
    return run


@pytest.mark.slow
def test_a_pickled_run_goes_on_in_another_process():
    runs = [halfway(case) for case in CASES]
    script = """
import pickle, sys
from tests.released.cases import moments
pickle.dump([moments(run) for run in pickle.load(sys.stdin.buffer)], sys.stdout.buffer)
"""
    assert pickle.loads(in_a_new_process(script, pickle.dumps(runs))) == list(map(moments, runs))


@pytest.mark.parametrize("copied", COPIERS, ids=["copy", "deepcopy", "pickle"])
def test_a_copy_outlives_its_original_and_leaves_it_alone(copied):
    originals = [halfway(case) for case in CASES]
    copies = list(map(copied, originals))
    before = [contents(run.snapshot()) for run in copies]
    expected = list(map(moments, originals))
    assert [contents(run.snapshot()) for run in copies] == before
    del originals
    gc.collect()
    litter = [np.full(size, 7, np.int32) for size in range(1, 2000) for _ in range(3)]
    assert list(map(moments, copies)) == expected
    assert all((array == 7).all() for array in litter)  # nothing wrote to freed memory


@pytest.mark.parametrize("copied", COPIERS, ids=["copy", "deepcopy", "pickle"])
def test_tasks_snapshots_and_results_are_copied_whole(copied):
    own = [FunctionTask(f, 8, 8) for f in (lambda genes: steps(genes), numba.njit(steps))]
    run = start(*own, "nk:n=9,k=2", "trap:k=3,m=3", "slide-18", "sparse-80", budget=5000)
    result, snapshot = run.finish(), run.snapshot()
    assert copied(result) == result
    again = copied(snapshot)
    assert contents(again) == contents(snapshot)
    assert not any(a.flags.writeable for s in again.tasks for a in (s.genes, s.curve.values))
    assert start(*map(copied, run.tasks), budget=5000).finish().tasks == result.tasks


def test_a_fitness_that_cannot_be_pickled_says_so_and_can_still_be_copied():
    lock = threading.Lock()
    task = FunctionTask(lambda genes: lock.locked() + genes.sum(), 8, name="locked")
    run = start(task, budget=2000)
    for thing in task, run, run.snapshot():
        with pytest.raises(InputError, match="'locked' cannot be pickled"):
            pickle.dumps(thing)
    with pytest.raises(InputError, match="'locked' cannot be pickled"):
        experiment([task])
    assert copy.deepcopy(run).finish().tasks == run.finish().tasks


def test_threads_can_start_runs_on_one_new_task():
    """It is from Python 3.12 on that they may each make the task's kernel."""
    script = """
import gc, sys, threading
from concurrent.futures import ThreadPoolExecutor
from mfltga_core import FunctionTask, start

sys.setswitchinterval(1e-6)
together = threading.Barrier(6)

def solve(task):
    together.wait()
    run = start(task, population=8, budget=400)
    if together.wait() == 0:
        gc.collect(1)
    return run.finish().tasks

with ThreadPoolExecutor(6) as pool:
    for _ in range(25):
        task = FunctionTask(lambda genes: genes.sum(), 12)
        first, *others = pool.map(solve, [task] * 6)
        assert all(other == first for other in others)
print(first[0].best == sum(first[0].solution))
"""
    assert in_a_new_process(script).strip() == b"True"
