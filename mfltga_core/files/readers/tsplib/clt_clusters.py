"""Read the clusters, and the source vertex, from a .clt or .gtsp file.

Both formats (see docs/formats.md) list each cluster as a numeric label, its vertices, and -1. A
.gtsp file calls its clusters sets, and counts vertices from 1. A .clt file usually counts them
from 0, and names the source: the root of the tree that is sought. Whatever has to be assumed is
appended to `notices`, as a sentence for the user.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.base.errors import InputError
from mfltga_core.files.readers.excerpts import Excerpt
from mfltga_core.files.readers.tsplib.keywords import CLUSTER_SECTION, END_OF_CLUSTER
from mfltga_core.files.readers.tsplib.sections import TsplibFile

_GTSP_SECTION = "GTSP_SET_SECTION"
_CLUSTER_COUNT_KEYS = ("NUMBER_OF_CLUSTERS", "GTSP_SETS")


class _ListedVertex(NamedTuple):
    """Where the file lists one vertex."""

    cluster: int  # Clusters are counted from 0, in the file's order.
    word: Excerpt  # This is kept so that an error can give its line.


def is_plain_tsp(file: TsplibFile, *, will_form_clusters: bool) -> bool:
    """Tell whether the file is meant to have no clusters, rather than having lost them."""
    lists_clusters = CLUSTER_SECTION in file.sections or _GTSP_SECTION in file.sections
    counts_clusters = any(key in file.header for key in _CLUSTER_COUNT_KEYS)
    if lists_clusters or counts_clusters:
        return False
    # A file whose TYPE promises clusters is taken to be cut off, unless the user asks to form some.
    promises_clusters = any("CLUSTER" in name or "GTSP" in name for name in file.declared_types)
    return will_form_clusters or not promises_clusters


def read_clusters(file: TsplibFile, vertex_count: int, notices: list[str]) -> tuple[Ints, range]:
    """Return each vertex's cluster, and the numbers by which the file calls the vertices."""
    has_gtsp_words = _GTSP_SECTION in file.sections or "GTSP_SETS" in file.header
    is_gtsp = has_gtsp_words and CLUSTER_SECTION not in file.sections
    listed = _read_listed_vertices(
        file, _GTSP_SECTION if is_gtsp else CLUSTER_SECTION, vertex_count
    )

    # A vertex 0 shows that the file counts from 0, and a vertex numbered `vertex_count` that it
    # counts from 1. With both or neither, the format's own custom holds.
    lists_zero = 0 in listed
    lists_count = vertex_count in listed
    counts_from_one = is_gtsp if lists_zero == lists_count else lists_count
    if counts_from_one and not is_gtsp:
        notices.append(
            f"Cluster members run from 1 to {vertex_count}, so they and the source were read as "
            "counting from 1. Results count vertices from 0."
        )
    vertex_numbers = range(1, vertex_count + 1) if counts_from_one else range(vertex_count)
    return _cluster_of_each(listed, vertex_numbers), vertex_numbers


def read_source(file: TsplibFile, vertex_numbers: range, notices: list[str]) -> int:
    """Return the source, counted from 0, given the numbers by which the file calls the vertices."""
    source = file.header_value("SOURCE_VERTEX")
    if source is None:
        notices.append("The file names no SOURCE_VERTEX, so the first vertex is the source.")
        return 0
    vertex = source.as_integer("SOURCE_VERTEX")
    if vertex not in vertex_numbers:
        raise source.error(f"the source is {vertex}, but {_describe_range(vertex_numbers)}.")
    return vertex_numbers.index(vertex)


def _read_listed_vertices(
    file: TsplibFile, section: str, vertex_count: int
) -> dict[int, _ListedVertex]:
    """Return all vertices that the section lists, by their numbers in the file."""
    file.require_section(section)
    listed: dict[int, _ListedVertex] = {}
    cluster_of_label: dict[int, int] = {}
    # The inner loop takes a cluster's words from this same iterator, so the outer sees only labels.
    words = file.words_of(section)
    for label_word in words:
        label = label_word.as_integer("a cluster label")
        if label in cluster_of_label:
            raise label_word.error(f"there is already a cluster labelled {label}.")
        cluster_of_label[label] = len(cluster_of_label)
        listed_before = len(listed)
        for vertex, word in _read_one_cluster(label_word, words):
            if not 0 <= vertex <= vertex_count:
                raise word.error(f"there is no vertex {vertex}: DIMENSION is {vertex_count}.")
            if vertex in listed:
                earlier_label = list(cluster_of_label)[listed[vertex].cluster]
                raise word.error(
                    f"vertex {vertex} is listed in cluster {earlier_label} and again in cluster "
                    f"{label}. A vertex belongs to one cluster, and each cluster ends with -1."
                )
            listed[vertex] = _ListedVertex(cluster_of_label[label], word)
        if len(listed) == listed_before:
            raise label_word.error(f"cluster {label} has no vertices.")

    cluster_count = len(cluster_of_label)
    for key in _CLUSTER_COUNT_KEYS:
        declared = file.header_integer(key)
        if declared is not None and declared != cluster_count:
            hint = " Is it cut off?" if len(listed) < vertex_count else ""
            raise InputError(f"{key} is {declared}, but the file lists {cluster_count}.{hint}")
    return listed


def _read_one_cluster(label: Excerpt, words: Iterator[Excerpt]) -> Iterator[tuple[int, Excerpt]]:
    """Yield each vertex with its word, up to the end of the cluster."""
    for word in words:
        vertex = word.as_integer("a cluster member")
        if vertex == END_OF_CLUSTER:
            return
        yield vertex, word
    raise label.error(f"cluster {label.text} does not end with -1. Is the file cut off?")


def _cluster_of_each(listed: dict[int, _ListedVertex], vertex_numbers: range) -> Ints:
    """Return each vertex's cluster, after checking that exactly these vertices are listed."""
    valid_range = _describe_range(vertex_numbers)
    for vertex, listing in listed.items():
        if vertex not in vertex_numbers:
            raise listing.word.error(f"there is no vertex {vertex}: {valid_range}.")
    missing = [vertex for vertex in vertex_numbers if vertex not in listed]
    if missing:
        others = f" (nor are {len(missing) - 1} more)" if len(missing) > 1 else ""
        raise InputError(f"Vertex {missing[0]} is not in any cluster{others}; {valid_range}.")
    return np.array([listed[vertex].cluster for vertex in vertex_numbers])


def _describe_range(vertex_numbers: range) -> str:
    return f"vertices run from {vertex_numbers[0]} to {vertex_numbers[-1]}"
