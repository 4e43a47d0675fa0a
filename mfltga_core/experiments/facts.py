"""What results say of a task, so that no other can pass for it."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
from pydantic import BaseModel

from mfltga_core.base.errors import FitnessError
from mfltga_core.engine.audit import costs_of, require_steady
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.problems.problem import Problem, as_task
from mfltga_core.problems.task import Task, solved_costs


class TaskFacts(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    name: str
    maximise: bool
    optimum: float | None
    digest: str  # tells apart two instances of one name
    tolerance: float | None = None
    bound: float | None = None  # the optimum, once a run attains it
    content: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, problem: Problem) -> TaskFacts:
        task, digest = as_task(problem), problem.digest
        content = task.content
        if task.is_code:
            digest += f", {task.optimum}, {_probed(task)}"
            # What a call changes is a counter or a cache, and no part of the task.
            content = dict(sorted(content.items() & task.content.items()))
        return cls(
            name=task.name,
            maximise=task.maximise,
            optimum=task.optimum,
            digest=digest,
            tolerance=task.tolerance,
            bound=task.bound,
            content=tuple(content.items()),
        )

    def difference(self, other: TaskFacts) -> str:
        """In words, or empty if they are of one task."""
        theirs = dict(other.content)
        for part, digest in self.content:
            if theirs.get(part, digest) != digest:
                return f"its {part.removeprefix('function.')[:80]}"
        for setting in ("maximise", "tolerance"):
            if getattr(self, setting) != getattr(other, setting):
                return f"its {setting}"
        goals = [np.nan if each.optimum is None else each.optimum for each in (self, other)]
        if not np.isclose(goals[0], goals[1], 1e-12, 0, equal_nan=True):
            return "its optimum"
        return "" if self.digest == other.digest else "its size or values"

    def is_beaten_by(self, value: float) -> bool:
        floor = solved_costs(self.optimum, self.maximise, self.tolerance)[0]
        return (-value if self.maximise else value) < floor


def _probed(task: Task) -> str:
    """The costs of eight fixed genomes, each computed twice."""
    space = UnifiedSpace([task])
    genes = space.random_genes(8, np.random.default_rng(0))
    with suppress(FitnessError):  # no cache can hold a genome that is drawn without a seed
        costs_of(task, space.random_genes(1, np.random.default_rng()))
    try:
        costs = costs_of(task, genes)
        require_steady(task, genes, costs)
    except FitnessError:
        return "failing"
    return " ".join(f"{cost:.9g}" for cost in costs)
