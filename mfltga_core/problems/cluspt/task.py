"""What the encodings of CluSPT have in common."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.graphs.optimum import exact_optimum, lower_bound
from mfltga_core.problems.pictures import TreeOnGraph
from mfltga_core.problems.task import Task


class CluSPT(Task):
    """Find the spanning tree, connected within each cluster, with the least sum of distances
    from the source."""

    group_noun = "cluster"
    graph: ClusteredGraph

    def __init__(self, graph: ClusteredGraph) -> None:
        self.graph = graph
        self.name = graph.name
        sizes = np.bincount(graph.cluster_of)
        # Genomes list clusters largest first, so that two tasks' clusters line up by size.
        self.cluster_order: Ints = np.argsort(-sizes, kind="stable")

    @abstractmethod
    def edges(self, genes: Ints) -> Ints:
        """The tree that the genes stand for, one row for each edge."""

    @abstractmethod
    def vertices_of(self, gene: int, genes: Ints) -> Ints:
        """The vertices that a gene names at present."""

    @property
    def picture(self) -> TreeOnGraph:
        return TreeOnGraph(self.graph, self.edges, self.vertices_of)

    @property
    def optimum(self) -> float | None:
        if self.graph.stated_optimum is not None:
            return self.graph.stated_optimum
        return best.cost if (best := exact_optimum(self.graph)) else None

    @property
    def lower_bound(self) -> float:
        return lower_bound(self.graph)

    def solution(self, genes: Ints) -> list[list[int]]:
        return sorted(np.sort(self.edges(genes), axis=1).tolist())
