"""The `cayley` encoding on a graph that lacks some edges, so that a genome may name a missing one.

`mfltga_core.problems.cluspt` describes the problem, and its module `cayley` the encoding.

The tree is *repaired* as it is decoded, and the genes stay as they are. Those of the named edges
that exist are kept, and the lightest edges that join the resulting pieces replace the others. The
replacements always lie in the clustered tree of least total weight, so only its edges, the *spare*
edges, need to be tried.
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

# The kernel's table of integers starts with a header, which has these indices.
SOURCE = 0  # The source vertex.
CAYLEY_TABLE = 1  # Where the table of the plain encoding starts.
HEADER_LENGTH = 2  # The two ends of each spare edge follow, and then that table.


class RepairedCayleyCluSPT(CayleyCluSPT):
    """A task whose trees are repaired. Its cost does not split by cluster, so it is one part."""

    def edges(self, genes: Ints) -> Ints:
        kernel = self.kernel
        work = np.empty(kernel.work, np.int32)
        _decode(np.array(genes, GENE), kernel.ints, kernel.reals, work)
        edge_count = self.graph.vertex_count - 1
        return work[: 2 * edge_count].reshape(edge_count, 2)

    @cached_property
    def kernel(self) -> Kernel:
        graph = self.graph
        spares = lightest_tree(graph.weights, graph.cluster_of).ravel()
        header = [graph.source, HEADER_LENGTH + len(spares)]
        return Kernel(
            _cost,
            ints=np.concatenate([header, spares, self.table]),
            reals=graph.weights,
            # For each vertex: 2 for the repaired edges, 2 for the named ones, and 4 for decoding.
            work=8 * graph.vertex_count,
        )


def _cost(
    _part: int, genes: Pointer, table: Pointer, weights: Pointer, work: Pointer, _real_work: Pointer
) -> float:
    """Return the cost of the repaired tree, by removing leaves until only the source is left.

    A vertex's `load` counts itself and the vertices that have been removed beyond it. That many
    paths from the source cross the edge to its parent.
    """
    vertex_count = _write_repaired_edges(genes, table, weights, work)
    degree = at(work, 2 * vertex_count)
    # This is the xor of a vertex's remaining neighbours. For a leaf, it is the one neighbour.
    neighbour_xor = at(work, 3 * vertex_count)
    load = at(work, 4 * vertex_count)
    for vertex in range(vertex_count):
        degree[vertex] = 0
        neighbour_xor[vertex] = 0
        load[vertex] = 1
    for end in range(2 * vertex_count - 2):
        other_end = end ^ 1  # The two ends of an edge are at an even index and the next.
        degree[work[end]] += 1
        neighbour_xor[work[end]] ^= work[other_end]
    cost = 0.0
    for vertex in range(vertex_count):
        leaf = vertex
        while degree[leaf] == 1 and leaf != table[SOURCE]:
            parent = neighbour_xor[leaf]
            cost += load[leaf] * weights[leaf * vertex_count + parent]
            load[parent] += load[leaf]
            neighbour_xor[parent] ^= leaf
            degree[parent] -= 1
            degree[leaf] = 0
            leaf = parent
    return cost


@hot
def _decode(genes: Ints, table: Ints, weights: Floats, work: Ints) -> None:
    """Call `_write_repaired_edges` from Python, which has arrays and not pointers."""
    _write_repaired_edges(at(genes, 0), at(table, 0), at(weights, 0), at(work, 0))


@inlined
def _write_repaired_edges(genes: Pointer, table: Pointer, weights: Pointer, work: Pointer) -> int:
    """Write the two ends of each edge to the start of `work`, and return the number of vertices.

    As in Kruskal's algorithm, an edge is kept if it joins two separate pieces. The edges within
    clusters are tried before those between them, and each time the named ones before the spares.
    """
    cayley_table = at(table, table[CAYLEY_TABLE])
    spares = at(table, HEADER_LENGTH)
    vertex_count: int = cayley_table[VERTICES]
    named = at(work, 2 * vertex_count)
    # This space first serves the decoding, and then holds the pieces: see `_find_root`.
    pieces = at(work, 4 * vertex_count)
    write_edges(genes, cayley_table, pieces, named)
    for vertex in range(vertex_count):
        pieces[vertex] = vertex
    kept = 0
    inner_edge_count = vertex_count - cayley_table[CLUSTERS]
    for first, stop in ((0, inner_edge_count), (inner_edge_count, vertex_count - 1)):
        for candidates in (named, spares):
            for edge in range(first, stop):
                one, other = candidates[2 * edge], candidates[2 * edge + 1]
                exists = weights[one * vertex_count + other] < np.inf
                if exists and _find_root(pieces, one) != _find_root(pieces, other):
                    pieces[_find_root(pieces, one)] = _find_root(pieces, other)
                    work[2 * kept], work[2 * kept + 1] = one, other
                    kept += 1
    return vertex_count


@inlined
def _find_root(pieces: Pointer, vertex: int) -> int:
    """Return the vertex that stands for this vertex's piece, in a union-find structure.

    Each vertex points to another in its piece, and the root points to itself.
    """
    while pieces[vertex] != vertex:
        pieces[vertex] = pieces[pieces[vertex]]  # This shortens the way for later calls.
        vertex = pieces[vertex]
    return vertex
