"""A *problem* is whatever a user can ask to have solved: either a task or a clustered graph.

A task (`mfltga_core.problems.task`) has genes and a cost, and is ready for a search. A graph
becomes a task only when it is given an *encoding*, a way of writing its trees as genes. The
encodings are described in `mfltga_core.problems.cluspt`.
"""

from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.register import FAMILIES
from mfltga_core.problems.task import Task

Problem = Task | ClusteredGraph


def graph_of(problem: Problem) -> ClusteredGraph | None:
    """Return the graph that the problem is, or is posed on, or None if it has no graph."""
    return problem.graph if isinstance(problem, Task) else problem


def as_task(problem: Problem, encoding: str | None = None) -> Task:
    """Return the problem as a task, in the named encoding if it has a graph.

    If no encoding is named, a task keeps its own and a graph gets the one that suits it.
    """
    if isinstance(problem, Task):
        keeps_encoding = encoding in (None, problem.encoding)
        if problem.graph is None or keeps_encoding:
            return problem
    graph_family = next(family for family in FAMILIES if family.on_graphs)
    task: Task = graph_family.make(graph_of(problem), encoding)
    return task
