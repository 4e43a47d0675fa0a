"""The saved-run format. docs/formats.md describes it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError

from mfltga_core.algorithms.register import algorithm_of, as_stored
from mfltga_core.base.arrays import Array
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_BUDGET
from mfltga_core.engine.history import Moment
from mfltga_core.engine.search import Checkpoint
from mfltga_core.engine.spec import RunSpec
from mfltga_core.files.stored.archive import DAMAGED, FOREIGN, Archive, pack
from mfltga_core.files.stored.saved_graph import DataEntry, GraphEntry, made_from, parts_of
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.task import Data

FORMAT = "mfltga saved run"
VERSION = 2

_Count = Annotated[int, Field(ge=0, le=MAX_BUDGET)]


@dataclass(frozen=True)
class SavedRun:
    spec: RunSpec
    seconds: float
    moments: Sequence[Moment]  # one for each search
    role: str | None = None  # in a comparison


@dataclass(frozen=True)
class Saved:
    """One run, or the runs of a comparison, on the same tasks."""

    tasks: Sequence[str | ClusteredGraph | Data]  # a string is a spec
    runs: Sequence[SavedRun]
    position: int
    # For each task, from version 2: the first place of the very same task, and its random draws.
    same_as: Sequence[int] = ()
    draws: Sequence[dict[str, str]] = ()


class _Search(BaseModel, extra="forbid"):
    generation: _Count
    evaluations: _Count
    generator: dict[str, Any]
    position: _Count


class _Run(BaseModel, extra="forbid"):
    role: str | None
    spec: dict[str, Any]
    seconds: float = Field(ge=0, allow_inf_nan=False)
    searches: list[_Search]


class _Document(BaseModel, extra="forbid"):
    format: str = FORMAT
    version: int = Field(default=VERSION, ge=1, strict=True)
    position: _Count
    tasks: list[str | GraphEntry | DataEntry]
    same_as: list[int] = []
    draws: list[dict[str, str]] = []
    runs: list[_Run] = Field(min_length=1)


def write_saved(saved: Saved) -> bytes:
    arrays: dict[str, Array] = {}
    document = _Document(position=saved.position, tasks=[], runs=[_run(run) for run in saved.runs])
    document.same_as, document.draws = list(saved.same_as), list(saved.draws)
    for index, task in enumerate(saved.tasks):
        entry, own = parts_of(task)
        document.tasks.append(entry)
        arrays |= {f"tasks/{index}/{name}": array for name, array in own.items()}
    for index, run in enumerate(saved.runs):
        for search, moment in enumerate(run.moments):
            state = moment.checkpoint.arrays.items()
            arrays |= {f"runs/{index}/{search}/{name}": array for name, array in state}
    return pack(document.model_dump(), arrays)


def read_saved(content: bytes) -> Saved:
    """Only a search can tell whether its checkpoint is sound: see `Search.check`."""
    archive = Archive(content)
    document = _checked(archive.document)
    tasks = [
        made_from(task, archive.arrays(f"tasks/{index}/"))
        for index, task in enumerate(document.tasks)
    ]
    runs = []
    for index, run in enumerate(document.runs):
        moments = [
            _moment(search, archive.arrays(f"runs/{index}/{place}/"))
            for place, search in enumerate(run.searches)
        ]
        try:
            algorithm_of(spec := RunSpec.checked(**run.spec))
        except InputError as error:
            raise InputError(f"It is damaged, or needs a newer version: {error}") from None
        if len(spec.tasks) != len(tasks):
            raise InputError(DAMAGED)
        runs.append(SavedRun(as_stored(spec, run.spec), run.seconds, moments, run.role))
    if {len(document.same_as), len(document.draws)} - {0, len(tasks)}:
        raise InputError(DAMAGED)
    return Saved(tasks, runs, document.position, document.same_as, document.draws)


def _run(run: SavedRun) -> _Run:
    searches = [
        _Search(
            generation=checkpoint.generation,
            evaluations=checkpoint.evaluations,
            generator=dict(checkpoint.generator),
            position=position,
        )
        for checkpoint, position in run.moments
    ]
    return _Run(role=run.role, spec=run.spec.model_dump(), seconds=run.seconds, searches=searches)


def _moment(search: _Search, arrays: dict[str, Array]) -> Moment:
    checkpoint = Checkpoint(search.generation, search.evaluations, search.generator, arrays)
    return Moment(checkpoint, search.position)


def _checked(document: object) -> _Document:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(FOREIGN)
    if isinstance(version := document.get("version"), int) and version > VERSION:
        raise InputError(
            f"It was saved by a newer version of MF-LTGA Explorer, in format {version}; this one "
            f"reads format {VERSION}. Upgrade to open it."
        )
    try:
        return _Document.model_validate(document)
    except ValidationError:
        raise InputError(DAMAGED) from None
