"""An experiment's results, and their file: a header line, then a line for each run."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, ValidationError

from mfltga_core.base.arrays import Array, Floats
from mfltga_core.base.errors import InputError
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.plan import Job, Plan
from mfltga_core.files.readers.text import decode

FORMAT = "mfltga experiment"
VERSION = 2
FILE_NAME = "results.jsonl"

_Count = Annotated[int, Field(ge=0, le=10**12)]


def _written(value: float) -> float | str:
    """JSON has no infinity, so an infeasible value is text."""
    return str(value) if math.isinf(value) else value


_Value = Annotated[float, Field(allow_inf_nan=True, ge=-math.inf), PlainSerializer(_written)]


class _Line(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Outcome(_Line):
    """What one run did on one task. Values are in the problem's own terms."""

    best: _Value
    evaluations: _Count
    fitness_calls: _Count
    evaluations_to_optimum: _Count | None
    # The run's total evaluations with the best value then. The last is its last improvement.
    curve: list[tuple[_Count, _Value]] = Field(min_length=1)
    total_to_optimum: _Count | None = None  # unless that is where the curve ends
    genes: tuple[int, ...] = ()  # the best, of a task that is code
    # Among three tasks or more: for each, the offers that came from it and those that gained.
    received: tuple[tuple[_Count, _Count], ...] = ()

    @property
    def solved_at(self) -> int | None:
        """The run's total, over all its tasks, when this one reached its optimum."""
        if self.evaluations_to_optimum is None:
            return None
        return max(self.total_to_optimum or self.curve[-1][0], self.evaluations_to_optimum)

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
    trace: str = Field(default="", exclude=True)  # within the user's function; it names their files
    full_budget: bool = False  # whatever the plan says, since an optimum proved wrong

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
        facts = {name: each.model_dump(exclude_defaults=True) for name, each in self.facts.items()}
        return _line(self.model_dump() | {"facts": facts})

    def difference(self, other: Header) -> str:
        """In words, or empty if both describe one experiment."""
        if self.plan.model_dump() != other.plan.model_dump():
            return "another plan"
        for name, facts in other.facts.items():
            if part := self.facts[name].difference(facts):
                return f"another plan: the task {facts.name!r} has changed in {part}"
        return ""


@dataclass(frozen=True, eq=False)
class Results:
    header: Header
    records: dict[Job, Record]  # in the plan's order, however the runs finished
    interruption: str = ""  # why the experiment that made them ended early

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

    @cached_property
    def beaten(self) -> dict[str, float]:
        """For each task whose stated optimum a run has beaten, the best value."""
        found: dict[str, float] = {}
        for job, record in self.records.items():
            for name, outcome in zip(self.plan.tasks[job.group].names, record.tasks, strict=False):
                if (facts := self.header.facts[name]).is_beaten_by(outcome.best):
                    better = max if facts.maximise else min
                    found[name] = better(found.get(name, outcome.best), outcome.best)
        return found

    @property
    def stopped_wrongly(self) -> list[Job]:
        """The runs that may have ended at a value that is no optimum."""
        return [
            job
            for job, record in self.records.items()
            for name, outcome in zip(self.plan.tasks[job.group].names, record.tasks, strict=False)
            if name in self.beaten
            and outcome.solved_at is not None
            and not (record.full_budget or self.plan.spec(job).full_budget)
        ]

    @cached_property
    def judged(self) -> Results:
        """With a beaten optimum taken as unknown, and a bound that was attained as the optimum."""
        facts = dict(self.header.facts)
        if not self.beaten and all(each.bound is None for each in facts.values()):
            return self
        for job, record in self.records.items():
            for name, outcome in zip(self.plan.tasks[job.group].names, record.tasks, strict=False):
                if facts[name].optimum is None and outcome.solved_at is not None:
                    facts[name] = facts[name].model_copy(update={"optimum": facts[name].bound})
        for name in self.beaten:
            facts[name] = facts[name].model_copy(update={"optimum": None})
        records = {}
        for job, record in self.records.items():
            outcomes = tuple(
                o.model_copy(update={"evaluations_to_optimum": None}) if name in self.beaten else o
                for name, o in zip(self.plan.tasks[job.group].names, record.tasks, strict=False)
            )
            records[job] = record.model_copy(update={"tasks": outcomes})
        return Results(self.header.model_copy(update={"facts": facts}), records)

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
        first, *lines = decode(content).text.split("\n")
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
