"""The `cayley` encoding on a graph that lacks edges.

The edges that a genome names are kept where they exist, and the lightest edges that join the
pieces replace the others. Those always lie in the lightest clustered tree.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Floats, Ints
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.kernel import Kernel
from mfltga_core.native.pointers import Pointer, at
from mfltga_core.problems.cluspt.cayley import CLUSTERS, VERTICES, CayleyCluSPT, write_edges
from mfltga_core.problems.graphs.routes import lightest_tree

# The table of integers: these two, the spare edges, then the plain encoding's table.
SOURCE, PLAIN_TABLE, HEADER = range(3)


class RepairedCayleyCluSPT(CayleyCluSPT):
    def edges(self, genes: Ints) -> Ints:
        kernel = self.kernel
        work = np.empty(kernel.work, np.int32)
        _decode(np.array(genes, GENE), kernel.ints, kernel.reals, work)
        return work[: 2 * self.graph.vertex_count - 2].reshape(-1, 2)

    @cached_property
    def kernel(self) -> Kernel:
        graph = self.graph
        spares = lightest_tree(graph.weights, graph.cluster_of).ravel()
        header = [graph.source, HEADER + len(spares)]
        table = np.concatenate([header, spares, self.table], dtype=np.int32)
        return Kernel(_cost, table, graph.weights, work=8 * graph.vertex_count)


def _cost(
    _part: int, genes: Pointer, table: Pointer, weights: Pointer, work: Pointer, _reals: Pointer
) -> float:
    """Pluck leaves until the source is left. A leaf's neighbour is the xor of all it has had."""
    n = _repaired_edges(genes, table, weights, work)
    degree, neighbour, load = at(work, 2 * n), at(work, 3 * n), at(work, 4 * n)
    for vertex in range(n):
        degree[vertex], neighbour[vertex], load[vertex] = 0, 0, 1
    for end in range(2 * n - 2):
        degree[work[end]] += 1
        neighbour[work[end]] ^= work[end ^ 1]
    cost = 0.0
    for vertex in range(n):
        leaf = vertex
        while degree[leaf] == 1 and leaf != table[SOURCE]:
            parent = neighbour[leaf]
            cost += load[leaf] * weights[leaf * n + parent]
            load[parent] += load[leaf]
            neighbour[parent] ^= leaf
            degree[parent] -= 1
            degree[leaf], leaf = 0, parent
    return cost


@hot
def _decode(genes: Ints, table: Ints, weights: Floats, work: Ints) -> None:
    _repaired_edges(at(genes, 0), at(table, 0), at(weights, 0), at(work, 0))


@inlined
def _repaired_edges(genes: Pointer, table: Pointer, weights: Pointer, work: Pointer) -> int:
    """Kruskal's algorithm, within clusters and then between them. Returns the vertex count."""
    plain, spares = at(table, table[PLAIN_TABLE]), at(table, HEADER)
    n: int = plain[VERTICES]
    named, piece = at(work, 2 * n), at(work, 4 * n)
    write_edges(genes, plain, piece, named)
    for vertex in range(n):
        piece[vertex] = vertex
    kept, within = 0, n - plain[CLUSTERS]
    for first, last in ((0, within), (within, n - 1)):
        for offered in (named, spares):
            for edge in range(first, last):
                one, other = offered[2 * edge], offered[2 * edge + 1]
                if weights[one * n + other] < np.inf and _root(piece, one) != _root(piece, other):
                    piece[_root(piece, one)] = _root(piece, other)
                    work[2 * kept], work[2 * kept + 1] = one, other
                    kept += 1
    return n


@inlined
def _root(piece: Pointer, vertex: int) -> int:
    while piece[vertex] != vertex:
        piece[vertex] = piece[piece[vertex]]
        vertex = piece[vertex]
    return vertex
