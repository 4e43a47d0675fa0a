"""What users give as a task: a task, or a graph, which becomes one once it has an encoding."""

from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.register import FAMILIES
from mfltga_core.problems.task import Task

Problem = Task | ClusteredGraph


def graph_of(problem: Problem) -> ClusteredGraph | None:
    return problem.graph if isinstance(problem, Task) else problem


def as_task(problem: Problem, encoding: str | None = None) -> Task:
    if isinstance(problem, Task) and (
        problem.graph is None or encoding in (None, problem.encoding)
    ):
        return problem
    task: Task = next(f for f in FAMILIES if f.on_graphs).make(graph_of(problem), encoding)
    return task
