"""An experiment's results, and the file that holds them.

The file is JSON Lines: a `Header`, and then a `Record` for each run, which holds an `Outcome` for
each of the run's tasks. The names of their fields are the file's keys (see docs/formats.md).

`plan.py` defines a *job* and a *group*. A *total* is the number of evaluations that a run has spent
on all its tasks together.
"""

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


def _as_json_value(value: float) -> float | str:
    """Write infinity, the value of an infeasible solution, as text, since JSON cannot hold it."""
    return str(value) if math.isinf(value) else value


# A fitness value may be infinite. The lower limit serves only to refuse NaN.
_Value = Annotated[float, Field(allow_inf_nan=True, ge=-math.inf), PlainSerializer(_as_json_value)]


class _StoredModel(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Outcome(_StoredModel):
    """What one run achieved on one task. Values keep their sign, even if the task is maximised."""

    best: _Value
    # These three count this task alone. docs/algorithm.md explains them under "Two counters".
    evaluations: _Count
    fitness_calls: _Count
    evaluations_to_optimum: _Count | None  # None if the optimum was not reached.
    # Pairs of a total and the best value by then, rounded. The last is the last improvement.
    curve: list[tuple[_Count, _Value]] = Field(min_length=1)
    total_to_optimum: _Count | None = None  # Omitted if the curve ends there. Use `solved_at`.
    genes: tuple[int, ...] = ()  # The best solution, kept only if the task is a user's function.
    # If three tasks or more shared a population, there is a pair for each: how often genes from
    # that task were tried on this one, and how often that was an improvement.
    received: tuple[tuple[_Count, _Count], ...] = ()

    @property
    def solved_at(self) -> int | None:
        """The total at which this task reached its optimum, or None if it never did."""
        if self.evaluations_to_optimum is None:
            return None
        total = self.total_to_optimum or self.curve[-1][0]
        return max(total, self.evaluations_to_optimum)

    def at(self, totals: Array) -> Floats:
        """Return the best value that had been found by each of these totals."""
        improved_at, values = np.array(self.curve).T
        values[-1] = self.best  # This is unrounded, so a solved run ends exactly at the optimum.
        latest_points = np.searchsorted(improved_at, totals, side="right") - 1
        return np.asarray(values[np.maximum(latest_points, 0)])


class Record(_StoredModel):
    """The result of one run: an outcome for each task or, if the run failed, an error."""

    job: Job
    seconds: float = 0
    tasks: tuple[Outcome, ...] = ()
    error: str | None = None
    # The traceback within a user's function. It names their files, so it is not stored.
    trace: str = Field(default="", exclude=True)
    # True if the run was repeated without stopping at the optimum, because that proved wrong.
    full_budget: bool = False

    @property
    def line(self) -> bytes:
        """The record as a line of the file."""
        return _line(self.model_dump(exclude_defaults=True))


class Header(_StoredModel):
    """What the experiment is: its plan, and a description of each of its tasks."""

    format: str = FORMAT
    version: int = VERSION
    plan: Plan
    facts: dict[str, TaskFacts]  # By the name that the plan gives the task.

    @property
    def line(self) -> bytes:
        """The header as the first line of the file."""
        facts = {name: each.model_dump(exclude_defaults=True) for name, each in self.facts.items()}
        return _line(self.model_dump() | {"facts": facts})

    def difference(self, other: Header) -> str:
        """Say in words how another header differs. Return "" if it is of the same experiment."""
        if self.plan.model_dump() != other.plan.model_dump():
            return "another plan"
        for name, facts in other.facts.items():
            if changed := self.facts[name].difference(facts):
                return f"another plan: the task {facts.name!r} has changed in {changed}"
        return ""


@dataclass(frozen=True, eq=False)
class Results:
    """The runs of one experiment that have ended so far."""

    header: Header
    records: dict[Job, Record]  # In the plan's order, whatever order the runs finished in.
    interruption: str = ""  # A message, if the experiment ended early.

    @classmethod
    def of(cls, header: Header, records: Iterable[Record]) -> Results:
        """Gather records in any order. Of two for the same job, the later is kept."""
        latest = {record.job: record for record in records}
        return cls(header, {job: latest[job] for job in header.plan.jobs() if job in latest})

    @property
    def plan(self) -> Plan:
        return self.header.plan

    @property
    def failures(self) -> list[Record]:
        return [record for record in self.records.values() if record.error is not None]

    def facts(self, group: int) -> list[TaskFacts]:
        """Return the description of each task in a group."""
        return [self.header.facts[name] for name in self.plan.tasks[group].names]

    def named_outcomes(self, record: Record) -> list[tuple[str, Outcome]]:
        """Pair each of a run's outcomes with the name of its task. A failed run has none."""
        return list(zip(self.plan.tasks[record.job.group].names, record.tasks, strict=False))

    @cached_property
    def beaten_optima(self) -> dict[str, float]:
        """The best value found, by name, for each task whose stated optimum a run has beaten."""
        best_values: dict[str, float] = {}
        for record in self.records.values():
            for name, outcome in self.named_outcomes(record):
                facts = self.header.facts[name]
                if facts.is_beaten_by(outcome.best):
                    better = max if facts.maximise else min
                    best_values[name] = better(best_values.get(name, outcome.best), outcome.best)
        return best_values

    @property
    def stopped_wrongly(self) -> list[Job]:
        """The runs that may have stopped at a beaten optimum, listed once for each such task."""
        return [
            job
            for job, record in self.records.items()
            for name, outcome in self.named_outcomes(record)
            if name in self.beaten_optima
            and outcome.solved_at is not None
            and not (record.full_budget or self.plan.spec(job).full_budget)
        ]

    @cached_property
    def with_optima_corrected(self) -> Results:
        """These results, corrected by what the runs have shown about the optima.

        A bound that a run attained becomes the task's optimum. A stated optimum that a run beat
        becomes unknown, and no run then counts as having solved that task.
        """
        facts = dict(self.header.facts)
        if not self.beaten_optima and all(each.bound is None for each in facts.values()):
            return self
        for record in self.records.values():
            for name, outcome in self.named_outcomes(record):
                if facts[name].optimum is None and outcome.solved_at is not None:
                    facts[name] = facts[name].model_copy(update={"optimum": facts[name].bound})
        for name in self.beaten_optima:
            facts[name] = facts[name].model_copy(update={"optimum": None})
        records = {job: self._without_false_successes(each) for job, each in self.records.items()}
        return Results(self.header.model_copy(update={"facts": facts}), records)

    def _without_false_successes(self, record: Record) -> Record:
        outcomes = []
        for name, outcome in self.named_outcomes(record):
            if name in self.beaten_optima:
                outcome = outcome.model_copy(update={"evaluations_to_optimum": None})
            outcomes.append(outcome)
        return record.model_copy(update={"tasks": tuple(outcomes)})

    def as_bytes(self) -> bytes:
        """Return the content of the results file."""
        return self.header.line + b"".join(record.line for record in self.records.values())


def read_results(path: Path) -> Results:
    try:
        return parse_results(path.read_bytes(), str(path))
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}.") from error


def parse_results(content: bytes, name: str) -> Results:
    """Read the bytes of a results file. `name` stands for the file in messages.

    A broken last line with no newline is a run that was still being written, and is left out.
    """
    try:
        header_line, *record_lines = decode(content).text.split("\n")
        header = _parse_header(header_line)
        planned_jobs = set(header.plan.jobs())
        last_line_number = 1 + len(record_lines)
        records = []
        for number, line in enumerate(record_lines, start=2):
            record = _parse_record(line, header, planned_jobs)
            if record is not None:
                records.append(record)
            elif line.strip() and number < last_line_number:
                raise InputError(f"Line {number} is damaged.")
    except InputError as error:
        raise InputError(f"Cannot open {name}. {error}") from error
    return Results.of(header, records)


def _parse_header(line: str) -> Header:
    try:
        document = json.loads(line)
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("It is not an experiment's results file.")
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(f"It is in format {version}, from a newer version. Upgrade to open it.")
    try:
        header = Header.model_validate(document)
    except ValidationError:
        raise InputError("Its first line is damaged, or needs a newer version.") from None
    plan = Plan.checked(**header.plan.model_dump())
    if any(name not in header.facts for group in plan.tasks for name in group.names):
        raise InputError("Its first line is damaged.")
    return header


def _parse_record(line: str, header: Header, planned_jobs: set[Job]) -> Record | None:
    """Return the record on a line, or None if it is damaged or does not fit the plan."""
    try:
        record = Record.model_validate(json.loads(line))
    except (ValueError, RecursionError):
        return None
    if record.job not in planned_jobs:
        return None
    has_every_task = len(record.tasks) == len(header.plan.tasks[record.job.group].names)
    return record if has_every_task or record.error is not None else None


def _line(content: object) -> bytes:
    return json.dumps(content, separators=(",", ":")).encode() + b"\n"
