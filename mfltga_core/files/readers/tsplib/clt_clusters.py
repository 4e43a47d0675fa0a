"""The part of a .clt or .gtsp file that lists its clusters and names its source."""

from collections.abc import Iterator

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.base.errors import InputError
from mfltga_core.files.readers.tsplib.sections import Document, Piece

CLUSTERS = "CLUSTER_SECTION"
END_OF_CLUSTER = -1
_SETS = "GTSP_SET_SECTION"
_COUNTS = ("NUMBER_OF_CLUSTERS", "GTSP_SETS")

# Each listed vertex, with its cluster's index and the place where it was listed.
_Members = dict[int, tuple[int, Piece]]


def is_plain_tsp(document: Document, forming: bool) -> bool:
    """A file that only promises clusters is cut off, unless the user asks to form some."""
    return not (
        {CLUSTERS, _SETS} & document.sections.keys()
        or document.header.keys() & _COUNTS
        or (not forming and any("CLUSTER" in kind or "GTSP" in kind for kind in document.types))
    )


def listed_clusters(document: Document, size: int, notices: list[str]) -> tuple[Ints, range]:
    """Each vertex's cluster, and the numbers by which the file calls the vertices."""
    gtsp = CLUSTERS not in document.sections and (
        _SETS in document.sections or "GTSP_SETS" in document.header
    )
    members = _members(document, _SETS if gtsp else CLUSTERS, size)
    from_zero, from_one = 0 in members, size in members
    first = int(gtsp if from_zero == from_one else from_one)
    if first and not gtsp:
        notices.append(
            f"Cluster members run from 1 to {size}, so they and the source were read as "
            "counting from 1. Results count vertices from 0."
        )
    numbers = range(first, first + size)
    return _partition(members, numbers), numbers


def _members(document: Document, section: str, vertex_count: int) -> _Members:
    document.require(section)
    members: _Members = {}
    labels: dict[int, int] = {}
    words = document.words(section)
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
    for key in _COUNTS:
        if (declared := document.integer(key)) not in (None, len(labels)):
            hint = " Is it cut off?" if len(members) < vertex_count else ""
            raise InputError(f"{key} is {declared}, but the file lists {len(labels)}.{hint}")
    return members


def _cluster(label: Piece, words: Iterator[Piece]) -> Iterator[tuple[int, Piece]]:
    for word in words:
        vertex = word.integer("a cluster member")
        if vertex == END_OF_CLUSTER:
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


def named_source(document: Document, numbers: range, notices: list[str]) -> int:
    source = document.value("SOURCE_VERTEX")
    if source is None:
        notices.append("The file names no SOURCE_VERTEX, so the first vertex is the source.")
        return 0
    vertex = source.integer("SOURCE_VERTEX")
    if vertex not in numbers:
        raise source.error(f"the source is {vertex}, but {_extent(numbers)}.")
    return numbers.index(vertex)


def _extent(numbers: range) -> str:
    return f"vertices run from {numbers[0]} to {numbers[-1]}"
