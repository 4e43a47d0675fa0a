"""From what a user types to a task: a spec such as `trap:k=5,m=30`, a sample's name or a path."""

from __future__ import annotations

import difflib
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

from mfltga_core.base.errors import InputError
from mfltga_core.base.locations import samples_folder
from mfltga_core.files.readers.bundle import Member
from mfltga_core.files.readers.instances import ReadOptions, read_instance
from mfltga_core.files.stored.imported import (
    Imported,
    import_instances,
    imported_files,
    read_imported,
)
from mfltga_core.files.task_file import file_tasks
from mfltga_core.problems.graphs.generator import variant_of
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.problem import Problem
from mfltga_core.problems.register import SPEC_FAMILIES, Variant, parse_spec, parse_variant

_AS_WRITTEN = ReadOptions()


def sample_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(samples_folder().glob("*.clt"))}


def instance_files() -> dict[str, Path]:
    """The instances that go by name: the samples, then those imported."""
    return sample_files() | imported_files()


def import_data_set(
    members: Sequence[Member], progress: Callable[[int], object], options: ReadOptions = _AS_WRITTEN
) -> Imported:
    return import_instances(members, {*sample_files(), *SPEC_FAMILIES}, progress, options)


def find_problem(name: str, options: ReadOptions = _AS_WRITTEN) -> Problem:
    """A spec or a named instance. It never takes a path, so it is safe for a browser's input."""
    if name in file_tasks():
        return file_tasks()[name]
    if spec := parse_spec(name):
        return cast(Problem, SPEC_FAMILIES[spec[0]].make(**spec[1]))
    files = instance_files()
    if name in files:
        found = read_imported(files[name], options)
        # Nothing about our own files is in doubt.
        ours = isinstance(found, ClusteredGraph) and name in sample_files()
        return replace(cast(ClusteredGraph, found), notices=()) if ours else found
    if varied := parse_variant(name):
        return varied_graph(find_problem(varied.base, options), varied)
    if name in SPEC_FAMILIES:
        raise InputError(f"{name} needs its settings, as in {SPEC_FAMILIES[name].example}.")
    close = difflib.get_close_matches(name[:100], [*files, *file_tasks()], n=1)
    hint = (
        f"Did you mean {close[0]}?" if close else "Try a sample such as slide-18, or trap:k=5,m=10."
    )
    raise InputError(f"There is no task or file called {name[:200]!r}. {hint}")


def varied_graph(base: Problem, varied: Variant) -> ClusteredGraph:
    if not isinstance(base, ClusteredGraph):
        raise InputError(f"{base.name} has no variants. Graphs, traps, NK and spin glasses do.")
    return variant_of(base, varied.variant, varied.change)


def load_problem(source: str | Path, options: ReadOptions = _AS_WRITTEN) -> Problem:
    """As `find_problem`, but a path will do too."""
    # Path.is_file would raise on a name that is too long to be a file's.
    if isinstance(source, Path) or os.path.exists(source):  # noqa: PTH110 (never raises)
        return read_instance(Path(source), options)
    return find_problem(source, options)
