"""An instance as CSV: a row for each vertex."""

from mfltga_core.base.errors import InputError
from mfltga_core.files.output.safe_csv import Cell, csv_bytes
from mfltga_core.files.readers.names import clean, cluster_labels, guarded
from mfltga_core.problems.graphs.graph import ClusteredGraph


def table_bytes(graph: ClusteredGraph) -> bytes:
    if graph.coordinates is None:
        raise InputError(
            "CSV holds only points, and this instance's weights are not its points' distances. "
            "Write it as .clt or GraphML."
        )
    rows: list[list[Cell]] = [
        [x, y, guarded(label), int(vertex == graph.source)]
        for vertex, ((x, y), label) in enumerate(
            zip(graph.coordinates.tolist(), cluster_labels(graph), strict=True)
        )
    ]
    for row, name in zip(rows, graph.vertex_names, strict=False):
        row.append(guarded(clean(name)))
    axes = ("x", "y") if graph.euclidean else ("latitude", "longitude")
    return csv_bytes([*axes, "cluster", "source", *(["name"] if graph.vertex_names else [])], rows)
