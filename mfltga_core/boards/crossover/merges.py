"""A linkage tree being built, merge by merge."""

from __future__ import annotations

from scipy.spatial.distance import squareform

from mfltga_core.boards.crossover.stepper import Stepper
from mfltga_core.boards.scene import Block, Command, Grid, Panel, Presenter, Scene, Text
from mfltga_core.engine.search import Search
from mfltga_core.figures import words
from mfltga_core.figures.run.dendrogram import dendrogram_figure
from mfltga_core.figures.run.distances import distance_figure
from mfltga_core.linkage.distances import gene_distances
from mfltga_core.linkage.shared import averaged_distances
from mfltga_core.linkage.tree import LinkageTree

_MATRIX_HELP = (
    "A cell is the distance between two genes, 2 − (H(X) + H(Y)) / H(X,Y): 0 if each gives the "
    "other away, 1 if they are independent. Darker is closer.\n\n"
    "Dark frames are the clusters so far. The pink cells average to the latest merge's height."
)


class MergePresenter(Presenter):
    def __init__(self, search: Search, task: int, tree: LinkageTree, merges: int = 0) -> None:
        self.task, self.tree = search.tasks[task], tree
        populations = [search.task_population(each) for each in range(len(search.tasks))]
        self._learnt_from = f"from {words.count(len(populations[task]), 'individual')}"
        self.distances = squareform(gene_distances(populations[task]))
        if search.shares_tree:
            own = search.space.positions[task]
            self.distances = averaged_distances(populations, search.space.positions)[own][:, own]
            self._learnt_from = "averaged over the tasks; only this task's genes are shown"
        self.stepper = Stepper(self.tree.length - 1, merges)

    def act(self, command: Command) -> None:
        self.stepper.act(command)

    def scene(self) -> Scene:
        task, tree, merges = self.task, self.tree, self.stepper.at
        newest = tree.genes(tree.length + merges - 1).tolist() if merges else []
        left = f"{words.count(tree.length - merges, 'cluster')} left"
        matrix = distance_figure(task, tree, self.distances, merges)
        panels = [
            Panel("matrix", "Distances between genes", matrix, self._learnt_from, _MATRIX_HELP),
            Panel("growing", "Linkage tree", dendrogram_figure(task, tree, newest, merges), left),
        ]
        line = "join the two closest clusters" if merges else "each gene is a cluster of its own"
        blocks: list[Block] = [
            Text("sentence", self._sentence(merges)),
            Text("line", f"Algorithm 1: {line}", "code"),
            Grid("merges", panels, row_height="clamp(300px, 100vh - 300px, 640px)"),
        ]
        return Scene(blocks, self.stepper.transport(f"Merge {merges:,} of {self.stepper.last:,}"))

    def _sentence(self, merges: int) -> str:
        if not merges:
            return (
                "The darker a cell, the more its two genes go together. Step to join the closest."
            )
        one, other = (
            self.task.gene_name(node)
            if node < self.tree.length
            else f"a cluster of {self.tree.sizes[node]:,} genes"
            for node in self.tree.children[merges - 1]
        )
        height = self.tree.heights[merges - 1]
        return f"The closest two are {one} and {other}, at a mean distance of {height:.3f}."
