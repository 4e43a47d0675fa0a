"""The exact optimum of any graph with few clusters, by dynamic programming over their subsets.

A set of clusters is a bit mask, without the source's. `below[S, r]` is the least cost of hanging
the set S under the entry r, and `branch[T, r]` the same where all of T hangs on one edge.
"""

from __future__ import annotations

import numpy as np

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.native.compiler import compiled
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.graphs.routes import hops, relax, spreads

MOST_CLUSTERS = 16
_MOST_STEPS = 2**35  # some ten seconds, and at most half a gigabyte


def within_reach(graph: ClusteredGraph) -> bool:
    clusters = len(graph.clusters)
    return clusters <= MOST_CLUSTERS and graph.vertex_count**2 << (clusters - 1) <= _MOST_STEPS


def best_entries(graph: ClusteredGraph) -> tuple[float, Ints, Ints]:
    """The optimum, each cluster's entry, and the entry from which that is reached."""
    count, home = len(graph.clusters), graph.source_cluster
    bits = np.insert(1 << np.arange(count - 1), home, 0)
    sets, vertex_bits = np.arange(1 << (count - 1)), bits[graph.cluster_of]
    loads = np.sign(sets[:, None] & bits) @ np.bincount(graph.cluster_of).astype(np.float64)
    lengths, spread = hops(graph), spreads(graph)
    below, branch = _tables(np.array(lengths.T, order="C"), np.array(spread), vertex_bits, loads)

    entries, origins = np.full(count, graph.source), np.full(count, graph.source)
    waiting = [(int(sets[-1]), graph.source)]
    while waiting:
        clusters, origin = waiting.pop()
        if clusters:
            parts = sets[(sets & ~clusters == 0) & (sets > 0)]
            part = parts[np.argmin(branch[parts, origin] + below[clusters ^ parts, origin])]
            doors = np.flatnonzero(vertex_bits & part)
            rests = part ^ vertex_bits[doors]
            costs = loads[part] * lengths[origin, doors] + spread[doors] + below[rests, doors]
            door, rest = doors[np.argmin(costs)], rests[np.argmin(costs)]
            entries[graph.cluster_of[door]], origins[graph.cluster_of[door]] = door, origin
            waiting += [(clusters ^ part, origin), (rest, door)]
    return float(spread[graph.source] + below[-1, graph.source]), entries, origins


@compiled
def _tables(ways_to: Floats, spread: Floats, bits: Ints, loads: Floats) -> tuple[Floats, Floats]:
    below = np.full((len(loads), len(bits)), np.inf)
    branch = below.copy()
    below[0] = 0.0
    for clusters in range(1, len(loads)):
        for door in range(len(bits)):
            if bits[door] & clusters:
                beyond = spread[door] + below[clusters ^ bits[door], door]
                relax(branch[clusters], beyond, loads[clusters], ways_to[door])
        # The branch that holds the lowest cluster can come first, which halves the work.
        others = rest = clusters & (clusters - 1)
        least = below[clusters]
        while True:
            first, second = branch[clusters ^ rest], below[rest]
            for origin in range(len(bits)):
                offer = first[origin] + second[origin]
                least[origin] = offer if offer < least[origin] else least[origin]
            if rest == 0:
                break
            rest = (rest - 1) & others
    return below, branch
