"""The content of a saved-run file, and its layout as a JSON document and arrays.

A file holds the tasks (the problems to solve) and one or more runs on them. A run has one search if
it solves its tasks together, and one for each task if it solves them apart. Each search is stored
as a `Moment`: a checkpoint, which is its whole state as a generation began, and the position to
replay to from there. A position is a number of evaluations, that is, of solutions scored. With
it go the search's *journals*: the costs that users' functions have given since the checkpoint.

The dataclasses are what the rest of the program sees. The pydantic models mirror the JSON, so their
field names are part of the format, which "Saved runs" in docs/formats.md describes.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from mfltga_core.algorithms.register import algorithm_of, with_stored_revision
from mfltga_core.base.arrays import Array
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_BUDGET
from mfltga_core.engine.checkpoint import Checkpoint
from mfltga_core.engine.evaluation import Journals
from mfltga_core.engine.history import Moment
from mfltga_core.engine.spec import RunSpec
from mfltga_core.files.stored.archive import DAMAGED, NOT_A_SAVED_RUN, Archive, pack
from mfltga_core.files.stored.saved_graph import (
    DataEntry,
    GraphEntry,
    task_from_entry,
    task_to_entry,
)
from mfltga_core.native.journal import is_journal
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.task import FileData

FORMAT = "mfltga saved run"
VERSION = 3

_Count = Annotated[int, Field(ge=0, le=MAX_BUDGET)]


@dataclass(frozen=True)
class SavedRun:
    """One run in a saved file."""

    spec: RunSpec  # its tasks' names, algorithm, parameters and seed
    seconds: float  # the time that it has taken so far
    moments: Sequence[Moment]  # one for each search
    role: str | None = None  # its part in a comparison, such as "mt" for the multitask run
    journals: Sequence[Journals] = ()  # for each search; a file before version 3 has no entries


@dataclass(frozen=True)
class SavedFile:
    """The whole content of a file: one run, or several that are compared on the same tasks."""

    tasks: Sequence[str | ClusteredGraph | FileData]  # `saving.py` explains each kind.
    runs: Sequence[SavedRun]
    position: int
    # The last two fields have an item for each task, and are empty in a file of version 1.
    same_as: Sequence[int] = ()  # the index of the first task that is the very same as this one
    draws: Sequence[dict[str, str]] = ()  # hashes of the random numbers that generated the task


class _SearchEntry(BaseModel, extra="forbid"):
    generation: _Count
    evaluations: _Count
    generator: dict[str, Any]  # the state of the random number generator
    position: _Count


class _RunEntry(BaseModel, extra="forbid"):
    role: str | None
    spec: dict[str, Any]
    seconds: float = Field(ge=0, allow_inf_nan=False)
    searches: list[_SearchEntry]


class _SavedDocument(BaseModel, extra="forbid"):
    format: str = FORMAT
    version: int = Field(default=VERSION, ge=1, strict=True)
    position: _Count
    tasks: list[str | GraphEntry | DataEntry]
    same_as: list[int] = []
    draws: list[dict[str, str]] = []
    runs: list[_RunEntry] = Field(min_length=1)


def write_saved(saved: SavedFile) -> bytes:
    """Return the bytes of a saved-run file."""
    arrays: dict[str, Array] = {}
    run_entries = [_run_entry(run) for run in saved.runs]
    document = _SavedDocument(position=saved.position, tasks=[], runs=run_entries)
    document.same_as = list(saved.same_as)
    document.draws = list(saved.draws)
    for index, task in enumerate(saved.tasks):
        entry, task_arrays = task_to_entry(task)
        document.tasks.append(entry)
        arrays |= {f"tasks/{index}/{name}": array for name, array in task_arrays.items()}
    for index, run in enumerate(saved.runs):
        for search, moment in enumerate(run.moments):
            state = moment.checkpoint.arrays.items()
            arrays |= {f"runs/{index}/{search}/{name}": array for name, array in state}
    journals = {
        f"journals/{index}/{search}/{task}": entries
        for index, run in enumerate(saved.runs)
        for search, by_task in enumerate(run.journals)
        for task, entries in by_task.items()
    }
    return _pack_to_fit(document.model_dump(), arrays, journals)


def read_saved(content: bytes) -> SavedFile:
    """Parse the bytes of a saved-run file, and raise an `InputError` if they are not one.

    The checkpoints are not checked here. Only a search can do that, in `Search.check`.
    """
    archive = Archive(content)
    document = _validate_document(archive.document)
    tasks = [
        task_from_entry(task, archive.arrays(f"tasks/{index}/"))
        for index, task in enumerate(document.tasks)
    ]
    runs = []
    for index, run in enumerate(document.runs):
        moments = [
            _moment_from_entry(search, archive.arrays(f"runs/{index}/{search_index}/"))
            for search_index, search in enumerate(run.searches)
        ]
        try:
            spec = RunSpec.checked(**run.spec)
            algorithm_of(spec)  # This refuses an algorithm that we do not know.
        except InputError as error:
            raise InputError(f"It is damaged, or needs a newer version: {error}") from None
        if len(spec.tasks) != len(tasks):
            raise InputError(DAMAGED)
        # A file that names no revision of its algorithm means the first.
        spec = with_stored_revision(spec, run.spec)
        journals = [
            _checked_journals(archive.arrays(f"journals/{index}/{search_index}/"), len(tasks))
            for search_index in range(len(moments))
        ]
        runs.append(SavedRun(spec, run.seconds, moments, run.role, journals))
    for per_task in (document.same_as, document.draws):
        if len(per_task) not in (0, len(tasks)):
            raise InputError(DAMAGED)
    return SavedFile(tasks, runs, document.position, document.same_as, document.draws)


def _pack_to_fit(
    document: dict[str, Any], arrays: dict[str, Array], journals: dict[str, Array]
) -> bytes:
    """Pack a file, and shorten the journals if it is too large. What they lose can be computed."""
    while True:
        journals = {name: entries for name, entries in journals.items() if len(entries)}
        try:
            return pack(document, arrays | journals)
        except InputError:
            if not journals:
                raise
        journals = {name: entries[: len(entries) // 2] for name, entries in journals.items()}


def _checked_journals(arrays: dict[str, Array], task_count: int) -> Journals:
    task_of_name = {str(task): task for task in range(task_count)}
    if not all(name in task_of_name and is_journal(entries) for name, entries in arrays.items()):
        raise InputError(DAMAGED)
    return {task_of_name[name]: entries for name, entries in arrays.items()}


def _run_entry(run: SavedRun) -> _RunEntry:
    searches = [
        _SearchEntry(
            generation=checkpoint.generation,
            evaluations=checkpoint.evaluations,
            generator=dict(checkpoint.generator),
            position=position,
        )
        for checkpoint, position in run.moments
    ]
    return _RunEntry(
        role=run.role, spec=run.spec.model_dump(), seconds=run.seconds, searches=searches
    )


def _moment_from_entry(search: _SearchEntry, arrays: dict[str, Array]) -> Moment:
    checkpoint = Checkpoint(search.generation, search.evaluations, search.generator, arrays)
    return Moment(checkpoint, search.position)


def _validate_document(document: object) -> _SavedDocument:
    """Check the JSON's format, version and fields, in the order that gives the clearest message."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(NOT_A_SAVED_RUN)
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"It was saved by a newer version of MF-LTGA Explorer, in format {version}; this one "
            f"reads format {VERSION}. Upgrade to open it."
        )
    try:
        return _SavedDocument.model_validate(document)
    except ValidationError:
        raise InputError(DAMAGED) from None
