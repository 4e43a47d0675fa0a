"""An experiment's results, and their file: a header line, then a line for each run."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from mfltga_core.base.arrays import Array, Floats
from mfltga_core.base.errors import FitnessError, InputError
from mfltga_core.engine.evaluation import Evaluator
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.experiments.plan import Job, Plan
from mfltga_core.files.text import decode
from mfltga_core.problems.problem import Problem, as_task
from mfltga_core.problems.task import Task

FORMAT = "mfltga experiment"
VERSION = 2
FILE_NAME = "results.jsonl"

_Count = Annotated[int, Field(ge=0, le=10**12)]


class _Line(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class TaskFacts(_Line):
    name: str
    maximise: bool
    optimum: float | None
    digest: str  # tells apart two instances of one name

    @classmethod
    def of(cls, problem: Problem) -> TaskFacts:
        task, digest = as_task(problem), problem.digest
        if task.is_code:
            digest += f", {task.optimum}, {_fingerprint(task)}"
        return cls(name=task.name, maximise=task.maximise, optimum=task.optimum, digest=digest)


def _fingerprint(task: Task) -> str:
    """A function that was edited should not pass for the old one, so a few costs are compared."""
    space = UnifiedSpace([task])
    try:
        costs = Evaluator(space).costs(0, space.random_genes(8, np.random.default_rng(0)))[0]
    except FitnessError:
        return "failing"
    return " ".join(f"{cost:.9g}" for cost in costs)


class Outcome(_Line):
    """What one run did on one task. Values are in the problem's own terms."""

    best: float
    evaluations: _Count
    fitness_calls: _Count
    evaluations_to_optimum: _Count | None
    # The run's total evaluations with the best value then. The last is its last improvement.
    curve: list[tuple[_Count, float]] = Field(min_length=1)

    @property
    def solved_at(self) -> int | None:
        """The run's total, over all its tasks, when this one reached its optimum."""
        return None if self.evaluations_to_optimum is None else self.curve[-1][0]

    def at(self, totals: Array) -> Floats:
        """The best values by then."""
        moments, values = np.array(self.curve).T
        values[-1] = self.best  # unrounded, so that an optimal run ends exactly at the optimum
        return np.asarray(values[np.maximum(np.searchsorted(moments, totals, "right") - 1, 0)])


class Record(_Line):
    job: Job
    seconds: float = 0
    tasks: tuple[Outcome, ...] = ()
    error: str | None = None

    @property
    def line(self) -> bytes:
        return _line(self.model_dump(exclude_defaults=True))


class Header(_Line):
    format: str = FORMAT
    version: int = VERSION
    plan: Plan
    facts: dict[str, TaskFacts]  # for each task that the plan names

    @property
    def line(self) -> bytes:
        return _line(self.model_dump())

    def same_experiment(self, other: Header) -> bool:
        def identity(header: Header) -> object:
            return header.plan.model_dump(), {k: f.digest for k, f in header.facts.items()}

        return identity(self) == identity(other)


@dataclass(frozen=True, eq=False)
class Results:
    header: Header
    records: dict[Job, Record]  # in the plan's order, however the runs finished

    @classmethod
    def of(cls, header: Header, records: Iterable[Record]) -> Results:
        latest = {record.job: record for record in records}
        return cls(header, {job: latest[job] for job in header.plan.jobs() if job in latest})

    @property
    def plan(self) -> Plan:
        return self.header.plan

    @property
    def failures(self) -> list[Record]:
        return [record for record in self.records.values() if record.error is not None]

    def facts(self, group: int) -> list[TaskFacts]:
        return [self.header.facts[name] for name in self.plan.tasks[group].names]

    def as_bytes(self) -> bytes:
        return self.header.line + b"".join(record.line for record in self.records.values())


def read_results(path: Path) -> Results:
    try:
        return parse_results(path.read_bytes(), str(path))
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}.") from error


def parse_results(content: bytes, name: str) -> Results:
    """A last line without its end is a run that was being written, and is left out."""
    try:
        first, *lines = decode(content).split("\n")
        header = _header(first)
        jobs, records = set(header.plan.jobs()), []
        for number, line in enumerate(lines, start=2):
            if (record := _record(line, header, jobs)) is not None:
                records.append(record)
            elif line.strip() and number <= len(lines):
                raise InputError(f"Line {number} is damaged.")
    except InputError as error:
        raise InputError(f"Cannot open {name}. {error}") from error
    return Results.of(header, records)


def _header(line: str) -> Header:
    try:
        document = json.loads(line)
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("It is not an experiment's results file.")
    if isinstance(version := document.get("version"), int) and version > VERSION:
        raise InputError(f"It is in format {version}, from a newer version. Upgrade to open it.")
    try:
        header = Header.model_validate(document)
    except ValidationError:
        raise InputError("Its first line is damaged, or needs a newer version.") from None
    plan = Plan.checked(**header.plan.model_dump())
    if any(name not in header.facts for group in plan.tasks for name in group.names):
        raise InputError("Its first line is damaged.")
    return header


def _record(line: str, header: Header, jobs: set[Job]) -> Record | None:
    try:
        record = Record.model_validate(json.loads(line))
    except (ValueError, RecursionError):
        return None
    if record.job not in jobs:
        return None
    whole = len(record.tasks) == len(header.plan.tasks[record.job.group].names)
    return record if whole or record.error is not None else None


def _line(content: object) -> bytes:
    return json.dumps(content, separators=(",", ":")).encode() + b"\n"
