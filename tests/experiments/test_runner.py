import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from mfltga_core import FunctionTask, InputError, experiment, start
from mfltga_core.cli import main
from mfltga_core.experiments.plan import Plan, parse_plan
from mfltga_core.experiments.results import parse_results, read_results
from mfltga_core.experiments.runner import Experiment
from mfltga_core.figures.experiment.report import Report
from mfltga_core.files.catalogue import find_problem

PAIRS = ["slide-18", "grid-50"], ["trap:k=3,m=6", "nk:n=20,k=2,seed=1"]
SETTINGS = {
    "algorithms": ["mfltga", "ltga", "ga"],
    "runs": 3,
    "population": [20, 40],
    "budget": 9000,
}
PLAN = """
tasks = [["kmeans-100", "grid-100"]]
runs = 12
[parameters]
budget = 200000
"""
FIXTURE = Path(__file__).with_name("version-1.jsonl")


def outcomes(results):
    return {job: record.tasks for job, record in results.records.items()}


def wait_until(condition):
    deadline = time.monotonic() + 400  # background seeds yield to all other work
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def workers_of(process):
    workers = []
    for child in process.children(recursive=True):
        with suppress(psutil.NoSuchProcess):  # a worker starts short-lived helpers
            if "LokyProcess" in " ".join(child.cmdline()):
                workers.append(child)
    return workers


@pytest.fixture(scope="module")
def alone():
    return experiment(*PAIRS, workers=1, **SETTINGS)


def test_a_run_of_an_experiment_is_the_run_alone(alone):
    assert len(alone.results.records) == 36 and not alone.failures
    for job, record in alone.results.records.items():
        spec = alone.results.plan.spec(job)
        result = start(*spec.tasks, **spec.model_dump(exclude={"tasks"})).finish()
        for ours, direct in zip(record.tasks, result.tasks, strict=True):
            assert (ours.best, ours.evaluations) == (direct.best, direct.evaluations)
            assert ours.curve[-1][1] == pytest.approx(direct.best, rel=1e-6)


def test_two_workers_give_the_same(alone):
    both = experiment(*PAIRS, workers=2, **SETTINGS)
    assert outcomes(both.results) == outcomes(alone.results)
    assert both.markdown() == alone.markdown()


@pytest.mark.slow
def test_killed_half_way_it_loses_nothing_repeats_nothing_and_ends_the_same(tmp_path, capsys):
    (tmp_path / "plan.toml").write_text(PLAN)
    line, file = ["experiment", str(tmp_path / "plan.toml"), "--out"], tmp_path / "a/results.jsonl"
    process = psutil.Popen([sys.executable, "-m", "mfltga_core.cli", *line, tmp_path / "a"])
    try:
        wait_until(lambda: file.exists() and file.read_bytes().count(b"\n") > 6)
        workers = workers_of(process)
    finally:
        process.kill()
        process.wait()
    wait_until(lambda: not any(w.is_running() and w.status() != "zombie" for w in workers))
    before = read_results(file).records
    assert workers and 6 <= len(before) < 24
    with file.open("ab") as torn:
        torn.write(b'{"job":[0,0,"lt')
    for folder in "ab":
        assert main([*line, str(tmp_path / folder)]) == 0
    after = read_results(file).records
    assert all(after[job] == record for job, record in before.items())  # their seconds too
    assert len({tuple(json.loads(n)["job"]) for n in file.read_text().splitlines()[1:]}) == 24
    assert (tmp_path / "a/table.md").read_text() == (tmp_path / "b/table.md").read_text()

    (tmp_path / "plan.toml").write_text(PLAN.replace("200000", "200001"))
    kept = file.read_bytes()
    assert main([*line, str(tmp_path / "a")]) == 2
    assert "another plan" in capsys.readouterr().err and file.read_bytes() == kept


@pytest.mark.slow
def test_a_failing_or_crashing_run_is_reported_and_the_rest_go_on():
    parent = os.getpid()

    def crashes(genes):
        return 0 if os.getpid() == parent else os._exit(1)

    pairs = [[FunctionTask(f, 8)] for f in (crashes, lambda genes: 1 / 0, lambda genes: sum(genes))]
    pairs[2][0].name = "fine"
    report = experiment(*pairs, algorithms=["ltga"], runs=2, budget=500, workers=2)
    assert sorted(job.group for job, r in report.results.records.items() if r.tasks) == [2, 2]
    assert "ended abruptly" in report.failures[0] and "ZeroDivisionError" in report.failures[1]


def test_an_edited_fitness_does_not_pass_for_the_old_one(tmp_path):
    def run(factor):
        task = FunctionTask(lambda genes: factor * sum(genes), 8)
        return experiment([task], algorithms=["ltga"], runs=1, budget=100, out=tmp_path)

    assert run(1).csv() == run(1).csv()
    with pytest.raises(InputError, match="another plan"):
        run(2)


def test_cancel_leaves_no_worker_and_a_busy_folder_is_refused(tmp_path):
    endless = Plan.checked(tasks=[["large-500", "grid-100"]], parameters={"budget": 10**9})
    started = Experiment(endless, find_problem)
    others = set(workers_of(psutil.Process()))  # left by earlier tests
    thread = threading.Thread(target=started.run, args=(tmp_path, 2))
    thread.start()
    try:
        wait_until(lambda: len(set(workers_of(psutil.Process())) - others) == 2)
        with pytest.raises(InputError, match="Another experiment"):
            Experiment(endless, find_problem).run(tmp_path)
    finally:
        started.cancel()
        thread.join()
    assert set(workers_of(psutil.Process())) <= others


@pytest.mark.slow
def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(
        "from mfltga_core import experiment\n"
        "print(experiment(['slide-18'], runs=1, budget=500).verdict)"
    )
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert done.stdout.startswith("There is no clear difference between MF-LTGA"), done.stderr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("tasks = [", "not TOML"),
        ("runs = 3", "tasks must be given"),
        ('tasks = ["a", "b"]', "list of lists"),
        ('tasks = [["a"]]\nbudget = 5', r"under \[parameters\]"),
        ('tasks = [["a"]]\nalgorithms = ["sa"]', "not 'sa'"),
        ('tasks = [["a"]]\nruns = 1000000000', "the limit is 100,000"),
        ('tasks = [["a"]]\nseed = 4294967295', "seed should be at most"),
        ('tasks = [["a"]]\n[parameters]\npopulation = [50, 1]', "population should be at least"),
        ('tasks = [["a"]]\n[parameters]\npopulation = [50, 50]', "each given once"),
        ('tasks = [["a"]]\n[parameters]\nspeed = 1', "no parameter 'speed'"),
    ],
)
def test_a_bad_plan_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_plan(text.encode(), "plan.toml")


def test_results_of_version_1_open_whole():
    results = read_results(FIXTURE)
    assert len(results.records) == results.plan.size == 8
    assert results.as_bytes() == FIXTURE.read_bytes()
    assert "slide-18 (population 20)" in Report(results).html()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b'"version":1', b'"version":99', "newer version"),
        (b"mfltga experiment", b"other", "not an experiment"),
        (b'"job":[0,', b'"job":[7,', "Line 2 is damaged"),
        (b'"facts":{"slide', b'"facts":{"x', "first line is damaged"),
    ],
)
def test_a_foreign_or_damaged_results_file_is_refused(old, new, cause):
    with pytest.raises(InputError, match=cause):
        parse_results(FIXTURE.read_bytes().replace(old, new, 1), "results")


def test_names_stay_text_in_every_table():
    name = rb"=<b>*x*|\\input{y}%"
    content = FIXTURE.read_bytes().replace(b'"name":"slide-18"', b'"name":"' + name + b'"')
    report = Report(parse_results(content, "results"))
    assert "\"'=<b>" in report.csv()
    assert r"=\<b\>\*x\*\|\\input{y}%" in report.markdown()
    assert r"\textbar{}\textbackslash{}input\{y\}\%" in report.latex()
    assert "=&lt;b&gt;*x*" in report.html() and "=<b>*x*" not in report.html()
