"""A comparison as a table, and as a script that repeats it."""

from __future__ import annotations

import base64
import textwrap

from mfltga_core.algorithms.build import build_run
from mfltga_core.base.errors import InputError
from mfltga_core.experiments.live.comparison import Comparison
from mfltga_core.files.catalogue import find_problem
from mfltga_core.files.output.safe_csv import Cell, csv_bytes
from mfltga_core.files.stored.saving import run_bytes
from mfltga_core.files.task_file import TASK_FILE_VARIABLE
from mfltga_core.problems.problem import Problem, graph_of
from mfltga_core.problems.task import Task

_SCRIPT = '''\
"""Repeats a run of MF-LTGA Explorer, and prints one line of JSON for each algorithm."""

import json
{tasks}
RUNS = [
{runs}
]
EVALUATIONS = {position:_}  # where the Explorer stood; run.finish() would go on to the end

for parameters in RUNS:
    run = start(*TASKS, **parameters)
    run.seek(EVALUATIONS)
    print(json.dumps(run.result().as_dict()))
'''
_NAMED_TASKS = """
from mfltga_core import start

TASKS = {!a}"""
_EMBEDDED_TASKS = '''\
from base64 import b64decode
from pathlib import Path
from tempfile import TemporaryDirectory

from mfltga_core import resume, start

# A small saved run, which carries the instances.
SAVED = """
{}
"""
with TemporaryDirectory() as folder:
    path = Path(folder, "tasks.mfltga")
    path.write_bytes(b64decode(SAVED))
    TASKS = resume(path).tasks
'''


def history_csv(comparison: Comparison) -> bytes:
    """A row for each improvement of each task in each run, and one for where the run stands."""
    rows: list[tuple[Cell, ...]] = []
    for role, snapshot in comparison.snapshots().items():
        for number, state in enumerate(snapshot.tasks, start=1):
            totals = [*state.curve.evaluations.astype(int).tolist(), snapshot.evaluations]
            best_at = dict(zip(totals, [*state.curve.values.tolist(), state.best], strict=True))
            label = comparison.label(role)
            rows += [(label, number, state.task.name, *point) for point in best_at.items()]
    return csv_bytes(("run", "task", "name", "evaluations", "best"), rows)


def python_script(comparison: Comparison) -> str:
    """Names enter the script only as literals or as encoded data."""
    if all(map(goes_by_name, comparison.problems)):
        tasks = _NAMED_TASKS.format([problem.name for problem in comparison.problems])
    else:
        smallest = comparison.spec.changed(population=len(comparison.tasks) + 1)
        encoded = base64.b64encode(run_bytes(build_run(smallest, comparison.tasks))).decode()
        tasks = _EMBEDDED_TASKS.format(textwrap.fill(encoded, 96))
    if any(task.is_code for task in comparison.tasks):
        tasks = f"# Set {TASK_FILE_VARIABLE} to the file that holds your tasks.\n{tasks}"
    runs = [
        f"    # {comparison.label(role)}\n"
        f"    {run.spec.model_dump(exclude={'tasks'}, exclude_none=True)!a},"
        for role, run in comparison.runs.items()
    ]
    return _SCRIPT.format(tasks=tasks, runs="\n".join(runs), position=comparison.position)


def goes_by_name(problem: Problem) -> bool:
    """Whether its name alone gives this very problem."""
    own = graph_of(problem) or problem
    if isinstance(own, Task) and own.data is None:
        return True
    try:
        return find_problem(problem.name).identity == own.identity
    except InputError:
        return False
