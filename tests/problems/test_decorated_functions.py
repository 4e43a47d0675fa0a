"""A decorated fitness gives the same values in another process, wherever it was defined."""

import functools
import json
import subprocess
import sys

import numpy as np
import pytest

from mfltga_core import FunctionTask

FUNCTIONS = """
import functools
import numba
from mfltga_core import FunctionTask

@functools.cache
def triangle(n): return n + triangle(n - 1) if n else 0

@functools.lru_cache(maxsize=3, typed=True)
def doubled(n): return n * doubled.factor
doubled.factor = 2

def with_tuple(function):
    @functools.wraps(function)
    def wrapper(genes): return function(tuple(genes.tolist()))
    return wrapper

@with_tuple
@functools.cache
def decorated(genes): return sum(genes)

@functools.singledispatch
def total(value): return int(value)

@total.register
def _(value: list): return sum(map(total, value))

@numba.njit
def compiled(n): return n + 1

class Model:
    def __init__(self): self.own = functools.cache(self.plain)
    def plain(self, n): return n + 2
    @functools.cached_property
    def weight(self): return 3
    @functools.cache
    def cached(self, n): return n * self.weight
    @staticmethod
    @functools.cache
    def static(n): return n + 4
    @functools.singledispatchmethod
    def size(self, value): return 0
    @size.register
    def _(self, value: int): return value
    def score(self, genes): return self.cached(int(genes.sum())) + self.own(1) + self.static(1)
    def __call__(self, genes): return self.size(int(genes.sum())) * self.weight

cached_partial = functools.cache(functools.partial(pow, 2))
functions = [
    lambda genes: triangle(int(genes.sum())),
    lambda genes: doubled(int(genes.sum())) + doubled.cache_info().maxsize,
    decorated,
    functools.partial(lambda helper, genes: helper(int(genes.sum())), triangle),
    lambda genes: cached_partial(int(genes.sum())),
    lambda genes: total(genes.tolist()),
    lambda genes: triangle(compiled(int(genes.sum()))),
    Model().score,
    Model(),
]
tasks = [FunctionTask(function, 4, name=f"f{n}") for n, function in enumerate(functions)]
"""
VALUES = [10, 11, 4, 10, 16, 4, 15, 20, 12]  # These are for a genome of four ones.
ORIGINS = {
    "script": FUNCTIONS,
    "neighbour": "from neighbour import tasks",
    "task file": """
from pathlib import Path
from mfltga_core.files.task_file import file_tasks, use_task_file
use_task_file(Path("neighbour.py"))
tasks = list(file_tasks().values())
""",
}
SEND = """
import pathlib, pickle
pathlib.Path("worker.pickle").write_bytes(pickle.dumps(tasks))
shipped = [task.for_another_machine() for task in tasks]
pathlib.Path("cluster.pickle").write_bytes(pickle.dumps(shipped))
"""
# The cluster's pickle is read first, while the user's folder is not on the import path.
RECEIVE = """
import pathlib, pickle, sys, numpy
for name in ("cluster.pickle", "worker.pickle"):
    tasks = pickle.loads(pathlib.Path(name).read_bytes())
    print([int(task.function(numpy.ones(4, int))) for task in tasks])
    sys.path.append(".")
"""
EXPERIMENT = """
import functools
from mfltga_core import FunctionTask, experiment

@functools.cache
def square(n): return n * n

if __name__ == "__main__":
    task = FunctionTask(lambda genes: square(int(genes.sum())), 8, optimum=0)
    report = experiment([task], algorithms=["ltga"], runs=2, budget=500, population=10, workers=2)
    print(len(report.failures))
"""


def run_python(folder, *arguments):
    command = [sys.executable, *arguments]
    return subprocess.check_output(command, cwd=folder, text=True, timeout=300).splitlines()


@pytest.mark.slow
@pytest.mark.parametrize("origin", ORIGINS)
def test_decorated_functions_reach_a_worker_and_a_cluster(origin, tmp_path):
    (tmp_path / "neighbour.py").write_text(FUNCTIONS)
    (tmp_path / "script.py").write_text(ORIGINS[origin] + SEND)
    run_python(tmp_path, "script.py")
    assert list(map(json.loads, run_python(tmp_path, "-P", "-c", RECEIVE))) == [VALUES, VALUES]


@pytest.mark.slow
def test_an_experiment_runs_a_script_with_a_cached_helper(tmp_path):
    (tmp_path / "script.py").write_text(EXPERIMENT)
    assert run_python(tmp_path, "script.py") == ["0"]


def test_what_a_cache_holds_is_in_no_digest():
    class Model:
        @functools.cached_property
        def weight(self):
            return 3

        def __call__(self, genes):
            return square(int(genes.sum())) * self.weight

    square = functools.cache(lambda n: n * n)
    task = FunctionTask(Model(), 4)
    before = task.content
    assert task.function(np.ones(4)) == 48
    assert task.content == before
