"""A saved run holds the costs of its unfinished generation, so opening it repeats no calls."""

from pathlib import Path

import numpy as np
import pytest

from mfltga_core import FunctionTask, InputError, resume, save, start
from mfltga_core.algorithms.mfltga.search import MFLTGA
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.experiments.live.saved_comparison import comparison_bytes, comparison_of
from mfltga_core.files.stored import archive
from mfltga_core.files.stored.saved_run import read_saved
from tests.problems.test_function import GENERAL, trap

VERSION_3 = Path(__file__).with_name("version-3.mfltga")
SETTINGS = {"population": 10, "budget": 4000}
CHECK = 2 * 10 + 2  # The calls that check a function: two populations and two best solutions.


class Counted:
    def __init__(self, interrupt_at=None):
        self.calls = 0
        self.interrupt_at = interrupt_at

    def __call__(self, genes):
        if self.calls == self.interrupt_at:
            self.interrupt_at = None
            raise KeyboardInterrupt
        self.calls += 1
        return trap(genes)


def task_of(function, length=40):
    return FunctionTask(function, length, maximise=True, name="f")


def save_interrupted(path, calls, length=40, **settings):
    run = start(task_of(Counted(calls), length), **SETTINGS | settings)
    with pytest.raises(KeyboardInterrupt):
        run.finish()
    save(run, path)


@pytest.mark.parametrize("algorithm", GENERAL)
@pytest.mark.parametrize(("calls", "budget"), [(300, None), (700, 5000)])
def test_no_call_is_repeated_but_for_the_check(tmp_path, algorithm, calls, budget):
    save_interrupted(tmp_path / "run", calls, algorithm=algorithm)
    later, whole = Counted(), Counted()
    run = resume(tmp_path / "run", budget, [task_of(later)])
    assert later.calls <= 2 * CHECK
    later.calls = 0
    undisturbed = start(task_of(whole), algorithm=algorithm, population=10, budget=budget or 4000)
    assert run.finish().tasks == undisturbed.finish().tasks
    assert calls + later.calls == whole.calls


@pytest.mark.slow
def test_a_generation_of_over_a_million_calls_is_kept(tmp_path):
    def interrupted(genes):
        interrupted.calls += 1
        if interrupted.calls == 1_100_000:
            raise KeyboardInterrupt
        return genes[0]

    interrupted.calls = 0
    task = task_of(interrupted, 150)
    run = start(task, population=10_000, budget=10**7)
    with pytest.raises(KeyboardInterrupt):
        run.finish()
    save(run, tmp_path / "run")
    assert resume(tmp_path / "run", tasks=[task]).snapshot().generation == 0
    assert interrupted.calls <= 1_100_000 + 2 * 10_000 + 2


def test_ctrl_c_as_a_generation_begins_keeps_the_costs_of_the_last(monkeypatch):
    counted = Counted()
    run = start(task_of(counted), **SETTINGS)
    build = MFLTGA.build_linkage_trees

    def interrupted(search):
        if search.generation == 1:
            raise KeyboardInterrupt
        return build(search)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(MFLTGA, "build_linkage_trees", interrupted)
        run.finish()
    assert run.finish().tasks[0].fitness_calls == counted.calls


def test_a_saved_comparison_repeats_no_call():
    comparison = Comparison(RunSpec(tasks=["f"], **SETTINGS), [task_of(trap)])
    comparison.approach(Goal(600))
    later = Counted()
    again = comparison_of(read_saved(comparison_bytes(comparison)), [task_of(later)], ["f"])
    assert again.position == comparison.position
    assert later.calls <= CHECK * len(again.runs)


def test_a_file_of_version_3_opens_and_goes_on():
    later = Counted()
    run = resume(VERSION_3, tasks=[task_of(later)])
    assert later.calls <= CHECK < run.evaluations
    assert run.finish().tasks == start(task_of(trap), **SETTINGS).finish().tasks


def with_journal(path, change, name="0"):
    opened = archive.Archive(VERSION_3.read_bytes())
    arrays = {f"runs/{key}": array for key, array in opened.arrays("runs/").items()}
    arrays[f"journals/0/0/{name}"] = change(opened.arrays("journals/0/0/")["0"])
    path.write_bytes(archive.pack(opened.document, arrays))
    return path


@pytest.mark.parametrize(
    ("change", "name"),
    [
        (np.ravel, "0"),
        (np.transpose, "0"),
        (lambda entries: entries.astype(np.float32), "0"),
        (lambda entries: entries * [1, np.nan], "0"),
        (lambda entries: entries - [0, np.inf], "0"),
        (np.copy, "1"),
        (np.copy, "x"),
    ],
)
def test_a_damaged_journal_is_refused(tmp_path, change, name):
    path = with_journal(tmp_path / "run", change, name)
    with pytest.raises(InputError, match="damaged"):
        resume(path, tasks=[task_of(trap)])


def test_a_best_value_that_the_function_does_not_give_is_refused(tmp_path):
    path = with_journal(tmp_path / "run", lambda entries: entries - [0, 1000])
    with pytest.raises(InputError, match="has changed"):
        resume(path, tasks=[task_of(trap)])


def test_the_costs_of_other_genes_are_not_used(tmp_path):
    path = with_journal(tmp_path / "run", lambda entries: entries - [1, 1000])
    run = resume(path, tasks=[task_of(trap)])
    assert run.finish().tasks == start(task_of(trap), **SETTINGS).finish().tasks


def test_a_journal_is_shortened_to_fit_the_file(tmp_path, monkeypatch):
    run = resume(VERSION_3, tasks=[task_of(trap)])
    monkeypatch.setattr(archive, "MAX_FILE_BYTES", VERSION_3.stat().st_size - 300)
    save(run, tmp_path / "run")
    monkeypatch.undo()
    short, whole = (read_saved(path.read_bytes()).runs[0] for path in (tmp_path / "run", VERSION_3))
    assert 0 < len(short.journals[0][0]) < len(whole.journals[0][0])
    assert resume(tmp_path / "run", tasks=[task_of(trap)]).finish().tasks == run.finish().tasks
