"""The presenter of the Explorer page. It lays out the board and carries out the user's commands.

The page compares live runs on the same tasks. Each run has a *role*: MT (multitask, one population
for all tasks), ST (single-task, one population for each), or an *extra*, such as a baseline
algorithm. A *study* repeats the comparison with many seeds in the background, and its *verdict*
says which run usually wins. From top to bottom, the board shows:

- a banner with the question that the comparison asks, and the verdict;
- the playback bar;
- the convergence plot, beside each task's linkage tree (its genes, grouped by how their values go
  together) and best solution;
- a sentence on what has just happened;
- tabs with details.

`boards/scene.py` explains presenters, scenes, blocks, panels and commands.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from mfltga_core.boards import many_seeds, panels
from mfltga_core.boards.explorer import best_population
from mfltga_core.boards.explorer.linkage_tab import LinkageTab
from mfltga_core.boards.explorer.narration import narrate
from mfltga_core.boards.explorer.tabs import SNAPSHOT_TABS, TABS, Snapshots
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
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.causes import roles_from_st_to_mt
from mfltga_core.experiments.live.ladder import Ladder
from mfltga_core.experiments.live.roles import CONTROLS, TREES, Role, short_label
from mfltga_core.experiments.live.study import Study
from mfltga_core.experiments.scenarios import SCENARIOS, scenario_of
from mfltga_core.figures.run.convergence import AxisOptions
from mfltga_core.figures.run.dendrogram import clicked_genes
from mfltga_core.figures.run.gaps import SeedCurves

# A view says whose trees and solutions the main figures show. The values are the buttons' labels.
VIEWS = {Role.MT: "MT", Role.ST: "ST", "both": "Side by side", "optimum": "Optimum"}
# These are the switches under the convergence plot, in the order of the fields of `AxisOptions`.
AXES = {"tasks": "each task", "gap": "log gap", "evaluations": "log evaluations"}

# A task's panels span several rows of the grid, so that the panel of seeds can be less tall.
_ROWS_PER_TASK = 3
_ROW_HEIGHT = "clamp(70px, (100vh - 345px) / 6, 150px)"
_MANY_RUNS = 5  # from this many runs on, the panel of seeds may get an extra row
_MIN_SEEDS_FOR_BAND = 3  # with fewer, the convergence plot shows only the present seed
_DEFAULT_QUESTION = "Does it pay to solve these tasks together (MT), not apart (ST)?"


class DisplayOptions(NamedTuple):
    """What the user has chosen to see. None of it affects the runs."""

    view: str = Role.MT  # a key of `VIEWS`, or the role of an extra run
    tab: str = "numbers"  # one of `TABS`
    axes: frozenset[str] = frozenset({"gap"})  # the keys of `AXES` that are switched on


class Explorer(Presenter):
    """The Explorer's board for one comparison."""

    def __init__(
        self,
        player: Player,
        display_options: DisplayOptions,
        study: Study | None = None,
        load_run: Callable[[RunSpec], object] | None = None,
        ladder: Ladder | None = None,
    ) -> None:
        """Show the comparison that `player` moves.

        Without a `study` there is no banner and no panel of seeds. `load_run` opens the same
        comparison with another seed or population. Without it, as in an exported replay, the
        figures invite no clicks. A `ladder` lets the Why tab find each side's best population.
        """
        self.player = player
        self.comparison = player.comparison
        self.subject = player.subject
        self.lock = player.lock
        self.study = study
        self.ladder = ladder
        self._chosen_view = display_options.view
        self.tab = display_options.tab
        self._axes = display_options.axes
        self._load_run = load_run
        # For each task, these are the genes of the branch that the user has clicked in its tree.
        self._highlighted: list[panels.GeneIndices] = [() for _ in self.comparison.tasks]
        self._linkage_tab = LinkageTab(self.comparison)
        self._spread_cache: dict[str, SeedCurves] = {}

    @property
    def display_options(self) -> DisplayOptions:
        return DisplayOptions(self.view, self.tab, self._axes)

    @property
    def views(self) -> dict[str, str]:
        """The views on offer, with their labels. Every extra run but the controls has one."""
        roles = [role for role in self.comparison.extras if role not in CONTROLS]
        return VIEWS | {role: short_label(role) for role in roles}

    @property
    def view(self) -> str:
        """The view on show. It falls back to MT if the chosen run has left the comparison."""
        return self._chosen_view if self._chosen_view in self.views else Role.MT

    def act(self, command: Command) -> None:
        if self.study and command.action == "play":
            self.study.pool.yield_to_playback()  # background runs must not slow the animation
        if self.player.act(command):
            return
        if self.study and many_seeds.handle_command(self.study, command):
            return
        if command.action == "view" and command.text in self.views:
            self._chosen_view = command.text
        elif command.action == "tab" and command.text in TABS:
            self.tab = command.text
        elif command.action == "axes" and command.text in AXES:
            self._axes ^= {command.text}
        elif command.action.startswith("seeds"):
            self._open_clicked_seed(command.text)
        elif command.action == best_population.BUTTON_KEY and self.ladder:
            best_population.press_button(self.ladder, command, self.comparison.spec.population)
        elif command.action == best_population.PANEL_KEY:
            self._open_clicked_population(command.text)
        elif command.action.startswith("tree "):
            self._toggle_clicked_branch(command)

    def _open_clicked_seed(self, seed_text: str) -> None:
        if self.study and seed_text in map(str, self.study.seeds):
            self._open_run_with(seed=int(seed_text))

    def _open_clicked_population(self, population_text: str) -> None:
        if self.ladder and population_text in map(str, self.ladder.populations):
            self._open_run_with(population=int(population_text))

    def _open_run_with(self, **changes: int) -> None:
        if self._load_run:
            self.page_callback = partial(self._load_run, self.comparison.spec.changed(**changes))

    def _toggle_clicked_branch(self, command: Command) -> None:
        """Highlight a branch's genes, or stop doing so. A malformed command is ignored."""
        with suppress(ValueError, IndexError):
            # The action is the panel's key, such as "tree 0 mt".
            task_index = int(command.action.split()[1])
            genes = clicked_genes(command.text, self.comparison.tasks[task_index].length)
            was_highlighted = genes == self._highlighted[task_index]
            self._highlighted[task_index] = () if was_highlighted else genes

    def scene(self) -> Scene:
        comparison = self.comparison
        study = self.study
        snapshots = comparison.snapshots()
        if study:
            # Collect the study's finished runs, and tell it which are still wanted. The Why tab
            # needs the control runs too.
            why_roles = roles_from_st_to_mt(comparison.spec.algorithm) if self.tab == "why" else []
            study.watch(list(comparison.runs), why_roles)
        if self.ladder:
            self.ladder.watch()  # once started, it goes on behind any tab

        commentary = self._commentary(snapshots)
        tab_labels = {tab: tab.capitalize() for tab in TABS}
        blocks: list[Block] = [
            self.pictures(snapshots),
            Row("summary", [commentary, Choice("view", "Show", self.views, [self.view])]),
            Choice("tab", "Details", tab_labels, [self.tab], "tabs"),
            *self._tab_blocks(snapshots),
        ]
        is_tab_incomplete = self.tab == "linkage" and self._linkage_tab.is_incomplete
        is_working = any(work and work.state == "running" for work in (study, self.ladder))
        return Scene(
            blocks,
            self.player.transport(),
            above=[self._banner(study)] if study else [],
            pending=is_tab_incomplete or is_working,
        )

    def _commentary(self, snapshots: Snapshots) -> Text:
        """Return the sentence on what has just happened, or the error that stopped a run."""
        usual_outcome = self.study.verdict(Role.MT, Role.ST).sign if self.study else 0
        text = narrate(self.comparison, snapshots, usual_outcome)
        if self.comparison.error:
            return Text("sentence", str(self.comparison.error), "error")
        return Text("sentence", text)

    @property
    def _rivals(self) -> list[str]:
        """The roles of the runs that the verdict sets MT against."""
        extras = self.comparison.extras
        other_trees = [role for role in extras if role in TREES]  # MT with a random or true tree
        # A scenario is a ready-made comparison. The one about trees does not ask about ST.
        if scenario_of(self.comparison.spec, extras) == "tree":
            return other_trees
        return [Role.ST, *other_trees]

    def _banner(self, study: Study) -> Row:
        """Return the question, the verdict, and the button that starts or stops the study."""
        scenario_name = scenario_of(self.comparison.spec, self.comparison.extras)
        question = SCENARIOS[scenario_name].question if scenario_name else _DEFAULT_QUESTION
        answer = (
            f"{study.beaten_optimum_note} {many_seeds.verdict_text(study, self._rivals)}".strip()
        )
        lines = [Text("question", question, "plain"), Text("verdict", answer, "verdict")]
        blocks: list[Block] = [Row("lines", lines, "stack"), *many_seeds.start_stop_button(study)]
        return Row("banner", blocks, "banner")

    def _tab_blocks(self, snapshots: Snapshots) -> list[Block]:
        """Return the content of the open tab."""
        role = self.view if self.view in snapshots else Role.MT  # "both" and "optimum" are no runs
        if self.tab == "why":
            if self.study is None:
                return [Text("no study", "Many seeds are switched off on this server.", "caption")]
            spec = self.comparison.spec
            blocks = why_blocks(self.study, spec.seed)
            if self.ladder:
                blocks += best_population.ladder_blocks(self.ladder, spec.population)
            return blocks
        if self.tab == "linkage":
            return self._linkage_tab.blocks(role)
        return SNAPSHOT_TABS[self.tab](self.comparison, snapshots, role)

    def pictures(self, snapshots: Snapshots) -> Grid:
        """Return the grid of main figures.

        Its first column holds the convergence plot, with the panel of seeds below. To the right of
        them, each task has a row of panels.
        """
        comparison = self.comparison
        is_side_by_side = self.view == "both"
        grid_panels = [
            replace(panel, rows=_ROWS_PER_TASK)
            for task_index in range(len(comparison.tasks))
            for panel in self._task_panels(snapshots, task_index)
        ]
        convergence_rows = _ROWS_PER_TASK * len(comparison.tasks)
        if self.study:
            roles = list(comparison.runs)
            needs_extra_row = len(roles) >= _MANY_RUNS and len(comparison.tasks) <= 2
            seeds_rows = 3 if needs_extra_row else 2
            convergence_rows = max(convergence_rows - seeds_rows, _ROWS_PER_TASK)
            seeds_panel = many_seeds.seeds_panel(
                self.study, roles, shown_seed=comparison.spec.seed, rows=seeds_rows
            )
            # The grid fills row by row, so the panel of seeds must come after the panels of the
            # tasks that begin beside the convergence plot.
            tasks_beside_plot = math.ceil(convergence_rows / _ROWS_PER_TASK)
            panels_per_task = 4 if is_side_by_side else 2
            grid_panels.insert(panels_per_task * tasks_beside_plot, seeds_panel)
        grid_panels.insert(0, self._convergence_panel(snapshots, convergence_rows))

        if is_side_by_side:
            return Grid("side by side", grid_panels, "1.5fr 1fr 1fr 1fr 1fr", _ROW_HEIGHT)
        return Grid("pictures", grid_panels, "1.15fr 1fr 1fr", _ROW_HEIGHT)

    def _task_panels(self, snapshots: Snapshots, task_index: int) -> list[Panel]:
        """Return one task's row of panels in the present view."""
        if self.view == "optimum":
            optimum = panels.optimum_panel(
                f"optimum {task_index}",
                f"Task {task_index + 1} optimum",
                self.comparison.tasks[task_index],
            )
            return [self._solution_panel(snapshots, Role.MT, task_index), optimum]
        roles = (Role.MT, Role.ST) if self.view == "both" else (self.view,)
        tree_panels = [self._tree_panel(snapshots, role, task_index) for role in roles]
        solution_panels = [self._solution_panel(snapshots, role, task_index) for role in roles]
        return tree_panels + solution_panels

    def _convergence_panel(self, snapshots: Snapshots, rows: int) -> Panel:
        axes = AxisOptions(*(name in self._axes for name in AXES))
        spreads = self._spreads_over_seeds()
        panel = panels.convergence_panel(self.comparison, snapshots, axes, spreads)
        switches = Choice("axes", "Axes", AXES, sorted(self._axes), "switches")
        return replace(panel, rows=rows, choice=switches if self._load_run else None)

    def _spreads_over_seeds(self) -> dict[str, SeedCurves]:
        """Return the curves of MT and its rivals, by role, for the seeds that all have finished."""
        if self.study is None:
            return {}
        roles = [Role.MT, *self._rivals]
        seed_count = self.study.count_finished_seeds(*roles)
        if seed_count < _MIN_SEEDS_FOR_BAND:
            return {}
        for role in roles:
            cached = self._spread_cache.get(role)
            is_current = cached is not None and cached.values.shape[1] == seed_count
            if not is_current:
                runs = self.study.outcomes(role)[:seed_count]
                self._spread_cache[role] = SeedCurves.of(runs, self.study.spec.budget)
        return {role: self._spread_cache[role] for role in roles}

    def _tree_panel(self, snapshots: Snapshots, role: str, task_index: int) -> Panel:
        return panels.tree_panel(
            f"tree {task_index} {role}",
            self._title("linkage tree", "tree", role, task_index),
            snapshots[role].tasks[task_index],
            self._highlighted[task_index],
            clickable=self._load_run is not None and self.view != "both",
        )

    def _solution_panel(self, snapshots: Snapshots, role: str, task_index: int) -> Panel:
        return panels.solution_panel(
            f"best {task_index} {role}",
            self._title("best solution", "best", role, task_index),
            snapshots[role].tasks[task_index],
            self._highlighted[task_index],
        )

    def _title(self, full_name: str, short_name: str, role: str, task_index: int) -> str:
        """Return a panel's title. Side by side, panels are narrow and get the short name."""
        name = short_name if self.view == "both" else full_name
        return f"Task {task_index + 1} {name} · {short_label(role)}"
