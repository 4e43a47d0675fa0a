"""`mfltga run`: solve tasks and print what was found."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mfltga_core.algorithms.register import ALGORITHMS, algorithm_of, parameter_help
from mfltga_core.base.errors import InputError
from mfltga_core.cli.own_tasks import OwnTasks
from mfltga_core.cli.reading import load, reads_files
from mfltga_core.cli.solving import AsJson, Patience, SaveTo, Seconds, prepare, report, solve
from mfltga_core.engine.spec import Encoding, Linkage, RunSpec
from mfltga_core.files.readers.options import ReadOptions
from mfltga_core.problems.register import SPEC_FAMILIES

if TYPE_CHECKING:
    from mfltga_core.engine.result import Result


def _setting(name: str, metavar: str | None = None) -> Any:
    """The option for one of RunSpec's fields, with its default and help."""
    field = RunSpec.model_fields[name]
    flag = "--" + name.replace("_", "-")
    return typer.Option(field.default, flag, metavar=metavar, help=parameter_help(name))


def names_help() -> str:
    """The registers, for the end of the help. A backspace keeps a paragraph's lines apart."""
    lines = ["\b", "Algorithms:", *(f"  {a.name:10}{a.help}" for a in ALGORITHMS.values())]
    for family in SPEC_FAMILIES.values():
        lines += ["", "\b", f"{family.label}, as in {family.example}"]
        lines += [f"  {setting.name:10}{setting.help}" for setting in family.settings]
    return "\n".join(lines)


@reads_files
def run(
    reading: ReadOptions,
    context: typer.Context,
    tasks: Annotated[
        list[str],
        typer.Argument(
            metavar="TASK",
            help="An instance file, a sample's name such as slide-18, or a spec such as "
            "trap:k=5,m=30.",
        ),
    ],
    algorithm: str = _setting("algorithm", "NAME"),
    population: int = _setting("population", "N"),
    budget: int = _setting("budget", "N"),
    seed: int = _setting("seed", "N"),
    runs: Annotated[
        int, typer.Option(min=1, metavar="R", help="Repeat with the seeds N, N+1, ...")
    ] = 1,
    encoding: Encoding | None = _setting("encoding"),  # noqa: B008
    transfer: str | None = _setting("transfer", "P|adaptive"),
    mutation: float | None = _setting("mutation", "P"),
    max_punishment: int = _setting("max_punishment", "N"),
    linkage: Linkage = _setting("linkage"),  # noqa: B008
    shared_tree: bool = _setting("shared_tree"),
    revision: int = _setting("revision", "N"),
    full_budget: bool = _setting("full_budget"),
    seconds: Seconds = None,
    patience: Patience = None,
    save_to: SaveTo = None,
    as_json: AsJson = False,
    _own_tasks: OwnTasks = None,
) -> None:
    """Solve one or more tasks and print what was found."""
    given = context.params.items()
    spec = RunSpec.checked(**{name: value for name, value in given if name in RunSpec.model_fields})
    algorithm_of(spec.changed(seed=seed + runs - 1))  # refuse the last seed before the first run
    if save_to and runs > 1:
        raise InputError("A file holds one run, so --save cannot go with --runs.")
    problems = [load(task, reading) for task in tasks]
    prepare(save_to)

    def results() -> Iterator[Result]:
        from mfltga_core.algorithms.build import build_run

        names = [problem.name for problem in problems]
        for count in range(runs):
            started = build_run(spec.changed(tasks=names, seed=seed + count), problems)
            yield from solve(started, f"Run {count + 1} of {runs}", save_to, seconds, patience)

    report(results(), as_json)
