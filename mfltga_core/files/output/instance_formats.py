"""The formats in which an instance can be written, by their extensions."""

from collections.abc import Callable

from mfltga_core.files.output.instance_csv import table_bytes
from mfltga_core.files.readers.graphml import graphml_bytes
from mfltga_core.files.readers.tsplib.clt import clt_text
from mfltga_core.problems.graphs.graph import ClusteredGraph

WRITERS: dict[str, Callable[[ClusteredGraph], bytes]] = {
    "clt": lambda graph: clt_text(graph).encode(),
    "csv": table_bytes,
    "graphml": graphml_bytes,
}
