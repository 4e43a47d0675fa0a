"""The run and the uploaded problems of one browser tab, which last across changes of page.

These terms are used here:

- A spec (`RunSpec`) describes a run: its tasks (the problems to solve), parameters and seed.
- A `Comparison` runs one spec in several roles side by side: multitask, single-task, and any
  "extras" that the user adds (see `experiments/live/roles.py`). Its position is the number of
  evaluations spent so far, where an evaluation is the scoring of one candidate solution.
- An `Explorer` presents a comparison on the page. Its `DisplayOptions` are the user's choice of
  view, tab and axes, and its `Study` repeats the comparison with many seeds in the background.
  Its `Ladder` repeats it at several populations, if the user asks.
- A scenario is a ready-made spec and extras that illustrate one question.
- A key is the text that names a problem in menus and links, such as "kmeans-50" or "trap:k=4,m=10".
- A link is the query part of the page's address. docs/explorer.md lists its parameters.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

from pydantic import Field

from mfltga_core.algorithms.register import COUNTERPARTS
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_BUDGET
from mfltga_core.boards import links
from mfltga_core.boards.crossover.presenter import CloseUp, CrossoverPresenter
from mfltga_core.boards.explorer.presenter import AXES, VIEWS, DisplayOptions, Explorer
from mfltga_core.boards.explorer.tabs import TABS
from mfltga_core.boards.player import Player
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.execution.pool import BackgroundPool
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.experiments.live.ladder import Ladder
from mfltga_core.experiments.live.roles import EXTRAS, Role, multitask_spec_for, role_of
from mfltga_core.experiments.live.study import Study
from mfltga_core.experiments.scenarios import DEFAULT_SCENARIO, OPENING_RUN, SCENARIOS, scenario_of
from mfltga_core.files.catalogue import find_problem, make_graph_variant
from mfltga_core.files.readers.options import ReadOptions
from mfltga_core.problems.problem import Problem
from mfltga_core.problems.register import parse_variant
from mfltga_core.ui.tab_resource import TabResource

# A new tab shows this run, unless its link describes another.
FIRST_RUN = OPENING_RUN
# A link without a scenario takes whatever it leaves out from this. Existing links depend on it.
_LINK_DEFAULTS = RunSpec.checked(tasks=("trap:k=4,m=10,shuffle=1", "kmeans-50"))
# This begins the key of a problem that the user uploaded or made, which exists only in this tab.
OWN_PREFIX = "own:"
_CROSSOVER_LINK_PARAMETERS = ("look", "pair", "tree", "moment")


class _ExplorerLink(links.LinkParameters):
    """The parameters of an Explorer link, apart from those of the spec."""

    at: int = Field(default=0, ge=0, le=MAX_BUDGET)  # the position, in evaluations
    show: str = Role.MT  # the view: which run's trees and solutions are drawn
    tab: str = "numbers"  # the open tab within the Explorer page
    also: str = ""  # the extras, separated by commas
    axes: str = "gap"  # the chart's options, separated by commas, or "plain" for none
    scenario: str = ""


class _SuspendedRun(NamedTuple):
    """The arguments with which `Workspace.open` rebuilds a run that was dropped to free memory."""

    spec: RunSpec
    position: int
    look: DisplayOptions
    extras: Collection[str]


class Workspace(TabResource):
    """One browser tab's current run, and the problems that its user has uploaded or made."""

    def __init__(self, pool: BackgroundPool | None = None) -> None:
        """Start with no run. Given a pool of worker processes, every run gets a `Study`."""
        self._pool = pool
        self.own_problems: dict[str, Problem] = {}  # by key
        self._explorer: Explorer | None = None
        self._suspended: _SuspendedRun | None = None
        # The Crossover page keeps its presenter here. While the run is suspended, only the
        # presenter's link parameters are kept, from which that page makes it again.
        self.crossover_state: CrossoverPresenter | CloseUp | None = None

    @property
    def explorer(self) -> Explorer:
        return self.ensure_run()

    def ensure_run(self) -> Explorer:
        """Return the explorer, after rebuilding a suspended run or starting the first if needed."""
        if explorer := self._explorer:
            return explorer
        if self._suspended:
            return self.open(*self._suspended)
        return self.open(FIRST_RUN)

    def release_caches(self) -> None:
        """Suspend the run. Its spec determines it, so it can be replayed if the tab reconnects."""
        explorer = self._explorer
        if not explorer:
            return
        comparison = explorer.comparison
        goal = explorer.player.goal  # where the run is still heading, if anywhere
        position = goal.evaluations if goal and goal.generation is None else comparison.position
        self._suspended = _SuspendedRun(
            comparison.spec, position, explorer.display_options, comparison.extras
        )
        self._explorer = None
        if isinstance(self.crossover_state, CrossoverPresenter):
            self.crossover_state = self.crossover_state.link_parameters

    @property
    def comparison(self) -> Comparison:
        return self.explorer.comparison

    @property
    def spec(self) -> RunSpec:
        return self.comparison.spec

    @property
    def task_keys(self) -> tuple[str, ...]:
        """The keys of the current run's tasks. Unlike `spec`, this never starts a run."""
        if self._explorer:
            return self.spec.tasks
        if self._suspended:
            return self._suspended.spec.tasks
        return FIRST_RUN.tasks

    def open(
        self,
        spec: RunSpec,
        position: int = 0,
        look: DisplayOptions | None = None,
        extras: Collection[str] = (),
    ) -> Explorer:
        """Start a run and send it towards `position`. If it is refused, the current run stays."""
        comparison = Comparison(spec, [self.problem(key) for key in spec.tasks])
        comparison.set_extras(extras)
        explorer = self.show(comparison, look or DisplayOptions())
        explorer.player.head_for(Goal(position))
        return explorer

    def open_in_comparison(self, spec: RunSpec) -> None:
        """Show a run of any algorithm from its start, in a comparison where it has a role."""
        if len(spec.tasks) > links.MOST_TASKS:
            raise InputError(f"The Explorer shows up to {links.MOST_TASKS} tasks at once.")
        role = role_of(spec.algorithm)
        multitask_spec = multitask_spec_for(spec)
        self.open(multitask_spec, look=DisplayOptions(role), extras=[role])

    def show(self, comparison: Comparison, look: DisplayOptions) -> Explorer:
        """Make a comparison the current one. The study and the ladder stay if they apply to it."""
        study = self._explorer.study if self._explorer else None
        if self._pool and not (study and study.covers(comparison.spec, comparison.problems)):
            if study:
                study.stop()
            study = Study(self._pool, comparison.spec, comparison.problems)
        ladder = self._explorer.ladder if self._explorer else None
        if self._pool and not (ladder and ladder.covers(comparison.spec, comparison.problems)):
            if ladder:
                ladder.stop()
            ladder = Ladder(self._pool, comparison.spec, comparison.problems)
        self._explorer = Explorer(Player(comparison), look, study, self.restart_with, ladder)
        return self._explorer

    def restart_with(self, spec: RunSpec) -> None:
        """Start a run of another spec, with the same look and extras as the current one."""
        self.open(spec, look=self.explorer.display_options, extras=self.comparison.extras)

    @property
    def scenario(self) -> str | None:
        """The name of the scenario that the current run matches, if there is one."""
        return scenario_of(self.spec, self.comparison.extras)

    def open_scenario(self, name: str) -> None:
        scenario = SCENARIOS[name]
        spec = FIRST_RUN if name == DEFAULT_SCENARIO else scenario.spec
        self.open(spec, look=self.explorer.display_options, extras=scenario.extras)

    def replace_task(self, index: int, key: str) -> None:
        """Start a new run with another task at `index`. An index past the end adds a task."""
        tasks = list(self.spec.tasks)
        tasks[index : index + 1] = [key]
        self.restart_with(self.spec.changed(tasks=tasks))

    def follow(self, parameters: Mapping[str, str]) -> Explorer:
        """Follow a link: open the run, the position and the look that its parameters describe."""
        if not describes_a_run(parameters):
            return self.open(FIRST_RUN)
        link = links.read_parameters(_ExplorerLink, parameters)
        scenario = link.scenario
        if scenario:
            _require_one_of("scenario", scenario, SCENARIOS)
        defaults = SCENARIOS[scenario].spec if scenario else _LINK_DEFAULTS
        spec = links.read_spec(parameters, defaults)
        if any(key.startswith(OWN_PREFIX) for key in spec.tasks):
            raise InputError(
                "it used an uploaded instance, which a link cannot carry. "
                "Open the saved run instead, under Save and share."
            )
        extras = [role for role in link.also.split(",") if role]
        if scenario and "also" not in parameters:
            extras = list(SCENARIOS[scenario].extras)
        axes = frozenset(link.axes.split(",")) - {"", "plain"}
        _require_one_of("algorithm", spec.algorithm, COUNTERPARTS)
        _require_one_of("show", link.show, [*VIEWS, *extras])
        _require_one_of("tab", link.tab, TABS)
        for role in extras:
            _require_one_of("also", role, EXTRAS)
        for axis in axes:
            _require_one_of("axes", axis, AXES)
        return self.open(spec, link.at, DisplayOptions(link.show, link.tab, axes), extras)

    def link(self, *page_parameters: links.LinkParameters) -> str:
        """Return the link to what is shown. Another page may add parameters of its own."""
        view, tab, axes = self.explorer.display_options
        explorer_parameters = _ExplorerLink(
            at=self.comparison.position,
            show=view,
            tab=tab,
            also=",".join(self.comparison.extras),
            axes=",".join(sorted(axes)) or "plain",
            scenario=self.scenario or "",
        )
        return links.build_query(self.spec, explorer_parameters, *page_parameters)

    def add_problem(self, problem: Problem) -> str:
        """Add a problem to this tab's menus, unless it is there already, and return its key.

        If a different problem has the same name, the new one's key gets a number.
        """
        key = OWN_PREFIX + problem.name
        copy_number = 1
        while key in self.own_problems:
            if self.own_problems[key].identity == problem.identity:
                return key
            copy_number += 1
            key = f"{OWN_PREFIX}{problem.name} ({copy_number})"
        self.own_problems[key] = problem
        return key

    def problem(self, key: str, options: ReadOptions | None = None) -> Problem:
        """Return the problem that a key names, whether it is this tab's or in the catalogue."""
        if key in self.own_problems:
            return self.own_problems[key]
        variant = parse_variant(key)  # another problem, with a share of it drawn again at random
        if variant and variant.base in self.own_problems:
            return make_graph_variant(self.own_problems[variant.base], variant)
        return find_problem(key, options or ReadOptions())


def describes_a_run(parameters: Mapping[str, str]) -> bool:
    """Return whether a link has any parameter that the Explorer or the Crossover page reads."""
    known = {*RunSpec.model_fields, *_ExplorerLink.model_fields, *_CROSSOVER_LINK_PARAMETERS}
    return any(name in known or name.startswith("task") for name in parameters)


def _require_one_of(name: str, value: str, allowed: Collection[str]) -> None:
    if value not in allowed:
        raise InputError(f"{name} should be one of {', '.join(allowed)}, not {value[:40]!r}.")


def task_label(key: str) -> str:
    """Return the text that menus show for a problem's key."""
    return f"{key.removeprefix(OWN_PREFIX)} (yours)" if key.startswith(OWN_PREFIX) else key
