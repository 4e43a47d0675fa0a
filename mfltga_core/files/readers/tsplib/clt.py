"""The .clt format of the CluSPT benchmark, and its relatives .gtsp and .tsp."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.base.errors import InputError
from mfltga_core.files.readers.clustering import clustered
from mfltga_core.files.readers.matrices import MATRIX, read_matrix, settled_matrix
from mfltga_core.files.readers.options import OWN_CLUSTERS, ChoiceError, ReadOptions
from mfltga_core.files.readers.text import join_lines
from mfltga_core.files.readers.tsplib.clt_clusters import (
    CLUSTERS,
    END_OF_CLUSTER,
    is_plain_tsp,
    listed_clusters,
    named_source,
)
from mfltga_core.files.readers.tsplib.metrics import METRICS, PLANAR, metric_weights
from mfltga_core.files.readers.tsplib.sections import Document
from mfltga_core.problems.graphs.graph import (
    ClusteredGraph,
    DisconnectedError,
    check_vertex_count,
)

_COORDINATES = "NODE_COORD_SECTION"
_DISPLAY = "DISPLAY_DATA_SECTION"
_EXPLICIT = "EXPLICIT"
_NON_EUCLIDEAN = "NON_EUC_CLUSTERED_TREE"


def read_clt(document: Document, name: str, options: ReadOptions) -> ClusteredGraph:
    size = document.integer("DIMENSION")
    if size is None:
        raise InputError("The header has no DIMENSION line with the number of vertices.")
    check_vertex_count(size)
    metric = _metric(document)
    explicit = metric == _EXPLICIT
    if explicit:
        document.require(MATRIX)
    geometry = read_matrix(document, size) if explicit else _points(document, _COORDINATES, size)

    notices: list[str] = []
    plain = is_plain_tsp(document, options.clusters is not None)
    if plain:
        # One cluster for now, so that only checked numbers are clustered.
        cluster_of: Ints = np.zeros(size, dtype=np.int32)
        numbers = range(1, size + 1)
    else:
        cluster_of, numbers = listed_clusters(document, size, notices)
        notices += [OWN_CLUSTERS] * (options.clusters is not None)
    if isinstance(options.source, str):
        raise InputError("This format has no names, so the source must be a whole number from 0.")
    source = named_source(document, numbers, notices) if options.source is None else options.source
    if any(key.startswith("FIXED_EDGES") for key in (*document.sections, *document.header)):
        notices.append("The file's fixed edges belong to a tour, and were ignored.")

    if explicit:
        graph = _matrix_graph(document, name, geometry, cluster_of, source, options)
    else:
        graph = ClusteredGraph.from_points(name, geometry, cluster_of, source)
        if metric and not (options.unrounded and metric in PLANAR):
            weights = metric_weights(geometry, metric, options.unrounded)
            graph = ClusteredGraph.from_weights(name, weights, cluster_of, source, geometry)
    if plain:
        if options.clusters is None:
            raise ChoiceError(
                "This is a TSP file, which has no clusters. Give the number of clusters, with "
                "--clusters K, and its vertices will be grouped into that many."
            )
        graph = clustered(graph, options.clusters, by_points=not explicit)
    return replace(graph, notices=(*graph.notices, *notices))


def clt_text(graph: ClusteredGraph) -> str:
    """The instance as a .clt file, which reads back to exactly the same weights."""
    return join_lines(_lines(graph), ".clt")


def _lines(graph: ClusteredGraph) -> Iterator[str]:
    euclidean = graph.euclidean and graph.points is not None
    zeros = not euclidean and np.count_nonzero(graph.weights == 0) > graph.vertex_count
    if zeros and np.isinf(graph.weights).any():
        raise InputError(
            "A .clt matrix cannot hold both missing edges and edges of weight 0, since it writes "
            "both as 0. Write the instance as GraphML."
        )
    # Line breaks and other control characters in a name would change the file's structure.
    yield "NAME: " + "".join(letter if letter.isprintable() else " " for letter in graph.name)
    yield f"TYPE: {'CLUSTERED_TREE' if euclidean or zeros else _NON_EUCLIDEAN}"
    yield f"DIMENSION: {graph.vertex_count}"
    yield f"NUMBER_OF_CLUSTERS: {len(graph.clusters)}"
    if not euclidean:
        if zeros:
            yield f"EDGE_WEIGHT_TYPE: {_EXPLICIT}\nEDGE_WEIGHT_FORMAT: FULL_MATRIX"
        yield f"{MATRIX}:"
        yield from (_row(np.where(row == np.inf, 0, row).tolist()) for row in graph.weights)
    if graph.points is not None:
        yield _COORDINATES if euclidean else _DISPLAY
        for number, point in enumerate(graph.points.tolist(), start=1):
            yield _row((number, *point))
    yield f"{CLUSTERS}:"
    yield f"SOURCE_VERTEX: {graph.source}"
    for label, cluster in enumerate(graph.clusters, start=1):
        yield _row((label, *cluster.tolist(), END_OF_CLUSTER))
    yield "EOF"


def _row(values: Iterable[float]) -> str:
    return " ".join(repr(value).removesuffix(".0") for value in values)


def _metric(document: Document) -> str | None:
    """None stands for the benchmark's unrounded distances."""
    declared = document.value("EDGE_WEIGHT_TYPE")
    metric = None if declared is None else declared.text.upper()
    if declared and metric not in (*METRICS, _EXPLICIT):
        raise declared.error(
            f"EDGE_WEIGHT_TYPE {declared.quoted()} is not supported. Use {', '.join(METRICS)} or "
            f"{_EXPLICIT}, or remove the line for unrounded Euclidean distances."
        )
    matrix = MATRIX in document.sections or _NON_EUCLIDEAN in document.types
    return _EXPLICIT if matrix else metric


def _matrix_graph(
    document: Document,
    name: str,
    weights: Floats,
    cluster_of: Ints,
    source: int,
    options: ReadOptions,
) -> ClusteredGraph:
    section = next((key for key in (_DISPLAY, _COORDINATES) if key in document.sections), None)
    points = None if section is None else _points(document, section, len(weights))
    notices: list[str] = []
    # The data set's authors read a zero as no edge.
    missing = options.zero_is_missing or (
        _NON_EUCLIDEAN in document.types and not options.zero_is_edge
    )
    settled_matrix(weights, missing, options.zero_is_edge, notices, halves=False)
    try:
        return ClusteredGraph.from_weights(name, weights, cluster_of, source, points, (*notices,))
    except DisconnectedError as error:
        # Only zeros leave edges out, so with them the graph is complete.
        raise ChoiceError(
            f"{error} Reading zeros as edges would mend it: --zero-is-edge does so."
        ) from error


def _points(document: Document, section: str, vertex_count: int) -> Floats:
    document.require(section)
    by_number: dict[int, list[float]] = {}
    for row in document.rows(section):
        if len(by_number) == vertex_count:
            raise row.error(f"DIMENSION is {vertex_count}, but there are more coordinate rows.")
        words = list(islice(row.words(), 4))
        if len(words) != 3:
            raise row.error(
                f"expected a row number, x and y, but found {row.quoted()}. "
                "Is the file cut off or damaged?"
            )
        number = words[0].integer("the row number")
        if number in by_number:
            raise row.error(f"there is already a coordinate row numbered {number}.")
        if not 0 <= number <= vertex_count:
            raise row.error(f"the row is numbered {number}, but DIMENSION is {vertex_count}.")
        by_number[number] = [word.real("a coordinate") for word in words[1:]]
    if len(by_number) < vertex_count:
        raise InputError(
            f"DIMENSION is {vertex_count}, but the coordinate rows number only {len(by_number)}. "
            "Is the file cut off?"
        )
    if 0 in by_number and vertex_count in by_number:
        raise InputError(f"Coordinate rows must be numbered from 1 to {vertex_count}, not from 0.")
    return np.array([by_number[number] for number in sorted(by_number)])
