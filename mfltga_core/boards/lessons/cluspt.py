"""The clustered shortest-path tree problem."""

from __future__ import annotations

from collections.abc import Collection
from itertools import pairwise

import networkx as nx
import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.boards import panels
from mfltga_core.boards.lessons.lesson import Lesson, Setting, Step, cards, numbered
from mfltga_core.boards.scene import Block, Panel
from mfltga_core.engine.spec import RunSpec
from mfltga_core.figures import words
from mfltga_core.figures.solution.marked_tree import marked_tree_figure
from mfltga_core.problems.cluspt.task import CluSPT
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.graphs.optimum import exact_optimum

SETTING = Setting(RunSpec.checked(tasks=("slide-18", "kmeans-50")), view="optimum")
_TREES = {
    "random": "A random genome",
    "optimum": "The optimum",
    "shortcut": "With one shortcut",
    "direct": "All shortest paths",
}


def paths(graph: ClusteredGraph, edges: Ints) -> dict[int, Ints]:
    """The edges on the way from the source to each vertex."""
    ways = nx.shortest_path(nx.Graph(edges.tolist()), graph.source)
    return {end: np.array(list(pairwise(way)), int).reshape(-1, 2) for end, way in ways.items()}


def length(graph: ClusteredGraph, edges: Ints) -> float:
    return float(graph.weights[edges[:, 0], edges[:, 1]].sum())


def cost(graph: ClusteredGraph, edges: Ints) -> float:
    return sum(length(graph, path) for path in paths(graph, edges).values())


def cut_off(graph: ClusteredGraph, edges: Ints) -> list[int]:
    """The vertices that cannot reach the largest piece of their cluster without leaving it."""
    tree = nx.Graph(edges.tolist())
    strays: list[int] = []
    for members in graph.clusters:
        pieces = sorted(nx.connected_components(tree.subgraph(members.tolist())), key=len)
        strays += [vertex for piece in pieces[:-1] for vertex in piece]
    return sorted(strays)


class _OnGraph(Step):
    setting = SETTING

    @property
    def task(self) -> CluSPT:
        task = self.comparison.tasks[0]
        assert isinstance(task, CluSPT)
        return task

    def tree(self, kind: str) -> Ints:
        task, graph = self.task, self.task.graph
        if kind == "random":
            return task.edges(self.search.space.decode(0, self.search.population.genes[0]))
        if kind == "direct":
            return np.array(
                [(graph.source, v) for v in range(graph.vertex_count) if v != graph.source]
            )
        best = exact_optimum(task.graph)
        assert best is not None
        edges = best.edges.copy()
        if kind == "shortcut":  # the leaf with the longest detour gets its own edge to the source
            ways = paths(graph, edges)
            leaf = max(ways, key=lambda v: length(graph, ways[v]) - graph.weights[graph.source, v])
            edges[(edges == leaf).any(axis=1)] = graph.source, leaf
        return edges


class Cost(_OnGraph):
    title = "What a tree costs"

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        graph = self.task.graph
        self.pick = str(graph.weights[graph.source].argmax())

    def picks(self) -> Collection[str]:
        return numbered(self.task.graph.vertex_count)

    def idea(self) -> str:
        graph = self.task.graph
        return (
            f"A source, the star, must reach {graph.vertex_count - 1} other vertices in "
            f"{len(graph.clusters)} clusters. A tree's cost is not its length but the sum of every "
            "vertex's path from the source, so an edge is paid for by all who travel it."
        )

    def prompt(self) -> str:
        return "Click a vertex, in either tree, and compare its two ways home."

    def pictures(self) -> list[Block]:
        graph, vertex, shown = self.task.graph, int(self.pick), []
        for kind in ("random", "optimum"):
            edges = self.tree(kind)
            figure = marked_tree_figure(graph, edges, paths(graph, edges)[vertex], [vertex])
            shown.append(
                Panel(kind, _TREES[kind], figure, f"cost {words.number(cost(graph, edges))}")
            )
        return [cards(*shown, spare=-40)]

    def finding(self) -> str:
        graph, vertex = self.task.graph, int(self.pick)
        random, best = (
            length(graph, paths(graph, self.tree(k))[vertex]) for k in ("random", "optimum")
        )
        return (
            f"Vertex {vertex} adds {random:,.0f} to the random tree's cost and {best:,.0f} to the "
            f"optimum's. In a straight line it is {graph.weights[graph.source, vertex]:,.0f} away."
        )


class Validity(_OnGraph):
    title, pick = "Valid or not", "optimum"

    def picks(self) -> Collection[str]:
        return _TREES

    def idea(self) -> str:
        return (
            "Straight lines from the source would be cheapest. But there is a rule: each cluster "
            "must hold together by its own edges, like a local network that keeps working when "
            "its outside links fail."
        )

    def prompt(self) -> str:
        return "Choose each tree. On the right, only the edges inside clusters are left."

    def pictures(self) -> list[Block]:
        graph, edges = self.task.graph, self.tree(self.pick)
        strays, ends = cut_off(graph, edges), graph.cluster_of[edges]
        inside = ends[:, 0] == ends[:, 1]
        faults = edges[~inside & np.isin(edges, strays).any(axis=1)]
        whole = marked_tree_figure(graph, edges, faults, strays)
        parts = marked_tree_figure(graph, edges[inside], faults[:0], strays)
        pieces = f"{len(graph.clusters)} clusters in {graph.vertex_count - inside.sum()} pieces"
        return [
            self.choice("Tree", _TREES),
            cards(
                Panel("whole", _TREES[self.pick], whole, "invalid" if strays else "valid"),
                Panel("parts", "Inside the clusters", parts, pieces),
            ),
        ]

    def finding(self) -> str:
        graph, edges = self.task.graph, self.tree(self.pick)
        amount = f"It costs {words.number(cost(graph, edges))}"
        if strays := cut_off(graph, edges):
            return (
                f"Invalid. {amount}, against {words.number(cost(graph, self.tree('optimum')))} for "
                f"the best valid tree, but leaves {words.count(len(strays), 'vertex', 'vertices')} "
                "(ringed) cut off from the rest of the cluster."
            )
        return f"Valid: every cluster is one piece. {amount}."


class Evolving(_OnGraph):
    title, playable = "Evolve a tree", True

    def idea(self) -> str:
        return (
            f"The genome's {self.task.length} genes spell a tree inside each cluster, a tree that "
            "joins the clusters, and each cluster's connecting vertex. Any values give a valid "
            "tree, so crossover never breaks the rule."
        )

    def prompt(self) -> str:
        return "Press Step until the detours are gone. Each cluster turns into a star."

    def pictures(self) -> list[Block]:
        best = panels.solution_panel("best", "The best tree so far", self.state())
        return [cards(best, panels.optimum_panel("optimum", "The optimum", self.task))]

    def finding(self) -> str:
        state = self.state()
        if state.evaluations_to_optimum is None:
            return f"Generation {state.generation}: {words.standing(self.task, state.best)}."
        return (
            f"The optimum was reached after {state.evaluations_to_optimum:,} evaluations of this "
            "task. The run's second task, a larger graph, is in the Explorer."
        )


LESSON = Lesson(
    "Clustered trees",
    "What makes a tree valid in CluSPT, and what makes it cheap?",
    (Cost, Validity, Evolving),
    "A valid tree keeps every cluster in one piece; a cheap one keeps paths from the source "
    "short. The encoding sees to the first, and the search to the second.",
)
