import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mfltga_core.base.errors import InputError
from mfltga_core.files.readers.clustering import cluster_distances, cluster_points
from mfltga_core.files.readers.tsplib import matrix_section
from tests.files.examples import CSV, GRAPHML, GTSP, MATRIX, TSP, parse

ROWS = "0 1 0 3\n1 0 4 5\n0 4 0 6\n3 5 6 0"
WEIGHTS = [[0, 1, 0, 3], [1, 0, 4, 5], [0, 4, 0, 6], [3, 5, 6, 0]]
LAYOUTS = {
    "FULL_MATRIX": ROWS,
    "UPPER_ROW": "1 0 3 4 5 6",
    "LOWER_COL": "1 0 3 4 5 6",
    "LOWER_ROW": "1 0 4 3 5 6",
    "UPPER_COL": "1 0 4 3 5 6",
    "UPPER_DIAG_ROW": "0 1 0 3 0 4 5 0 6 0",
    "LOWER_DIAG_COL": "0 1 0 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 0 4 0 3 5 6 0",
    "UPPER_DIAG_COL": "0 1 0 0 4 0 3 5 6 0",
}


def test_zeros_are_no_edge_unless_asked():
    graph = parse(MATRIX)
    assert graph.weights[0, 2] == math.inf
    assert "(1 pair " in graph.notices[0]
    other = parse(MATRIX, zero_is_edge=True)
    assert (other.weights.tolist(), other.notices) == (WEIGHTS, ())


def test_a_refusal_says_when_zeros_as_edges_would_mend_it():
    text = MATRIX.replace("1 0 1 -1\n2 2 3", "1 0 2 -1\n2 1 3")
    with pytest.raises(InputError, match=r"vertices 0 and 2.*zeros as edges would mend"):
        parse(text)
    assert parse(text, zero_is_edge=True).cluster_of.tolist() == [0, 1, 0, 1]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_with_wrapped_rows_and_other_sections(layout, monkeypatch):
    monkeypatch.setattr(matrix_section, "_CHUNK_LENGTH", 3)
    others = "\nDISPLAY_DATA_SECTION\n1 0 0\n2 0 1\n3 1 0\n4 1 1\nFIXED_EDGES_SECTION\n1 2\n-1"
    text = MATRIX.replace("NON_EUC_", "").replace(
        ROWS, LAYOUTS[layout].replace(" ", "\n", 2) + others
    )
    graph = parse(f"EDGE_WEIGHT_FORMAT: {layout}\n{text}")
    assert graph.weights.tolist() == WEIGHTS
    assert graph.points[3].tolist() == [1, 1]
    assert "--zero-is-missing" in graph.notices[0] and "fixed edges" in graph.notices[1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1 0 4 5", "1 0 4 7", "asymmetric: from vertex 1 to 3"),
        ("1 0 4 5", "1 0 4 0", "asymmetric: from vertex 1 to 3 the weight is 0"),
        ("1 0 4 5", "1 0 -4 5", "Line 6: the weight '-4' is negative"),
        ("1 0 4 5", "1 0 inf 5", "Line 6: a weight must be a finite number"),
        ("1 0 4 5", "1 0 4_0 5", "Line 6: a weight must be a finite number"),
        ("1 0 4 5", "1 0 4", "has 15 weights"),
        ("3 5 6 0", "3 5 6 0\n7", "Line 9: .* but there are more"),
        ("TYPE", "EDGE_WEIGHT_FORMAT: SPIRAL\nTYPE", "Line 1: .* not a matrix layout"),
    ],
)
def test_a_bad_matrix(old, new, message, monkeypatch):
    monkeypatch.setattr(matrix_section, "_CHUNK_LENGTH", 5)
    with pytest.raises(InputError, match=message):
        parse(MATRIX.replace(old, new))


def test_gtsp_counts_from_one_and_has_no_source():
    graph = parse(GTSP)
    assert (graph.cluster_of.tolist(), graph.source) == ([0, 0, 1, 1], 0)
    assert len(graph.notices) == 1
    with pytest.raises(InputError, match="Vertex 4 is not in any cluster"):
        parse(GTSP.replace("3 4 -1", "3 -1"))
    with pytest.raises(InputError, match="no GTSP_SET_SECTION"):
        parse(GTSP.partition("GTSP_SET_")[0], clusters=2)


@pytest.mark.parametrize(
    ("metric", "rounded", "exact"),
    [
        ("EUC_2D", [3, 10], 2.5),
        ("CEIL_2D", [3, 11], 2.5),
        ("ATT", [1, 4], 2.5 / math.sqrt(10)),
        ("GEO", [316, 1129], 6378.388 * math.radians(2 + 50 / 60)),
    ],
)
def test_declared_weight_types(metric, rounded, exact):
    text = GTSP.replace("EUC_2D", metric).replace("3 10 1", "3 10.08 0")
    assert parse(text).weights[0, 1:3].tolist() == rounded
    unrounded = parse(text, unrounded=True)
    assert unrounded.weights[0, 1] == pytest.approx(exact)
    assert unrounded.euclidean == metric.endswith("2D")


def test_a_tsp_is_clustered_by_its_points_or_its_matrix():
    assert parse(TSP, clusters=2).cluster_of.tolist() == [0, 0, 1, 1]
    matrix = "DIMENSION: 4\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n9 1 9 9 2 9"
    assert parse(matrix, clusters=2).cluster_of.tolist() == [0, 1, 0, 1]
    with pytest.raises(InputError, match="4 vertices cannot form 5 clusters"):
        parse(TSP, clusters=5)


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=2), st.data())
def test_no_cluster_is_empty_even_when_points_coincide(rows, data):
    points, count = np.array(rows, dtype=float), data.draw(st.integers(1, len(rows)))
    labels = cluster_points(points, count)
    assert np.array_equal(labels, cluster_points(points, count))
    distances = np.abs(points[:, None] - points).sum(axis=2)
    assert set(labels) == set(cluster_distances(distances, count)) == set(range(count))


@pytest.mark.parametrize("text", [MATRIX, GTSP, CSV, GRAPHML], ids=lambda text: text[:10])
def test_options_for_a_file_with_its_own_clusters(text):
    graph = parse(text, source=2, clusters=3)
    assert (graph.source, len(graph.clusters)) == (2, 2)
    assert "not used" in graph.notices[-1]
    with pytest.raises(InputError, match="The source is 9"):
        parse(text, source=9)


@pytest.mark.parametrize("options", [{"clusters": 0}, {"clusters": 2.5}, {"source": -1}])
def test_options_are_whole_numbers(options):
    with pytest.raises(InputError, match="whole number"):
        parse(TSP, **options)


@pytest.mark.parametrize(
    ("there", "back", "same"),
    [
        ("5.000000000001", "5", True),
        ("5.12", "5.13", True),
        ("5.1", "5.2", False),
        ("5001", "5000", False),
    ],
)
def test_a_difference_of_rounding_is_no_asymmetry(there, back, same):
    text = MATRIX.replace("1 0 4 5", f"1 0 4 {there}").replace("3 5 6", f"3 {back} 6")
    if same:
        assert parse(text).weights[3, 1] == min(float(there), float(back))
    else:
        with pytest.raises(InputError, match="asymmetric"):
            parse(text)
