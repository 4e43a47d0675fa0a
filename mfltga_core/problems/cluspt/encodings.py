"""Which encoding a graph gets."""

from mfltga_core.problems.cluspt.cayley import CayleyCluSPT
from mfltga_core.problems.cluspt.entry import EntryCluSPT
from mfltga_core.problems.cluspt.repair import RepairedCayleyCluSPT
from mfltga_core.problems.cluspt.task import CluSPT
from mfltga_core.problems.graphs.graph import ClusteredGraph


def encoded(graph: ClusteredGraph, encoding: str | None) -> CluSPT:
    if encoding == "entry" or (encoding is None and not graph.is_metric):
        return EntryCluSPT(graph)
    return CayleyCluSPT(graph) if graph.is_complete else RepairedCayleyCluSPT(graph)
