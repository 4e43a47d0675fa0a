"""Both encodings of CluSPT, on graphs that are not metric or not complete."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mfltga_core import start
from mfltga_core.engine.evaluation import Evaluator
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.problems.cluspt.cayley import CayleyCluSPT
from mfltga_core.problems.graphs.editing import graph_from_rows, vertex_rows
from mfltga_core.problems.graphs.generator import related_twin
from mfltga_core.problems.problem import as_task
from tests.cases import graph_with, graphs, networkx_cost, seeds, weighted_graphs


@given(graphs | weighted_graphs, st.sampled_from(["cayley", "entry"]), seeds)
def test_every_genome_is_a_valid_tree_with_the_cost_that_networkx_gives(graph, encoding, seed):
    task = as_task(graph, encoding)
    space = UnifiedSpace([task])
    genomes = space.random_genes(5, np.random.default_rng(seed))
    for genes, cost in zip(genomes, Evaluator(space).costs(0, genomes)[0], strict=True):
        assert cost == pytest.approx(networkx_cost(graph, task.solution(genes)), rel=1e-12)


@settings(max_examples=50)
@given(weighted_graphs)
def test_some_choice_of_entries_is_the_optimum(graph):
    task = as_task(graph, "entry")
    genomes = np.array(list(itertools.product(*map(range, task.cardinalities))))
    assert Evaluator(UnifiedSpace([task])).costs(0, genomes)[0].min() == task.optimum


@given(weighted_graphs, seeds)
def test_repair_keeps_every_named_edge_that_exists(graph, seed):
    plain = CayleyCluSPT(graph)
    genes = np.random.default_rng(seed).integers(0, plain.cardinalities)
    repaired = as_task(graph, "cayley").solution(genes)
    assert all(e in repaired for e in plain.solution(genes) if graph.weights[tuple(e)] < np.inf)


def test_the_default_encoding_suits_the_graph():
    run = start("slide-18", "nonmetric-60", "sparse-80")
    assert [task.encoding for task in run.tasks] == ["cayley", "entry", "entry"]


@given(weighted_graphs, seeds)
def test_a_twin_of_a_weighted_graph_has_the_same_edges(graph, seed):
    assert related_twin(graph, 1, seed).digest == graph.digest
    assert np.array_equal(np.isinf(related_twin(graph, 0.3, seed).weights), np.isinf(graph.weights))


@given(graphs | weighted_graphs)
def test_an_untouched_table_of_vertices_is_the_same_instance(graph):
    assert graph_from_rows(graph, vertex_rows(graph)).digest == graph.digest


def test_editing_moves_adds_and_regroups_vertices():
    graph = graph_with([3, 3])
    rows = vertex_rows(graph)
    rows[0]["x"] = -5.0
    rows.append({"vertex": None, "name": "=1+1", "x": 1, "y": 2, "cluster": "far", "source": True})
    made = graph_from_rows(graph, rows)
    assert (made.points[0, 0], made.source, made.vertex_names[6]) == (-5, 6, "=1+1")
    assert made.cluster_names == ("1", "2", "far")
    rows[2]["y"] = float("nan")
    with pytest.raises(ValueError, match="Vertex 2 has no y"):
        graph_from_rows(graph, rows)
