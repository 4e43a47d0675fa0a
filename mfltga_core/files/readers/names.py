"""Users' own names for vertices and clusters."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from unicodedata import normalize

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.files.readers.cells import is_missing
from mfltga_core.files.readers.tsplib.sections import quoted
from mfltga_core.problems.graphs.graph import ClusteredGraph

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_DIGITS = re.compile(r"([0-9]{1,18})")
# A formula behind the apostrophes that keep it text.
_GUARDED = re.compile(r"'+\s*[=+\-@]")
_WHOLE = re.compile(r"(?<=[0-9])[.,]0{1,2}$")


def clean(name: str) -> str:
    """One line of text that every format can hold."""
    return normalize("NFC", _CONTROL.sub(" ", name)).strip()


def guarded(name: str) -> str:
    """Reading drops one apostrophe, so a name that has its own needs one more."""
    return f"'{name}" if _GUARDED.match(name) else name


def cell_text(cell: str) -> str:
    text = clean(cell)
    return text[1:].strip() if _GUARDED.match(text) else text


def same_spelling(labels: Iterable[str]) -> dict[str, str]:
    """Each label's, where a whole number is written in two ways, as 2 and 2.0."""
    wholes = {label: _WHOLE.sub("", label) for label in sorted(set(labels), key=len)}
    shortest: dict[str, str] = {}
    return {
        label: shortest.setdefault(whole, label)
        if _NUMBER.fullmatch(whole) and "." not in whole
        else label
        for label, whole in wholes.items()
    }


def number_clusters(labels: Sequence[str]) -> Ints:
    """Each vertex's cluster, in the natural order of the labels: 2 comes before 10."""
    index = {label: number for number, label in enumerate(sorted(set(labels), key=_natural))}
    return np.array([index[label] for label in labels], dtype=np.int32)


def with_names(
    graph: ClusteredGraph, vertex_names: Sequence[str], labels: Sequence[str]
) -> ClusteredGraph:
    """Both sequences have an item for each vertex."""
    cluster_names = [labels[members[0]] for members in graph.clusters]
    return replace(
        graph,
        vertex_names=_telling(vertex_names),
        cluster_names=_telling(cluster_names),
        notices=graph.notices + look_alikes(cluster_names, "clusters") + _unusual(cluster_names),
    )


def cluster_labels(graph: ClusteredGraph) -> list[str]:
    """A label to write for each vertex: its cluster's name, or else its cluster's number."""
    names = [clean(name) for name in graph.cluster_names]
    if len(set(names) - {""}) != len(graph.clusters):
        names = [str(number) for number in range(len(graph.clusters))]
    return [names[cluster] for cluster in graph.cluster_of.tolist()]


def look_alikes(labels: Sequence[str], things: str) -> tuple[str, ...]:
    """A notice about the first two labels that may be one label, mistyped."""
    seen: dict[str, str] = {}
    for label in labels:
        outline = "".join(normalize("NFKC", label).casefold().split()).rstrip(".,;")
        if (twin := seen.setdefault(outline, label)) != label:
            return (f"The labels {quoted(twin)} and {quoted(label)} were read as two {things}.",)
    return ()


def _unusual(labels: Sequence[str]) -> tuple[str, ...]:
    odd = [label for label in labels if is_missing(label) and label not in ("NA", "Na")]
    return (f"The label {quoted(odd[0])} was read as a cluster's name.",) if odd else ()


def _telling(names: Sequence[str]) -> tuple[str, ...]:
    """Nothing, if the names say no more than the numbers do."""
    plain = all(name == str(number) for number, name in enumerate(names))
    return () if plain or not any(names) else tuple(names)


def _natural(label: str) -> tuple[float, list[str], str]:
    parts = _DIGITS.split(label.casefold())
    parts[1::2] = [digits.zfill(18) for digits in parts[1::2]]
    return float(label) if _NUMBER.fullmatch(label) else np.inf, parts, label
