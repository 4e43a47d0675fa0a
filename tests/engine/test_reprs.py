"""A run, a snapshot and a result each describe themselves in one short line."""

import math

from mfltga_core import FunctionTask, start

TRAP = "trap:k=5,m=10"


def test_a_run_says_how_far_it_is():
    run = start(TRAP, "slide-18", algorithm="ltga", budget=40_000)
    lead = f"<Run of ltga on '{TRAP}', 'slide-18'"
    assert repr(run) == f"{lead}: generation 0, 0 of 40,000 evaluations>"
    run.step()
    assert repr(run) == f"{lead}: generation 1, {run.evaluations:,} of 40,000 evaluations>"


def test_a_snapshot_and_its_parts_give_the_best_so_far():
    snapshot = start(TRAP).step()
    [state] = snapshot.tasks
    best = f"'{TRAP}' best {state.best:.0f}"
    assert repr(snapshot) == f"<Snapshot of mfltga at generation 1, 9,800 evaluations: {best}>"
    assert repr(state) == f"<TaskState: {best}, 9,800 evaluations>"
    totals = state.curve.evaluations
    expected = f"<Curve: {len(totals)} points, the last at {int(totals[-1]):,} evaluations>"
    assert repr(state.curve) == expected


def test_a_result_and_its_parts_say_what_is_optimal():
    result = start(TRAP, seed=2, population=200).finish()
    best = f"'{TRAP}' best 50 (optimal)"
    assert repr(result) == f"<Result of mfltga, seed 2: {best}>"
    [task] = result.tasks
    assert repr(task) == f"<TaskResult: {best}, {task.evaluations:,} evaluations>"


def test_many_tasks_and_odd_names_stay_on_one_short_line():
    infeasible = FunctionTask(lambda genes: math.inf, 4, name="two\nlines")
    run = start(infeasible, *[TRAP] * 9)
    for described in run, run.snapshot(), run.result():
        text = repr(described)
        assert r"'two\nlines'" in text and " and 7 more" in text and len(text) < 200
    assert repr(run.snapshot().tasks[0].curve) == "<Curve: 1 point, the last at 0 evaluations>"


def test_showing_a_run_in_the_middle_of_a_step_does_not_disturb_it():
    shown, watched = [], []

    def ones(genes):
        shown.extend(map(repr, watched))
        return genes.sum()

    def new_run():
        return start(FunctionTask(ones, 12), population=10, budget=1_000)

    undisturbed = new_run().finish()
    watched.append(new_run())
    assert watched[0].finish().tasks == undisturbed.tasks
    assert shown
