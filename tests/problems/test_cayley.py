import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from mfltga_core.engine.evaluation import Evaluator
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.problems.cluspt.cayley import CayleyCluSPT
from tests import plain
from tests.cases import AWKWARD_SIZES, graph_with, graphs, networkx_cost, seeds


def check_random_genomes(graph, seed):
    task = CayleyCluSPT(graph)
    space = UnifiedSpace([task])
    genomes = space.random_genes(5, np.random.default_rng(seed))
    costs, _ = Evaluator(space).costs(0, genomes)
    for genes, cost in zip(genomes, costs, strict=True):
        assert cost == pytest.approx(networkx_cost(graph, task.solution(genes)), rel=1e-12)
        assert cost == pytest.approx(plain.cost_of(task)(genes.tolist()), rel=1e-12)


@given(graphs, seeds)
def test_every_genome_is_a_valid_tree_with_the_cost_that_networkx_gives(graph, seed):
    check_random_genomes(graph, seed)


@pytest.mark.parametrize("sizes", [*AWKWARD_SIZES, (300, 1), (1,) * 200])
def test_so_it_is_with_awkward_clusters_wherever_the_source_lies(sizes):
    for seed in range(6):
        check_random_genomes(graph_with(sizes, seed), seed)


def test_one_cluster_decodes_as_networkx_reads_a_prufer_string():
    task = CayleyCluSPT(graph_with([5]))
    for string in itertools.product(range(5), repeat=3):
        expected = sorted(sorted(edge) for edge in nx.from_prufer_sequence(string).edges)
        assert task.solution(np.array([*string, 0])) == expected


def test_different_genomes_are_different_trees():
    task = CayleyCluSPT(graph_with([3, 2, 4]))
    genomes = itertools.product(*map(range, task.cardinalities))
    trees = {str(task.solution(np.array(genes))) for genes in genomes}
    inside, between, connectors = 3 * 1 * 16, 3, math.prod([3, 2, 4])  # by Cayley's formula
    assert len(trees) == inside * between * connectors


@given(graphs, seeds)
def test_a_gene_names_a_vertex_of_its_own_cluster(graph, seed):
    task = CayleyCluSPT(graph)
    genes = np.random.default_rng(seed).integers(0, task.cardinalities)
    assert len({task.gene_name(gene) for gene in range(task.length)}) == task.length
    for gene in np.flatnonzero(task.group_of >= 0):
        assert graph.cluster_of[task.vertices_of(gene, genes)].tolist() == [task.group_of[gene]]
