"""Takes runs to their end and prints what they found, for `mfltga run` and `mfltga resume`.

The options that those two subcommands share are declared here too. An evaluation is the scoring of
one candidate solution, and docs/command-line.md shows the table and the JSON.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mfltga_core.cli.output import (
    format_number,
    print_json,
    print_message,
    print_table,
    progress_bar,
)

if TYPE_CHECKING:
    from mfltga_core.engine.result import Result, TaskResult
    from mfltga_core.engine.run import Run

AsJson = Annotated[
    bool, typer.Option("--json", help="Print one JSON object for each run, one to a line.")
]
SaveTo = Annotated[
    Path | None,
    typer.Option("--save", metavar="FILE", help="Save the run when it ends, or on Ctrl-C."),
]

Seconds = Annotated[
    float | None, typer.Option(min=0, metavar="S", help="Stop a run after so many seconds.")
]
Patience = Annotated[
    int | None,
    typer.Option(min=0, metavar="N", help="Stop a run after so many evaluations without a gain."),
]

_HEADER = ("Task", "Seed", "Best", "Optimum", "Gap", "Evaluations", "Solved at", "Seconds")
# The gap is the distance from the optimum, as a share of it. One of this size is not shown.
_HUGE_GAP = 1e6


def prepare_to_run(save_to: Path | None) -> None:
    """Refuse a file that cannot be saved to, and warn if the search must first be compiled."""
    from mfltga_core.files.atomic import check_writable
    from mfltga_core.native.cache import is_first_start

    if save_to:
        check_writable(save_to)
    if is_first_start():
        print_message("Compiling the search for this computer. Later starts skip this wait.")


def solve(
    run: Run, label: str, save_to: Path | None, seconds: float | None, patience: int | None
) -> Iterator[Result]:
    """Take a run to its end under a progress bar, yield its one result, and then save it.

    This is a generator so that the caller gets the result even if Ctrl-C stops the run, or if
    saving fails on a full disk. The exception follows afterwards.
    """
    from mfltga_core.api import save

    try:
        with progress_bar(label, run.spec.budget) as show_progress:
            run.go_on(seconds, patience, progress=show_progress)
    except KeyboardInterrupt:
        print_message(f"Interrupted at {run.evaluations:,} evaluations. This is the best so far.")
        yield _checked_result(run)
        raise
    else:
        yield _checked_result(run)
    finally:
        if save_to:
            save(run, save_to)
            print_message(f"Saved to {save_to} at {run.evaluations:,} evaluations.")


def print_results(results: Iterable[Result], *, as_json: bool) -> None:
    """Print a line of JSON for each result as it arrives, or else one table at the end."""
    if as_json:
        for result in results:
            print_json(result.as_dict())
    else:
        _print_as_table(results)


def _checked_result(run: Run) -> Result:
    """Return the run's result, with a warning for each stated optimum that it has beaten."""
    from mfltga_core.problems.task import beaten_optimum_warning

    result = run.result()
    for task, found in zip(run.tasks, result.tasks, strict=True):
        if task.beats_optimum(found.best):
            print_message(beaten_optimum_warning(task.name, task.optimum, found.best))
    return result


def _print_as_table(results: Iterable[Result]) -> None:
    rows: list[tuple[str, ...]] = []
    try:
        for result in results:
            rows += [_table_row(result, task) for task in result.tasks]
    finally:  # After Ctrl-C, the runs that had finished are still printed.
        if rows:
            print_table(rows, _HEADER)


def _table_row(result: Result, task: TaskResult) -> tuple[str, ...]:
    gap = abs(task.best / task.optimum - 1) if task.optimum else math.inf
    return (
        task.name,
        str(result.seed),
        format_number(task.best),
        format_number(task.optimum),
        f"{gap:.2%}" if gap < _HUGE_GAP else format_number(None),
        format_number(task.evaluations),
        format_number(task.evaluations_to_optimum),
        f"{result.seconds:.2f}",
    )
