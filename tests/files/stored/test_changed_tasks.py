"""A saved run never goes on with another task than its own."""

import random

import numpy as np
import pytest

from mfltga_core import FunctionTask, InputError, resume, save, start
from tests.problems.test_function import GENERAL, trap


@pytest.fixture
def saved(tmp_path):
    def make(*tasks, **settings):
        run = start(*tasks, population=20, budget=3000, **settings)
        run.seek(700)
        save(run, tmp_path / "run")
        return tmp_path / "run", run.finish().tasks

    return make


@pytest.mark.parametrize("algorithm", GENERAL)
def test_functions_of_one_name_go_by_position(saved, algorithm):
    one, other = FunctionTask(lambda g: g.sum(), 12), FunctionTask(lambda g: trap(g), 12)
    path, end = saved(one, other, algorithm=algorithm)
    assert resume(path, tasks=[one, other]).finish().tasks == end
    with pytest.raises(InputError, match="has changed"):
        resume(path, tasks=[other, one])
    with pytest.raises(InputError, match="ambiguous"):
        resume(path, tasks=[one])
    path, end = saved(one, one, algorithm=algorithm)
    assert resume(path, tasks=[one]).finish().tasks == end


@pytest.mark.parametrize("algorithm", GENERAL)
@pytest.mark.parametrize(
    ("function", "maximise", "cause"),
    [
        (lambda genes: trap(genes) + 1, False, "'f' has changed since then: a stored solution"),
        (trap, True, "'f' has changed since then: maximise"),
        (lambda genes: trap(genes) + random.random(), False, "'f' is noisy"),
    ],
)
def test_an_edited_function_is_refused_by_name(saved, algorithm, function, maximise, cause):
    path, _ = saved(FunctionTask(trap, 12, name="f"), "slide-18", algorithm=algorithm)
    with pytest.raises(InputError, match=cause):
        resume(path, tasks=[FunctionTask(function, 12, maximise=maximise, name="f")])


def test_a_withdrawn_optimum_no_longer_ends_the_run(saved):
    path, end = saved(FunctionTask(lambda genes: genes.sum() // 4, 12, optimum=0, name="f"))
    again = resume(path, tasks=[FunctionTask(lambda genes: genes.sum() // 4, 12, name="f")])
    assert end[0].evaluations < 700 < again.finish().tasks[0].evaluations


@pytest.mark.parametrize("task", ["nk:n=20,k=2,seed=1", "trap:k=4,m=5,shuffle=1"])
def test_other_random_draws_are_noticed(saved, task, monkeypatch):
    path, _ = saved(task)
    monkeypatch.setattr(
        np.random, "default_rng", lambda seed: np.random.Generator(np.random.SFC64(seed))
    )
    with pytest.raises(InputError, match="other random draws"):
        resume(path)
