"""An encoding of a clustered tree as genes that can express the optimum of any graph.

`mfltga_core.problems.cluspt` describes the problem. Each cluster but the source's has one gene,
which picks its *entry*: the vertex at which the tree enters it. Dijkstra's algorithm then finds the
shortest ways from the source, with an edge between clusters allowed to end only at an entry.

It goes from entry to entry in *hops*, each of which crosses one cluster and then one edge. An
entry's *origin* is the entry, or the source, from which it is reached. The lengths of the hops are
computed beforehand, by `mfltga_core.problems.graphs.routes`.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Floats, Ints, read_only
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.kernel import Kernel
from mfltga_core.native.pointers import Pointer, at
from mfltga_core.problems.cluspt.task import CluSPT
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.graphs.routes import (
    feeding_cluster_pairs,
    hop_lengths,
    inner_distance_sums,
    tree_through,
)

# The kernel's table of integers starts with a header, which has these indices.
VERTICES = 0  # The number of vertices.
GENES = 1  # The number of entries to choose.
SOURCE = 2  # The source vertex.
# After the header come two lists: where each gene's cluster starts in the second list (and where
# the last ends), and the vertices of each gene's cluster in turn.
HEADER_LENGTH = 3


class EntryCluSPT(CluSPT):
    """A task whose genes are the clusters' entries."""

    encoding = "entry"
    gene_role = "the place at which routes enter one cluster"

    def __init__(self, graph: ClusteredGraph) -> None:
        super().__init__(graph)
        # The cluster of each gene, and the vertices among which that gene chooses.
        self._entered = self.cluster_order[self.cluster_order != graph.source_cluster]
        self.members = [graph.clusters[cluster] for cluster in self._entered]
        # With one cluster nothing is left to choose, but a genome needs a gene.
        sizes = [len(members) for members in self.members] or [1]
        self.cardinalities = read_only(np.array(sizes, GENE))

    @property
    def groups(self) -> list[Ints]:
        """Each gene alone, and each pair where one gene's cluster is on the way to the other's."""
        gene_of = np.full(len(self.graph.clusters), -1)
        gene_of[self._entered] = np.arange(len(self._entered))
        pairs = gene_of[feeding_cluster_pairs(self.graph)]
        both_have_genes = pairs.min(axis=1) >= 0
        singles = np.arange(self.length)[:, None]
        return [*singles, *pairs[both_have_genes]]

    @cached_property
    def group_of(self) -> Ints:
        return self._entered if self.members else np.array([self.graph.source_cluster])

    def gene_label(self, gene: int) -> str:
        return str(self.group_of[gene] + 1)

    def gene_name(self, gene: int) -> str:
        return f"cluster {self._entered[gene] + 1}, entry" if self.members else "the source"

    def vertices_of(self, gene: int, genes: Ints) -> Ints:
        return np.array([self.members[gene][genes[gene]] if self.members else self.graph.source])

    def edges(self, genes: Ints) -> Ints:
        kernel = self.kernel
        work = np.zeros(kernel.work, np.int32)
        _decode(np.array(genes, GENE), kernel.ints, kernel.reals, work, np.zeros(kernel.work))
        # `work` lists the entries in the order in which they were reached. Sort them by cluster.
        gene_count = len(self.members)
        clusters = self.graph.cluster_of[work[:gene_count]]
        entries = np.full(gene_count + 1, self.graph.source)
        origins = entries.copy()
        entries[clusters] = work[:gene_count]
        origins[clusters] = work[gene_count : 2 * gene_count]
        return tree_through(self.graph, entries, origins)

    @cached_property
    def kernel(self) -> Kernel:
        """The cost function, which does not split into parts.

        Its `reals` are the matrix of hop lengths. The diagonal, which would be zeros, instead holds
        the sum of the distances from each vertex to the rest of its cluster.
        """
        graph = self.graph
        header = [graph.vertex_count, len(self.members), graph.source]
        starts = np.cumsum([0, *map(len, self.members)])
        lengths = hop_lengths(graph).copy()
        np.fill_diagonal(lengths, inner_distance_sums(graph))
        return Kernel(
            _cost,
            ints=np.concatenate([header, starts, *self.members]),
            reals=lengths,
            work=3 * len(self.members) + 1,
        )


def _cost(
    _part: int, genes: Pointer, table: Pointer, lengths: Pointer, work: Pointer, distances: Pointer
) -> float:
    return _dijkstra(genes, table, lengths, work, distances)


@hot
def _decode(genes: Ints, table: Ints, lengths: Floats, work: Ints, distances: Floats) -> None:
    """Call `_dijkstra` from Python, which has arrays and not pointers."""
    _dijkstra(at(genes, 0), at(table, 0), at(lengths, 0), at(work, 0), at(distances, 0))


@inlined
def _dijkstra(
    genes: Pointer, table: Pointer, lengths: Pointer, work: Pointer, distances: Pointer
) -> float:
    """Return the cost of the best tree that has the genes' entries.

    `work` is left with three lists: the entries, their origins, and the gene of each. `distances`
    is a fourth, of each entry's distance from the source. All four are kept in the same order,
    with the entries that have been reached at the front.
    """
    vertex_count = table[VERTICES]
    gene_count = table[GENES]
    starts = at(table, HEADER_LENGTH)
    members = at(table, HEADER_LENGTH + gene_count + 1)
    entries = at(work, 0)
    origins = at(work, gene_count)
    gene_of = at(work, 2 * gene_count)
    for gene in range(gene_count):
        entries[gene] = members[starts[gene] + genes[gene]]
        gene_of[gene] = gene
        distances[gene] = np.inf
    latest = table[SOURCE]  # The vertex that was reached last.
    latest_distance = 0.0
    cost: float = lengths[latest * vertex_count + latest]
    for reached in range(gene_count):
        hops = at(lengths, latest * vertex_count)
        nearest = reached
        for i in range(reached, gene_count):
            distance = latest_distance + hops[entries[i]]
            if distance < distances[i]:
                distances[i] = distance
                origins[i] = latest
            if distances[i] < distances[nearest]:
                nearest = i
        if distances[nearest] == np.inf:
            nearest = _replace_an_entry(reached, table, lengths, work, distances)
        latest = entries[nearest]
        latest_distance = distances[nearest]
        gene = gene_of[nearest]
        for column in (entries, origins, gene_of):
            column[reached], column[nearest] = column[nearest], column[reached]
        distances[nearest], distances[reached] = distances[reached], latest_distance
        # The path to each vertex of the cluster goes to the entry, and on from there.
        cluster_size = starts[gene + 1] - starts[gene]
        cost += cluster_size * latest_distance + lengths[latest * vertex_count + latest]
    return cost


@inlined
def _replace_an_entry(
    reached: int, table: Pointer, lengths: Pointer, work: Pointer, distances: Pointer
) -> int:
    """Make the nearest vertex of any remaining cluster its entry, and return its index in `work`.

    This is needed when the graph lacks the edges to reach any of the remaining entries.
    """
    vertex_count = table[VERTICES]
    gene_count = table[GENES]
    starts = at(table, HEADER_LENGTH)
    members = at(table, HEADER_LENGTH + gene_count + 1)
    entries = at(work, 0)
    origins = at(work, gene_count)
    gene_of = at(work, 2 * gene_count)
    best_distance = np.inf
    best_index = reached
    best_entry = 0
    best_origin = 0
    for earlier in range(-1, reached):  # -1 stands for the source.
        origin = table[SOURCE] if earlier < 0 else entries[earlier]
        origin_distance = 0.0 if earlier < 0 else distances[earlier]
        for i in range(reached, gene_count):
            for member in range(starts[gene_of[i]], starts[gene_of[i] + 1]):
                distance = origin_distance + lengths[origin * vertex_count + members[member]]
                if distance < best_distance:
                    best_distance = distance
                    best_index = i
                    best_entry = members[member]
                    best_origin = origin
    entries[best_index] = best_entry
    origins[best_index] = best_origin
    distances[best_index] = best_distance
    return best_index
