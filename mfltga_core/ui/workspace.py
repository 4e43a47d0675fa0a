"""What one browser tab is working on. It outlives a change of page."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from pydantic import Field

from mfltga_core.algorithms.register import COUNTERPARTS
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_BUDGET
from mfltga_core.boards import links
from mfltga_core.boards.explorer.presenter import AXES, VIEWS, Explorer, Look
from mfltga_core.boards.explorer.tabs import TABS
from mfltga_core.boards.player import Player
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.execution.pool import Pool
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.experiments.live.roles import EXTRAS, Role, leading, role_of
from mfltga_core.experiments.live.study import Study
from mfltga_core.experiments.scenarios import OPENING, SCENARIOS, scenario_of
from mfltga_core.files.catalogue import find_problem, varied_graph
from mfltga_core.files.readers.options import ReadOptions
from mfltga_core.problems.problem import Problem
from mfltga_core.problems.register import parse_variant
from mfltga_core.ui.tab_resource import Belonging

FIRST_RUN = SCENARIOS[OPENING].spec
# A link without a scenario has always taken what it leaves out from this.
UNSTATED = RunSpec.checked(tasks=("trap:k=4,m=10,shuffle=1", "kmeans-50"))
OWN = "own:"  # begins the key of a problem that exists only in this tab


class _Moment(links.Place):
    at: int = Field(default=0, ge=0, le=MAX_BUDGET)
    show: str = Role.MT
    tab: str = "numbers"
    also: str = ""
    axes: str = "gap"
    scenario: str = ""


class _Resting(NamedTuple):
    spec: RunSpec
    at: int
    look: Look
    extras: Collection[str]


class Workspace(Belonging):
    def __init__(self, pool: Pool | None = None) -> None:
        """With a pool, many seeds are run behind the one on show."""
        self._pool = pool
        self.own: dict[str, Problem] = {}
        self._explorer: Explorer | None = None
        self._resting: _Resting | None = None
        self.close_up: Any = None  # the Crossover page's presenter or, after a rest, its place

    @property
    def explorer(self) -> Explorer:
        return self.ensure_run()

    def ensure_run(self) -> Explorer:
        return self._explorer or (
            self.open(*self._resting) if self._resting else self.open(FIRST_RUN)
        )

    def rest(self) -> None:
        """A run follows from its description, so it is replayed if the tab comes back."""
        if explorer := self._explorer:
            comparison, goal = explorer.comparison, explorer.player.goal
            at = goal.evaluations if goal and goal.generation is None else comparison.position
            self._resting = _Resting(comparison.spec, at, explorer.look, comparison.extras)
            self._explorer, self.close_up = None, getattr(self.close_up, "place", self.close_up)

    @property
    def comparison(self) -> Comparison:
        return self.explorer.comparison

    @property
    def spec(self) -> RunSpec:
        return self.comparison.spec

    @property
    def tasks(self) -> tuple[str, ...]:
        """Those of the present run, without starting one."""
        return (
            self.spec.tasks
            if self._explorer
            else (self._resting.spec if self._resting else FIRST_RUN).tasks
        )

    def open(
        self,
        spec: RunSpec,
        at: int = 0,
        look: Look | None = None,
        extras: Collection[str] = (),
    ) -> Explorer:
        """Begin a run and head for `at` evaluations. If that is refused, the present run stays."""
        comparison = Comparison(spec, [self.problem(key) for key in spec.tasks])
        comparison.set_extras(extras)
        explorer = self.show(comparison, look or Look())
        explorer.player.head_for(Goal(at))
        return explorer

    def open_beside_rivals(self, spec: RunSpec) -> None:
        """Show a run of any algorithm, from its start."""
        if len(spec.tasks) > links.MOST_TASKS:
            raise InputError(f"The Explorer shows up to {links.MOST_TASKS} tasks at once.")
        role = role_of(spec.algorithm)
        self.open(leading(spec), look=Look(role), extras=[role])

    def show(self, comparison: Comparison, look: Look) -> Explorer:
        study = self._explorer.study if self._explorer else None
        if self._pool and not (study and study.covers(comparison.spec, comparison.problems)):
            if study:
                study.stop()
            study = Study(self._pool, comparison.spec, comparison.problems)
        self._explorer = Explorer(Player(comparison), look, study, self._load_seed)
        return self._explorer

    def _load_seed(self, seed: int) -> None:
        self.change(self.spec.changed(seed=seed))

    def change(self, spec: RunSpec) -> None:
        """Begin a new run that is looked at in the same way."""
        self.open(spec, 0, self.explorer.look, self.comparison.extras)

    @property
    def scenario(self) -> str | None:
        return scenario_of(self.spec, self.comparison.extras)

    def open_scenario(self, name: str) -> None:
        self.open(SCENARIOS[name].spec, 0, self.explorer.look, SCENARIOS[name].extras)

    def use(self, key: str, place: int) -> None:
        """Begin a new run with another task in one place."""
        tasks = list(self.spec.tasks)
        tasks[place : place + 1] = [key]
        self.change(self.spec.changed(tasks=tasks))

    def follow(self, fields: Mapping[str, str]) -> Explorer:
        """Open the run and the moment that a link's query describes."""
        moment = links.read_place(_Moment, fields)
        name = moment.scenario or (None if names_a_run(fields) else OPENING)
        if name:
            _require("scenario", name, SCENARIOS)
        spec = links.read_spec(fields, SCENARIOS[name].spec if name else UNSTATED)
        if any(key.startswith(OWN) for key in spec.tasks):
            raise InputError(
                "it used an uploaded instance, which a link cannot carry. "
                "Open the saved run instead, under Save and share."
            )
        extras = [role for role in moment.also.split(",") if role]
        if name and "also" not in fields:
            extras = list(SCENARIOS[name].extras)
        axes = frozenset(moment.axes.split(",")) - {"", "plain"}
        _require("algorithm", spec.algorithm, COUNTERPARTS)
        _require("show", moment.show, [*VIEWS, *extras])
        _require("tab", moment.tab, TABS)
        for role in extras:
            _require("also", role, EXTRAS)
        for axis in axes:
            _require("axes", axis, AXES)
        return self.open(spec, moment.at, Look(moment.show, moment.tab, axes), extras)

    def link(self, *places: links.Place) -> str:
        view, tab, axes = self.explorer.look
        moment = _Moment(
            at=self.comparison.position,
            show=view,
            tab=tab,
            also=",".join(self.comparison.extras),
            axes=",".join(sorted(axes)) or "plain",
            scenario=self.scenario or "",
        )
        return links.query(self.spec, moment, *places)

    def keep(self, problem: Problem) -> str:
        """Add a problem to this tab's menu, and give its key. No earlier one is replaced."""
        key, copy = OWN + problem.name, 1
        while key in self.own:
            if self.own[key].identity == problem.identity:
                return key
            copy += 1
            key = f"{OWN}{problem.name} ({copy})"
        self.own[key] = problem
        return key

    def problem(self, key: str, options: ReadOptions | None = None) -> Problem:
        if key not in self.own and (varied := parse_variant(key)) and varied.base in self.own:
            return varied_graph(self.own[varied.base], varied)
        return self.own[key] if key in self.own else find_problem(key, options or ReadOptions())


def names_a_run(fields: Mapping[str, str]) -> bool:
    known = {*RunSpec.model_fields, *_Moment.model_fields, "look", "pair", "tree", "moment"}
    return any(name in known or name.startswith("task") for name in fields)


def _require(name: str, value: str, known: Collection[str]) -> None:
    if value not in known:
        raise InputError(f"{name} should be one of {', '.join(known)}, not {value[:40]!r}.")


def task_label(key: str) -> str:
    return f"{key.removeprefix(OWN)} (yours)" if key.startswith(OWN) else key
