"""The file formats in which an instance (a graph with clustered vertices) can be written.

`WRITERS` maps each file extension to a function that returns the file's bytes. The section
"Writing" of docs/formats.md says what each format can hold.
"""

from collections.abc import Callable

from mfltga_core.files.output.instance_clt import clt_text
from mfltga_core.files.output.instance_csv import table_bytes
from mfltga_core.files.output.instance_graphml import graphml_bytes
from mfltga_core.problems.graphs.graph import ClusteredGraph

WRITERS: dict[str, Callable[[ClusteredGraph], bytes]] = {
    "clt": lambda graph: clt_text(graph).encode(),
    "csv": table_bytes,
    "graphml": graphml_bytes,
}
