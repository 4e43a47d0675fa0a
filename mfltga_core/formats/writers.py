"""The formats in which an instance can be written, by their extensions."""

from collections.abc import Callable

from mfltga_core.formats.clt import clt_text
from mfltga_core.formats.graphml import graphml_bytes
from mfltga_core.formats.point_table import table_bytes
from mfltga_core.problems.cluspt.graph import ClusteredGraph

WRITERS: dict[str, Callable[[ClusteredGraph], bytes]] = {
    "clt": lambda graph: clt_text(graph).encode(),
    "csv": table_bytes,
    "graphml": graphml_bytes,
}
