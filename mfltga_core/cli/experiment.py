"""`mfltga experiment` and `mfltga reproduce`: many runs, with statistics."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from mfltga_core.cli.output import print_table, progress_bar, tell, tell_lines
from mfltga_core.cli.own_tasks import OwnTasks
from mfltga_core.cli.reading import load
from mfltga_core.cli.solving import prepare
from mfltga_core.files.readers.options import ReadOptions

if TYPE_CHECKING:
    from mfltga_core.experiments.plan import Plan
    from mfltga_core.problems.problem import Problem

Out = Annotated[
    Path, typer.Option(metavar="DIR", help="Where results go. Runs found there are skipped.")
]
Workers = Annotated[
    int | None, typer.Option(min=1, max=1024, metavar="N", help="Processes. Default: all cores.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
]


def experiment(
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN.toml", help="What to run.")],
    out: Out,
    workers: Workers = None,
    scheduler: Scheduler = None,
    _own_tasks: OwnTasks = None,
) -> None:
    """Run a plan of tasks, algorithms, parameters and seeds, and compare the results."""
    from mfltga_core.experiments.plan import read_plan

    def find(name: str, options: ReadOptions) -> Problem:
        beside = plan_file.parent / name
        return load(beside if os.path.isfile(beside) else name, options)  # noqa: PTH113 (never raises)

    _carry_out(read_plan(plan_file), find, out, workers, scheduler)


def reproduce(
    part: Annotated[Literal["traps", "cluspt"], typer.Argument(help="Table 2, or Tables 3 to 6.")],
    out: Out,
    runs: Annotated[
        int | None, typer.Option(min=1, metavar="R", help="Default: the paper's 10 or 30.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Repeat the paper's evaluation, and set the results beside the published ones."""
    from mfltga_core.experiments.paper import plans
    from mfltga_core.files.catalogue import find_problem, instance_files

    plan = plans.traps_plan(runs)
    if part == "cluspt":
        plan = plans.cluspt_plan(instance_files(), runs)
        if note := plans.missing_instances(instance_files()):
            tell(note)
    _carry_out(plan, find_problem, out, workers, scheduler)


def _carry_out(
    plan: Plan,
    find: Callable[[str, ReadOptions], Problem],
    out: Path,
    workers: int | None,
    scheduler: str | None,
) -> None:
    from mfltga_core.experiments.runner import Experiment
    from mfltga_core.figures.experiment.report import FILES, Report, plan_in_words
    from mfltga_core.files.atomic import write_atomically

    started = Experiment(plan, find)
    tell(plan_in_words(plan))
    prepare(None)
    with progress_bar("Running", plan.size) as show:
        report = Report(started.run(out, workers, scheduler, show))
    for file in FILES.values():
        write_atomically(out / file.name, file.content(report))
    for sheet in report.sheets[3:] or report.sheets[:1]:
        typer.echo(f"{sheet.title}\n")
        print_table(sheet.shown, sheet.header)
        typer.echo()
    for sentence in (*report.findings, report.verdict):
        typer.echo(sentence)
    tell_lines(next((record.trace for record in report.results.failures if record.trace), ""))
    for failure in report.failures:
        tell(failure)
    tell(f"The results, tables and report are in {out}.")
    if report.failures:
        raise typer.Exit(1)
