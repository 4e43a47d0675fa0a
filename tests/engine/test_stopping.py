"""A run that is stopped, however and whenever, goes on to the same result."""

import itertools
import random
import sys
import time

import numba
import pytest

from mfltga_core import FunctionTask, InputError, resume, save, start
from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.comparison import Comparison, Goal
from tests.cases import contents
from tests.problems.test_function import GENERAL, trap


def interrupted(action, lines):
    """Raise Ctrl-C after so many lines of the project's Python. Gives how many were left."""

    def trace(frame, event, _):
        nonlocal lines
        if event == "line" and (lines := lines - 1) == 0:
            raise KeyboardInterrupt
        # Python itself never interrupts a generator's own way out of its `try`.
        name = frame.f_code.co_filename
        return trace if "mfltga_core" in name and "callback" not in name else None

    sys.settrace(trace)
    try:
        action()
    except KeyboardInterrupt:
        pass
    finally:
        sys.settrace(None)
    return lines


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.slow
def test_after_ctrl_c_at_any_moment_it_goes_on_to_the_same_result(algorithm, tmp_path):
    own = FunctionTask(trap, 12, maximise=True)
    tasks = ["grid-50" if algorithm == "e-mfea" else own, "slide-18"]
    budget = 12_000 if algorithm.endswith("mfea") else 3000

    def new():
        return start(*tasks, algorithm=algorithm, population=10, budget=budget, full_budget=True)

    def walk(run):
        run.step(), run.seek(budget * 0.9), run.seek(budget / 3), run.step_pair(), run.finish()

    new().finish()
    whole = new()
    lines, chance = -interrupted(lambda: walk(whole), 0), random.Random(1)
    for trial in range(25):
        run = new()
        for _ in range(2):
            interrupted(lambda run=run: walk(run), chance.randrange(1, lines))
        if trial % 5 == 0:
            save(run, tmp_path / "run")
            run = resume(tmp_path / "run", tasks=[own])
        run.finish()
        assert contents(run.snapshot()) == contents(whole.snapshot())


@pytest.mark.parametrize("algorithm", GENERAL)
@pytest.mark.parametrize("moment", [150, 333, 901])
def test_after_ctrl_c_in_the_function_nothing_is_computed_twice(algorithm, moment):
    calls = itertools.count()

    def function(genes):
        if next(calls) == moment:
            raise KeyboardInterrupt
        return trap(genes)

    settings = {"algorithm": algorithm, "population": 20, "budget": 4000}
    run, whole = (start(FunctionTask(f, 16, name="f"), **settings) for f in (function, trap))
    with pytest.raises(KeyboardInterrupt):
        run.finish()
    assert run.finish().tasks == whole.finish().tasks
    assert next(calls) == whole.result().tasks[0].fitness_calls + 1


class Slow:
    """Counts its calls, and is slow while it is told to be."""

    calls, seconds = 0, 0.0

    def __call__(self, genes):
        self.calls += 1
        if self.seconds:
            time.sleep(self.seconds)
        return trap(genes)


@pytest.mark.parametrize("algorithm", GENERAL)
@pytest.mark.slow
def test_a_time_limit_cuts_a_long_step_short_and_loses_no_call(algorithm):
    slow, settings = Slow(), {"algorithm": algorithm, "population": 10, "budget": 3000}
    run = start(FunctionTask(slow, 200, name="f"), **settings)
    slow.seconds = 0.05
    for _ in range(3):
        before = slow.calls
        assert not run.seek(3000, seconds=0.01)
        assert 0 < slow.calls - before < 100  # a pair or a climb takes over 200
    slow.seconds = 0
    assert run.finish().tasks == start(FunctionTask(trap, 200, name="f"), **settings).finish().tasks
    assert slow.calls == run.result().tasks[0].fitness_calls


def test_a_slow_compiled_function_is_cut_short_too():
    @numba.njit
    def slow(genes):
        total = 1.0
        for turn in range(3_000_000):
            total = (total + turn) ** 0.5
        return total + genes.sum()

    run = start(FunctionTask(slow, 2000), population=2)
    assert not run.seek(1, seconds=0) and run.evaluations == 0


def test_the_explorer_gets_a_frame_within_a_long_pair():
    slow = Slow()
    spec = RunSpec(tasks=["f"], population=4, budget=4000)
    comparison = Comparison(spec, [FunctionTask(slow, 200)])
    slow.seconds, before = 0.05, slow.calls
    for goal in Goal(4000), comparison.next_generation():
        assert not comparison.approach(goal, 0.01)
    assert slow.calls - before < 100
    slow.seconds = 0
    comparison.approach(Goal(4000))
    assert slow.calls == sum(
        run.result().tasks[0].fitness_calls for run in comparison.runs.values()
    )


@pytest.mark.parametrize("algorithm", GENERAL)
def test_finish_stops_on_patience_a_callback_or_time_and_can_go_on(algorithm):
    def new():
        tasks = "trap:k=4,m=4", "nk:n=14,k=2"
        return start(*tasks, algorithm=algorithm, population=20, budget=30_000, full_budget=True)

    run, generations = new(), []
    run.finish(callback=lambda now: generations.append(now.generation) or now.generation == 2)
    assert generations == [1, 2]
    run.finish(patience=3000)
    gain = max(state.curve.evaluations[-1] for state in run.snapshot().tasks)
    assert gain + 3000 <= run.evaluations < 30_000
    run.finish(seconds=0)
    assert not run.finished and run.finish().tasks == new().finish().tasks


def test_a_time_limit_is_shared_among_separate_tasks():
    slow = Slow()
    run = start(*[FunctionTask(slow, 8)] * 2, algorithm="ga", population=4)
    slow.seconds = 0.001
    run.finish(callback=lambda now: now.evaluations > 50)
    while run.evaluations < 400:
        run.finish(seconds=0.1)
    assert min(task.evaluations for task in run.result().tasks) > 100


@pytest.mark.parametrize("limit", [{"seconds": -1}, {"patience": "long"}, {"callback": 3}])
def test_a_limit_that_makes_no_sense_is_refused(limit):
    with pytest.raises(InputError, match=next(iter(limit))):
        start("slide-18").finish(**limit)
