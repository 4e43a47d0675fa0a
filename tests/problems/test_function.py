import itertools

import numba
import numpy as np
import pytest

from mfltga_core import FunctionTask, InputError, plot, resume, save, start
from mfltga_core.algorithms.register import ALGORITHMS

GENERAL = [name for name in ALGORITHMS if name != "e-mfea"]


def trap(genes):
    total = 0
    for first in range(0, len(genes), 4):
        ones = genes[first : first + 4].sum()
        total += 4 if ones == 4 else 3 - ones
    return total


def fussy(genes):
    if genes.sum() == len(genes):
        raise ValueError("all ones")
    return -genes.sum()


def outcome(task, **settings):
    found = start(task, "slide-18", population=30, budget=15_000, **settings).finish().tasks[0]
    return found.best, found.solution, found.evaluations, found.fitness_calls


@pytest.mark.parametrize("algorithm", GENERAL)
def test_a_function_runs_exactly_as_the_built_in_trap(algorithm):
    task = FunctionTask(trap, 16, maximise=True, optimum=16)
    assert outcome(task, algorithm=algorithm) == outcome("trap:k=4,m=4", algorithm=algorithm)


def test_a_compiled_function_runs_exactly_as_a_plain_one():
    plain, compiled = (FunctionTask(f, 16, maximise=True) for f in (trap, numba.njit(trap)))
    assert outcome(plain) == outcome(compiled)
    assert compiled.kernel.direct is not None


def test_genes_stay_within_their_values_and_may_be_changed_by_the_function():
    seen = []

    def spoiling(genes):
        seen.append(genes.copy())
        cost = float(np.abs(genes - [0, 1, 4, 200]).sum())
        genes[:] = 999
        return cost

    result = start(FunctionTask(spoiling, 4, [1, 2, 5, 300]), "grid-50", budget=50_000).finish()
    assert np.max(seen, axis=0)[:3].tolist() == [0, 1, 4] and np.max(seen) < 300
    assert result.tasks[0].solution[:3] == [0, 1, 4]


@pytest.mark.parametrize("compile_it", [lambda function: function, numba.njit])
def test_an_exception_stops_the_run_names_the_task_and_keeps_the_history(compile_it):
    run = start(FunctionTask(compile_it(fussy), 30, name="mine"), "slide-18", population=40)
    with pytest.raises(InputError, match=r"'mine'.*ValueError: all ones"):
        run.finish()
    assert run.finished and run.result().tasks[0].best < -25
    run.seek(0)
    assert not run.finished and run.step().generation == 1


@pytest.mark.parametrize("bad", [float("nan"), float("inf"), None, "3", np.zeros(2)])
def test_a_value_that_is_no_finite_number_stops_the_run(bad):
    calls = itertools.count()
    run = start(FunctionTask(lambda genes: bad if next(calls) > 200 else 1, 8, name="mine"))
    with pytest.raises(InputError, match=r"'mine'.*not a finite number"):
        run.finish()
    assert run.result().tasks[0].best == 1


def test_ctrl_c_in_the_function_interrupts_and_the_run_can_go_on():
    calls = itertools.count()

    def interrupted(genes):
        if next(calls) == 500:
            raise KeyboardInterrupt
        return trap(genes)

    run, whole = (start(FunctionTask(f, 16), budget=20_000) for f in (interrupted, trap))
    with pytest.raises(KeyboardInterrupt):
        run.finish()
    assert run.finish().tasks[0].fitness_calls == whole.finish().tasks[0].fitness_calls


@pytest.mark.parametrize(
    "arguments", [(3, 4), (trap, 0), (trap, 2.5), (trap, 4, 0), (trap, 4, [2, 2]), (trap, 4, 1.5)]
)
def test_a_task_that_makes_no_sense_is_refused(arguments):
    with pytest.raises(InputError):
        FunctionTask(*arguments)


def test_a_saved_run_needs_its_function_back(tmp_path):
    task = FunctionTask(trap, 16, maximise=True)
    run = start(task, budget=20_000)
    run.step()
    save(run, tmp_path / "run")
    with pytest.raises(InputError, match="'trap' is code"):
        resume(tmp_path / "run")
    assert resume(tmp_path / "run", tasks=[task]).finish().tasks == run.finish().tasks


@pytest.mark.parametrize("what", ["convergence", "tree", "solution", "population"])
def test_every_figure_draws_a_function(what):
    snapshot = start(FunctionTask(trap, 8, 3), "nk:n=12,k=2").step()
    assert all(len(plot(what, snapshot, task=task).data) for task in (0, 1))
