"""Taking runs to their end and printing what they found, for `run` and `resume`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mfltga_core.cli.output import number, print_json, print_table, progress_bar, tell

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


def prepare(save_to: Path | None) -> None:
    from mfltga_core.files.atomic import check_writable
    from mfltga_core.native.cache import first_start

    if save_to:
        check_writable(save_to)
    if first_start():
        tell("Compiling the search for this computer. Later starts skip this wait.")


def solve(
    started: Run, label: str, save_to: Path | None, seconds: float | None, patience: int | None
) -> Iterator[Result]:
    """Yields the result before saving, so that a full disk cannot lose it."""
    from mfltga_core.api import save

    try:
        with progress_bar(label, started.spec.budget) as show:
            started.go_on(seconds, patience, progress=show)
    except KeyboardInterrupt:
        tell(f"Interrupted at {started.evaluations:,} evaluations. This is the best so far.")
        yield _result(started)
        raise
    else:
        yield _result(started)
    finally:
        if save_to:
            save(started, save_to)
            tell(f"Saved to {save_to} at {started.evaluations:,} evaluations.")


def report(results: Iterable[Result], as_json: bool) -> None:
    if as_json:
        for result in results:
            print_json(result.as_dict())
    else:
        _print_results(results)


def _result(started: Run) -> Result:
    from mfltga_core.problems.task import beaten

    result = started.result()
    for task, found in zip(started.tasks, result.tasks, strict=True):
        if task.beats_optimum(found.best):
            tell(beaten(task.name, task.optimum, found.best))
    return result


def _print_results(results: Iterable[Result]) -> None:
    rows: list[tuple[str, ...]] = []
    try:
        for result in results:
            rows += [_row(result, task) for task in result.tasks]
    finally:  # after Ctrl-C too, for the runs that had finished
        if rows:
            print_table(rows, _HEADER)


def _row(result: Result, task: TaskResult) -> tuple[str, ...]:
    gap = abs(task.best / task.optimum - 1) if task.optimum else math.inf
    return (
        task.name,
        str(result.seed),
        number(task.best),
        number(task.optimum),
        f"{gap:.2%}" if gap < 1e6 else number(None),
        number(task.evaluations),
        number(task.evaluations_to_optimum),
        f"{result.seconds:.2f}",
    )
