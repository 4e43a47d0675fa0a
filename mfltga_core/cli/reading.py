"""The options that say how to read an instance file."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mfltga_core.cli.output import tell_notices
from mfltga_core.files.readers.options import ReadOptions

if TYPE_CHECKING:
    from mfltga_core.problems.problem import Problem

# Each with its type, what stands for its value in the help, and that help.
_OPTIONS: dict[str, tuple[Any, str | None, str]] = {
    "clusters": (int | None, "K", "Form K clusters in a file that has none."),
    "source": (str | None, "V", "The source: a vertex's number from 0, or its name."),
    "columns": (str | None, "ROLE=NAME,...", "Such as x=Easting,y=Northing,cluster=Zone."),
    "sheet": (str | None, "NAME", "Which sheet of a workbook to read."),
    "decimal": (str | None, "point|comma", "The decimal mark, where 1.200 could be either."),
    "text_encoding": (str | None, "NAME", "Such as shift_jis, if the guess is wrong."),
    "optimum": (float | None, "VALUE", "The file's optimum, if you know it. A run stops there."),
    "zero_is_edge": (bool, None, "Read a 0 in a matrix as an edge."),
    "zero_is_missing": (bool, None, "Read a 0 in a matrix as no edge."),
    "unrounded": (bool, None, "Do not round the distances of a TSPLIB weight type."),
}


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command every reading option. It gets them together, as `reading`."""

    @functools.wraps(command)
    def with_options(**given: Any) -> None:
        command(reading=ReadOptions(**{name: given.pop(name) for name in _OPTIONS}), **given)

    signature = inspect.signature(command, eval_str=True)
    parameters = [each for each in signature.parameters.values() if each.name != "reading"]
    for name, (kind, metavar, text) in _OPTIONS.items():
        option = typer.Option("--" + name.replace("_", "-"), metavar=metavar, help=text)
        parameters.append(
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=False if kind is bool else None,
                annotation=Annotated[kind, option],
            )
        )
    vars(with_options)["__signature__"] = signature.replace(parameters=parameters)
    with_options.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_options


def load(task: str | Path, options: ReadOptions) -> Problem:
    from mfltga_core.files.catalogue import load_problem

    problem = load_problem(task, options)
    tell_notices(problem.name, problem.notices)
    return problem
