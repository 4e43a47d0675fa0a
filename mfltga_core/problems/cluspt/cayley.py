"""The paper's encoding of a clustered tree as genes. `problems.cluspt` describes the problem.

A *Prüfer string*, also called a Cayley code, is a list of n - 2 numbers that names one tree on n
nodes: see `mfltga_core.problems.graphs.prufer`. With the clusters taken largest first, a genome is:

1. a Prüfer string for each cluster, which gives the tree inside it;
2. a Prüfer string for the *tree of clusters*, which says which clusters are joined;
3. a gene for each cluster that picks its *connector*, the vertex that has all its outside edges.

The cost is a sum of *parts* (see `mfltga_core.native.kernel`): one for each cluster's tree, and a
last one for the tree of clusters. In the compiled functions, clusters are numbered in the genome's
order, and a *node* is an index into one cluster's vertices or, in the last part, a cluster.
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

# Compiled code reads the instance from one table of integers. These are the indices of its header.
VERTICES = 0  # The number of vertices.
CLUSTERS = 1  # The number of clusters.
SOURCE_CLUSTER = 2  # The cluster that holds the source.
SOURCE_NODE = 3  # The source's index among the vertices of that cluster.
FIRST_CONNECTOR = 4  # The gene at which the connectors start.
# After the header come three lists: where each cluster starts in the third list (and where the last
# ends), the gene at which each Prüfer string starts, and the vertices of each cluster in turn.
HEADER_LENGTH = 5


class CayleyCluSPT(CluSPT):
    """A task in this encoding on a complete graph, where every genome is a valid tree."""

    encoding = "cayley"

    def __init__(self, graph: ClusteredGraph) -> None:
        super().__init__(graph)
        # The vertices of each cluster, in the genome's order.
        self.members = [graph.clusters[cluster] for cluster in self.cluster_order]
        self.prufer_sizes = [len(members) for members in self.members]
        self.sizes = np.array(self.prufer_sizes)
        cluster_count = len(self.sizes)
        node_counts = np.append(self.sizes, cluster_count)  # Of each part's tree.
        self.string_lengths = np.maximum(node_counts - 2, 0)
        self.first_connector = int(self.string_lengths.sum())
        string_cardinalities = np.repeat(node_counts, self.string_lengths)
        self.cardinalities = read_only(np.append(string_cardinalities, self.sizes).astype(GENE))
        # The part that each gene belongs to. A connector belongs to its own cluster.
        string_parts = np.repeat(np.arange(len(node_counts)), self.string_lengths)
        self._part_of = np.append(string_parts, np.arange(cluster_count))

    @property
    def segments(self) -> dict[str, int]:
        *inside, between = self.string_lengths.tolist()
        strings = {f"cluster {index}": length for index, length in enumerate(inside)}
        return {**strings, "cluster tree": between, "connectors": len(self.sizes)}

    @property
    def groups(self) -> list[Ints]:
        return [np.flatnonzero(self._part_of == part) for part in np.unique(self._part_of)]

    @cached_property
    def group_of(self) -> Ints:
        """Each gene's cluster as the graph numbers it, or -1 for the tree of clusters."""
        return np.append(self.cluster_order, -1)[self._part_of]

    def gene_name(self, gene: int) -> str:
        part = self._part_of[gene]
        if gene >= self.first_connector:
            return f"cluster {self.group_of[gene] + 1}, connector"
        owner = f"cluster {self.group_of[gene] + 1}" if part < len(self.sizes) else "cluster tree"
        string_start = self.string_lengths[:part].sum()
        return f"{owner}, gene {gene - string_start + 1}"

    def gene_label(self, gene: int) -> str:
        return str(self.group_of[gene] + 1) if self.group_of[gene] >= 0 else "T"

    def vertices_of(self, gene: int, genes: Ints) -> Ints:
        cluster = self._part_of[gene]
        node = genes[gene]
        if cluster == len(self.sizes):
            # A gene in the tree of clusters names a cluster, for which its connector stands.
            cluster = node
            node = genes[self.first_connector + int(cluster)]
        return np.array([self.members[cluster][node]])

    def edges(self, genes: Ints) -> Ints:
        vertex_count = self.graph.vertex_count
        edges = np.empty((vertex_count - 1, 2), np.int32)
        work = np.empty(4 * vertex_count, np.int32)
        _decode(np.array(genes, GENE), self.table, work, edges)
        return edges

    @cached_property
    def table(self) -> Ints:
        """The table of integers that is described at the top of this module."""
        graph = self.graph
        source_cluster = int(np.flatnonzero(self.cluster_order == graph.source_cluster)[0])
        source_node = int(np.searchsorted(self.members[source_cluster], graph.source))
        cluster_count = len(self.sizes)
        header = [
            graph.vertex_count,
            cluster_count,
            source_cluster,
            source_node,
            self.first_connector,
        ]
        member_starts = np.cumsum(np.append(0, self.sizes))
        string_starts = np.cumsum(self.string_lengths) - self.string_lengths
        table = np.concatenate([header, member_starts, string_starts, *self.members])
        return read_only(table.astype(np.int32))

    @cached_property
    def kernel(self) -> Kernel:
        cluster_count = len(self.sizes)
        genes = np.arange(self.length)
        own_links = np.column_stack([genes, self._part_of])
        # A connector also affects the last part, the tree of clusters.
        connectors = genes[self.first_connector :]
        connector_links = np.column_stack([connectors, np.full(cluster_count, cluster_count)])
        most_nodes = max(cluster_count, int(self.sizes.max()))
        return Kernel(
            _part_cost,
            ints=self.table,
            reals=self.graph.weights,
            work=5 * most_nodes,  # Four arrays for `_decode_part`, and one for the loads.
            parts=cluster_count + 1,
            links=np.concatenate([own_links, connector_links]),
        )


@inlined
def _decode_part(
    part: int, genes: Pointer, table: Pointer, work: Pointer
) -> tuple[int, Pointer, Pointer, Pointer]:
    """Decode the tree of one part, using four integers of `work` for each of its nodes.

    Returns:
        The number of nodes, the vertex that each node stands for, and the two ends of each edge as
        `prufer_edges` gives them: a leaf, and the parent from which it is removed.
    """
    cluster_count = table[CLUSTERS]
    member_starts = at(table, HEADER_LENGTH)
    string_starts = at(member_starts, cluster_count + 1)
    members = at(string_starts, cluster_count + 1)
    is_cluster_tree = part == cluster_count
    size = cluster_count if is_cluster_tree else member_starts[part + 1] - member_starts[part]
    vertices = at(members, member_starts[part])
    if is_cluster_tree:
        vertices = at(work, 3 * size)
        for cluster in range(cluster_count):
            connector = genes[table[FIRST_CONNECTOR] + cluster]
            vertices[cluster] = members[member_starts[cluster] + connector]
    leaves = at(work, 0)
    parents = at(work, size)
    degrees = at(work, 2 * size)
    prufer_edges(at(genes, string_starts[part]), size, leaves, parents, degrees)
    return size, vertices, leaves, parents


def _part_cost(
    part: int, genes: Pointer, table: Pointer, weights: Pointer, work: Pointer, _real_work: Pointer
) -> float:
    return cost_of_part(part, genes, table, weights, work)


@inlined
def cost_of_part(
    part: int, genes: Pointer, table: Pointer, weights: Pointer, work: Pointer
) -> float:
    """Return the cost of the edges in one part's tree. `weights` is the graph's matrix, flattened.

    Every vertex has a path from the source, and an edge costs its weight once for each path that
    crosses it. A node's *load* is the number of paths that end or leave the part there, minus the
    number that start or enter there. The total load on one side of an edge counts its paths.
    """
    vertex_count = table[VERTICES]
    source_cluster = table[SOURCE_CLUSTER]
    size, vertices, leaves, parents = _decode_part(part, genes, table, work)
    load = at(work, 4 * size)
    if part == table[CLUSTERS]:
        for cluster in range(size):  # As many paths end in a cluster as it has vertices.
            load[cluster] = table[HEADER_LENGTH + cluster + 1] - table[HEADER_LENGTH + cluster]
        load[source_cluster] -= vertex_count
    else:
        for node in range(size):
            load[node] = 1
        connector = genes[table[FIRST_CONNECTOR] + part]
        if part == source_cluster:
            load[connector] += vertex_count - size  # The paths to all other clusters leave here.
            load[table[SOURCE_NODE]] -= vertex_count
        else:
            load[connector] -= size
    cost = 0.0
    for edge in range(size - 1):
        leaf = leaves[edge]
        parent = parents[edge]
        cost += abs(load[leaf]) * weights[vertices[leaf] * vertex_count + vertices[parent]]
        load[parent] += load[leaf]
    return cost


@hot
def _decode(genes: Ints, table: Ints, work: Ints, edges: Ints) -> None:
    """Call `write_edges` from Python, which has arrays and not pointers."""
    write_edges(at(genes, 0), at(table, 0), at(work, 0), at(edges, 0))


@inlined
def write_edges(genes: Pointer, table: Pointer, work: Pointer, ends: Pointer) -> None:
    """Write the two vertices of each edge to `ends`, with the edges between clusters last."""
    written = 0
    for part in range(table[CLUSTERS] + 1):
        size, vertices, leaves, parents = _decode_part(part, genes, table, work)
        for edge in range(size - 1):
            ends[written], ends[written + 1] = vertices[leaves[edge]], vertices[parents[edge]]
            written += 2
