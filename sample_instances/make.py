"""Write the sample instances beside this file: python sample_instances/make.py"""

from dataclasses import replace
from pathlib import Path

from mfltga_core.files.output.instance_clt import clt_text
from mfltga_core.problems.graphs.generator import (
    generate,
    make_non_metric,
    make_sparse,
    related_twin,
)
from mfltga_core.problems.graphs.graph import ClusteredGraph

# Name, vertices, clusters, layout and seed.
RECIPES = (
    ("slide-18", 18, 4, "separated", 1),
    ("kmeans-50", 50, 10, "kmeans", 2),
    ("kmeans-100", 100, 10, "kmeans", 3),
    ("separated-60", 60, 6, "separated", 4),
    ("separated-120", 120, 10, "separated", 5),
    ("grid-50", 50, 9, "grid", 6),
    ("grid-100", 100, 16, "grid", 7),
    ("twin-a-60", 60, 8, "separated", 8),
    ("stranger-60", 60, 8, "separated", 9),
    ("large-500", 500, 25, "kmeans", 10),
    ("nonmetric-60", 60, 12, "kmeans", 12),
    ("sparse-80", 80, 14, "kmeans", 13),
)


def sample_files() -> dict[str, str]:
    """Each sample's file name and text."""
    graphs = {recipe[0]: generate(*recipe) for recipe in RECIPES}
    twin = related_twin(graphs["twin-a-60"], similarity=0.97, seed=11)
    graphs["twin-b-60"] = replace(twin, name="twin-b-60")
    graphs = {name: _rounded(graph) for name, graph in graphs.items()}
    graphs["nonmetric-60"] = make_non_metric(graphs["nonmetric-60"], seed=14)
    graphs["sparse-80"] = make_sparse(graphs["sparse-80"])
    return {f"{name}.clt": clt_text(graph) for name, graph in graphs.items()}


def _rounded(graph: ClusteredGraph) -> ClusteredGraph:
    """Whole coordinates are easy to read, and hide the last digits in which platforms differ."""
    assert graph.points is not None
    points = graph.points.round()
    return ClusteredGraph.from_points(graph.name, points, graph.cluster_of, graph.source)


if __name__ == "__main__":
    for file_name, text in sample_files().items():
        Path(__file__).with_name(file_name).write_text(text, encoding="utf-8", newline="\n")
