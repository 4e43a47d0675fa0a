"""Worker processes that die, grow, print, start programs, or run short of open files."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import psutil
import pytest

from mfltga_core import FunctionTask, experiment
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.execution.pool import BackgroundPool, RunRequest
from mfltga_core.experiments.execution.worker import pickle_problem
from tests.experiments.test_runner import wait_until

SMALL = {"algorithms": ["ltga"], "budget": 200, "workers": 1}
STARTS_PROGRAMS = """
import os, subprocess
from mfltga_core import FunctionTask

COMMAND_PID = os.getpid()

def score(genes):
    if os.getpid() == COMMAND_PID:
        return 0
    # The first program's shell ends at once, so it is no descendant of the worker.
    os.system(f"sleep 300 & echo {os.getpid()} $! >> started")
    program = subprocess.Popen(["sleep", "300"])
    with open("started", "a") as file:
        print(program.pid, file=file)
    return program.wait()

task = FunctionTask(score, 8)
"""
STARTS_PROGRAMS_AT_ONCE = """
import subprocess
from mfltga_core import FunctionTask

def score(genes):
    return subprocess.run("sleep 300 & echo $PPID $$ $! > started; wait", shell=True).returncode

task = FunctionTask(score, 8)
"""

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="These use POSIX signals and limits."),
]


def dying_once(folder):
    """Return a task that kills the first worker process to evaluate it."""
    parent, mark = os.getpid(), folder / "died"

    def score(genes):
        if os.getpid() != parent and not mark.exists():
            mark.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return int(genes.sum())

    return FunctionTask(score, 8)


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_run_whose_process_dies_once_is_done_again(tmp_path):
    report = experiment([dying_once(tmp_path)], runs=2, **SMALL)
    assert (tmp_path / "died").exists() and not report.failures


def test_a_background_run_whose_process_dies_once_is_done_again(tmp_path):
    spec = RunSpec(tasks=("score",), algorithm="ltga", budget=200)
    requests = [RunRequest("key", spec, [pickle_problem(dying_once(tmp_path))])]
    pool, finished = BackgroundPool(1), {}
    wait_until(lambda: finished.update(pool.poll("tab", requests)) or finished)
    assert (tmp_path / "died").exists() and finished["key"].error is None


@pytest.mark.filterwarnings("ignore:A worker")
def test_a_worker_that_has_grown_is_replaced_and_no_run_is_lost(tmp_path):
    parent = os.getpid()

    def score(genes):
        (tmp_path / str(os.getpid())).touch()
        return int(genes.sum())

    def grow(genes):
        if os.getpid() != parent and not (tmp_path / "grown").exists():
            (tmp_path / "grown").touch()
            sys.ballast = b"x" * 350_000_000
            time.sleep(1.1)  # loky measures a process no more than once in a second.
        return 0

    steady, growing = FunctionTask(score, 8), FunctionTask(grow, 8)
    report = experiment([steady], [steady, growing], [growing, steady], runs=1, **SMALL)
    assert not report.failures
    assert len({file.name for file in tmp_path.iterdir()} - {"grown", str(parent)}) == 2


@contextmanager
def experiment_with_programs(folder, tasks=STARTS_PROGRAMS):
    """Yield a running `mfltga experiment`, the process calling its fitness, and two programs."""
    (folder / "tasks.py").write_text(tasks)
    (folder / "plan.toml").write_text('tasks = [["score"]]\nruns = 1\nalgorithms = ["ltga"]')
    started = folder / "started"
    line = ["experiment", "plan.toml", "--out", "out", "--tasks", "tasks.py"]
    command = psutil.Popen([sys.executable, "-m", "mfltga_core.cli", *line], cwd=folder)
    processes = []
    try:
        wait_until(lambda: started.exists() and len(started.read_text().split()) == 3)
        processes = [psutil.Process(int(pid)) for pid in started.read_text().split()]
        yield command, processes[0], processes[1:]
    finally:
        for process in (command, *processes):
            if not has_ended(process):
                process.kill()
        command.wait()


def assert_all_end(processes):
    deadline = time.monotonic() + 20
    wait_until(lambda: all(map(has_ended, processes)) or time.monotonic() > deadline)
    assert all(map(has_ended, processes))


@pytest.mark.parametrize(("name", "status"), [("SIGTERM", 130), ("SIGHUP", 130), ("SIGKILL", -9)])
def test_the_programs_of_a_fitness_end_with_the_experiment(tmp_path, name, status):
    with experiment_with_programs(tmp_path) as (command, worker, programs):
        command.send_signal(getattr(signal, name))
        assert_all_end([worker, *programs])
        assert command.wait(60) == status
    assert (tmp_path / "out/results.jsonl").read_text().count("\n") == 1  # No run has failed.


def test_so_do_the_programs_started_while_the_experiment_checks_the_fitness(tmp_path):
    with experiment_with_programs(tmp_path, STARTS_PROGRAMS_AT_ONCE) as (command, caller, programs):
        assert caller.pid == command.pid
        command.terminate()
        assert_all_end(programs)
        assert command.wait(60) == 130


def test_the_programs_of_a_fitness_end_with_a_killed_worker(tmp_path):
    with experiment_with_programs(tmp_path) as (command, worker, programs):
        worker.kill()
        assert_all_end(programs)
        assert command.poll() is None


def run_script(text):
    done = subprocess.run([sys.executable, "-c", text], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done


def test_what_a_fitness_prints_in_a_worker_goes_to_standard_error():
    done = run_script("""
import ctypes, os
from mfltga_core import FunctionTask, experiment

PARENT_PID = os.getpid()

def score(genes):
    if os.getpid() == PARENT_PID:
        return 0
    os.system("echo from a program")
    ctypes.CDLL(None).puts(b"from C")
    print("from Python", end="")
    return 0

experiment([FunctionTask(score, 2)], algorithms=["ltga"], runs=1, budget=100)
""")
    assert done.stdout == ""
    assert all(f"from {source}" in done.stderr for source in ("a program", "C", "Python"))


def test_workers_fit_the_limit_on_open_files():
    done = run_script("""
import resource
from mfltga_core import experiment

resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64))
report = experiment(["slide-18"], algorithms=["ltga"], runs=12, budget=200, workers=12)
print(len(report.results.records), report.failures)
""")
    assert done.stdout == "12 []\n" and "allows only 1 of 12 workers" in done.stderr


def test_a_limit_on_open_files_is_raised_where_that_is_allowed():
    done = run_script("""
import resource
from mfltga_core.experiments.execution.executors import ProcessWorkers

resource.setrlimit(resource.RLIMIT_NOFILE, (256, 1024))
print(ProcessWorkers(40).worker_count, resource.getrlimit(resource.RLIMIT_NOFILE)[0])
""")
    assert done.stdout == "40 1024\n"
