"""What a run has found."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import Any

from mfltga_core.engine.snapshot import TaskState


@dataclass(frozen=True)
class TaskResult:
    """Values are in the problem's own terms, counts are this task's, and None is unknown."""

    name: str
    best: float
    optimum: float | None
    evaluations: int
    fitness_calls: int
    evaluations_to_optimum: int | None
    solution: list[Any]  # gene values or, for CluSPT, the tree's edges

    @classmethod
    def of(cls, state: TaskState) -> TaskResult:
        task = state.task
        counts = state.evaluations, state.fitness_calls, state.evaluations_to_optimum
        return cls(task.name, state.best, state.optimum, *counts, task.solution(state.genes))


@dataclass(frozen=True)
class Result:
    algorithm: str
    seed: int
    seconds: float  # the search alone, without compiling or computing the optimum
    tasks: tuple[TaskResult, ...]

    def as_dict(self) -> dict[str, Any]:
        """The object that `mfltga run --json` prints. JSON has no infinity."""
        tasks = [
            asdict(task) | {"best": task.best if math.isfinite(task.best) else None}
            for task in self.tasks
        ]
        return {**vars(self), "tasks": tasks}
