"""The paper's encoding of CluSPT.

A genome is a Prüfer string for each cluster, one for the tree of clusters, and one connector for
each cluster: the vertex that carries all its outside edges.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Ints, read_only
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.kernel import Kernel
from mfltga_core.native.pointers import Pointer, at
from mfltga_core.problems.cluspt.task import CluSPT
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.graphs.prufer import prufer_edges

# The table of integers: these five, then where each cluster's members and each string start,
# then the members.
VERTICES, CLUSTERS, SOURCE_CLUSTER, SOURCE_PLACE, CONNECTORS, HEADER = range(6)


class CayleyCluSPT(CluSPT):
    encoding = "cayley"

    def __init__(self, graph: ClusteredGraph) -> None:
        super().__init__(graph)
        self.members = [graph.clusters[cluster] for cluster in self.cluster_order]
        self.prufer_sizes = [len(members) for members in self.members]
        self.sizes = np.array(self.prufer_sizes)
        nodes = np.append(self.sizes, len(self.sizes))
        self.string_lengths = np.maximum(nodes - 2, 0)
        self.first_connector = int(self.string_lengths.sum())
        strings = np.repeat(nodes, self.string_lengths)
        self.cardinalities = read_only(np.append(strings, self.sizes).astype(GENE))
        # The part of the cost that each gene belongs to: a cluster, or the tree of clusters.
        self._part_of = np.append(
            np.repeat(np.arange(len(nodes)), self.string_lengths), np.arange(len(self.sizes))
        )

    @property
    def segments(self) -> dict[str, int]:
        *inside, between = self.string_lengths.tolist()
        strings = {f"cluster {place}": length for place, length in enumerate(inside)}
        return {**strings, "cluster tree": between, "connectors": len(self.sizes)}

    @property
    def groups(self) -> list[Ints]:
        return [np.flatnonzero(self._part_of == part) for part in np.unique(self._part_of)]

    @cached_property
    def group_of(self) -> Ints:
        return np.append(self.cluster_order, -1)[self._part_of]

    def gene_name(self, gene: int) -> str:
        part = self._part_of[gene]
        if gene >= self.first_connector:
            return f"cluster {self.group_of[gene] + 1}, connector"
        owner = f"cluster {self.group_of[gene] + 1}" if part < len(self.sizes) else "cluster tree"
        return f"{owner}, gene {gene - self.string_lengths[:part].sum() + 1}"

    def gene_label(self, gene: int) -> str:
        return str(self.group_of[gene] + 1) if self.group_of[gene] >= 0 else "T"

    def vertices_of(self, gene: int, genes: Ints) -> Ints:
        part, value = self._part_of[gene], genes[gene]
        if part == len(self.sizes):
            part, value = value, genes[self.first_connector + int(value)]
        return np.array([self.members[part][value]])

    def edges(self, genes: Ints) -> Ints:
        count = self.graph.vertex_count
        edges = np.empty((count - 1, 2), np.int32)
        _decode(np.array(genes, GENE), self.table, np.empty(4 * count, np.int32), edges)
        return edges

    @cached_property
    def table(self) -> Ints:
        graph = self.graph
        home = int(np.flatnonzero(self.cluster_order == graph.source_cluster)[0])
        place = int(np.searchsorted(self.members[home], graph.source))
        header = [graph.vertex_count, len(self.sizes), home, place, self.first_connector]
        member_starts = np.cumsum(np.append(0, self.sizes))
        string_starts = np.cumsum(self.string_lengths) - self.string_lengths
        table = np.concatenate([header, member_starts, string_starts, *self.members])
        return read_only(table.astype(np.int32))

    @cached_property
    def kernel(self) -> Kernel:
        count, genes = len(self.sizes), np.arange(self.length)
        connectors = genes[self.first_connector :]
        return Kernel(
            _part_cost,
            ints=self.table,
            reals=self.graph.weights,
            work=5 * max(count, int(self.sizes.max())),
            parts=count + 1,
            links=np.column_stack(
                [np.append(genes, connectors), np.append(self._part_of, [count] * count)]
            ),
        )


@inlined
def part_tree(
    part: int, genes: Pointer, table: Pointer, work: Pointer
) -> tuple[int, Pointer, Pointer, Pointer]:
    """One cluster's tree, or the tree of clusters: size, each node's vertex, leaves, parents."""
    count = table[CLUSTERS]
    member_starts = at(table, HEADER)
    string_starts = at(member_starts, count + 1)
    members = at(string_starts, count + 1)
    size = count if part == count else member_starts[part + 1] - member_starts[part]
    vertices = at(members, member_starts[part])
    if part == count:
        vertices = at(work, 3 * size)
        for cluster in range(count):
            vertices[cluster] = members[member_starts[cluster] + genes[table[CONNECTORS] + cluster]]
    leaves, parents = at(work, 0), at(work, size)
    prufer_edges(at(genes, string_starts[part]), size, leaves, parents, at(work, 2 * size))
    return size, vertices, leaves, parents


def _part_cost(
    part: int, genes: Pointer, table: Pointer, weights: Pointer, work: Pointer, _reals: Pointer
) -> float:
    return cost_of_part(part, genes, table, weights, work)


@inlined
def cost_of_part(
    part: int, genes: Pointer, table: Pointer, weights: Pointer, work: Pointer
) -> float:
    """An edge costs its weight once for every vertex whose path from the source crosses it."""
    n, home = table[VERTICES], table[SOURCE_CLUSTER]
    size, vertices, leaves, parents = part_tree(part, genes, table, work)
    # Paths end at the nodes with a positive load and all start at the one with a negative load.
    load = at(work, 4 * size)
    if part == table[CLUSTERS]:
        for cluster in range(size):
            load[cluster] = table[HEADER + cluster + 1] - table[HEADER + cluster]
        load[home] -= n
    else:
        for node in range(size):
            load[node] = 1
        connector = genes[table[CONNECTORS] + part]
        if part == home:
            load[connector] += n - size
            load[table[SOURCE_PLACE]] -= n
        else:
            load[connector] -= size
    cost = 0.0
    for edge in range(size - 1):
        leaf, parent = leaves[edge], parents[edge]
        cost += abs(load[leaf]) * weights[vertices[leaf] * n + vertices[parent]]
        load[parent] += load[leaf]
    return cost


@hot
def _decode(genes: Ints, table: Ints, work: Ints, edges: Ints) -> None:
    write_edges(at(genes, 0), at(table, 0), at(work, 0), at(edges, 0))


@inlined
def write_edges(genes: Pointer, table: Pointer, work: Pointer, ends: Pointer) -> None:
    written = 0
    for part in range(table[CLUSTERS] + 1):
        size, vertices, leaves, parents = part_tree(part, genes, table, work)
        for edge in range(size - 1):
            ends[written], ends[written + 1] = vertices[leaves[edge]], vertices[parents[edge]]
            written += 2
