"""CluSPT as an integer program. docs/algorithm.md gives its form."""

from __future__ import annotations

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.problems.graphs.graph import ClusteredGraph, Proof
from mfltga_core.problems.graphs.routes import entered_at, hops, sparse, spreads

_SLACK = 1e-9
_MOST_FLOWS = 1_500_000  # some gigabytes in the solver


def first_tree(graph: ClusteredGraph) -> Proof:
    """Each cluster is entered where it is first reached. Then single entries move to gain."""
    lengths, entries = hops(graph), np.full(len(graph.clusters), -1)
    ways = np.where(np.arange(graph.vertex_count) == graph.source, 0, np.inf)
    for _ in graph.clusters:
        entry = int(np.where(entries[graph.cluster_of] < 0, ways, np.inf).argmin())
        entries[graph.cluster_of[entry]] = entry
        ways = np.minimum(ways, ways[entry] + lengths[entry])
    best, earlier = entered_at(graph, entries)[0], np.inf
    while best < earlier:
        earlier = best
        for vertex in np.flatnonzero(graph.cluster_of != graph.source_cluster):
            moved = entries.copy()
            moved[graph.cluster_of[vertex]] = vertex
            if (cost := entered_at(graph, moved)[0]) < best:
                best, entries = cost, moved
    return Proof(0.0, tuple(entries.tolist()), False)


def solve(graph: ClusteredGraph, known: Proof, seconds: float, relaxed: bool) -> Proof:
    """Improve on what is known. `relaxed` gives a bound only, but quickly."""
    upper = entered_at(graph, np.array(known.entries))[0]
    clusters, tails, heads, bound = _useful_flows(graph, upper)
    known = known._replace(bound=max(known.bound, bound))
    if len(clusters) <= _MOST_FLOWS and known.bound < upper * (1 - _SLACK):
        size, unit = graph.vertex_count, upper / 1e6  # the solver's tolerances are absolute
        flow_costs = np.bincount(graph.cluster_of)[clusters] * hops(graph)[tails, heads]
        allowed = (graph.cluster_of != graph.source_cluster) | (np.arange(size) == graph.source)
        found = milp(
            np.append(spreads(graph), flow_costs) / unit,
            integrality=np.append(np.full(size, not relaxed), np.zeros(len(clusters))),
            bounds=Bounds(0, np.append(allowed, np.ones(len(clusters)))),
            constraints=_constraints(graph, clusters, tails, heads),
            options={"time_limit": seconds, "mip_rel_gap": 0},
        )
        dual = (
            (found.fun if found.status == 0 else None) if relaxed else found.get("mip_dual_bound")
        )
        known = known._replace(bound=max(known.bound, (dual or 0) * unit))
        if found.x is not None:
            entries = np.array([own[found.x[own].argmax()] for own in graph.clusters])
            if (cost := entered_at(graph, entries)[0]) < upper:
                upper, known = cost, known._replace(entries=tuple(entries.tolist()))
    return Proof(min(known.bound, upper), known.entries, known.bound >= upper * (1 - _SLACK))


def _useful_flows(graph: ClusteredGraph, upper: float) -> tuple[Ints, Ints, Ints, float]:
    """Each cluster's arcs that a tree no dearer than `upper` could use, and a bound on the way."""
    source, cluster_of, spread = graph.source, graph.cluster_of, spreads(graph)
    home, sizes = cluster_of == graph.source_cluster, np.bincount(cluster_of)
    lengths: Floats = np.where(cluster_of[:, None] == cluster_of, np.inf, hops(graph))
    lengths[:, home] = lengths[home & (np.arange(len(home)) != source)] = np.inf
    ways = shortest_path(sparse(lengths))
    arrival = ways[source][:, None] + lengths
    # An entry can always be reached straight from the source, so no dearer way to it is of use.
    useful = np.isfinite(arrival) & (arrival < lengths[source])
    useful[source] = np.isfinite(lengths[source])
    tails, heads = np.nonzero(useful)
    others = [c for c in range(len(sizes)) if c != graph.source_cluster]
    onward = {
        c: (sizes[c] * ways[:, graph.clusters[c]] + spread[graph.clusters[c]]).min(axis=1)
        for c in others
    }
    bound = float(spread[source] + sum(onward[c][source] for c in others))
    flows, count = [np.empty((3, 0), np.int64)], 0
    for c in others:
        excess = sizes[c] * arrival[tails, heads] + onward[c][heads] - onward[c][source]
        kept = (bound + excess <= upper * (1 + _SLACK)) & (cluster_of[tails] != c)
        flows.append(np.stack([np.full(kept.sum(), c), tails[kept], heads[kept]]))
        if (count := count + kept.sum()) > _MOST_FLOWS:
            break
    clusters, tails, heads = np.hstack(flows)
    return clusters, tails, heads, bound


def _constraints(
    graph: ClusteredGraph, clusters: Ints, tails: Ints, heads: Ints
) -> LinearConstraint:
    """The variables are each vertex's being an entry, and then the flows."""
    size, count, cluster_of = graph.vertex_count, len(graph.clusters), graph.cluster_of
    vertices, flows = np.arange(size), size + np.arange(len(clusters))
    # A row for each cluster's flow at each vertex, of which those that a flow touches are kept.
    ends = np.flatnonzero(cluster_of != graph.source_cluster)
    into, out_of = clusters * size + heads, (clusters * size + tails)[tails != graph.source]
    stops = np.unique(
        np.concatenate([into, out_of, cluster_of[ends].astype(np.int64) * size + ends])
    )
    own = cluster_of[stops % size] == stops // size
    entering, balance = count + np.arange(len(stops)), count + len(stops) + np.arange(len(stops))
    inward, passing = np.searchsorted(stops, into), cluster_of[heads] != clusters
    cells = [
        (cluster_of, vertices, 1),  # one entry for each cluster
        (entering[inward], flows, 1),  # a flow comes only into an entry, and all of it into its own
        (entering, stops % size, -1),
        (balance[inward[passing]], flows[passing], 1),  # elsewhere it goes on
        (balance[np.searchsorted(stops, out_of)], flows[tails != graph.source], -1),
    ]
    rows, columns = (np.concatenate([cell[axis] for cell in cells]) for axis in (0, 1))
    values = np.concatenate([np.full(len(places), value) for places, _, value in cells])
    matrix = coo_array((values, (rows, columns)), (count + 2 * len(stops), size + len(flows)))
    most = np.append(np.ones(count), np.zeros(2 * len(stops)))
    least = most.copy()
    least[entering[~own]] = -np.inf
    return LinearConstraint(matrix.tocsr(), least, most)
