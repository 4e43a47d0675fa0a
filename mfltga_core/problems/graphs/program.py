"""Proves the optimum of a clustered graph with an integer program, where no quick method applies.

`mfltga_core.problems.graphs` describes the problem, and its module `routes` the words *entry* and
*hop*. A tree is given by its entries.

The program has a variable of 0 or 1 for each vertex, which says whether it is its cluster's entry.
Each cluster also draws one unit of flow from the source to its entry, along hops and through
entries only. A *flow* variable says how much of one cluster's unit takes one hop, which runs from
its *tail* vertex to its *head*. It costs the hop's length times the size of that cluster.

`find_first_tree` finds a good tree quickly, and `solve` then improves on it or proves it optimal.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.problems.graphs.graph import ClusteredGraph, Proof
from mfltga_core.problems.graphs.routes import (
    as_sparse_graph,
    evaluate_entries,
    hop_lengths,
    inner_distance_sums,
)

_TOLERANCE = 1e-9  # Two costs that differ by less than this share count as equal.
_MAX_FLOWS = 1_500_000  # The solver needs some gigabytes for this many.
# The solver's tolerances are absolute, so costs are scaled to make the best known tree cost this.
_SCALED_COST = 1e6
_SOLVED = 0  # The status with which the solver reports an optimal solution.


class _Flows(NamedTuple):
    """The flow variables. Each array has one element for each variable."""

    clusters: Ints  # The cluster for which the flow is bound.
    tails: Ints
    heads: Ints


def find_first_tree(graph: ClusteredGraph) -> Proof:
    """Return a good tree, as a proof that has no bound yet.

    Starting from a greedy choice, one entry at a time is moved for as long as that lowers the cost.
    """
    entries = _nearest_entries(graph)
    best_cost, _ = evaluate_entries(graph, entries)
    previous_cost = np.inf
    while best_cost < previous_cost:
        previous_cost = best_cost
        for vertex in np.flatnonzero(graph.cluster_of != graph.source_cluster):
            moved = entries.copy()
            moved[graph.cluster_of[vertex]] = vertex
            cost, _ = evaluate_entries(graph, moved)
            if cost < best_cost:
                best_cost = cost
                entries = moved
    return Proof(bound=0.0, entries=tuple(entries.tolist()), complete=False)


def _nearest_entries(graph: ClusteredGraph) -> Ints:
    """Enter each cluster at the first of its vertices that Dijkstra's algorithm reaches."""
    hops = hop_lengths(graph)
    entries = np.full(len(graph.clusters), -1)
    distances = np.full(graph.vertex_count, np.inf)
    distances[graph.source] = 0
    for _ in graph.clusters:
        lacks_entry = entries[graph.cluster_of] < 0
        entry = int(np.where(lacks_entry, distances, np.inf).argmin())
        entries[graph.cluster_of[entry]] = entry
        distances = np.minimum(distances, distances[entry] + hops[entry])
    return entries


def solve(graph: ClusteredGraph, known: Proof, seconds: float, relaxed: bool) -> Proof:
    """Return a proof whose bound and tree are at least as good as those of `known`.

    The solver gets `seconds`. If `relaxed` is true, it may choose fractions of entries. That is
    much quicker, but in general gives only a bound.
    """
    best_entries = known.entries
    best_cost, _ = evaluate_entries(graph, np.array(best_entries))
    flows, simple_bound = _useful_flows(graph, best_cost)
    bound = max(known.bound, simple_bound)
    if len(flows.clusters) <= _MAX_FLOWS and bound < best_cost * (1 - _TOLERANCE):
        cost_unit = best_cost / _SCALED_COST
        result = _run_solver(graph, flows, cost_unit, seconds, relaxed=relaxed)
        bound = max(bound, _proved_bound(result, relaxed=relaxed) * cost_unit)
        if result.x is not None:
            entries = np.array([members[result.x[members].argmax()] for members in graph.clusters])
            cost, _ = evaluate_entries(graph, entries)
            if cost < best_cost:
                best_cost = cost
                best_entries = tuple(entries.tolist())
    is_proved = bound >= best_cost * (1 - _TOLERANCE)
    return Proof(bound=min(bound, best_cost), entries=best_entries, complete=is_proved)


def _run_solver(
    graph: ClusteredGraph, flows: _Flows, cost_unit: float, seconds: float, *, relaxed: bool
) -> Any:
    """Return scipy's result. Its variables are one for each vertex, and then the flows."""
    flow_count = len(flows.clusters)
    cluster_sizes = np.bincount(graph.cluster_of)
    flow_costs = cluster_sizes[flows.clusters] * hop_lengths(graph)[flows.tails, flows.heads]
    may_be_entry = graph.cluster_of != graph.source_cluster
    may_be_entry[graph.source] = True
    return milp(
        np.append(inner_distance_sums(graph), flow_costs) / cost_unit,
        integrality=np.append(np.full(graph.vertex_count, not relaxed), np.zeros(flow_count)),
        bounds=Bounds(0, np.append(may_be_entry, np.ones(flow_count))),
        constraints=_constraints(graph, flows),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )


def _proved_bound(result: Any, *, relaxed: bool) -> Any:
    """Return the lower bound that the solver proved, in its own units, or 0 if there is none."""
    if not relaxed:
        return result.get("mip_dual_bound") or 0
    return result.fun if result.status == _SOLVED else 0


def _useful_flows(graph: ClusteredGraph, best_cost: float) -> tuple[_Flows, float]:
    """Return the flows that a tree costing no more than `best_cost` could use, and a lower bound.

    The bound is the cost if every cluster could take its own best way. Once there are too many
    flows for the solver, the list is cut short.
    """
    source = graph.source
    inner_sums = inner_distance_sums(graph)
    cluster_sizes = np.bincount(graph.cluster_of)
    hops = _hops_between_entries(graph)
    distances = shortest_path(as_sparse_graph(hops))
    # The least distance from the source to each hop's head, by way of that hop.
    arrival = distances[source][:, None] + hops
    # A hop is of no use unless it beats the hop straight from the source, which is always allowed.
    is_useful = np.isfinite(arrival) & (arrival < hops[source])
    is_useful[source] = np.isfinite(hops[source])
    tails, heads = np.nonzero(is_useful)

    # For each other cluster, the least sum of the distances to its members from each vertex.
    cost_from: dict[int, Floats] = {}
    for cluster, members in enumerate(graph.clusters):
        if cluster != graph.source_cluster:
            by_entry = cluster_sizes[cluster] * distances[:, members] + inner_sums[members]
            cost_from[cluster] = by_entry.min(axis=1)
    bound = float(inner_sums[source] + sum(costs[source] for costs in cost_from.values()))

    flows = [np.empty((3, 0), np.int64)]
    flow_count = 0
    for cluster, costs in cost_from.items():
        # Sending this cluster's flow over a hop raises the bound by this much.
        excess = cluster_sizes[cluster] * arrival[tails, heads] + costs[heads] - costs[source]
        is_affordable = bound + excess <= best_cost * (1 + _TOLERANCE)
        is_kept = is_affordable & (graph.cluster_of[tails] != cluster)
        flows.append(np.stack([np.full(is_kept.sum(), cluster), tails[is_kept], heads[is_kept]]))
        flow_count += is_kept.sum()
        if flow_count > _MAX_FLOWS:
            break
    return _Flows(*np.hstack(flows)), bound


def _hops_between_entries(graph: ClusteredGraph) -> Floats:
    """Return the lengths of the hops, with infinity for any that cannot join two entries."""
    is_same_cluster = graph.cluster_of[:, None] == graph.cluster_of
    hops: Floats = np.where(is_same_cluster, np.inf, hop_lengths(graph))
    is_in_source_cluster = graph.cluster_of == graph.source_cluster
    is_source = np.arange(graph.vertex_count) == graph.source
    hops[:, is_in_source_cluster] = np.inf
    hops[is_in_source_cluster & ~is_source] = np.inf
    return hops


def _constraints(graph: ClusteredGraph, flows: _Flows) -> LinearConstraint:
    """Return the constraints, as a matrix with a column for each variable and three sets of rows.

    A *stop* is a pair of a cluster and a vertex at which that cluster's flow may arrive or leave.

    1. For each cluster: it has exactly one entry.
    2. For each stop: flow arrives only if the vertex is an entry. If it is the entry of the flow's
       own cluster, the whole unit arrives.
    3. For each stop: whatever arrives in another cluster leaves again.
    """
    vertex_count = graph.vertex_count
    cluster_count = len(graph.clusters)
    cluster_of = graph.cluster_of
    entry_columns = np.arange(vertex_count)
    flow_columns = vertex_count + np.arange(len(flows.clusters))

    # A stop is packed into one number, as cluster * vertex_count + vertex.
    is_from_entry = flows.tails != graph.source  # The source supplies flow without constraint.
    head_stops = flows.clusters * vertex_count + flows.heads
    tail_stops = (flows.clusters * vertex_count + flows.tails)[is_from_entry]
    destinations = np.flatnonzero(cluster_of != graph.source_cluster)
    final_stops = cluster_of[destinations].astype(np.int64) * vertex_count + destinations
    stops = np.unique(np.concatenate([head_stops, tail_stops, final_stops]))
    stop_clusters, stop_vertices = np.divmod(stops, vertex_count)
    head_indices = np.searchsorted(stops, head_stops)
    tail_indices = np.searchsorted(stops, tail_stops)

    arrival_rows = cluster_count + np.arange(len(stops))
    balance_rows = arrival_rows + len(stops)
    is_passing = cluster_of[flows.heads] != flows.clusters
    # Each of these gives the rows and the columns of some cells, and the coefficient in them all.
    cells = [
        (cluster_of, entry_columns, 1),
        (arrival_rows[head_indices], flow_columns, 1),
        (arrival_rows, stop_vertices, -1),
        (balance_rows[head_indices[is_passing]], flow_columns[is_passing], 1),
        (balance_rows[tail_indices], flow_columns[is_from_entry], -1),
    ]
    all_rows = np.concatenate([rows for rows, _, _ in cells])
    all_columns = np.concatenate([columns for _, columns, _ in cells])
    coefficients = np.concatenate([np.full(len(rows), value) for rows, _, value in cells])
    shape = (cluster_count + 2 * len(stops), vertex_count + len(flow_columns))
    matrix = coo_array((coefficients, (all_rows, all_columns)), shape)

    upper_limits = np.append(np.ones(cluster_count), np.zeros(2 * len(stops)))
    lower_limits = upper_limits.copy()
    # A flow need not pass through every other cluster's entry, so those rows are inequalities.
    is_in_other_cluster = cluster_of[stop_vertices] != stop_clusters
    lower_limits[arrival_rows[is_in_other_cluster]] = -np.inf
    return LinearConstraint(matrix.tocsr(), lower_limits, upper_limits)
