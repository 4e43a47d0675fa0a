"""An instance from nodes and edges with attributes: a networkx graph, or GraphML."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.base.errors import InputError
from mfltga_core.files.cells import truth
from mfltga_core.files.names import clean, number_clusters, with_names
from mfltga_core.files.options import NO_SOURCE
from mfltga_core.files.tsplib import quoted
from mfltga_core.problems.graphs.graph import (
    MAX_MAGNITUDE,
    ClusteredGraph,
    DisconnectedError,
    check_vertex_count,
)

if TYPE_CHECKING:
    import networkx as nx

Attributes = Mapping[Any, Any]
Edge = tuple[Hashable, Hashable, object, bool]  # its ends, its weight and whether it is directed


@dataclass(frozen=True)
class Network:
    nodes: Mapping[Hashable, Attributes]
    edges: Iterable[Edge]
    source: object = None  # a node


def from_networkx(
    graph: nx.Graph, name: str | None = None, source: Hashable | None = None
) -> ClusteredGraph:
    """Nodes need a `cluster` and edges a `weight`. `source` is a node of the graph."""
    check_vertex_count(len(graph))
    directed = graph.is_directed()
    network = Network(
        dict(graph.nodes(data=True)),
        ((one, other, weight, directed) for one, other, weight in graph.edges(data="weight")),
        graph.graph.get("source") if source is None else source,
    )
    return from_network(network, clean(str(name or graph.name)) or "graph")


def from_network(network: Network, name: str, source: int | None = None) -> ClusteredGraph:
    """`source` is a vertex number, and overrides the network's."""
    check_vertex_count(len(network.nodes))
    nodes = _in_order(network.nodes)
    labels = [_cluster(node, attributes) for node, attributes in nodes.items()]
    notices: list[str] = []
    if source is None:
        source = _source(nodes, network.source)
    if source is None:
        source = 0
        notices.append(NO_SOURCE)
    weights = _weights(list(nodes), network.edges, notices)
    points = _points(nodes, notices)
    cluster_of = number_clusters(labels)
    names = [_text(own.get("name", own.get("label", node))) for node, own in nodes.items()]
    if points is not None and np.isfinite(weights).all():
        graph = ClusteredGraph.from_points(name, points, cluster_of, source, tuple(notices))
        if np.array_equal(graph.weights, weights):
            return with_names(graph, names, labels)
    try:
        graph = ClusteredGraph.from_weights(
            name, weights, cluster_of, source, points, tuple(notices)
        )
    except DisconnectedError as error:
        raise DisconnectedError(f"{error} Vertices count from 0 in the nodes' order.") from error
    return with_names(graph, names, labels)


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


def _cluster(node: Hashable, attributes: Attributes) -> str:
    if label := _text(attributes.get("cluster")):
        return label
    raise InputError(f"Node {quoted(node)} is not in any cluster: give it the attribute 'cluster'.")


def _source(nodes: Mapping[Hashable, Attributes], named: object) -> int | None:
    order = list(nodes)
    if named is not None:
        if isinstance(named, Hashable) and named in nodes:
            return order.index(named)
        # GraphML turns every node into text, but not the attribute that names one.
        if _text(named) in (texts := [_text(node) for node in order]):
            return texts.index(_text(named))
        raise InputError(f"The source is {quoted(named)}, but the graph has no such node.")
    marked = []
    for node, attributes in nodes.items():
        mark = truth(_text(attributes.get("source")))
        if mark is None:
            raise InputError(
                f"The attribute 'source' of node {quoted(node)} must be true or false, "
                f"not {quoted(attributes['source'])}."
            )
        if mark:
            marked.append(node)
    if len(marked) > 1:
        raise InputError(
            f"Nodes {quoted(marked[0])} and {quoted(marked[1])} are both marked as the source."
        )
    return order.index(marked[0]) if marked else None


def _weights(nodes: list[Hashable], edges: Iterable[Edge], notices: list[str]) -> Floats:
    index = {node: number for number, node in enumerate(nodes)}
    weights = np.full((len(nodes), len(nodes)), np.inf)
    parallel = False
    for one, other, value, directed in edges:
        if one not in index or other not in index:
            raise InputError(f"{_edge(one, other)} ends at a node that is not in the graph.")
        if one == other:  # no tree holds a loop
            continue
        if value is None:
            raise InputError(f"{_edge(one, other)} has no attribute 'weight'.")
        if not 0 <= (weight := _number(value)) < math.inf:
            raise InputError(
                f"{_edge(one, other)} has the weight {quoted(value)}, but it must be a finite "
                "number from 0."
            )
        ends = index[one], index[other]
        for place in (ends,) if directed else (ends, ends[::-1]):
            earlier = weights.item(place)
            parallel |= earlier != math.inf
            weights[place] = min(earlier, weight)
    if not (symmetric := weights == weights.T).all():
        row, column = divmod(int(symmetric.argmin()), len(nodes))
        raise InputError(
            f"The graph is directed and asymmetric: nodes {quoted(nodes[row])} and "
            f"{quoted(nodes[column])} are not joined both ways with one weight. Make it undirected."
        )
    if parallel:
        notices.append("Of several edges between the same two vertices, the lightest was kept.")
    np.fill_diagonal(weights, 0)
    return weights


def _edge(one: Hashable, other: Hashable) -> str:
    return f"The edge from {quoted(one)} to {quoted(other)}"


def _points(nodes: Mapping[Hashable, Attributes], notices: list[str]) -> Floats | None:
    points = np.array([_place(attributes) for attributes in nodes.values()])
    placed = (np.abs(points) < MAX_MAGNITUDE).all(axis=1)
    if placed.all():
        return points
    if placed.any():
        node = list(nodes)[int(placed.argmin())]
        notices.append(f"Node {quoted(node)} has no usable position, so no positions are used.")
    return None


def _place(attributes: Attributes) -> tuple[float, float]:
    position = attributes.get("pos", ())
    if isinstance(position, str):
        position = position.strip("()[]! ").replace(",", " ").split()
    try:
        x, y = (attributes["x"], attributes["y"]) if "x" in attributes else position
    except (KeyError, TypeError, ValueError):
        return math.nan, math.nan
    return _number(x), _number(y)
