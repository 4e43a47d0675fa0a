"""A graph as GraphML or networkx gives it, before its attributes have been given any meaning.

`graphs.network_draft` then finds the clusters, positions and weights among those attributes.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

Attributes = Mapping[Any, Any]  # This maps an attribute's name to its value.

# Nodes, and likewise edges, may have this many different attributes. Further ones are ignored.
MAX_ATTRIBUTES = 200


@dataclass
class RawNetwork:
    """The nodes and edges of a graph, with whatever attributes they came with.

    Attributes:
        nodes: The attributes of each node, by the node's identifier.
        edges: The start and end of each edge, and whether it leads in that direction only.
        edge_values: For each attribute's name, a list with its value on each edge, or None where
            an edge lacks it. This takes far less memory than a dict for each edge would.
        graph_attributes: The attributes of the graph as a whole.
    """

    nodes: Mapping[Hashable, Attributes] = field(default_factory=dict)
    edges: list[tuple[Hashable, Hashable, bool]] = field(default_factory=list)
    edge_values: dict[str, list[Any]] = field(default_factory=dict)
    graph_attributes: Attributes = field(default_factory=dict)

    def add_edge(
        self, start: Hashable, end: Hashable, attributes: Attributes, *, is_directed: bool
    ) -> None:
        for name in attributes:
            if name not in self.edge_values and len(self.edge_values) < MAX_ATTRIBUTES:
                self.edge_values[name] = [None] * len(self.edges)
        for name, values in self.edge_values.items():
            values.append(attributes.get(name))
        self.edges.append((start, end, is_directed))
