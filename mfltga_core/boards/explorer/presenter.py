"""The Explorer's board: both runs' convergence, and each task's linkage tree and best solution."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from mfltga_core.boards import many_seeds, panels
from mfltga_core.boards.explorer.linkage_tab import LinkageTab
from mfltga_core.boards.explorer.narration import sentence
from mfltga_core.boards.explorer.tabs import OF_THE_MOMENT, TABS, Snapshots
from mfltga_core.boards.explorer.why import why_blocks
from mfltga_core.boards.player import Player
from mfltga_core.boards.scene import (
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
from mfltga_core.experiments.live.causes import ladder
from mfltga_core.experiments.live.roles import CONTROLS, TREES, Role, short_label
from mfltga_core.experiments.live.study import Study
from mfltga_core.experiments.scenarios import SCENARIOS, scenario_of
from mfltga_core.figures.run.convergence import Axes
from mfltga_core.figures.run.dendrogram import clicked_genes
from mfltga_core.figures.run.gaps import Spread

VIEWS = {Role.MT: "MT", Role.ST: "ST", "both": "Side by side", "optimum": "Optimum"}
AXES = {"tasks": "each task", "gap": "log gap", "evaluations": "log evaluations"}
_ROWS = 3  # of the grid, for each task
_ROW_HEIGHT = "clamp(70px, (100vh - 345px) / 6, 150px)"
_QUESTION = "Does it pay to solve these tasks together (MT), not apart (ST)?"


class Look(NamedTuple):
    """How a run is being looked at."""

    view: str = Role.MT
    tab: str = "numbers"
    axes: frozenset[str] = frozenset({"gap"})


class Explorer(Presenter):
    def __init__(
        self,
        player: Player,
        look: Look,
        study: Study | None = None,
        load_seed: Callable[[int], object] | None = None,
    ) -> None:
        """Without `load_seed` the pictures are not for clicking."""
        self.player, self.comparison, self.study = player, player.comparison, study
        self._view, self.tab, self._axes = look
        self._load_seed = load_seed
        self.subject, self.lock = player.subject, player.lock
        self.lit: list[panels.Genes] = [() for _ in self.comparison.tasks]
        self._linkage = LinkageTab(self.comparison)
        self._spreads: dict[str, Spread] = {}

    @property
    def look(self) -> Look:
        return Look(self.view, self.tab, self._axes)

    @property
    def views(self) -> dict[str, str]:
        """A baseline or another tree that is being compared can be shown too."""
        comparison = self.comparison
        return VIEWS | {
            role: short_label(role) for role in comparison.extras if role not in CONTROLS
        }

    @property
    def view(self) -> str:
        return self._view if self._view in self.views else Role.MT

    def act(self, command: Command) -> None:
        if self.study and command.action == "play":
            self.study.pool.give_way()
        if self.player.act(command) or (self.study and many_seeds.act(self.study, command)):
            return
        if command.action == "view" and command.text in self.views:
            self._view = command.text
        elif command.action == "tab" and command.text in TABS:
            self.tab = command.text
        elif command.action == "axes" and command.text in AXES:
            self._axes ^= {command.text}
        elif command.action.startswith("seeds") and self.study and self._load_seed:
            if command.text in map(str, self.study.seeds):
                self.sequel = partial(self._load_seed, int(command.text))
        elif command.action.startswith("tree "):
            with suppress(ValueError, IndexError):
                index = int(command.action.split()[1])
                genes = clicked_genes(command.text, self.comparison.tasks[index].length)
                self.lit[index] = () if genes == self.lit[index] else genes

    def scene(self) -> Scene:
        comparison, study = self.comparison, self.study
        snapshots = comparison.snapshots()
        if study:
            controls = ladder(comparison.spec.algorithm) if self.tab == "why" else []
            study.watch(list(comparison.runs), controls)
        usual = study.verdict(Role.MT, Role.ST).sign if study else 0
        words = Text("sentence", sentence(comparison, snapshots, usual))
        if comparison.error:
            words = Text("sentence", str(comparison.error), "error")
        blocks: list[Block] = [
            self.pictures(snapshots),
            Row("summary", [words, Choice("view", "Show", self.views, [self.view])]),
            Choice("tab", "Details", {tab: tab.capitalize() for tab in TABS}, [self.tab], "tabs"),
            *self._details(snapshots),
        ]
        behind = self.tab == "linkage" and self._linkage.behind
        pending = behind or (study is not None and study.state == "running")
        return Scene(
            blocks, self.player.transport(), [self._banner(study)] if study else [], pending
        )

    @property
    def _rivals(self) -> list[str]:
        """The runs that the verdict sets MT against."""
        extras = self.comparison.extras
        about_trees = scenario_of(self.comparison.spec, extras) == "tree"
        return [Role.ST] * (not about_trees) + [role for role in extras if role in TREES]

    def _banner(self, study: Study) -> Row:
        name = scenario_of(self.comparison.spec, self.comparison.extras)
        lines = [
            Text("question", SCENARIOS[name].question if name else _QUESTION, "plain"),
            Text(
                "verdict",
                f"{study.remark} {many_seeds.verdict_text(study, self._rivals)}".strip(),
                "verdict",
            ),
        ]
        return Row("banner", [Row("lines", lines, "stack"), *many_seeds.switch(study)], "banner")

    def _details(self, snapshots: Snapshots) -> list[Block]:
        role = self.view if self.view in snapshots else Role.MT
        if self.tab == "why":
            if self.study is None:
                return [Text("no study", "Many seeds are switched off on this server.", "caption")]
            return why_blocks(self.study, self.comparison.spec.seed)
        if self.tab == "linkage":
            return self._linkage.blocks(role)
        return OF_THE_MOMENT[self.tab](self.comparison, snapshots, role)

    def pictures(self, snapshots: Snapshots) -> Grid:
        comparison, both = self.comparison, self.view == "both"
        cards: list[Panel] = []
        for index, task in enumerate(comparison.tasks):
            if self.view == "optimum":
                best = panels.optimum_panel(f"optimum {index}", f"Task {index + 1} optimum", task)
                cards += [self._best(snapshots, Role.MT, index), best]
            else:
                roles = (Role.MT, Role.ST) if both else (self.view,)
                makers = self._tree, self._best
                cards += [make(snapshots, role, index) for make in makers for role in roles]
        cards = [replace(card, rows=_ROWS) for card in cards]
        rows, across = _ROWS * len(comparison.tasks), 4 if both else 2
        if self.study:
            strip_rows = 2 if len(comparison.runs) < 5 or rows > 2 * _ROWS else 3
            rows = max(rows - strip_rows, _ROWS)
            seed = comparison.spec.seed
            strip = many_seeds.strip(self.study, list(comparison.runs), "seeds", seed, strip_rows)
            # The grid fills row by row, and the strip begins under the convergence plot.
            cards.insert(across * -(-rows // _ROWS), strip)
        columns = "1.5fr 1fr 1fr 1fr 1fr" if both else "1.15fr 1fr 1fr"
        key = "side by side" if both else "pictures"
        return Grid(key, [self._convergence(snapshots, rows), *cards], columns, _ROW_HEIGHT)

    def _convergence(self, snapshots: Snapshots, rows: int) -> Panel:
        axes = Axes(*(name in self._axes for name in AXES))
        roles = [Role.MT, *self._rivals]
        spreads = {role: spread for role in roles if (spread := self._spread(role, roles))}
        panel = panels.convergence_panel(self.comparison, snapshots, axes, spreads)
        choice = Choice("axes", "Axes", AXES, sorted(self._axes), "switches")
        return replace(panel, rows=rows, choice=choice if self._load_seed else None)

    def _spread(self, role: str, among: list[str]) -> Spread | None:
        if self.study is None or (count := self.study.finished(*among)) < 3:
            return None
        if role not in self._spreads or self._spreads[role].values.shape[1] != count:
            runs = self.study.outcomes(role)[:count]
            self._spreads[role] = Spread.of(runs, self.study.spec.budget)
        return self._spreads[role]

    def _tree(self, snapshots: Snapshots, role: str, index: int) -> Panel:
        title, state = self._title("linkage tree", role, index), snapshots[role].tasks[index]
        clickable = self._load_seed is not None and self.view != "both"
        return panels.tree_panel(f"tree {index} {role}", title, state, self.lit[index], clickable)

    def _best(self, snapshots: Snapshots, role: str, index: int) -> Panel:
        title, state = self._title("best solution", role, index), snapshots[role].tasks[index]
        return panels.solution_panel(f"best {index} {role}", title, state, self.lit[index])

    def _title(self, what: str, role: str, index: int) -> str:
        if self.view == "both":  # narrow
            what = what.replace("linkage ", "").replace(" solution", "")
        return f"Task {index + 1} {what} · {short_label(role)}"
