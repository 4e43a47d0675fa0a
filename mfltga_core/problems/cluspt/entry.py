"""An encoding of CluSPT that can express the optimum of any graph.

A gene names the vertex at which the tree enters one cluster. Dijkstra's algorithm does the rest,
with edges between clusters allowed to end at entries only.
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
from mfltga_core.problems.graphs.routes import feeders, hops, spreads, tree_through

# The table of integers: these three, then where each gene's members start, then the members.
VERTICES, GENES, SOURCE, HEADER = range(4)


class EntryCluSPT(CluSPT):
    encoding = "entry"

    def __init__(self, graph: ClusteredGraph) -> None:
        super().__init__(graph)
        self._entered = self.cluster_order[self.cluster_order != graph.source_cluster]
        self.members = [graph.clusters[cluster] for cluster in self._entered]
        # With one cluster nothing is left to choose, but a genome needs a gene.
        sizes = [len(members) for members in self.members] or [1]
        self.cardinalities = read_only(np.array(sizes, GENE))

    @property
    def groups(self) -> list[Ints]:
        """Each entry by itself, and with that of any cluster through which it is best reached."""
        gene_of = np.full(len(self.graph.clusters), -1)
        gene_of[self._entered] = np.arange(len(self._entered))
        pairs = gene_of[feeders(self.graph)]
        return [*np.arange(self.length)[:, None], *pairs[pairs.min(axis=1) >= 0]]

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
        count, kernel = len(self.members), self.kernel
        work = np.zeros(kernel.work, np.int32)
        _decode(np.array(genes, GENE), kernel.ints, kernel.reals, work, np.zeros(kernel.work))
        entries, origins = np.full((2, count + 1), self.graph.source)
        clusters = self.graph.cluster_of[work[:count]]
        entries[clusters], origins[clusters] = work[:count], work[count : 2 * count]
        return tree_through(self.graph, entries, origins)

    @cached_property
    def kernel(self) -> Kernel:
        graph = self.graph
        header = [graph.vertex_count, len(self.members), graph.source]
        starts = np.cumsum([0, *map(len, self.members)])
        lengths = hops(graph).copy()
        np.fill_diagonal(lengths, spreads(graph))
        table = np.concatenate([header, starts, *self.members], dtype=np.int32)
        return Kernel(_cost, table, lengths, work=3 * len(self.members) + 1)


def _cost(
    _part: int, genes: Pointer, table: Pointer, lengths: Pointer, work: Pointer, distances: Pointer
) -> float:
    return _dijkstra(genes, table, lengths, work, distances)


@hot
def _decode(genes: Ints, table: Ints, lengths: Floats, work: Ints, distances: Floats) -> None:
    _dijkstra(at(genes, 0), at(table, 0), at(lengths, 0), at(work, 0), at(distances, 0))


@inlined
def _dijkstra(
    genes: Pointer, table: Pointer, lengths: Pointer, work: Pointer, distances: Pointer
) -> float:
    """Leaves the entries and their origins in `work`. Those reached move to the front."""
    n, count, latest = table[VERTICES], table[GENES], table[SOURCE]
    starts, members = at(table, HEADER), at(table, HEADER + count + 1)
    entries, origins, owners = at(work, 0), at(work, count), at(work, 2 * count)
    for gene in range(count):
        entries[gene], owners[gene] = members[starts[gene] + genes[gene]], gene
        distances[gene] = np.inf
    cost: float = lengths[latest * n + latest]
    so_far = 0.0
    for reached in range(count):
        ways, nearest = at(lengths, latest * n), reached
        for i in range(reached, count):
            if so_far + ways[entries[i]] < distances[i]:
                distances[i], origins[i] = so_far + ways[entries[i]], latest
            if distances[i] < distances[nearest]:
                nearest = i
        if distances[nearest] == np.inf:
            nearest = _repair(reached, table, lengths, work, distances)
        so_far, latest, gene = distances[nearest], entries[nearest], owners[nearest]
        for column in (entries, origins, owners):
            column[reached], column[nearest] = column[nearest], column[reached]
        distances[nearest], distances[reached] = distances[reached], so_far
        cost += (starts[gene + 1] - starts[gene]) * so_far + lengths[latest * n + latest]
    return cost


@inlined
def _repair(
    reached: int, table: Pointer, lengths: Pointer, work: Pointer, distances: Pointer
) -> int:
    """No entry that is left can be reached, so the nearest vertex that can becomes one."""
    n, count = table[VERTICES], table[GENES]
    starts, members = at(table, HEADER), at(table, HEADER + count + 1)
    entries, origins, owners = at(work, 0), at(work, count), at(work, 2 * count)
    least, chosen, door, start = np.inf, reached, 0, 0
    for earlier in range(-1, reached):
        origin = table[SOURCE] if earlier < 0 else entries[earlier]
        so_far = 0.0 if earlier < 0 else distances[earlier]
        for i in range(reached, count):
            for place in range(starts[owners[i]], starts[owners[i] + 1]):
                way = so_far + lengths[origin * n + members[place]]
                if way < least:
                    least, chosen, door, start = way, i, members[place], origin
    entries[chosen], origins[chosen], distances[chosen] = door, start, least
    return chosen
