"""Steps that several writers of instances (graphs with clustered vertices) have in common."""

from collections.abc import Iterable

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_FILE_BYTES, MEGABYTE
from mfltga_core.files.readers.names import clean_name
from mfltga_core.problems.graphs.graph import ClusteredGraph


def cluster_labels(graph: ClusteredGraph) -> list[str]:
    """Return, for each vertex, the text by which a file should name its cluster.

    That is the cluster's name if all clusters have different names, and otherwise its number.
    """
    names = [clean_name(name) for name in graph.cluster_names]
    distinct_names = set(names) - {""}
    if len(distinct_names) != len(graph.clusters):
        names = [str(number) for number in range(len(graph.clusters))]
    return [names[cluster] for cluster in graph.cluster_of.tolist()]


def join_within_size_limit(lines: Iterable[str], format_name: str) -> str:
    """Join lines into a file's text, giving up as soon as it is too large to be read back."""
    kept = []
    byte_count = 0
    for line in lines:
        byte_count += len(line.encode()) + len("\n")
        if byte_count > MAX_FILE_BYTES:
            raise InputError(
                f"As {format_name}, the instance would be larger than the limit of "
                f"{MAX_FILE_BYTES // MEGABYTE} MB."
            )
        kept.append(line)
    return "\n".join([*kept, ""])
