"""GraphML. It is read as a stream, since a tree of a large file would take gigabytes."""

from collections.abc import Hashable, Iterator
from xml.parsers import expat
from xml.sax.saxutils import escape

import numpy as np

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_VERTICES
from mfltga_core.files.graphs import Edge, Network, from_network
from mfltga_core.files.names import clean, cluster_labels
from mfltga_core.files.options import ReadOptions
from mfltga_core.files.text import join_lines
from mfltga_core.files.tsplib import quoted
from mfltga_core.problems.graphs.graph import ClusteredGraph

_OWNERS = ("graph", "node", "edge")
_MAX_DEPTH = 100
_MAX_KEYS = 10_000
_KEYS = (
    ("source", "graph", "string"),
    ("cluster", "node", "string"),
    ("name", "node", "string"),
    ("x", "node", "double"),
    ("y", "node", "double"),
    ("weight", "edge", "double"),
)
_USED = {name for name, _, _ in _KEYS} | {"label", "pos"}


def read_graphml(text: str, name: str, options: ReadOptions) -> ClusteredGraph:
    return from_network(_Reader().read(text), name, options.source)


def graphml_bytes(graph: ClusteredGraph) -> bytes:
    return join_lines(_lines(graph), "GraphML").encode()


def _lines(graph: ClusteredGraph) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for name, owner, kind in _KEYS:
        yield f'<key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>'
    yield '<graph edgedefault="undirected">'
    yield _data("source", str(graph.source))
    for vertex, label in enumerate(cluster_labels(graph)):
        data = _data("cluster", label)
        if graph.vertex_names:
            data += _data("name", clean(graph.vertex_names[vertex]))
        if graph.points is not None:
            x, y = graph.points[vertex].tolist()
            data += _data("x", repr(x)) + _data("y", repr(y))
        yield f'<node id="{vertex}">{data}</node>'
    for one, row in enumerate(graph.weights):
        others = np.flatnonzero(np.isfinite(row[:one]))
        for other, weight in zip(others.tolist(), row[others].tolist(), strict=True):
            yield f'<edge source="{other}" target="{one}">{_data("weight", repr(weight))}</edge>'
    yield "</graph>\n</graphml>"


def _data(key: str, text: str) -> str:
    return f'<data key="{key}">{escape(text)}</data>'


class _Reader:
    def __init__(self) -> None:
        self._parser = expat.ParserCreate(namespace_separator=" ")
        self._parser.buffer_text = True
        self._parser.StartDoctypeDeclHandler = self._doctype
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        # Each open element's tag, its XML attributes and its data.
        self._open: list[tuple[str, dict[str, str], dict[str, str]]] = []
        self._text: list[str] = []
        self._keys: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {owner: {} for owner in _OWNERS}
        self._graph: dict[str, str] | None = None
        self._directed = False
        self._skipped = 0  # blank lines at the top, which XML forbids
        self._nodes: dict[Hashable, dict[str, str]] = {}
        self._edges: list[Edge] = []
        self._ids: dict[str, str] = {}  # so that edges share one copy of each id

    def read(self, text: str) -> Network:
        body = text.lstrip()
        self._skipped = text.count("\n", 0, len(text) - len(body))
        try:
            self._parser.Parse(body, True)
        except expat.ExpatError as error:
            raise self._error(
                f"the XML is not well formed ({expat.ErrorString(error.code)}). "
                "Is the file cut off or damaged?"
            ) from error
        if self._graph is None:
            raise InputError("The GraphML file holds no graph.")
        return Network(self._nodes, self._edges, self._graph.get("source") or None)

    def _error(self, cause: str) -> InputError:
        return InputError(f"Line {self._parser.CurrentLineNumber + self._skipped}: {cause}")

    def _doctype(self, *_: object) -> None:
        raise self._error("a DOCTYPE is not allowed, since it can expand without bound. Remove it.")

    def _start(self, qualified: str, attributes: dict[str, str]) -> None:
        tag = qualified.rpartition(" ")[2]
        if not self._open and tag != "graphml":
            raise self._error(f"this is XML but not GraphML: it begins with {quoted(tag)}.")
        if len(self._open) == _MAX_DEPTH:
            raise self._error(f"elements are nested more than {_MAX_DEPTH} deep.")
        data = dict(self._defaults.get(tag, ()))
        if tag == "hyperedge":
            raise self._error("hyperedges are not supported.")
        if tag == "graph":
            if self._graph is not None:
                raise self._error("a second or nested graph begins, but an instance is one graph.")
            self._graph, self._directed = data, attributes.get("edgedefault") == "directed"
        elif tag == "key":
            if len(self._keys) == _MAX_KEYS:
                raise self._error(f"there are more than {_MAX_KEYS:,} keys.")
            key = self._required(tag, attributes, "id")
            self._keys[key] = attributes.get("attr.name", key).strip().casefold()
        elif tag == "node":
            self._add_node(self._required(tag, attributes, "id"), data)
        self._open.append((tag, attributes, data))
        self._text.clear()

    def _characters(self, text: str) -> None:
        if self._open[-1][0] in ("data", "default"):
            self._text.append(text)

    def _end(self, _: str) -> None:
        tag, attributes, data = self._open.pop()
        if tag == "data":
            key = self._required(tag, attributes, "key")
            self._store(self._open[-1][2], self._keys.get(key, key))
        elif tag == "default" and self._open[-1][0] == "key":
            declared = self._open[-1][1]
            for owner in _OWNERS:
                if declared.get("for", "all") in (owner, "all"):
                    self._store(self._defaults[owner], self._keys[declared["id"]])
        elif tag == "edge":
            one, other = (self._required(tag, attributes, end) for end in ("source", "target"))
            directed = attributes.get("directed", str(self._directed)).lower() in ("true", "1")
            share = self._ids.setdefault
            self._edges.append((share(one, one), share(other, other), data.get("weight"), directed))

    def _store(self, data: dict[str, str], name: str) -> None:
        if name in _USED:
            data[name] = "".join(self._text).strip()

    def _add_node(self, node: str, data: dict[str, str]) -> None:
        if node in self._nodes:
            raise self._error(f"there is already a node {quoted(node)}.")
        if len(self._nodes) == MAX_VERTICES:
            raise self._error(f"there are too many vertices; the limit is {MAX_VERTICES:,}.")
        self._nodes[node] = data

    def _required(self, tag: str, attributes: dict[str, str], name: str) -> str:
        if name not in attributes:
            raise self._error(f"the element <{tag}> has no {name}.")
        return attributes[name]
