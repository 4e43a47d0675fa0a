"""`mfltga run`: solve tasks and print what was found."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mfltga_core.cli.output import number, print_json, print_table, tell, tell_notices
from mfltga_core.engine.spec import AlgorithmName, Encoding, RunSpec

if TYPE_CHECKING:
    from mfltga_core.engine.result import Result, TaskResult
    from mfltga_core.engine.run import Run

_SECONDS_BETWEEN_UPDATES = 0.1
_HEADER = ("Task", "Seed", "Best", "Optimum", "Gap", "Evaluations", "Solved at", "Seconds")


def _setting(name: str, metavar: str | None = None) -> Any:
    """The option for one of RunSpec's fields, with its default and help."""
    field = RunSpec.model_fields[name]
    flag = "--" + name.replace("_", "-")
    return typer.Option(field.default, flag, metavar=metavar, help=field.description)


def run(
    context: typer.Context,
    tasks: Annotated[
        list[str],
        typer.Argument(
            metavar="TASK",
            help="An instance file, a sample's name such as slide-18, or a spec such as "
            "trap:k=5,m=30.",
        ),
    ],
    algorithm: AlgorithmName = _setting("algorithm"),  # noqa: B008
    population: int = _setting("population", "N"),
    budget: int = _setting("budget", "N"),
    seed: int = _setting("seed", "N"),
    runs: Annotated[
        int, typer.Option(min=1, metavar="R", help="Repeat with the seeds N, N+1, ...")
    ] = 1,
    encoding: Encoding | None = _setting("encoding"),  # noqa: B008
    transfer: float | None = _setting("transfer", "P"),
    mutation: float | None = _setting("mutation", "P"),
    max_punishment: int = _setting("max_punishment", "N"),
    full_budget: bool = _setting("full_budget"),
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object for each run, one to a line.")
    ] = False,
) -> None:
    """Solve one or more tasks and print what was found."""
    given = context.params.items()
    spec = RunSpec.checked(**{name: value for name, value in given if name in RunSpec.model_fields})
    spec.changed(seed=seed + runs - 1)  # refuse the last seed before the first run
    results = _results(spec, range(seed, seed + runs))
    if as_json:
        for result in results:
            print_json(result.as_dict())
    else:
        _print_results(results)


def _results(typed: RunSpec, seeds: range) -> Iterator[Result]:
    from mfltga_core.api import build_run
    from mfltga_core.catalogue import load_problem
    from mfltga_core.compiled import first_start
    from mfltga_core.problems.cluspt.graph import ClusteredGraph

    problems = [load_problem(task) for task in typed.tasks]
    for problem in problems:
        if isinstance(problem, ClusteredGraph):
            tell_notices(problem.name, problem.notices)
    if first_start():
        tell("Compiling the search for this computer. Later starts skip this wait.")
    names = [problem.name for problem in problems]
    for count, seed in enumerate(seeds, start=1):
        started = build_run(typed.changed(tasks=names, seed=seed), problems)
        yield _finish(started, f"Run {count} of {len(seeds)}")


def _finish(started: Run, label: str) -> Result:
    if not sys.stderr.isatty():
        return started.finish()
    from rich.console import Console
    from rich.progress import Progress

    budget = started.spec.budget
    with Progress(console=Console(stderr=True), transient=True) as progress:
        bar = progress.add_task(label, total=budget)
        while not started.seek(budget, _SECONDS_BETWEEN_UPDATES):
            progress.update(bar, completed=started.evaluations)
    return started.result()


def _print_results(results: Iterable[Result]) -> None:
    rows: list[tuple[str, ...]] = []
    try:
        for result in results:
            rows += [_row(result, task) for task in result.tasks]
    finally:  # after Ctrl-C too, for the runs that had finished
        if rows:
            print_table(rows, _HEADER)


def _row(result: Result, task: TaskResult) -> tuple[str, ...]:
    return (
        task.name,
        str(result.seed),
        number(task.best),
        number(task.optimum),
        f"{abs(task.best / task.optimum - 1):.2%}" if task.optimum else number(None),
        number(task.evaluations),
        number(task.evaluations_to_optimum),
        f"{result.seconds:.2f}",
    )
