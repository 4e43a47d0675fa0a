"""GraphML. It is read as a stream, since a tree of a large file would take gigabytes."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from xml.parsers import expat
from xml.sax.saxutils import escape

import numpy as np

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_VERTICES
from mfltga_core.files.readers.graphs import Network
from mfltga_core.files.readers.names import clean, cluster_labels
from mfltga_core.files.readers.text import join_lines
from mfltga_core.files.readers.tsplib.sections import quoted
from mfltga_core.problems.graphs.graph import ClusteredGraph

_OWNERS = ("graph", "node", "edge")
_MAX_DEPTH = 100
_MAX_KEYS = 10_000
_KEYS = (
    ("source", "graph", "string"),
    ("crs", "graph", "string"),
    ("cluster", "node", "string"),
    ("name", "node", "string"),
    ("x", "node", "double"),
    ("y", "node", "double"),
    ("weight", "edge", "double"),
)
_LONGEST_VALUE = 1000  # a street's geometry is of no use


def read_graphml(text: str) -> Network:
    return _Reader().read(text)


def graphml_bytes(graph: ClusteredGraph) -> bytes:
    return join_lines(_lines(graph), "GraphML").encode()


def _lines(graph: ClusteredGraph) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for name, owner, kind in _KEYS:
        yield f'<key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>'
    yield '<graph edgedefault="undirected">'
    yield _data("source", str(graph.source))
    points = graph.points
    if graph.degrees is not None:
        points = graph.degrees[:, ::-1]
        yield _data("crs", "epsg:4326")
    for vertex, label in enumerate(cluster_labels(graph)):
        data = _data("cluster", label)
        if graph.vertex_names:
            data += _data("name", clean(graph.vertex_names[vertex]))
        if points is not None:
            x, y = points[vertex].tolist()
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
        self._network = Network(self._nodes)
        self._groups: dict[str, dict[str, str]] = {}  # nodes that hold a graph, as yEd's groups do
        self._group_of: dict[Hashable, str] = {}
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
        self._network.about = self._graph
        labels = [group.get("label", "") for group in self._groups.values()]
        for node, group in self._group_of.items():
            if node in self._nodes:
                label = self._groups[group].get("label", "")
                self._nodes[node].setdefault(
                    "cluster", label if label and labels.count(label) == 1 else group
                )
        return self._network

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
        if tag == "graph" and self._open[-1][0] == "node":
            group = self._open[-1][1]["id"]
            self._groups[group] = self._open[-1][2]
            self._nodes.pop(group, None)
            if len(self._groups) > MAX_VERTICES:
                raise self._error(f"there are more than {MAX_VERTICES:,} groups.")
        elif tag == "graph":
            if self._graph is not None:
                raise self._error("a second or nested graph begins, but an instance is one graph.")
            self._graph, self._directed = data, attributes.get("edgedefault") == "directed"
        elif tag == "key":
            if len(self._keys) == _MAX_KEYS:
                raise self._error(f"there are more than {_MAX_KEYS:,} keys.")
            key = self._required(tag, attributes, "id")
            drawing = "yfiles.type" in attributes and "attr.name" not in attributes
            self._keys[key] = "" if drawing else attributes.get("attr.name", key).strip().casefold()
        elif tag == "node":
            self._add_node(self._required(tag, attributes, "id"), data)
        elif tag == "Geometry" and (owner := self._owner()) is not None:
            self._place(owner, attributes)
        self._open.append((tag, attributes, data))
        self._text.clear()

    def _characters(self, text: str) -> None:
        if self._open[-1][0] in ("data", "default"):
            self._text.append(text)
        elif self._open[-1][0] in ("NodeLabel", "EdgeLabel") and text.strip():
            label = self._open[-1][2]
            label["text"] = label.get("text", "") + text

    def _end(self, _: str) -> None:
        tag, attributes, data = self._open.pop()
        if tag == "data":
            key = self._required(tag, attributes, "key")
            self._store(self._open[-1][2], self._keys.get(key, key))
        elif tag in ("NodeLabel", "EdgeLabel"):
            if "text" in data and (owner := self._owner()) is not None:
                owner.setdefault("label", data["text"].strip())
        elif tag == "default" and self._open[-1][0] == "key":
            declared = self._open[-1][1]
            for kind in _OWNERS:
                if declared.get("for", "all") in (kind, "all"):
                    self._store(self._defaults[kind], self._keys[declared["id"]])
        elif tag == "edge":
            one, other = (self._required(tag, attributes, end) for end in ("source", "target"))
            directed = attributes.get("directed", str(self._directed)).lower() in ("true", "1")
            share = self._ids.setdefault
            self._network.add_link(share(one, one), share(other, other), directed, data)

    def _store(self, data: dict[str, str], name: str) -> None:
        text = "".join(self._text).strip()
        if name and text and (len(text) <= _LONGEST_VALUE or name in ("cluster", "name", "label")):
            data[name] = text
        self._text.clear()

    def _owner(self) -> dict[str, str] | None:
        return next((data for tag, _, data in self._open[::-1] if tag in ("node", "edge")), None)

    def _place(self, node: dict[str, str], box: dict[str, str]) -> None:
        """yEd gives a corner, and counts downwards."""
        with suppress(KeyError, ValueError):
            x = float(box["x"]) + float(box.get("width", 0)) / 2
            y = float(box["y"]) + float(box.get("height", 0)) / 2
            node.setdefault("pos", f"{x} {-y}")

    def _add_node(self, node: str, data: dict[str, str]) -> None:
        if node in self._nodes:
            raise self._error(f"there is already a node {quoted(node)}.")
        if len(self._nodes) == MAX_VERTICES:
            raise self._error(f"there are too many vertices; the limit is {MAX_VERTICES:,}.")
        self._nodes[node] = data
        if groups := [own["id"] for tag, own, _ in self._open if tag == "node"]:
            self._group_of[node] = groups[-1]

    def _required(self, tag: str, attributes: dict[str, str], name: str) -> str:
        if name not in attributes:
            raise self._error(f"the element <{tag}> has no {name}.")
        return attributes[name]
