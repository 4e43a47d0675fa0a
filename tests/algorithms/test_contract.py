"""What every algorithm must do. An algorithm is tested here as soon as it is registered."""

import numpy as np
import pytest

from mfltga_core import resume, save, start
from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.engine.audit import costs_of

BUDGET = 6000

pytestmark = pytest.mark.parametrize("algorithm", ALGORITHMS)


def new_run(algorithm, seed=1):
    """Two graphs of different sizes, because some algorithms take only graphs."""
    settings = {"population": 12, "budget": BUDGET, "full_budget": True}
    return start("slide-18", "grid-50", algorithm=algorithm, seed=seed, **settings)


def outcome(run):
    return run.finish().tasks


def test_the_seed_decides_the_run(algorithm):
    assert outcome(new_run(algorithm)) == outcome(new_run(algorithm))
    assert outcome(new_run(algorithm)) != outcome(new_run(algorithm, seed=2))


def test_it_spends_its_budget_and_no_more(algorithm):
    run = new_run(algorithm)
    spent = sum(task.evaluations for task in outcome(run))
    assert run.finished
    assert spent == run.evaluations
    assert 0.9 * BUDGET <= spent <= BUDGET


def test_what_it_reports_is_true_and_its_best_never_gets_worse(algorithm):
    run = new_run(algorithm)
    run.finish()
    for state in run.snapshot().tasks:
        assert state.best == pytest.approx(costs_of(state.task, [state.genes])[0])
        assert state.member_values == pytest.approx(costs_of(state.task, state.members))
        assert state.curve.values[-1] == state.best
        assert (np.diff(state.curve.values) <= 0).all()


def test_stepping_and_rewinding_change_nothing(algorithm):
    run = new_run(algorithm)
    run.step_pair()
    run.step()
    run.seek(0.8 * BUDGET)
    run.seek(0.3 * BUDGET)
    assert run.evaluations < 0.8 * BUDGET
    assert outcome(run) == outcome(new_run(algorithm))


def test_a_saved_run_goes_on_as_if_it_had_never_stopped(algorithm, tmp_path):
    run = new_run(algorithm)
    run.seek(BUDGET / 2)
    save(run, tmp_path / "run.mfltga")
    resumed = resume(tmp_path / "run.mfltga")
    assert resumed.evaluations == run.evaluations
    assert outcome(resumed) == outcome(run)
