"""Experiments on Dask clusters of this machine."""

import contextlib
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest
from distributed import Client, KilledWorker

import mfltga_core
from mfltga_core import FunctionTask, InputError, experiment
from mfltga_core.cli import main
from mfltga_core.experiments.execution import cluster
from mfltga_core.experiments.results import read_results
from tests.browser.driver import free_port
from tests.experiments.execution.test_processes import dying_once
from tests.experiments.test_runner import outcomes, wait_until

SMALL = {"algorithms": ["ltga"], "runs": 3, "budget": 500}

pytestmark = pytest.mark.slow


@contextlib.contextmanager
def dask(*words, python=(sys.executable,), **environment):
    line = [*python, "-m", "dask", *map(str, words), "--host", "127.0.0.1"]
    process = subprocess.Popen(
        line, cwd="/", env=os.environ | environment, stderr=subprocess.DEVNULL
    )
    try:
        yield process
    finally:
        process.terminate()
        process.wait(60)


@contextlib.contextmanager
def scheduler():
    port, dashboard = free_port(), f"127.0.0.1:{free_port()}"
    with dask("scheduler", "--port", port, "--dashboard-address", dashboard) as process:
        process.address, process.dashboard = f"tcp://127.0.0.1:{port}", dashboard
        Client(process.address, timeout=60, set_as_default=False).close()
        yield process


def worker(address, *words, **settings):
    return dask(
        "worker", address, "--nthreads", 2, "--dashboard-address", "127.0.0.1:0", *words, **settings
    )


@pytest.fixture(scope="module")
def ready():
    with scheduler() as started, worker(started.address):
        yield started


def test_it_gives_what_one_process_gives_and_sends_each_problem_once(ready, monkeypatch):
    sent, submit = [], Client.submit
    monkeypatch.setattr(
        Client, "submit", lambda *call, **more: sent.extend(call[2:]) or submit(*call, **more)
    )
    pair = ["nonmetric-60", "nk:n=20,k=2,seed=1"]
    spread, alone = (experiment(pair, scheduler=at, **SMALL) for at in (ready.address, None))
    assert outcomes(spread.results) == outcomes(alone.results)
    assert sum(isinstance(each, bytes) and len(each) > 60 * 60 * 8 for each in sent) == 1


def test_only_the_run_that_crashes_fails(ready):
    parent = os.getpid()
    crashing = FunctionTask(lambda _: 0 if os.getpid() == parent else os._exit(1), 8)
    report = experiment([crashing], ["slide-18"], scheduler=ready.address, **SMALL)
    assert [job.group for job, record in report.results.records.items() if record.tasks] == [1] * 3
    assert report.failures[0].startswith("3 of LTGA's runs failed")


def test_a_run_whose_process_dies_once_is_done_again(ready, tmp_path):
    report = experiment([dying_once(tmp_path)], scheduler=ready.address, **SMALL)
    assert (tmp_path / "died").exists() and not report.failures


def test_a_run_that_the_scheduler_gives_up_is_sent_again(ready, monkeypatch):
    submit, given_up = Client.submit, []

    def give_up(*_):
        raise KilledWorker("run", SimpleNamespace(address="a worker"), 3)

    def submit_but_lose_the_first_run(client, function, *arguments, **options):
        if function is not bytes and not given_up:
            given_up.append(function)
            function = give_up
        return submit(client, function, *arguments, **options)

    monkeypatch.setattr(Client, "submit", submit_but_lose_the_first_run)
    report = experiment(["slide-18"], scheduler=ready.address, **SMALL)
    assert given_up and len(report.results.records) == 3 and not report.failures


def test_a_task_file_brings_its_neighbours(ready, tmp_path):
    files = {
        "lib/__init__.py": "",
        "lib/weights.py": "class Weights:\n    def of(self, genes): return int(genes.sum())",
        "late.py": "ONE = 1",
        "helper.py": "from lib.weights import Weights\n"
        "def score(genes):\n    import late\n    return Weights().of(genes) + late.ONE",
        "tasks.py": "import helper, mfltga_core\ntask = mfltga_core.FunctionTask(helper.score, 8)",
        "plan.toml": 'tasks = [["score"]]\nruns = 1\n[parameters]\nbudget = 2000',
    }
    (tmp_path / "lib").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    line = ["experiment", "plan.toml", "--out", "out", "--tasks", "tasks.py", "--scheduler"]
    command = Path(sys.executable).with_name("mfltga")
    subprocess.run([command, *line, ready.address], cwd=tmp_path, check=True)
    records = read_results(tmp_path / "out/results.jsonl").records.values()
    assert [record.tasks[0].best for record in records] == [1, 1]


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("tcp://{dashboard}", "not its dashboard's"),
        ("http://{dashboard}", "not its dashboard's"),
        ("tls://{dashboard}", "needs certificates"),
        ("no address", "No Dask scheduler answers"),
    ],
)
def test_a_wrong_address_is_refused_plainly(ready, address, cause, monkeypatch):
    monkeypatch.setattr(cluster, "_TIMEOUT_SECONDS", 1)
    with pytest.raises(InputError, match=cause):
        experiment(["slide-18"], scheduler=address.format(**vars(ready)), **SMALL)


def test_a_worker_of_another_version_or_without_the_project_is_refused(tmp_path):
    shutil.copytree(Path(mfltga_core.__file__).parent, tmp_path / "mfltga_core")
    (tmp_path / "mfltga_core/newer.py").write_text("CHANGED = True")
    bare = {"python": (sys.executable, "-S"), "PYTHONPATH": str(Path(pytest.__file__).parents[1])}
    with scheduler() as started:
        for settings, cause in [
            (
                {"PYTHONPATH": str(tmp_path)},
                r"has version \S+ \(\w+\), and this machine has version",
            ),
            (bare, "does not have MF-LTGA Explorer"),
        ]:
            with (
                worker(started.address, "--no-nanny", **settings),
                pytest.raises(InputError, match=cause),
            ):
                experiment(["slide-18"], scheduler=started.address, **SMALL)


def test_it_says_what_it_awaits_and_keeps_its_runs_if_the_scheduler_goes(tmp_path, capsys, caplog):
    (tmp_path / "plan.toml").write_text('tasks = [["slide-18"]]\nruns = 20000')
    file, status = tmp_path / "results.jsonl", []
    with scheduler() as started:
        line = ["experiment", f"{tmp_path}/plan.toml", "--out", str(tmp_path), "--scheduler"]
        thread = threading.Thread(target=lambda: status.append(main([*line, started.address])))
        thread.start()
        wait_until(lambda: "Waiting for one: dask worker tcp://" in caplog.text)
        with worker(started.address, "--no-nanny"):
            wait_until(lambda: file.read_bytes().count(b"\n") > 4)
            started.kill()
            thread.join(100)
    assert status == [1] and "again with the same folder" in capsys.readouterr().err
    assert not read_results(file).failures and "slide-18" in (tmp_path / "table.md").read_text()
