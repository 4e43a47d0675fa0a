"""Two downloads that the app offers: a CSV table of progress, and a script that repeats the runs.

Both are made from a `Comparison`, which is several runs on the same tasks (see `comparison.py`).
"""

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
# One of the next two texts takes the place of {tasks} in the script.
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
    """Return a row for each improvement of each task in each run, and one for its present state."""
    rows: list[tuple[Cell, ...]] = []
    for role, snapshot in comparison.snapshots().items():
        label = comparison.label(role)
        for number, state in enumerate(snapshot.tasks, start=1):
            totals = [*state.curve.evaluations.astype(int).tolist(), snapshot.evaluations]
            values = [*state.curve.values.tolist(), state.best]
            best_at = dict(zip(totals, values, strict=True))  # Of equal totals, the last is kept.
            for total, best in best_at.items():
                rows.append((label, number, state.task.name, total, best))
    return csv_bytes(("run", "task", "name", "evaluations", "best"), rows)


def python_script(comparison: Comparison) -> str:
    """Return a script that repeats every run up to the point that the comparison has reached.

    Tasks' names enter it only as string literals or as encoded data, so none can inject code.
    """
    run_entries = []
    for role, run in comparison.runs.items():
        parameters = run.spec.model_dump(exclude={"tasks"}, exclude_none=True)
        run_entries.append(f"    # {comparison.label(role)}\n    {parameters!a},")
    return _SCRIPT.format(
        tasks=_code_for_tasks(comparison), runs="\n".join(run_entries), position=comparison.position
    )


def _code_for_tasks(comparison: Comparison) -> str:
    """Return the part of the script that defines TASKS."""
    if all(is_found_by_name(problem) for problem in comparison.problems):
        code = _NAMED_TASKS.format([problem.name for problem in comparison.problems])
    else:
        # A saved run holds its problems, so embed one with the smallest population allowed.
        smallest_spec = comparison.spec.changed(population=len(comparison.tasks) + 1)
        saved_run = run_bytes(build_run(smallest_spec, comparison.tasks))
        encoded = base64.b64encode(saved_run).decode()
        code = _EMBEDDED_TASKS.format(textwrap.fill(encoded, width=96))
    if any(task.is_code for task in comparison.tasks):
        code = f"# Set {TASK_FILE_VARIABLE} to the file that holds your tasks.\n{code}"
    return code


def is_found_by_name(problem: Problem) -> bool:
    """Say whether looking up the problem's name gives this very problem, so no data is needed."""
    original = graph_of(problem) or problem
    if isinstance(original, Task) and original.data is None:  # It did not come from a file.
        return True
    try:
        return find_problem(problem.name).identity == original.identity
    except InputError:
        return False
