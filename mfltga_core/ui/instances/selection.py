"""The instance that the Instances page is showing."""

from __future__ import annotations

from collections.abc import Mapping

from mfltga_core.base.errors import InputError
from mfltga_core.boards import links
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.ui import session
from mfltga_core.ui.visits import kept
from mfltga_core.ui.workspace import OWN, Workspace


class _Shown(links.Place):
    instance: str = "kmeans-50"


class Selection:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.show(_Shown().instance)

    def show(self, key: str) -> None:
        """If that is refused, the present instance stays."""
        graph = self.workspace.problem(key)
        if not isinstance(graph, ClusteredGraph):
            raise InputError(f"{graph.name} is not a clustered graph. Choose it in the Explorer.")
        self.key, self.graph = key, graph

    def add(self, graph: ClusteredGraph) -> None:
        self.show(self.workspace.keep(graph))

    def follow(self, fields: Mapping[str, str]) -> None:
        key = links.read_place(_Shown, fields).instance
        if key.startswith(OWN):
            raise InputError("it shows an instance that was uploaded or made in another tab.")
        self.show(key)

    def link(self) -> str:
        return links.query(None, _Shown(instance=self.key))


def selection() -> Selection:
    return kept("selection", lambda: Selection(session.workspace()))
