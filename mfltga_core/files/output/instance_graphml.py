"""Write an instance (a graph with clustered vertices) as GraphML, an XML format for graphs."""

from collections.abc import Iterator
from xml.sax.saxutils import escape

import numpy as np

from mfltga_core.files.output.instance_writing import cluster_labels, join_within_size_limit
from mfltga_core.files.readers.names import clean_name
from mfltga_core.problems.graphs.graph import ClusteredGraph

# GraphML declares each attribute before use: its name, the element that has it, and its type.
_ATTRIBUTES = (
    ("source", "graph", "string"),  # The root of the tree that the search builds.
    ("crs", "graph", "string"),  # The coordinate reference system, which says what x and y are.
    ("cluster", "node", "string"),
    ("name", "node", "string"),
    ("x", "node", "double"),
    ("y", "node", "double"),
    ("weight", "edge", "double"),
)
# In this coordinate reference system, x is a longitude and y a latitude.
_DEGREES_CRS = "epsg:4326"


def graphml_bytes(graph: ClusteredGraph) -> bytes:
    """Return the content of the GraphML file."""
    return join_within_size_limit(_lines(graph), "GraphML").encode()


def _lines(graph: ClusteredGraph) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for name, element, value_type in _ATTRIBUTES:
        yield f'<key id="{name}" for="{element}" attr.name="{name}" attr.type="{value_type}"/>'
    yield '<graph edgedefault="undirected">'
    yield _data_element("source", str(graph.source))
    if graph.degrees is not None:
        yield _data_element("crs", _DEGREES_CRS)
    yield from _node_elements(graph)
    yield from _edge_elements(graph)
    yield "</graph>\n</graphml>"


def _node_elements(graph: ClusteredGraph) -> Iterator[str]:
    # The graph holds a latitude before its longitude, which is the reverse of x and y.
    points = graph.points if graph.degrees is None else graph.degrees[:, ::-1]
    for vertex, label in enumerate(cluster_labels(graph)):
        data = _data_element("cluster", label)
        if graph.vertex_names:
            data += _data_element("name", clean_name(graph.vertex_names[vertex]))
        if points is not None:
            x, y = points[vertex].tolist()
            data += _data_element("x", repr(x)) + _data_element("y", repr(y))
        yield f'<node id="{vertex}">{data}</node>'


def _edge_elements(graph: ClusteredGraph) -> Iterator[str]:
    """Yield each edge once, from its lower-numbered end. An infinite weight means no edge."""
    for vertex, row in enumerate(graph.weights):
        neighbours = np.flatnonzero(np.isfinite(row[:vertex]))
        for neighbour, weight in zip(neighbours.tolist(), row[neighbours].tolist(), strict=True):
            data = _data_element("weight", repr(weight))
            yield f'<edge source="{neighbour}" target="{vertex}">{data}</edge>'


def _data_element(key: str, text: str) -> str:
    return f'<data key="{key}">{escape(text)}</data>'
