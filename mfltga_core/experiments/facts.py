"""The description of a task that is stored with an experiment's results.

Results do not hold the problems themselves. These facts are enough to compute statistics, and to
notice when a task of the same name is no longer the same task, as after a user edits a function.
"""

from __future__ import annotations

import re
from contextlib import suppress

import numpy as np
from pydantic import BaseModel

from mfltga_core.base.errors import FitnessError
from mfltga_core.engine.audit import costs_of, require_same_costs_twice
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.problems.problem import Problem, as_task, graph_of
from mfltga_core.problems.task import Task, solved_costs

_PROBE_GENOMES = 8  # A user's function is recognised by what it gives for this many genomes.
_VERTICES = "vertices"  # The entry of `content` that holds a graph's number of vertices.


class TaskFacts(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    """What is stored about one task. The fields' names are keys in the results file."""

    name: str
    maximise: bool
    optimum: float | None  # The best possible value, where it is known.
    digest: str  # A short text of its size and data, which tells apart two tasks of one name.
    tolerance: float | None = None  # How near the optimum counts as solved; None is the default.
    bound: float | None = None  # A value that cannot be beaten. If attained, it is the optimum.
    # A name and a hash for each thing that the task depends on, such as a function or its data.
    # A graph's size is kept here too, because earlier releases refuse an unknown key.
    content: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, problem: Problem) -> TaskFacts:
        """Describe a problem. If it is a user's fitness function, this calls it a few times."""
        task = as_task(problem)
        digest = problem.digest
        content = task.content
        if task.is_code:
            digest += f", {task.optimum}, {_probe_costs(task)}"
            # Keep only what those calls left unchanged. Anything else is a counter or a cache.
            content_after_calls = task.content
            content = dict(sorted(content.items() & content_after_calls.items()))
        if graph := graph_of(problem):
            content = content | {_VERTICES: str(graph.vertex_count)}
        return cls(
            name=task.name,
            maximise=task.maximise,
            optimum=task.optimum,
            digest=digest,
            tolerance=task.tolerance,
            bound=task.bound,
            content=tuple(content.items()),
        )

    @property
    def size(self) -> int | None:
        """A graph's number of vertices, or another task's number of genes.

        It is None for a graph in the results of an earlier release, which did not store it.
        """
        vertices = dict(self.content).get(_VERTICES, "")
        stored = re.fullmatch(r"(\d{1,9})", vertices) or re.match(r"(\d{1,9}) genes", self.digest)
        return int(stored[1]) if stored else None

    def difference(self, other: TaskFacts) -> str:
        """Name the first thing that differs, such as "its optimum". Return "" for the same task."""
        other_content = dict(other.content)
        for name, digest in self.content:
            if name in other_content and other_content[name] != digest:
                return f"its {name.removeprefix('function.')[:80]}"
        for setting in ("maximise", "tolerance"):
            if getattr(self, setting) != getattr(other, setting):
                return f"its {setting}"
        own_optimum = np.nan if self.optimum is None else self.optimum
        other_optimum = np.nan if other.optimum is None else other.optimum
        if not np.isclose(own_optimum, other_optimum, rtol=1e-12, atol=0, equal_nan=True):
            return "its optimum"
        return "" if self.digest == other.digest else "its size or values"

    def is_beaten_by(self, value: float) -> bool:
        """Say whether a value is better than the stated optimum, which must then be wrong."""
        lowest_optimal_cost, _ = solved_costs(self.optimum, self.maximise, self.tolerance)
        cost = -value if self.maximise else value
        return cost < lowest_optimal_cost


def _probe_costs(task: Task) -> str:
    """Return the costs of a few fixed genomes as text, or "failing" if the function raises.

    Each cost is computed twice, and a function that gives two answers is refused as noisy.
    """
    space = UnifiedSpace([task])
    genes = space.random_genes(_PROBE_GENOMES, np.random.default_rng(0))
    # If the function has a cache, that may hold the fixed genomes already. An unseeded genome is
    # new to it, so the cache changes and `TaskFacts.of` can tell that it is one.
    with suppress(FitnessError):
        costs_of(task, space.random_genes(1, np.random.default_rng()))
    try:
        costs = costs_of(task, genes)
        require_same_costs_twice(task, genes, costs)
    except FitnessError:
        return "failing"
    return " ".join(f"{cost:.9g}" for cost in costs)
