"""What an experiment runs: groups of tasks x parameter values x algorithms x seeds."""

from __future__ import annotations

import itertools
import math
import tomllib
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from mfltga_core.algorithms.register import (
    ALGORITHMS,
    COUNTERPARTS,
    DEFAULT,
    algorithm_of,
    as_stored,
)
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_EXPERIMENT_RUNS, MAX_SEED, MEGABYTE
from mfltga_core.engine.spec import RunSpec, plain_complaint
from mfltga_core.files.readers.options import ReadOptions
from mfltga_core.files.readers.text import decode

Value = bool | int | float | str
PARAMETERS = [name for name in RunSpec.model_fields if name not in {"tasks", "algorithm", "seed"}]


class Job(NamedTuple):
    """One run of a plan. The first two are places in its `tasks` and its `settings`."""

    group: int
    setting: int
    algorithm: str
    seed: int


class Group(BaseModel, frozen=True, extra="forbid"):
    """Tasks that are solved together, with any parameters that hold for them alone."""

    names: tuple[str, ...] = Field(min_length=1)
    parameters: dict[str, Value] = {}


class Plan(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    tasks: tuple[Group, ...] = Field(min_length=1)
    algorithms: tuple[str, ...] = Field((DEFAULT, COUNTERPARTS[DEFAULT]), min_length=1)
    runs: int = Field(30, ge=1, description="Seeds for each algorithm on each pair of tasks.")
    seed: int = Field(1, ge=0, le=MAX_SEED, description="The first seed. The others follow it.")
    parameters: dict[str, tuple[Value, ...]] = {}
    # Reading options for all files, and under a task's name for that one.
    reading: dict[str, Any] = Field(default={}, exclude_if=lambda given: not given)

    @field_validator("tasks", mode="before")
    @classmethod
    def _as_groups(cls, given: Any) -> Any:
        def group(entry: Any) -> Any:
            if isinstance(entry, Mapping) and "parameters" not in entry:
                own = {name: value for name, value in entry.items() if name != "names"}
                return {"names": entry.get("names", ()), "parameters": own}
            if isinstance(entry, str):
                raise ValueError('tasks is a list of lists, such as [["slide-18", "grid-50"]]')
            return {"names": entry} if isinstance(entry, list | tuple) else entry

        return [group(entry) for entry in given] if isinstance(given, list | tuple) else given

    @field_validator("parameters", mode="before")
    @classmethod
    def _as_lists(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        return {k: v if isinstance(v, list | tuple | range) else [v] for k, v in given.items()}

    @classmethod
    def checked(cls, /, **fields: Any) -> Plan:
        """Every run that the plan names is checked now, not when its turn comes."""
        if misplaced := [name for name in fields if name in PARAMETERS]:
            raise InputError(f"{misplaced[0]} belongs under [parameters].")
        try:
            plan = cls(**fields)
        except ValidationError as error:
            raise InputError(plain_complaint(error)) from None
        plan._check()
        return plan

    def _check(self) -> None:
        for name in {*self.parameters, *(own for g in self.tasks for own in g.parameters)}:
            if name not in PARAMETERS:
                known = ", ".join(PARAMETERS)
                raise InputError(f"There is no parameter {name[:40]!r}. There are {known}.")
        for name, values in {"algorithms": self.algorithms, **self.parameters}.items():
            if not values or len(set(values)) < len(values):
                raise InputError(f"{name} needs one or more values, each given once.")
        for group in self.tasks:
            if fixed := group.parameters.keys() & self.swept:
                raise InputError(f"{fixed.pop()} cannot both be swept and be fixed for one pair.")
        for name in self._names:
            self.options(name)
        if self.size > MAX_EXPERIMENT_RUNS:
            raise InputError(f"That is {self.size:,} runs; the limit is {MAX_EXPERIMENT_RUNS:,}.")
        for job in self.jobs(self.seeds[-1:]):
            algorithm_of(self.spec(job))

    @cached_property
    def _names(self) -> set[str]:
        return {name for group in self.tasks for name in group.names}

    def options(self, task: str) -> ReadOptions:
        common = {key: value for key, value in self.reading.items() if key not in self._names}
        own = self.reading.get(task, {})
        if not isinstance(own, Mapping):
            raise InputError(f'The options of {task[:60]!r} go under [reading."{task[:60]}"].')
        return ReadOptions.checked({**common, **own})

    @property
    def seeds(self) -> range:
        return range(self.seed, self.seed + self.runs)

    @property
    def size(self) -> int:
        settings = math.prod(map(len, self.parameters.values()))
        return len(self.tasks) * settings * len(self.algorithms) * self.runs

    @property
    def swept(self) -> list[str]:
        return [name for name in sorted(self.parameters) if len(self.parameters[name]) > 1]

    @cached_property
    def settings(self) -> list[dict[str, Value]]:
        names = sorted(self.parameters)
        combinations = itertools.product(*(self.parameters[name] for name in names))
        return [dict(zip(names, values, strict=True)) for values in combinations]

    def setting_label(self, setting: int) -> str:
        values = self.settings[setting]
        return ", ".join(f"{name.replace('_', ' ')} {values[name]}" for name in self.swept)

    def jobs(self, seeds: range | None = None) -> list[Job]:
        """Seed by seed, so that an unfinished experiment is a smaller, balanced one."""
        places = range(len(self.tasks)), range(len(self.settings)), self.algorithms
        return [
            Job(g, s, a, seed) for seed, g, s, a in itertools.product(seeds or self.seeds, *places)
        ]

    def spec(self, job: Job) -> RunSpec:
        group = self.tasks[job.group]
        parameters = self.settings[job.setting] | group.parameters
        spec = RunSpec.checked(
            tasks=group.names, algorithm=job.algorithm, seed=job.seed, **parameters
        )
        return as_stored(spec, parameters)

    def in_revision(self, revision: int) -> Plan:
        """With its revision written down, if it has need of one and names none."""
        needed = any(ALGORITHMS[name].takes("revision") for name in self.algorithms)
        if not needed or "revision" in self.parameters:
            return self
        parameters = {**self.parameters, "revision": [revision]}
        return Plan.model_validate(self.model_dump() | {"parameters": parameters})


def read_plan(path: Path) -> Plan:
    try:
        with path.open("rb") as file:
            return parse_plan(file.read(MEGABYTE + 1), path.name)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def parse_plan(content: bytes, name: str) -> Plan:
    try:
        if len(content) > MEGABYTE:
            raise InputError("It is larger than 1 MB.")
        return Plan.checked(**tomllib.loads(decode(content).text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"Cannot read {name}. It is not TOML: {error}.") from error
    except InputError as error:
        raise InputError(f"Cannot use {name}. {error}") from error
