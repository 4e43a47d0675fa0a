"""Takes runs to their end and prints what they found, for `mfltga run` and `mfltga resume`.

The options that those two subcommands share are declared here too. An evaluation is the scoring of
one candidate solution, and docs/command-line.md shows the table and the JSON.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TextIO

import typer

from mfltga_core.base.errors import InputError
from mfltga_core.cli.diverting import divert_stdout_at_exit, diverting_stdout
from mfltga_core.cli.output import (
    format_number,
    print_json,
    print_message,
    print_table,
    progress_bar,
)
from mfltga_core.cli.signals import StopSignals

if TYPE_CHECKING:
    from mfltga_core.engine.result import Result, TaskResult
    from mfltga_core.engine.run import Run

AsJson = Annotated[
    bool, typer.Option("--json", help="Print one JSON object for each run, one to a line.")
]
SaveTo = Annotated[
    Path | None,
    typer.Option(
        "--save",
        metavar="FILE",
        help="Save the run every minute, when it ends, and on Ctrl-C, SIGTERM or SIGHUP.",
    ),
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
_SECONDS_BETWEEN_SAVES = 60.0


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
    """Take a run to its end under a progress bar, save it, and yield its one result.

    This is a generator so that the caller gets the result even if a signal stops the run, or if
    saving fails on a full disk. The exception follows afterwards.
    """
    signals = StopSignals()
    interruption: KeyboardInterrupt | None = None
    failure_to_save: InputError | None = None

    def save_on_the_way() -> None:
        signals.hold()
        if failure := _try_to_save(run, save_to):
            print_message(f"{failure} The run goes on.")
        signals.release()

    with signals.handling():
        try:
            with progress_bar(label, run.spec.budget) as show_progress:
                run.go_on(
                    seconds,
                    patience,
                    progress=show_progress,
                    on_pause=save_on_the_way,
                    pause_every=_SECONDS_BETWEEN_SAVES if save_to else math.inf,
                )
            signals.hold()
        except KeyboardInterrupt as error:
            interruption = error
        finally:
            # Saving comes before any printing, which can fail or block.
            signals.hold()
            failure_to_save = _try_to_save(run, save_to)
            if save_to and not failure_to_save:
                print_message(f"Saved to {save_to} at {run.evaluations:,} evaluations.")
    if interruption:
        print_message(f"Interrupted at {run.evaluations:,} evaluations. This is the best so far.")
    yield _checked_result(run)
    if ending := failure_to_save or interruption:
        raise ending


def print_results(results: Iterable[Result], *, as_json: bool) -> None:
    """Print a line of JSON for each result as it arrives, or else one table at the end.

    Whatever users' code prints while the results are being produced goes to standard error.
    """
    try:
        with diverting_stdout() as stdout:
            if as_json:
                for result in results:
                    print_json(result.as_dict(), stdout)
            else:
                _print_as_table(results, stdout)
    finally:
        divert_stdout_at_exit()


def _try_to_save(run: Run, save_to: Path | None) -> InputError | None:
    """Save the run if there is a path, and return the reason if that fails."""
    from mfltga_core.api import save

    try:
        if save_to:
            save(run, save_to)
    except InputError as error:
        return error
    return None


def _checked_result(run: Run) -> Result:
    """Return the run's result, and warn of a beaten optimum or of a task with no solution."""
    from mfltga_core.engine.snapshot import is_feasible
    from mfltga_core.problems.task import beaten_optimum_warning

    result = run.result()
    for task, found in zip(run.tasks, result.tasks, strict=True):
        if not is_feasible(found.best):
            print_message(f"No feasible solution was found for {task.name!r}.")
        if task.beats_optimum(found.best):
            print_message(beaten_optimum_warning(task.name, task.optimum, found.best))
    return result


def _print_as_table(results: Iterable[Result], stdout: TextIO) -> None:
    rows: list[tuple[str, ...]] = []
    try:
        for result in results:
            rows += [_table_row(result, task) for task in result.tasks]
    finally:  # After Ctrl-C, the runs that had finished are still printed.
        if rows:
            print_table(rows, _HEADER, stdout)


def _table_row(result: Result, task: TaskResult) -> tuple[str, ...]:
    from mfltga_core.engine.snapshot import is_feasible

    gap = abs(task.best / task.optimum - 1) if task.optimum else math.inf
    return (
        task.name,
        str(result.seed),
        format_number(task.best) if is_feasible(task.best) else "no feasible solution",
        format_number(task.optimum),
        f"{gap:.2%}" if gap < _HUGE_GAP else format_number(None),
        format_number(task.evaluations),
        format_number(task.evaluations_to_optimum),
        f"{result.seconds:.2f}",
    )
