import csv
import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mfltga_core.files.readers.instances import ReadOptions, read_instance
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.graphs.optimum import exact_optimum, lower_bound, relaxed_cost
from mfltga_core.problems.graphs.subsets import best_entries
from tests.cases import (
    densities,
    graph_with,
    graphs,
    is_clustered_tree,
    networkx_cost,
    seeds,
    weighted_graph_with,
    weighted_graphs,
)


def exhaustive_optimum(graph):
    """Tries every spanning tree, whether or not the encoding can express it."""
    count = graph.vertex_count
    strings = itertools.product(range(count), repeat=count - 2)
    trees = (nx.from_prufer_sequence(string).edges for string in strings)
    return min(networkx_cost(graph, edges) for edges in trees if is_clustered_tree(graph, edges))


@pytest.mark.parametrize("lattice", [False, True])
@pytest.mark.parametrize("sizes", [(2,), (1, 1), (5,), (1, 4), (3, 3), (2, 2, 2), (1, 2, 3)])
def test_the_optimum_is_the_best_of_all_trees(sizes, lattice):
    for seed in range(3):
        graph = graph_with(sizes, seed, lattice)
        optimum = exact_optimum(graph)
        assert optimum.cost == pytest.approx(exhaustive_optimum(graph), rel=1e-12)
        assert optimum.cost == pytest.approx(networkx_cost(graph, optimum.edges.tolist()))


tiny_sizes = st.lists(st.integers(1, 3), min_size=1, max_size=6).filter(lambda s: 1 < sum(s) < 7)


@settings(max_examples=60)
@given(st.builds(weighted_graph_with, tiny_sizes, seeds, densities))
def test_so_it_is_on_non_metric_and_sparse_graphs(graph):
    assert exact_optimum(graph).cost == exhaustive_optimum(graph)


@given(weighted_graphs)
def test_the_optimal_tree_has_its_cost_and_the_bound_never_exceeds_it(graph):
    optimum = exact_optimum(graph)
    assert optimum.cost == networkx_cost(graph, optimum.edges.tolist())
    assert relaxed_cost(graph) <= optimum.cost == lower_bound(graph)


@given(graphs)
def test_both_exact_methods_and_the_bound_agree_on_metric_graphs(graph):
    cost = pytest.approx(exact_optimum(graph).cost, rel=1e-12)
    assert best_entries(graph)[0] == cost
    assert relaxed_cost(graph) == cost


def test_beyond_sixteen_clusters_there_is_only_a_bound():
    assert exact_optimum(weighted_graph_with([2] * 16, density=0.3))
    graph = weighted_graph_with([2] * 17, density=0.3)
    assert exact_optimum(graph) is None
    assert 0 < lower_bound(graph) <= best_entries(graph)[0]


def test_rounding_can_break_the_triangle_inequality():
    places = np.array([0, 1.4, 2.8])
    distances = np.abs(places[:, None] - places)
    assert ClusteredGraph.from_weights("line", distances, [0] * 3, 0).is_metric
    rounded = ClusteredGraph.from_weights("line", distances.round(), [0] * 3, 0)
    assert not rounded.is_metric
    assert exact_optimum(rounded).cost == 1 + 2


@pytest.mark.slow
def test_the_published_instances_have_their_known_optima(benchmark_data):
    rows = list(csv.DictReader((benchmark_data / "optima.csv").read_text().splitlines()))
    assert len(rows) >= 52
    for row in rows:
        for column, zero_is_edge in ("optimum", False), ("optimum_if_zero_is_an_edge", True):
            if row[column]:
                options = ReadOptions(zero_is_edge=zero_is_edge)
                optimum = exact_optimum(read_instance(benchmark_data / row["file"], options))
                assert optimum, row["file"]
                assert optimum.cost == pytest.approx(float(row[column]), abs=1e-4), row["file"]
