"""Small problems and independent checks that several test files share."""

import itertools
from dataclasses import fields, is_dataclass

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.task import Task
from mfltga_core.problems.trap.task import Trap

# One and two clusters, and clusters of one and two vertices: their Prüfer strings are empty.
AWKWARD_SIZES = [(2,), (3,), (6,), (1, 1), (1, 2), (2, 2), (1, 5), (1, 1, 1, 1), (2, 1, 4, 2)]

seeds = st.integers(0, 2**32 - 1)


def graph_with(sizes, seed=0, lattice=False):
    """A random graph with clusters of these sizes. On a lattice, points coincide and costs tie."""
    rng = np.random.default_rng(seed)
    cluster_of = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    shape = (len(cluster_of), 2)
    points = rng.integers(0, 3, shape) if lattice else rng.uniform(0, 100, shape)
    return ClusteredGraph.from_points("random", points, cluster_of, rng.integers(len(points)))


def weighted_graph_with(sizes, seed=0, density=1.0):
    """Random whole weights, some of them 0. A hidden tree keeps a sparse one connected."""
    rng, shape = np.random.default_rng(seed), graph_with(sizes, seed)
    kept = rng.random(shape.weights.shape) < density
    for members in shape.clusters:
        kept[members[:-1], members[1:]] = True
    for earlier, later in itertools.pairwise(shape.clusters):
        kept[rng.choice(earlier), rng.choice(later)] = True
    weights = np.triu(rng.integers(0, 30, kept.shape), 1)
    weights = np.where(kept | kept.T, weights + weights.T, np.inf)
    return ClusteredGraph.from_weights("weighted", weights, shape.cluster_of, shape.source)


densities = st.sampled_from([0, 0.15, 0.5, 1])
cluster_sizes = st.lists(st.integers(1, 7), min_size=1, max_size=6).filter(lambda s: sum(s) > 1)
graphs = st.builds(graph_with, st.sampled_from(AWKWARD_SIZES) | cluster_sizes, seeds, st.booleans())
weighted_graphs = st.builds(
    weighted_graph_with, st.sampled_from(AWKWARD_SIZES) | cluster_sizes, seeds, densities
)
traps = st.builds(Trap, st.integers(1, 5), st.integers(1, 6), st.none() | seeds, st.none() | seeds)
problems = graphs | traps


def is_clustered_tree(graph, edges):
    tree = nx.MultiGraph(map(tuple, edges))
    return (
        set(tree) == set(range(graph.vertex_count))
        and nx.is_tree(tree)
        and all(graph.weights[edge] < np.inf for edge in tree.edges())
        and all(nx.is_connected(tree.subgraph(members.tolist())) for members in graph.clusters)
    )


def networkx_cost(graph, edges):
    """The cost of a tree, from the points if they set it. It fails on an invalid tree."""
    assert is_clustered_tree(graph, edges)
    tree = nx.Graph()
    for one, other in edges:
        weight = graph.weights[one, other]
        if graph.euclidean:
            weight = np.linalg.norm(graph.points[one] - graph.points[other])
        tree.add_edge(one, other, weight=weight)
    return sum(nx.single_source_dijkstra_path_length(tree, graph.source).values())


def contents(value):
    """A deep copy of a snapshot, or of any part of one, that == can compare."""
    if isinstance(value, Task):
        return value.name
    if isinstance(value, np.ndarray):
        return value.tolist()
    if is_dataclass(value):
        return {field.name: contents(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, tuple):
        return [contents(item) for item in value]
    return value
