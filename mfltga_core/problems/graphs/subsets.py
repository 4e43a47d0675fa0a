"""The exact optimum of any graph with few clusters, by dynamic programming over sets of them.

`mfltga_core.problems.graphs` describes the problem, and its module `routes` the words *entry*,
*origin* and *hop*. "The exact optimum" in docs/algorithm.md gives the recurrence.

A set of clusters is an integer with one bit for each cluster but the source's. Two tables are
filled in, for each set S and each vertex r:

- `subtree_cost[S, r]` is the least cost of hanging all the clusters of S below r. It is the sum of
  the distances from r to their vertices.
- `branch_cost[S, r]` is the same if they form one *branch*, which hangs on a single hop from r.
"""

from __future__ import annotations

import numpy as np

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.native.compiler import compiled
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.graphs.routes import hop_lengths, inner_distance_sums, relax

MOST_CLUSTERS = 16
_MAX_STEPS = 2**35  # This takes some ten seconds, and at most half a gigabyte.


def is_small_enough(graph: ClusteredGraph) -> bool:
    """Return whether `best_entries` can solve the graph in reasonable time and memory."""
    cluster_count = len(graph.clusters)
    steps = graph.vertex_count**2 << (cluster_count - 1)  # Each pair of vertices, for each set.
    return cluster_count <= MOST_CLUSTERS and steps <= _MAX_STEPS


def best_entries(graph: ClusteredGraph) -> tuple[float, Ints, Ints]:
    """Return the cost of an optimal tree, and that tree's entry and origin for each cluster."""
    cluster_count = len(graph.clusters)
    cluster_bits = np.insert(1 << np.arange(cluster_count - 1), graph.source_cluster, 0)
    vertex_bits = cluster_bits[graph.cluster_of]
    sets = np.arange(1 << (cluster_count - 1))
    set_has_cluster = np.sign(sets[:, None] & cluster_bits)
    vertices_in_set = set_has_cluster @ np.bincount(graph.cluster_of).astype(np.float64)
    hops = hop_lengths(graph)
    inner_sums = inner_distance_sums(graph)
    subtree_cost, branch_cost = _fill_tables(
        np.array(hops.T, order="C"), np.array(inner_sums), vertex_bits, vertices_in_set
    )

    # Find the choices that gave the optimum, from the source downwards.
    entries = np.full(cluster_count, graph.source)
    origins = np.full(cluster_count, graph.source)
    all_clusters = int(sets[-1])
    waiting = [(all_clusters, graph.source)]
    while waiting:
        clusters, origin = waiting.pop()
        if not clusters:
            continue
        # Which of the clusters form one branch?
        subsets = sets[((sets & ~clusters) == 0) & (sets > 0)]
        split_costs = branch_cost[subsets, origin] + subtree_cost[clusters ^ subsets, origin]
        branch = subsets[np.argmin(split_costs)]
        # At which vertex is that branch entered? The rest of its clusters hang below that.
        candidates = np.flatnonzero(vertex_bits & branch)
        rests = branch ^ vertex_bits[candidates]
        entry_costs = (
            vertices_in_set[branch] * hops[origin, candidates]
            + inner_sums[candidates]
            + subtree_cost[rests, candidates]
        )
        best = np.argmin(entry_costs)
        entry = candidates[best]
        entries[graph.cluster_of[entry]] = entry
        origins[graph.cluster_of[entry]] = origin
        waiting += [(clusters ^ branch, origin), (rests[best], entry)]
    cost = inner_sums[graph.source] + subtree_cost[all_clusters, graph.source]
    return float(cost), entries, origins


@compiled
def _fill_tables(
    hops_to: Floats, inner_sums: Floats, vertex_bits: Ints, vertices_in_set: Floats
) -> tuple[Floats, Floats]:
    """Return `subtree_cost` and `branch_cost`. `hops_to[q, r]` is the hop from r to q."""
    set_count = len(vertices_in_set)
    vertex_count = len(vertex_bits)
    subtree_cost = np.full((set_count, vertex_count), np.inf)
    branch_cost = subtree_cost.copy()
    subtree_cost[0] = 0.0
    for clusters in range(1, set_count):  # Every subset of a set is a smaller number.
        for entry in range(vertex_count):
            if vertex_bits[entry] & clusters:
                from_entry = inner_sums[entry] + subtree_cost[clusters ^ vertex_bits[entry], entry]
                relax(branch_cost[clusters], from_entry, vertices_in_set[clusters], hops_to[entry])
        # Try each way to split the set into one branch and the rest. Some branch must hold the
        # lowest cluster, so that one is taken, which halves the work.
        all_but_lowest = clusters & (clusters - 1)
        rest = all_but_lowest
        least = subtree_cost[clusters]
        while True:
            cost_of_branch = branch_cost[clusters ^ rest]
            cost_of_rest = subtree_cost[rest]
            for origin in range(vertex_count):
                candidate = cost_of_branch[origin] + cost_of_rest[origin]
                least[origin] = candidate if candidate < least[origin] else least[origin]
            if rest == 0:
                break
            rest = (rest - 1) & all_but_lowest  # This is the next smaller subset.
    return subtree_cost, branch_cost
