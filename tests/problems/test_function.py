import itertools
import json
import sys
import traceback
from decimal import Decimal
from fractions import Fraction

import numba
import numpy as np
import pytest

from mfltga_core import FunctionTask, InputError, plot, resume, save, start
from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.problems.function import fitness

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
    assert compiled.kernel.direct_cost is not None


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


@pytest.mark.parametrize("bad", [np.nan, -np.inf, None, "3", np.zeros(2), 1j, (), np.ma.masked])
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


class Tensor:
    def __init__(self, number):
        self.number = number

    def __float__(self):
        return float(self.number)


@pytest.mark.parametrize(
    "wrap", [np.array, lambda n: np.array([[n]]), lambda n: (n,), Decimal, Fraction, Tensor]
)
def test_a_fitness_may_give_anything_that_is_one_number(wrap):
    assert outcome(FunctionTask(lambda genes: wrap(int(trap(genes))), 16)) == outcome(
        FunctionTask(trap, 16)
    )


@pytest.mark.parametrize(
    ("optimum", "value", "tolerance", "solved"),
    [
        (0, 1e-16, None, True),
        (0, 1e-6, None, False),
        (10**10, 10**10 + 1, None, False),
        (10**15, 10**15 + 1, None, False),
        (10**10, 10**10 + 2e-6, None, True),
        (1e-20, 2e-20, None, False),
        (10, 10.4, 0.5, True),
        (0, 1e-16, 0, False),
    ],
)
def test_how_near_an_optimum_counts(optimum, value, tolerance, solved):
    task = FunctionTask(lambda genes: value, 4, optimum=optimum, tolerance=tolerance)
    found = start(task, budget=100).finish().tasks[0]
    assert (found.evaluations_to_optimum is not None) == solved


@pytest.mark.parametrize("algorithm", GENERAL)
def test_a_beaten_optimum_is_said_and_stops_nothing(algorithm):
    task = FunctionTask(lambda genes: 2 * genes.sum(), 30, optimum=15)
    with pytest.warns(UserWarning, match="optimum of '<lambda>', 15, was beaten"):
        found = start(task, algorithm=algorithm, population=30, budget=6000).finish().tasks[0]
    assert found.best < 8 and found.evaluations > 5000 and found.evaluations_to_optimum is None


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("algorithm", GENERAL)
@pytest.mark.parametrize("maximise", [False, True])
def test_infinity_and_the_largest_float_rank_like_any_large_penalty(algorithm, maximise, tmp_path):
    def penalised(penalty):
        sign = -1 if maximise else 1
        return FunctionTask(
            lambda genes: sign * (penalty if genes[:5].any() else trap(genes)),
            16,
            maximise=maximise,
        )

    settings = {"algorithm": algorithm, "population": 12, "budget": 3000, "transfer": "adaptive"}
    if algorithm not in ("mfltga", "mf-gomea"):
        del settings["transfer"]
    for penalty in np.inf, sys.float_info.max:
        task = penalised(penalty)
        run = start(task, task, **settings)
        for total in 0, 3000:
            run.seek(total)
            snapshot = run.snapshot()
            assert all(state.best == task.function(state.genes) for state in snapshot.tasks)
            assert not np.isnan(snapshot.tasks[0].transfer.values).any()
            json.dumps(run.result().as_dict(), allow_nan=False)
            plot("convergence", snapshot).to_json()
            save(run, tmp_path / "run")
            assert resume(tmp_path / "run", tasks=[task]).result().tasks == run.result().tasks
        assert abs(snapshot.tasks[0].best) < 16


def test_an_exception_keeps_its_traceback():
    with pytest.raises(InputError) as caught:
        start(FunctionTask(fussy, 30), population=40).finish()
    assert traceback.extract_tb(caught.value.__cause__.__traceback__)[0].name == "fussy"


@pytest.mark.parametrize("algorithm", GENERAL)
def test_known_solutions_join_the_first_population(algorithm):
    needles = [np.arange(40) % 2, np.arange(30) % 3]
    tasks = [
        FunctionTask(lambda genes, n=n: -int((genes == n).all()), len(n), 3, initial=[0 * n, n])
        for n in needles
    ]
    for state, needle in zip(
        start(*tasks, algorithm=algorithm).snapshot().tasks, needles, strict=True
    ):
        assert state.best == -1 and (state.members[0] == needle).all()


@pytest.mark.parametrize("algorithm", GENERAL)
def test_remembering_computes_no_genome_twice_and_changes_nothing_else(algorithm):
    seen = []
    task = FunctionTask(lambda genes: seen.append(bytes(genes)) or trap(genes), 16, remember=True)
    found = outcome(task, algorithm=algorithm)
    assert found == outcome(FunctionTask(trap, 16), algorithm=algorithm)
    assert len(seen) == len(set(seen)) < found[-1]


def test_what_is_remembered_is_bounded(monkeypatch):
    monkeypatch.setattr(fitness, "MAX_REMEMBERED", 2)
    seen = []
    function = fitness.with_memory(lambda genes: seen.append(genes[0]) or 0, float)
    for gene in 1, 2, 1, 3, 1, 2:
        function(np.array([gene]))
    assert seen == [1, 2, 3, 2]


def test_groups_and_names_give_a_score_a_true_tree_and_labels():
    names = [f"<b>{n}" for n in range(16)]
    task = FunctionTask(trap, 16, groups=np.arange(16).reshape(4, 4), gene_names=names)
    snapshot = start(task, linkage="true").snapshot()
    assert snapshot.tasks[0].linkage_score == 1
    for what in "tree", "solution", "population":
        drawn = str(plot(what, snapshot).to_dict())
        assert "&lt;b&gt;15" in drawn and "<b>15" not in drawn


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ({"initial": [0, 1, 0, 1]}, "list of lists"),
        ({"initial": [[0, 1]]}, "has 2 genes, not 4"),
        ({"initial": [[0, 1, 2, 0]]}, "gene 2 the value 2"),
        ({"initial": [[0.5, 0, 0, 0]]}, "whole numbers"),
        ({"groups": [[0, 4]]}, "from 0 to 3"),
        ({"gene_names": "abcd"}, "4 different names"),
        ({"tolerance": 1}, "needs an optimum"),
    ],
)
def test_a_bad_setting_is_refused_with_its_cause(setting, cause):
    with pytest.raises(InputError, match=cause):
        FunctionTask(trap, 4, **setting)
