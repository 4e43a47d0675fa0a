import csv
import itertools

import networkx as nx
import pytest

from mfltga_core.formats.instances import read_instance
from mfltga_core.problems.cluspt.optimum import exact_optimum
from tests.cases import graph_with, is_clustered_tree, networkx_cost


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


def test_the_published_instances_have_their_known_optima(benchmark_data):
    rows = csv.DictReader((benchmark_data / "optima.csv").read_text().splitlines())
    known = {row["file"]: row["optimum"] for row in rows if row["file"].startswith("euclidean/")}
    assert len(known) >= 52
    for name, cost in known.items():
        optimum = exact_optimum(read_instance(benchmark_data / name))
        assert optimum.cost == pytest.approx(float(cost), abs=1e-4), name
