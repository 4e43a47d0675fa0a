"""What one browser tab is working on. It outlives a change of page."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from pydantic import Field

from mfltga_core.algorithms.register import COUNTERPARTS
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_BUDGET
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.comparison import EXTRAS, Comparison, Goal, leading, role_of
from mfltga_core.files.catalogue import find_problem
from mfltga_core.problems.problem import Problem, graph_of
from mfltga_core.ui import links
from mfltga_core.ui.explorer.presenter import VIEWS, Explorer
from mfltga_core.ui.explorer.tabs import TABS
from mfltga_core.ui.player import Player

FIRST_RUN = RunSpec.checked(tasks=("trap:k=4,m=10,shuffle=1", "kmeans-50"))
OWN = "own:"  # begins the key of a problem that exists only in this tab


class _Moment(links.Place):
    at: int = Field(default=0, ge=0, le=MAX_BUDGET)
    show: str = "mt"
    tab: str = "numbers"
    also: str = ""


class Workspace:
    def __init__(self) -> None:
        self.own: dict[str, Problem] = {}
        self._explorer: Explorer | None = None

    @property
    def explorer(self) -> Explorer:
        return self.ensure_run()

    def ensure_run(self) -> Explorer:
        return self._explorer or self.open(FIRST_RUN)

    @property
    def comparison(self) -> Comparison:
        return self.explorer.comparison

    @property
    def spec(self) -> RunSpec:
        return self.comparison.spec

    @property
    def tasks(self) -> tuple[str, ...]:
        """Those of the present run, without starting one."""
        return self.spec.tasks if self._explorer else FIRST_RUN.tasks

    def open(
        self,
        spec: RunSpec,
        at: int = 0,
        view: str = "mt",
        tab: str = "numbers",
        extras: Collection[str] = (),
    ) -> Explorer:
        """Begin a run and head for `at` evaluations. If that is refused, the present run stays."""
        comparison = Comparison(spec, [self.problem(key) for key in spec.tasks])
        comparison.set_extras(extras)
        explorer = self.show(comparison, view, tab)
        explorer.player.head_for(Goal(at))
        return explorer

    def open_beside_rivals(self, spec: RunSpec) -> None:
        """Show a run of any algorithm, from its start."""
        if len(spec.tasks) > links.MOST_TASKS:
            raise InputError(f"The Explorer shows up to {links.MOST_TASKS} tasks at once.")
        role = role_of(spec.algorithm)
        self.open(leading(spec), view=role, extras=[role])

    def show(self, comparison: Comparison, view: str = "mt", tab: str = "numbers") -> Explorer:
        self._explorer = Explorer(Player(comparison), view, tab)
        return self._explorer

    def change(self, spec: RunSpec) -> None:
        """Begin a new run that is looked at in the same way."""
        self.open(spec, 0, self.explorer.view, self.explorer.tab, self.comparison.extras)

    def use(self, key: str, place: int) -> None:
        """Begin a new run with another task in one place."""
        tasks = list(self.spec.tasks)
        tasks[place : place + 1] = [key]
        self.change(self.spec.changed(tasks=tasks))

    def follow(self, fields: Mapping[str, str]) -> Explorer:
        """Open the run and the moment that a link's query describes."""
        spec, moment = links.read_spec(fields, FIRST_RUN), links.read_place(_Moment, fields)
        if any(key.startswith(OWN) for key in spec.tasks):
            raise InputError(
                "it used an uploaded instance, which a link cannot carry. "
                "Open the saved run instead, under Save and share."
            )
        extras = [role for role in moment.also.split(",") if role]
        for name, value, known in [
            ("algorithm", spec.algorithm, COUNTERPARTS),
            ("show", moment.show, [*VIEWS, *extras]),
            ("tab", moment.tab, TABS),
            *(("also", role, EXTRAS) for role in extras),
        ]:
            if value not in known:
                raise InputError(f"{name} should be one of {', '.join(known)}, not {value[:40]!r}.")
        return self.open(spec, moment.at, moment.show, moment.tab, extras)

    def link(self, *places: links.Place) -> str:
        explorer, also = self.explorer, ",".join(self.comparison.extras)
        moment = _Moment(
            at=self.comparison.position, show=explorer.view, tab=explorer.tab, also=also
        )
        return links.query(self.spec, moment, *places)

    def keep(self, problem: Problem) -> str:
        """Add a problem to this tab's menu, and give its key. No earlier one is replaced."""
        key, copy = OWN + problem.name, 1
        while key in self.own:
            if _identity(self.own[key]) == _identity(problem):
                return key
            copy += 1
            key = f"{OWN}{problem.name} ({copy})"
        self.own[key] = problem
        return key

    def problem(self, key: str) -> Problem:
        return self.own[key] if key in self.own else find_problem(key)


def task_label(key: str) -> str:
    return f"{key.removeprefix(OWN)} (yours)" if key.startswith(OWN) else key


def _identity(problem: Problem) -> object:
    graph = graph_of(problem)
    return (graph.digest, graph.vertex_names, graph.cluster_names) if graph else problem
