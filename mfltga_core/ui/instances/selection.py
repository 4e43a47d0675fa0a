"""Which graph the Instances page is showing in one browser tab.

A graph is known by its key, the name that it has in menus and links. The tab's `Workspace` finds
the graph for a key, and holds those that the user has uploaded or made.
"""

from __future__ import annotations

from collections.abc import Mapping

from mfltga_core.base.errors import InputError
from mfltga_core.boards import links
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.ui import session
from mfltga_core.ui.visits import get_or_create
from mfltga_core.ui.workspace import OWN_PREFIX, Workspace

_DEFAULT_KEY = "kmeans-50"  # one of the sample graphs


class _InstanceLink(links.LinkParameters):
    """The one parameter of a link to the Instances page: the key of the graph to show."""

    instance: str = _DEFAULT_KEY


class Selection:
    """The graph on show, with its key."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.show(_DEFAULT_KEY)

    def show(self, key: str) -> None:
        """Select the graph with this key. If that is refused, the current graph stays."""
        graph = self.workspace.problem(key)
        if not isinstance(graph, ClusteredGraph):
            raise InputError(f"{graph.name} is not a clustered graph. Choose it in the Explorer.")
        self.key = key
        self.graph = graph

    def add_and_show(self, graph: ClusteredGraph) -> None:
        """Add a new graph to the tab's menus, and select it."""
        self.show(self.workspace.add_problem(graph))

    def follow(self, parameters: Mapping[str, str]) -> None:
        """Select the graph that a link's parameters name."""
        key = links.read_parameters(_InstanceLink, parameters).instance
        if key.startswith(OWN_PREFIX):
            raise InputError("it shows an instance that was uploaded or made in another tab.")
        self.show(key)

    def link(self) -> str:
        """Return the query part of an address that leads back to this graph."""
        return links.build_query(None, _InstanceLink(instance=self.key))


def current_selection() -> Selection:
    """Return the current browser tab's selection, which is created on first use."""
    return get_or_create("selection", lambda: Selection(session.workspace()))
