"""The Explorer's board: both runs' convergence, and each task's linkage tree and best solution."""

from __future__ import annotations

from contextlib import suppress

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.figures.dendrogram import clicked_genes
from mfltga_core.ui import panels
from mfltga_core.ui.board.scene import (
    Block,
    Choice,
    Command,
    Grid,
    Panel,
    Presenter,
    Row,
    Scene,
    Text,
)
from mfltga_core.ui.explorer.narration import sentence
from mfltga_core.ui.explorer.tabs import TABS, Snapshots
from mfltga_core.ui.player import Player

VIEWS = {"mt": "MT", "st": "ST", "both": "Side by side", "optimum": "Optimum"}
_ROW_HEIGHT = "clamp(230px, 50vh - 118px, 460px)"


class Explorer(Presenter):
    def __init__(
        self, player: Player, view: str = "mt", tab: str = "numbers", clickable: bool = True
    ) -> None:
        self.player, self.comparison = player, player.comparison
        self._view, self.tab, self.clickable = view, tab, clickable
        self.subject, self.lock = player.subject, player.lock
        self.lit: list[panels.Genes] = [() for _ in self.comparison.tasks]

    @property
    def views(self) -> dict[str, str]:
        """A baseline that is being compared can be shown too."""
        comparison = self.comparison
        return VIEWS | {
            role: comparison.label(role) for role in comparison.extras if role in ALGORITHMS
        }

    @property
    def view(self) -> str:
        return self._view if self._view in self.views else "mt"

    def act(self, command: Command) -> None:
        if self.player.act(command):
            return
        if command.action == "view" and command.text in self.views:
            self._view = command.text
        elif command.action == "tab" and command.text in TABS:
            self.tab = command.text
        elif command.action.startswith("tree "):
            with suppress(ValueError, IndexError):
                index = int(command.action.split()[1])
                genes = clicked_genes(command.text, self.comparison.tasks[index].length)
                self.lit[index] = () if genes == self.lit[index] else genes

    def scene(self) -> Scene:
        comparison = self.comparison
        snapshots = comparison.snapshots()
        words = Text("sentence", sentence(comparison, snapshots))
        if comparison.error:
            words = Text("sentence", str(comparison.error), "error")
        blocks: list[Block] = [
            self.pictures(snapshots),
            Row("summary", [words, Choice("view", "Show", self.views, [self.view])]),
        ]
        if self.view == "both":
            trees = [
                self._tree(snapshots, role, index)
                for index in range(len(comparison.tasks))
                for role in ("mt", "st")
            ]
            blocks.append(Grid("trees", trees))
        tabs = {tab: tab.capitalize() for tab in TABS}
        blocks.append(Choice("tab", "Details", tabs, [self.tab], "tabs"))
        blocks += TABS[self.tab](
            comparison, snapshots, self.view if self.view in snapshots else "mt"
        )
        return Scene(blocks, self.player.transport())

    def pictures(self, snapshots: Snapshots) -> Grid:
        tasks = self.comparison.tasks
        cards = [panels.convergence_panel(self.comparison, snapshots, rows=len(tasks))]
        for index, task in enumerate(tasks):
            if self.view == "both":
                cards += [self._best(snapshots, role, index) for role in ("mt", "st")]
            elif self.view == "optimum":
                optimum = panels.optimum_panel(
                    f"optimum {index}", f"Task {index + 1} optimum", task
                )
                cards += [self._best(snapshots, "mt", index), optimum]
            else:
                cards += [make(snapshots, self.view, index) for make in (self._tree, self._best)]
        return Grid("pictures", cards, "1.1fr 1fr 1fr", _ROW_HEIGHT)

    def _tree(self, snapshots: Snapshots, role: str, index: int) -> Panel:
        title = f"Task {index + 1} linkage tree · {role.upper()}"
        state = snapshots[role].tasks[index]
        return panels.tree_panel(
            f"tree {index} {role}", title, state, self.lit[index], self.clickable
        )

    def _best(self, snapshots: Snapshots, role: str, index: int) -> Panel:
        title = f"Task {index + 1} best solution · {role.upper()}"
        state = snapshots[role].tasks[index]
        return panels.solution_panel(f"best {index} {role}", title, state, self.lit[index])
