"""An instance from nodes and edges with attributes: a networkx graph, or GraphML."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.base.errors import InputError
from mfltga_core.files.readers.cells import is_missing, truth
from mfltga_core.files.readers.column_roles import Roles, could_be_weights, listing
from mfltga_core.files.readers.draft import Draft
from mfltga_core.files.readers.edges import ONE_WAY, UNWEIGHTED, Edge, edge_name, weights_of
from mfltga_core.files.readers.names import clean, same_spelling
from mfltga_core.files.readers.numbers import Numbers, as_number, is_number
from mfltga_core.files.readers.options import ChoiceError, Outline, ReadOptions
from mfltga_core.files.readers.tsplib.sections import quoted
from mfltga_core.problems.graphs.globe import directions, kilometres, projected
from mfltga_core.problems.graphs.graph import MAX_MAGNITUDE, ClusteredGraph, check_vertex_count

if TYPE_CHECKING:
    import networkx as nx

Attributes = Mapping[Any, Any]
_MOST_ATTRIBUTES = 200
_DEGREES = re.compile(r"4326|longlat|wgs ?84\b(?! ?/)|crs84", re.I)


@dataclass
class Network:
    nodes: Mapping[Hashable, Attributes] = field(default_factory=dict)
    links: list[tuple[Hashable, Hashable, bool]] = field(default_factory=list)  # and if directed
    values: dict[str, list[Any]] = field(default_factory=dict)  # by attribute and link
    about: Attributes = field(default_factory=dict)

    def add_link(self, one: Hashable, other: Hashable, directed: bool, own: Attributes) -> None:
        for name in own:
            if name not in self.values and len(self.values) < _MOST_ATTRIBUTES:
                self.values[name] = [None] * len(self.links)
        for name, values in self.values.items():
            values.append(own.get(name))
        self.links.append((one, other, directed))


def from_networkx(
    graph: nx.Graph, name: str | None = None, options: ReadOptions | None = None
) -> ClusteredGraph:
    """Without options nobody reads the notices, so a one-way edge is refused."""
    check_vertex_count(len(graph))
    network = Network(dict(graph.nodes(data=True)), about=graph.graph)
    for one, other, own in graph.edges(data=True):
        network.add_link(one, other, graph.is_directed(), own)
    draft = network_draft(network, options or ReadOptions(), Outline())
    if options is None and ONE_WAY in draft.notices:
        raise InputError(
            "The graph is directed and asymmetric. Make it undirected, or give it to "
            "load_instance, which counts each edge both ways."
        )
    return draft.instance(clean(str(name or graph.name)) or "graph", options or ReadOptions())


def network_draft(network: Network, options: ReadOptions, outline: Outline) -> Draft:
    check_vertex_count(len(network.nodes))
    nodes = _in_order(network.nodes)
    keys = list(
        islice(dict.fromkeys(key for own in nodes.values() for key in own), _MOST_ATTRIBUTES)
    )
    table = [[_text(own.get(key)) for own in nodes.values()] for key in keys]
    roles = Roles(list(map(str, keys)), table.__getitem__, options.columns)
    roles.find("latitude", "longitude", "x", "y", "cluster", "source", "name")
    edge_roles = _edge_roles(network, options)
    outline.shape, outline.roles = "network", roles.named | edge_roles.named
    outline.columns = list(dict.fromkeys([*roles.columns, *edge_roles.columns]))
    outline.rows = list(islice(zip(*table, strict=True), 6))
    for which, attributes in (roles, "nodes' attributes"), (edge_roles, "edges' attributes"):
        for problem in (p for p in which.problems if not re.search("be (x|y|l\\w+tude)\\.", p)):
            raise ChoiceError(
                f"{problem.replace('column ', 'attribute ')} {listing(which.columns, attributes)}"
            )
    column = {role: table[place] for role, place in roles.places.items()}
    ids = [_text(node) for node in nodes]
    names = [name or node for name, node in zip(column.get("name", ids), ids, strict=True)]
    draft = Draft(_labels(ids, column["cluster"]) if "cluster" in column else [], None, names, ids)
    draft.no_clusters = (
        f"Node {quoted(ids[0])} is not in any cluster: give the nodes the attribute 'cluster', or "
        "try --columns cluster=NAME. " + listing(roles.columns, "nodes' attributes")
    )
    draft.notices += [*roles.notices(), *edge_roles.notices()]
    if options.source is None:
        draft.source = _source(draft, network.about.get("source"), column.get("source", ()))
    _place(draft, nodes, column, bool(_DEGREES.search(str(network.about.get("crs", "")))))
    edges = _edges(network, edge_roles, list(nodes), draft, options)
    draft.weights = weights_of(list(nodes), edges, draft.notices)
    return draft


def _edge_roles(network: Network, options: ReadOptions) -> Roles:
    values = list(network.values.values())
    roles = Roles(
        list(map(str, network.values)), lambda p: list(map(_text, values[p][:500])), options.columns
    )
    roles.find("weight")
    roles.find_by_values("weight", could_be_weights)
    if not roles.places and "weight" not in options.columns and roles.able(could_be_weights):
        roles.problems.append(
            "Several attributes could be the weight. Choose with --columns weight=NAME."
        )
    return roles


def _in_order(nodes: Mapping[Hashable, Attributes]) -> Mapping[Hashable, Attributes]:
    """Nodes that are called 0 to n-1 keep their numbers."""
    by_text = {str(node): node for node in nodes}
    numbers = [str(number) for number in range(len(nodes))]
    if by_text.keys() != set(numbers):
        return nodes
    return {by_text[number]: nodes[by_text[number]] for number in numbers}


def _text(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return clean(str(value).removesuffix(".0") if isinstance(value, float) else str(value))


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _labels(ids: Sequence[str], texts: Sequence[str]) -> list[str]:
    given = {text for text in texts if not is_missing(text)}
    numbered = bool(given) and all(map(is_number, given))
    for node, text in zip(ids, texts, strict=True):
        if not text or (numbered and is_missing(text)):
            raise InputError(f"Node {quoted(node)} is not in any cluster, although others are.")
    return list(map(same_spelling(texts).__getitem__, texts))


def _source(draft: Draft, named: object, marks: Sequence[str]) -> int | None:
    if name := _text(named):
        for names in draft.ids, draft.names:
            for spelt in name, name.removesuffix(".0"):
                if names.count(spelt) == 1:
                    return names.index(spelt)
        raise ChoiceError(
            f"The source is {quoted(named)}, but the graph has no such node, or several."
        )
    for node, mark in zip(draft.ids, marks, strict=False):
        if truth(mark) is None:
            raise ChoiceError(
                f"The attribute 'source' of node {quoted(node)} must be true or false, "
                f"not {quoted(mark)}."
            )
    marked = [vertex for vertex, mark in enumerate(marks) if truth(mark)]
    if len(marked) > 1:
        one, other = (quoted(draft.ids[vertex]) for vertex in marked[:2])
        raise InputError(f"Nodes {one} and {other} are both marked as the source.")
    return marked[0] if marked else None


def _edges(
    network: Network, roles: Roles, nodes: list[Hashable], draft: Draft, options: ReadOptions
) -> Iterator[Edge]:
    if "weight" not in roles.places:
        yield from _unweighted(network, nodes, draft)
        return
    values = list(network.values.values())[roles.places["weight"]]
    # XML writes numbers one way, but text that was typed into a drawing may have a comma.
    typed = any(isinstance(v, str) and math.isnan(_number(v)) for v in values)
    texts = (([str(value)], 0) for value in values if typed)
    mark = Numbers(texts, options.decimal).mark if typed or options.decimal else None
    for (one, other, directed), value in zip(network.links, values, strict=True):
        weight = as_number(value, mark) if mark and isinstance(value, str) else _number(value)
        if one != other and value is None:
            raise InputError(
                f"{edge_name(one, other)} has no attribute {quoted(roles.named['weight'])}."
            )
        if one != other and not 0 <= weight < math.inf:
            raise InputError(
                f"{edge_name(one, other)} has the weight {quoted(value)}, but it must be a finite "
                "number from 0."
            )
        if typed and "," in str(value) and not any("decimal" in n for n in draft.notices):
            draft.notices.append(
                f"The weight {quoted(value)} was read as {weight:.12g}; see --decimal."
            )
        yield one, other, weight, directed


def _unweighted(network: Network, nodes: list[Hashable], draft: Draft) -> Iterator[Edge]:
    places = (
        {} if draft.degrees is None else dict(zip(nodes, directions(draft.degrees), strict=True))
    )
    draft.notices.append(
        "The edges have no weights, so each counts its great-circle kilometres."
        if places
        else UNWEIGHTED
    )
    for one, other, directed in network.links:
        weight = 1.0
        if one in places and other in places:
            weight = kilometres(np.linalg.norm([places[one] - places[other]], axis=1)).item()
        yield one, other, weight, directed


def _place(
    draft: Draft,
    nodes: Mapping[Hashable, Attributes],
    column: Mapping[str, Sequence[str]],
    in_degrees: bool,
) -> None:
    def pairs(one: str, other: str) -> Floats:
        texts = (column.get(role, [""] * len(nodes)) for role in (one, other))
        return np.array([list(map(_number, own)) for own in texts]).T

    points = pairs("x", "y")
    for vertex, own in enumerate(nodes.values()):
        if np.isnan(points[vertex]).all():
            points[vertex] = _position(own.get("pos", ()))
    degrees = points[:, ::-1] if in_degrees else pairs("latitude", "longitude")
    placed = (np.abs(points) < MAX_MAGNITUDE).all(axis=1)
    # Where x and y stand beside degrees, they may be what the weights were made from.
    if (np.abs(degrees) <= [90, 360]).all() and (in_degrees or not placed.all()):
        draft.degrees, draft.points = degrees, projected(degrees)
    elif placed.all():
        draft.points = points
    elif placed.any():
        node = draft.ids[int(placed.argmin())]
        draft.notices.append(
            f"Node {quoted(node)} has no usable position, so no positions are used."
        )


def _position(position: Any) -> tuple[float, float]:
    if isinstance(position, str):
        position = position.strip("()[]! ").replace(",", " ").split()
    try:
        x, y = position
    except (TypeError, ValueError):
        return math.nan, math.nan
    return _number(x), _number(y)
