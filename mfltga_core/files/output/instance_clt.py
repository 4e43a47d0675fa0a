"""Write an instance (a graph with clustered vertices) as a .clt file.

That is the text format of the published benchmark for the clustered shortest-path tree problem.
The section "The .clt format" of docs/formats.md has an example.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from mfltga_core.base.errors import InputError
from mfltga_core.files.output.instance_writing import join_within_size_limit
from mfltga_core.files.readers.tsplib.keywords import (
    CLUSTER_SECTION,
    COORDINATE_SECTION,
    DISPLAY_SECTION,
    END_OF_CLUSTER,
    EXPLICIT_WEIGHTS,
    MATRIX_SECTION,
    NON_EUCLIDEAN_TYPE,
)
from mfltga_core.problems.graphs.graph import ClusteredGraph


def clt_text(graph: ClusteredGraph) -> str:
    """Return the text of the .clt file, which reads back to exactly the same weights."""
    return join_within_size_limit(_lines(graph), ".clt")


def _lines(graph: ClusteredGraph) -> Iterator[str]:
    # A Euclidean graph is written as its points. Any other needs the matrix of its weights.
    is_euclidean = graph.euclidean and graph.points is not None
    # The diagonal accounts for one zero per vertex.
    has_zero_edges = not is_euclidean and np.count_nonzero(graph.weights == 0) > graph.vertex_count
    if has_zero_edges and np.isinf(graph.weights).any():
        raise InputError(
            "A .clt matrix cannot hold both missing edges and edges of weight 0, since it writes "
            "both as 0. Write the instance as GraphML."
        )
    # Line breaks and other control characters in a name would change the file's structure.
    yield "NAME: " + "".join(letter if letter.isprintable() else " " for letter in graph.name)
    # Under the non-Euclidean type, a zero would be read back as a missing edge.
    yield f"TYPE: {'CLUSTERED_TREE' if is_euclidean or has_zero_edges else NON_EUCLIDEAN_TYPE}"
    yield f"DIMENSION: {graph.vertex_count}"
    yield f"NUMBER_OF_CLUSTERS: {len(graph.clusters)}"

    if not is_euclidean:
        if has_zero_edges:
            yield f"EDGE_WEIGHT_TYPE: {EXPLICIT_WEIGHTS}\nEDGE_WEIGHT_FORMAT: FULL_MATRIX"
        yield f"{MATRIX_SECTION}:"
        for row in graph.weights:
            missing_as_zero = np.where(row == np.inf, 0, row)
            yield _line_of_numbers(missing_as_zero.tolist())
    if graph.points is not None:
        yield COORDINATE_SECTION if is_euclidean else DISPLAY_SECTION
        for number, point in enumerate(graph.points.tolist(), start=1):
            yield _line_of_numbers((number, *point))

    yield f"{CLUSTER_SECTION}:"
    yield f"SOURCE_VERTEX: {graph.source}"
    for label, cluster in enumerate(graph.clusters, start=1):
        yield _line_of_numbers((label, *cluster.tolist(), END_OF_CLUSTER))
    yield "EOF"


def _line_of_numbers(values: Iterable[float]) -> str:
    return " ".join(repr(value).removesuffix(".0") for value in values)
