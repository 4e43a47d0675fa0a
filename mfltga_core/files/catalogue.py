"""From what a user types to a task: a spec such as `trap:k=5,m=30`, a sample's name or a path."""

from __future__ import annotations

import difflib
import inspect
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from mfltga_core.base.errors import InputError
from mfltga_core.base.locations import samples_folder
from mfltga_core.engine.spec import Encoding
from mfltga_core.files.bundle import Member
from mfltga_core.files.imported import Imported, import_instances, imported_files
from mfltga_core.files.instances import ReadOptions, read_instance
from mfltga_core.files.task_file import file_tasks
from mfltga_core.problems.cluspt.cayley import CayleyCluSPT
from mfltga_core.problems.cluspt.entry import EntryCluSPT
from mfltga_core.problems.cluspt.repair import RepairedCayleyCluSPT
from mfltga_core.problems.cluspt.task import CluSPT
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.nk import NK
from mfltga_core.problems.task import Task
from mfltga_core.problems.trap import Trap

Problem = Task | ClusteredGraph  # a graph becomes a task once it has an encoding

_GENERATED: dict[str, Callable[..., Task]] = {"trap": Trap, "nk": NK}
_AS_WRITTEN = ReadOptions()


def sample_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(samples_folder().glob("*.clt"))}


def instance_files() -> dict[str, Path]:
    """The instances that go by name: the samples, then those imported."""
    return sample_files() | imported_files()


def import_data_set(members: Sequence[Member], progress: Callable[[int], object]) -> Imported:
    return import_instances(members, {*sample_files(), *_GENERATED}, progress)


def find_problem(name: str, options: ReadOptions = _AS_WRITTEN) -> Problem:
    """A spec or a named instance. It never takes a path, so it is safe for a browser's input."""
    if name in file_tasks():
        return file_tasks()[name]
    if spec := parse_spec(name):
        return _GENERATED[spec[0]](**spec[1])
    files = instance_files()
    if name in files:
        graph = read_instance(files[name], options)
        # Nothing about our own files is in doubt.
        return replace(graph, notices=()) if name in sample_files() else graph
    close = difflib.get_close_matches(name[:100], [*files, *file_tasks()], n=1)
    hint = (
        f"Did you mean {close[0]}?" if close else "Try a sample such as slide-18, or trap:k=5,m=10."
    )
    raise InputError(f"There is no task or file called {name[:200]!r}. {hint}")


def load_problem(source: str | Path, options: ReadOptions = _AS_WRITTEN) -> Problem:
    """As `find_problem`, but a path will do too."""
    # Path.is_file would raise on a name that is too long to be a file's.
    if isinstance(source, Path) or os.path.exists(source):  # noqa: PTH110 (never raises)
        return read_instance(Path(source), options)
    return find_problem(source, options)


def as_task(problem: Problem, encoding: Encoding | None) -> Task:
    if isinstance(problem, CluSPT) and encoding not in (None, problem.encoding):
        problem = problem.graph
    if not isinstance(problem, ClusteredGraph):
        return problem
    if encoding == "entry" or (encoding is None and not problem.is_metric):
        return EntryCluSPT(problem)
    return CayleyCluSPT(problem) if problem.is_complete else RepairedCayleyCluSPT(problem)


def parse_spec(text: str) -> tuple[str, dict[str, int]] | None:
    """The kind and numbers of `kind:key=number,...`, or None if the text is not a spec."""
    kind, _, settings = text.partition(":")
    kind = kind.strip().lower()
    if kind not in _GENERATED:
        return None
    parameters = inspect.signature(_GENERATED[kind]).parameters
    numbers: dict[str, int] = {}
    for setting in filter(str.strip, settings.split(",")):
        key, _, number = (piece.strip() for piece in setting.lower().partition("="))
        if key not in parameters:
            raise InputError(
                f"{kind} has no setting {key[:40]!r}; it takes {', '.join(parameters)}."
            )
        if key in numbers:
            raise InputError(f"{kind} is given {key} twice.")
        if not re.fullmatch(r"[0-9]{1,12}", number):
            rule = "have at most 12 digits" if number.isdecimal() else "be a whole number from 0"
            raise InputError(f"{kind}: {key} must {rule}, not {number[:40]!r}.")
        numbers[key] = int(number)
    needed = [key for key, about in parameters.items() if about.default is about.empty]
    if not numbers.keys() >= set(needed):
        example = ",".join(f"{key}={5 if key == 'k' else 30}" for key in needed)
        raise InputError(f"{kind} needs {' and '.join(needed)}, as in {kind}:{example}.")
    return kind, numbers
