import json
import re
import sys

import pytest

from mfltga_core import start
from mfltga_core.algorithms import build
from mfltga_core.engine.spec import RunSpec
from mfltga_core.native import cache

TRAP = "trap:k=3,m=4"


@pytest.fixture
def specs(monkeypatch):
    """What the command asks the engine for."""
    asked, build_run = [], build.build_run

    def record(spec, problems):
        asked.append(spec)
        return build_run(spec, problems)

    monkeypatch.setattr(build, "build_run", record)
    return asked


def test_json_has_the_fixed_shape_and_the_known_answers(mfltga, four):
    [result] = mfltga("run", four, TRAP, "--json").objects
    assert list(result) == ["algorithm", "seed", "seconds", "tasks"]
    assert (result["algorithm"], result["seed"]) == ("mfltga", 1)
    graph, trap = result["tasks"]
    counts = ["evaluations", "fitness_calls", "evaluations_to_optimum"]
    assert list(graph) == list(trap) == ["name", "best", "optimum", *counts, "solution"]
    assert (graph["name"], graph["best"], graph["optimum"]) == ("four", 16, 16)
    assert graph["solution"] == [[0, 1], [0, 2], [2, 3]]
    assert (trap["name"], trap["best"], trap["optimum"]) == (TRAP, 12, 12)
    assert trap["solution"] == [1] * 12


def test_the_defaults_and_help_are_those_of_the_spec(mfltga, specs):
    mfltga("run", TRAP)
    assert specs == [RunSpec(tasks=[TRAP])]
    shown = "".join(mfltga("run", "--help").out.split())
    for name, field in RunSpec.model_fields.items():
        assert name == "tasks" or "".join(field.description.split()) in shown


def test_every_setting_has_a_flag_that_reaches_the_engine(mfltga, specs):
    settings = {
        "algorithm": "ltga",
        "population": 11,
        "budget": 900,
        "seed": 7,
        "encoding": "cayley",
        "transfer": 0.25,
        "mutation": 0.125,
        "max_punishment": 5,
        "linkage": "true",
        "revision": 1,
    }
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]
    mfltga("run", "slide-18", *flags, "--full-budget", "--shared-tree")
    assert specs[0].model_dump() == {
        "tasks": ("slide-18",),
        "full_budget": True,
        "shared_tree": True,
        **settings,
    }


def test_runs_count_up_from_the_seed_and_match_the_python_api(mfltga):
    results = mfltga("run", "slide-18", TRAP, "--seed", 4, "--runs", 3, "--json").objects
    for seed, printed in zip((4, 5, 6), results, strict=True):
        expected = start("slide-18", TRAP, seed=seed).finish().as_dict()
        assert printed == {**expected, "seconds": printed["seconds"]}


def test_the_table_shows_what_the_json_does(mfltga):
    line = ["run", "trap:k=5,m=20", "--budget", 5000]
    [task] = mfltga(*line, "--json").objects[0]["tasks"]
    header, row = (re.split(r"\s{2,}", text) for text in mfltga(*line).out.splitlines())
    cells = dict(zip(header, row, strict=True))
    assert task["evaluations_to_optimum"] is None
    assert cells["Solved at"] == "-"
    assert float(cells["Best"]) == task["best"]
    assert cells["Optimum"] == "100"
    assert cells["Gap"] == f"{100 - task['best']:.2f}%"
    assert cells["Evaluations"] == f"{task['evaluations']:,}"


def test_an_optimum_of_zero_has_no_gap(mfltga, four):
    four.write_text(re.sub(r"(?m)^(\d) \d \d$", r"\1 0 0", four.read_text()))
    assert mfltga("run", four).out.splitlines()[1].split()[2:5] == ["0", "0", "-"]


@pytest.mark.parametrize("algorithm", ["mfltga", "ltga"])
def test_progress_shows_on_a_terminal_only_and_changes_no_result(mfltga, monkeypatch, algorithm):
    line = ["run", "kmeans-50", TRAP, "--algorithm", algorithm, "--budget", 50_000, "--json"]
    piped = mfltga(*line)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    watched = mfltga(*line)
    assert "Run 1 of 1" in watched.err
    assert "Run 1 of 1" not in piped.err
    assert watched.objects[0]["tasks"] == piped.objects[0]["tasks"]


@pytest.mark.parametrize("ahead", [True, False])
def test_the_first_compilation_is_announced_once(mfltga, monkeypatch, ahead):
    monkeypatch.setattr(cache, "is_first_start", lambda: ahead)
    outcome = mfltga("run", TRAP, "--runs", 2, "--json")
    assert outcome.err.count("Compiling") == int(ahead)
    assert len(outcome.objects) == 2


def test_a_reader_s_notice_is_passed_on(mfltga, four):
    four.write_text(four.read_text().replace("SOURCE_VERTEX: 0", ""))
    assert mfltga("run", four, "--runs", 2).err.count("Note on four") == 1


def test_ctrl_c_keeps_the_finished_runs(mfltga, monkeypatch):
    build_run = build.build_run

    def interrupt_the_third(spec, problems):
        if spec.seed == 3:
            raise KeyboardInterrupt
        return build_run(spec, problems)

    monkeypatch.setattr(build, "build_run", interrupt_the_third)
    outcome = mfltga("run", TRAP, "--runs", 5)
    assert outcome.status == 130
    assert [row.split()[1] for row in outcome.out.splitlines()] == ["Seed", "1", "2"]


OWN_TASKS = """
import itertools
from mfltga_core import FunctionTask

calls = itertools.count()

def interrupted(genes):
    if next(calls) == 3000:
        raise KeyboardInterrupt
    return genes.sum()

def broken(genes):
    return 1 // 0

tasks = [FunctionTask(f, 30) for f in (interrupted, broken)]
tasks.append(FunctionTask(lambda genes: 2 * genes.sum(), 30, optimum=21, name="modest"))
"""


@pytest.fixture
def own(mfltga, tmp_path, monkeypatch):
    monkeypatch.setenv("MFLTGA_TASKS", "")
    (tmp_path / "own.py").write_text(OWN_TASKS)
    return lambda *words: mfltga("run", *words, "--tasks", tmp_path / "own.py")


def test_ctrl_c_prints_the_best_so_far(own):
    done = own("interrupted", "--json")
    assert done.status == 130 and "best so far" in done.err
    assert 0 < json.loads(done.out)["tasks"][0]["evaluations"] < 10_000


def test_a_failing_fitness_shows_its_traceback(own):
    done = own("broken")
    assert done.status == 2 and "line 13, in broken" in done.err and "mfltga_core" not in done.err


def test_patience_and_seconds_stop_a_run_and_a_beaten_optimum_is_said(own):
    for limit in ["--patience", 10_000], ["--seconds", 0]:
        done = own("modest", "--json", *limit)
        assert done.objects[0]["tasks"][0]["evaluations"] < 100_000
        assert "optimum of 'modest', 21, was beaten" in done.err
