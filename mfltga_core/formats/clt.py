"""The .clt format of the CluSPT benchmark, for instances with coordinates."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from mfltga_core.arrays import Floats, Ints
from mfltga_core.errors import InputError
from mfltga_core.formats.tsplib import Document, Piece
from mfltga_core.problems.cluspt.graph import ClusteredGraph, check_vertex_count

_COORDINATES = "NODE_COORD_SECTION"
_CLUSTERS = "CLUSTER_SECTION"
_END_OF_CLUSTER = -1

# Each listed vertex, with its cluster's index and the place where it was listed.
_Members = dict[int, tuple[int, Piece]]


def read_clt(document: Document, name: str) -> ClusteredGraph:
    _refuse_other_dialects(document)
    vertex_count = document.integer("DIMENSION")
    if vertex_count is None:
        raise InputError("The header has no DIMENSION line with the number of vertices.")
    check_vertex_count(vertex_count)
    points = _points(document, vertex_count)
    members = _members(document, vertex_count)

    notices = []
    first = 1 if vertex_count in members and 0 not in members else 0
    if first:
        notices.append(
            f"Cluster members run from 1 to {vertex_count}, so they and the source were read as "
            "counting from 1. Results count vertices from 0."
        )
    numbers = range(first, first + vertex_count)
    cluster_of = _partition(members, numbers)
    source = document.value("SOURCE_VERTEX")
    if source is None:
        notices.append("The file names no SOURCE_VERTEX, so the first vertex is the source.")
    source_index = 0 if source is None else _source_index(source, numbers)
    return ClusteredGraph.from_points(name, points, cluster_of, source_index, tuple(notices))


def clt_text(graph: ClusteredGraph) -> str:
    """The instance as a .clt file, which reads back to exactly the same coordinates."""
    if graph.points is None or not graph.euclidean:
        raise InputError("Only an instance whose weights are distances can be written as .clt.")
    # Line breaks and other control characters in a name would change the file's structure.
    name = "".join(letter if letter.isprintable() else " " for letter in graph.name)
    lines = [
        f"NAME: {name}",
        "TYPE: CLUSTERED_TREE",
        f"DIMENSION: {graph.vertex_count}",
        f"NUMBER_OF_CLUSTERS: {len(graph.clusters)}",
        _COORDINATES,
    ]
    for number, point in enumerate(graph.points.tolist(), start=1):
        lines.append(" ".join(repr(value).removesuffix(".0") for value in (number, *point)))
    lines += [f"{_CLUSTERS}:", f"SOURCE_VERTEX: {graph.source}"]
    for label, cluster in enumerate(graph.clusters, start=1):
        lines.append(" ".join(map(str, (label, *cluster.tolist(), _END_OF_CLUSTER))))
    return "\n".join([*lines, "EOF", ""])


def _refuse_other_dialects(document: Document) -> None:
    supported = "Only .clt files with coordinates are supported."
    if "EDGE_WEIGHT_SECTION" in document.sections:
        raise InputError(f"The file gives its weights as a matrix. {supported}")
    if "GTSP_SET_SECTION" in document.sections:
        raise InputError(f"This is a GTSP file. {supported}")
    if _CLUSTERS not in document.sections and any(
        kind.text.upper() == "TSP" for kind in document.header.get("TYPE", ())
    ):
        raise InputError(f"This is a TSP file, which has no clusters. {supported}")
    if metric := document.value("EDGE_WEIGHT_TYPE"):
        raise metric.error(
            f"EDGE_WEIGHT_TYPE {metric.quoted()} is not supported. "
            "Remove the line to use unrounded Euclidean distances."
        )


def _require(document: Document, section: str) -> None:
    if section not in document.sections:
        raise InputError(f"The file has no {section}. Is it cut off?")


def _points(document: Document, vertex_count: int) -> Floats:
    _require(document, _COORDINATES)
    by_number: dict[int, list[float]] = {}
    for row in document.rows(_COORDINATES):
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


def _members(document: Document, vertex_count: int) -> _Members:
    _require(document, _CLUSTERS)
    members: _Members = {}
    labels: dict[int, int] = {}
    words = document.words(_CLUSTERS)
    for opening in words:
        label = opening.integer("a cluster label")
        if label in labels:
            raise opening.error(f"there is already a cluster labelled {label}.")
        labels[label] = len(labels)
        listed_before = len(members)
        for vertex, word in _cluster(opening, words):
            if not 0 <= vertex <= vertex_count:
                raise word.error(f"there is no vertex {vertex}: DIMENSION is {vertex_count}.")
            if vertex in members:
                earlier = list(labels)[members[vertex][0]]
                raise word.error(
                    f"vertex {vertex} is listed in cluster {earlier} and again in cluster "
                    f"{label}. A vertex belongs to one cluster, and each cluster ends with -1."
                )
            members[vertex] = labels[label], word
        if len(members) == listed_before:
            raise opening.error(f"cluster {label} has no vertices.")
    declared = document.integer("NUMBER_OF_CLUSTERS")
    if declared not in (None, len(labels)):
        hint = " Is it cut off?" if len(members) < vertex_count else ""
        raise InputError(
            f"NUMBER_OF_CLUSTERS is {declared}, but the file lists {len(labels)}.{hint}"
        )
    return members


def _cluster(label: Piece, words: Iterator[Piece]) -> Iterator[tuple[int, Piece]]:
    for word in words:
        vertex = word.integer("a cluster member")
        if vertex == _END_OF_CLUSTER:
            return
        yield vertex, word
    raise label.error(f"cluster {label.text} does not end with -1. Is the file cut off?")


def _partition(members: _Members, numbers: range) -> Ints:
    for vertex, (_, word) in members.items():
        if vertex not in numbers:
            raise word.error(f"there is no vertex {vertex}: {_extent(numbers)}.")
    if missing := [vertex for vertex in numbers if vertex not in members]:
        others = f" (nor are {len(missing) - 1} more)" if len(missing) > 1 else ""
        raise InputError(f"Vertex {missing[0]} is not in any cluster{others}; {_extent(numbers)}.")
    return np.array([members[vertex][0] for vertex in numbers])


def _source_index(source: Piece, numbers: range) -> int:
    vertex = source.integer("SOURCE_VERTEX")
    if vertex not in numbers:
        raise source.error(f"the source is {vertex}, but {_extent(numbers)}.")
    return numbers.index(vertex)


def _extent(numbers: range) -> str:
    return f"vertices run from {numbers[0]} to {numbers[-1]}"
