"""`run --save` and `resume` under signals, kills and fitness functions that print."""

import json
import os
import random
import signal
import subprocess
import sys

import pytest

from mfltga_core import FunctionTask, start
from mfltga_core.files.stored.saved_run import read_saved

pytestmark = pytest.mark.skipif(os.name == "nt", reason="It sends POSIX signals.")

# MFLTGA_SOAK_FAULTS=50 gives the long form of the soak.
SOAK_FAULTS = int(os.environ.get("MFLTGA_SOAK_FAULTS", 4))

# A fault is due at a call of the fitness, and a timer lets it strike anywhere from there on.
TASKS = """
import itertools, os, signal, threading, time
from mfltga_core import FunctionTask, api
from mfltga_core.cli import solving

fault, due, delay, interval = map(float, os.environ.get("FAULT", "0 -1 0 60").split())
solving._SECONDS_BETWEEN_SAVES = interval
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
calls = itertools.count()

def strike():
    os.kill(os.getpid(), int(fault))

def f(genes):
    call = next(calls)
    if call == due:
        if "HANG_UP" in os.environ:
            os.close(int(os.environ["HANG_UP"]))
        threading.Timer(delay, strike).start() if delay else strike()
    if 0 <= due - 200 < call:
        time.sleep(0.001)
    return sum(4 if ones == 4 else 3 - ones for ones in genes.reshape(-1, 4).sum(1).tolist())

if "STRIKE_AGAIN" in os.environ:
    write = api.write_atomically
    def write_under_fire(*arguments):
        time.sleep(1.1)
        strike()
        write(*arguments)
    api.write_atomically = write_under_fire

task = FunctionTask(f, 120, maximise=True)
"""

PRINTING_TASKS = """
import atexit, ctypes, os, sys
from mfltga_core import FunctionTask

def chatter(when):
    print(when, "python")
    print(when, "original", file=sys.__stdout__)
    ctypes.CDLL(None).puts(f"{when} c".encode())
    os.system(f"echo {when} child")

def f(genes):
    chatter("call")
    return genes.sum()

chatter("import")
atexit.register(chatter, "exit")
task = FunctionTask(f, 3)
"""


@pytest.fixture
def command(tmp_path):
    def call(*arguments, tasks=TASKS, env=None, **streams):
        (tmp_path / "own.py").write_text(tasks)
        program = [sys.executable, "-m", "mfltga_core.cli", *map(str, arguments)]
        return subprocess.run(
            [*program, "--tasks", tmp_path / "own.py", "--json"],
            env=os.environ | (env or {}),
            text=True,
            timeout=300,
            **streams or {"capture_output": True},
        )

    return call


def recorded_calls(path):
    [run] = read_saved(path.read_bytes()).runs
    return len(run.journals[0][0])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGINT"])
def test_a_signal_saves_even_if_it_comes_again_while_saving(command, tmp_path, name):
    env = {"FAULT": f"{getattr(signal, name):d} 400 0 60", "STRIKE_AGAIN": "1"}
    done = command("run", "f", "--population", 10, "--save", tmp_path / "run", env=env)
    assert done.returncode == 130 and "Saved to" in done.stderr
    assert json.loads(done.stdout)["tasks"][0]["name"] == "f"
    assert recorded_calls(tmp_path / "run") == 400 - 10


@pytest.mark.slow
def test_it_saves_when_the_terminal_has_gone(tmp_path):
    # The program holds the only end of its terminal, and the fitness closes that.
    on_a_terminal = (
        "import os, sys\nmaster, terminal = os.openpty()\nos.environ['HANG_UP'] = str(master)\n"
        "os.dup2(terminal, 1)\nos.dup2(terminal, 2)\n"
        "sys.stdout, sys.stderr = open(1, 'w'), open(2, 'w')\n"
        "from mfltga_core.cli import main\nmain()"
    )
    (tmp_path / "own.py").write_text(TASKS)
    arguments = ["run", "f", "--population", "10", "--tasks", tmp_path / "own.py"]
    subprocess.run(
        [sys.executable, "-c", on_a_terminal, *arguments, "--save", tmp_path / "run"],
        env=os.environ | {"FAULT": f"{signal.SIGHUP:d} 400 0 60"},
        timeout=300,
    )
    assert recorded_calls(tmp_path / "run") == 400 - 10


@pytest.mark.slow
def test_a_kill_within_the_first_generation_loses_little(command, tmp_path):
    env = {"FAULT": f"{signal.SIGKILL:d} 300 0.6 0.01"}
    done = command("run", "f", "--save", tmp_path / "run", env=env)
    assert done.returncode == -signal.SIGKILL
    assert recorded_calls(tmp_path / "run") > 0


@pytest.mark.slow
def test_what_a_fitness_prints_goes_to_standard_error(command, tmp_path):
    path = tmp_path / "run"
    for arguments in ["run", "f", "--population", 4, "--save", path], ["resume", path]:
        done = command(*arguments, "--budget", 20, tasks=PRINTING_TASKS)
        assert json.loads(done.stdout)["tasks"][0]["name"] == "f"
        for when in "import", "call", "exit":
            for how in "python", "original", "c", "child":
                assert f"{when} {how}\n" in done.stderr


@pytest.mark.slow
@pytest.mark.timeout(420 + 20 * SOAK_FAULTS)
@pytest.mark.parametrize("faults", [SOAK_FAULTS])
def test_after_random_faults_the_result_is_that_of_an_undisturbed_run(command, tmp_path, faults):
    path, chance = tmp_path / "run", random.Random(1)
    first = ["run", "f", "--population", 10, "--budget", 20_000 + 4000 * faults]
    kinds = [signal.SIGKILL, signal.SIGTERM, signal.SIGHUP, signal.SIGINT]
    for fault in chance.sample(kinds * faults, faults):
        env = {"FAULT": f"{fault:d} {chance.randrange(300, 1500)} {chance.uniform(0, 0.2)} 0.03"}
        done = command(*(["resume", path] if path.exists() else first), "--save", path, env=env)
        assert done.returncode == (-fault if fault == signal.SIGKILL else 130), done.stderr
    assert read_saved(path.read_bytes()).position > 0
    resumed = json.loads(command("resume", path).stdout)
    assert resumed["tasks"] == json.loads(command(*first).stdout)["tasks"]


@pytest.mark.parametrize(("value", "maximise"), [("inf", False), ("-inf", True)])
def test_it_says_when_no_solution_was_feasible(mfltga, monkeypatch, value, maximise):
    task = FunctionTask(lambda _genes: float(value), 6, maximise=maximise, optimum=3, name="f")
    monkeypatch.setattr("mfltga_core.cli.run.load_task", lambda *_: task)
    outcome = mfltga("run", "f", "--budget", 500)
    assert "No feasible solution was found for 'f'" in outcome.err
    assert mfltga("run", "f", "--budget", 500, "--json").objects[0]["tasks"][0]["best"] is None
    run = start(task)
    shown = [run.result(), run.result().tasks[0], run.snapshot(), run.snapshot().tasks[0]]
    for text in outcome.out, *map(repr, shown):
        assert "no feasible solution" in text and "inf" not in text
