"""An experiment that suffers random faults ends with the results of an undisturbed one.

For a longer soak, set the number of faults: MFLTGA_SOAK_FAULTS=50 pytest -s <this file>
"""

import os
import random
import signal
import sys
import time
from collections import Counter
from contextlib import suppress

import psutil
import pytest

from mfltga_core.experiments.execution.executors import MAX_ATTEMPTS
from mfltga_core.experiments.results import read_results
from tests.experiments.execution.test_processes import assert_all_end
from tests.experiments.test_runner import outcomes, wait_until, workers_of

FAULT_COUNT = int(os.environ.get("MFLTGA_SOAK_FAULTS", "6"))
RUNS_PER_FAULT = 6
FAULTS = [
    ("worker", "SIGKILL"),
    ("parent", "SIGKILL"),
    ("worker", "SIGTERM"),
    ("parent", "SIGTERM"),
    ("parent", "SIGHUP"),
    ("parent", "SIGINT"),
]
# While the file "slow" exists, runs take long enough that the plan outlasts the faults.
TASKS = """
import os, time
from mfltga_core import FunctionTask

def score(genes):
    if os.path.exists("slow") and os.getpgrp() == os.getpid():  # Only a worker leads a group.
        time.sleep(0.002)
    return int((genes[1:] == genes[:-1]).sum() + genes[::3].sum())

task = FunctionTask(score, 40)
"""
PLAN = """
tasks = [["score", "trap:k=4,m=10"]]
runs = {runs}
[parameters]
budget = 300
population = 10
"""


def start(folder, out):
    line = ["experiment", "plan.toml", "--tasks", "tasks.py", "--workers", "2", "--out", out]
    return psutil.Popen([sys.executable, "-m", "mfltga_core.cli", *line], cwd=folder)


def line_count(file):
    return file.read_bytes().count(b"\n") if file.exists() else 0


def wait_for_a_result(command, file):
    before = max(line_count(file), 1)
    wait_until(lambda: line_count(file) > before or command.poll() is not None)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="It sends POSIX signals.")
def test_random_faults_change_no_result(tmp_path):
    chance = random.Random(1)
    faults = [FAULTS[index % len(FAULTS)] for index in range(FAULT_COUNT)]
    chance.shuffle(faults)
    (tmp_path / "tasks.py").write_text(TASKS)
    (tmp_path / "plan.toml").write_text(PLAN.format(runs=RUNS_PER_FAULT * FAULT_COUNT))
    (tmp_path / "slow").touch()
    file = tmp_path / "disturbed/results.jsonl"
    command = start(tmp_path, "disturbed")
    deaths = 0
    try:
        for victim, name in faults:
            wait_until(lambda: workers_of(command) or command.poll() is not None)  # noqa: B023
            # Some faults strike while processes start, and the others among the runs.
            if chance.random() < 0.6 or deaths == MAX_ATTEMPTS - 1:
                wait_for_a_result(command, file)
                deaths = 0
            time.sleep(chance.uniform(0, 0.3))
            assert command.poll() is None, "The experiment ended before the faults did."
            workers = workers_of(command)
            share = chance.random()
            if victim == "worker":
                deaths += 1
                with suppress(psutil.NoSuchProcess):
                    workers[int(share * len(workers))].send_signal(getattr(signal, name))
                continue
            command.send_signal(getattr(signal, name))
            assert command.wait(120) == (-signal.SIGKILL if name == "SIGKILL" else 130)
            assert_all_end(workers)
            assert not read_results(file).failures
            command = start(tmp_path, "disturbed")
            deaths = 0
        done_under_faults = line_count(file) - 1
        (tmp_path / "slow").unlink()
        assert command.wait(600) == 0
    finally:
        if command.poll() is None:
            command.kill()
    assert start(tmp_path, "calm").wait(600) == 0
    calm = read_results(tmp_path / "calm/results.jsonl")
    assert outcomes(read_results(file)) == outcomes(calm)
    assert line_count(file) == 1 + calm.plan.size  # No run is stored twice.
    print(Counter(faults), f"{done_under_faults} of {calm.plan.size} runs were done among them.")
