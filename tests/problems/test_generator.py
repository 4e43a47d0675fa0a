from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from mfltga_core.base.errors import InputError
from mfltga_core.problems.graphs.generator import LAYOUTS, SIDE, generate, related_twin


@given(st.integers(2, 30), st.sampled_from(list(LAYOUTS)), st.integers(0, 1000), st.data())
def test_every_size_gives_the_vertices_and_clusters_asked_for(vertices, layout, seed, data):
    clusters = data.draw(st.integers(1, vertices))
    graph = generate("g", vertices, clusters, layout, seed)
    assert (graph.vertex_count, len(graph.clusters)) == (vertices, clusters)
    assert 0 <= graph.points.min() <= graph.points.max() <= SIDE


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_seed_decides_the_instance(layout):
    first, again, other = (generate("g", 30, 4, layout, seed).digest for seed in (1, 1, 2))
    assert first == again != other


def test_kmeans_vertices_are_nearest_to_their_own_centroid():
    graph = generate("g", 100, 10, "kmeans", 1)
    centroids = [graph.points[members].mean(axis=0) for members in graph.clusters]
    assert np.array_equal(cdist(graph.points, centroids).argmin(axis=1), graph.cluster_of)


def test_separated_vertices_have_their_nearest_neighbour_in_their_own_cluster():
    graph = generate("g", 60, 8, "separated", 1)
    nearest = graph.weights.argsort(axis=1)[:, 1]
    assert np.array_equal(graph.cluster_of[nearest], graph.cluster_of)


def test_grid_clusters_have_disjoint_bounding_boxes():
    graph = generate("g", 100, 12, "grid", 1)
    for a, b in combinations((graph.points[members] for members in graph.clusters), 2):
        assert ((a.max(axis=0) < b.min(axis=0)) | (b.max(axis=0) < a.min(axis=0))).any()


def test_a_twin_keeps_the_structure_and_moves_less_the_more_similar_it_is():
    graph = generate("g", 40, 5, "kmeans", 1)
    twins = [related_twin(graph, similarity, seed=2) for similarity in (1, 0.9, 0)]
    same, near, far = (np.abs(twin.points - graph.points).mean() for twin in twins)
    assert same == 0 < near < far
    for twin in twins:
        assert np.array_equal(twin.cluster_of, graph.cluster_of)
        assert twin.source == graph.source


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1, 1, "grid", 0), "at least 2 vertices"),
        ((10**9, 1, "grid", 0), "the limit"),
        ((5, 6, "grid", 0), "1 to 5 clusters"),
        ((5, 0, "grid", 0), "1 to 5 clusters"),
        ((5, 2, "spiral", 0), "no layout 'spiral'"),
        ((5, 2, "grid", -1), "seed"),
    ],
)
def test_impossible_requests_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        generate("g", *arguments)


@pytest.mark.parametrize("similarity", [-0.1, 1.1, float("nan")])
def test_similarity_is_a_share(similarity):
    with pytest.raises(InputError, match="between 0 and 1"):
        related_twin(generate("g", 5, 2, "grid", 0), similarity, seed=0)
