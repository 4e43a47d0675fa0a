"""Turns a clustered graph into a task, by choosing how its trees are written as genes.

`mfltga_core.problems.cluspt` describes the problem, CluSPT, and these *encodings*.
"""

from mfltga_core.problems.cluspt.cayley import CayleyCluSPT
from mfltga_core.problems.cluspt.entry import EntryCluSPT
from mfltga_core.problems.cluspt.repair import RepairedCayleyCluSPT
from mfltga_core.problems.cluspt.task import CluSPT
from mfltga_core.problems.graphs.graph import ClusteredGraph


def encode_graph(graph: ClusteredGraph, encoding: str | None) -> CluSPT:
    """Return the graph as a task in the encoding "cayley" or "entry".

    If none is named, a metric graph, in which no detour is shorter than the direct edge, gets
    "cayley". Any other graph gets "entry", since "cayley" may be unable to express its optimum.
    """
    if encoding == "entry" or (encoding is None and not graph.is_metric):
        return EntryCluSPT(graph)
    return CayleyCluSPT(graph) if graph.is_complete else RepairedCayleyCluSPT(graph)
