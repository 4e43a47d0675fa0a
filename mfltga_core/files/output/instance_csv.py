"""Write an instance (a graph with clustered vertices) as CSV, with one row for each vertex.

A row holds the vertex's position, its cluster, a 1 if it is the source (the root of the tree that
the search builds), and its name if it has one. Edges are not written, so this suits only a graph
whose weights are the distances between its vertices.
"""

from mfltga_core.base.errors import InputError
from mfltga_core.files.output.instance_writing import cluster_labels
from mfltga_core.files.output.safe_csv import Cell, csv_bytes
from mfltga_core.files.readers.names import ESCAPED_FORMULA, clean_name
from mfltga_core.problems.graphs.graph import ClusteredGraph


def table_bytes(graph: ClusteredGraph) -> bytes:
    """Return the content of the CSV file."""
    if graph.coordinates is None:
        raise InputError(
            "CSV holds only points, and this instance's weights are not its points' distances. "
            "Write it as .clt or GraphML."
        )
    axes = ("x", "y") if graph.euclidean else ("latitude", "longitude")
    header = [*axes, "cluster", "source"]
    labels = cluster_labels(graph)
    rows: list[list[Cell]] = []
    for vertex, position in enumerate(graph.coordinates.tolist()):
        is_source = vertex == graph.source
        rows.append([*position, _protect_apostrophe(labels[vertex]), int(is_source)])
    if graph.vertex_names:
        header.append("name")
        for row, name in zip(rows, graph.vertex_names, strict=False):
            row.append(_protect_apostrophe(clean_name(name)))
    return csv_bytes(header, rows)


def _protect_apostrophe(name: str) -> str:
    """Add an apostrophe to a name such as '=1, because reading the file will remove one."""
    return f"'{name}" if ESCAPED_FORMULA.match(name) else name
