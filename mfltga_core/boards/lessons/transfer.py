"""When transfer helps, and when it does not."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import replace
from typing import ClassVar

from mfltga_core.boards import many_seeds, panels
from mfltga_core.boards.lessons.lesson import Lesson, Setting, Step, cards
from mfltga_core.boards.scene import Block, Command, Panel, Row, Scene
from mfltga_core.engine.snapshot import Snapshot
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.execution.pool import shared_pool
from mfltga_core.experiments.live.causes import changes, explanation, ladder
from mfltga_core.experiments.live.comparison import Comparison
from mfltga_core.experiments.live.roles import CONTROLS, Role
from mfltga_core.experiments.live.study import SEEDS, Study
from mfltga_core.figures import words
from mfltga_core.figures.experiment.races import totals_figure
from mfltga_core.files.catalogue import find_problem


def _setting(first: str, second: str, population: int) -> Setting:
    spec = RunSpec.checked(tasks=(first, second), population=population, budget=400_000)
    return Setting(spec, tuple(CONTROLS), tab="transfer")


CASES = {
    "twins": _setting("trap:k=5,m=10", "trap:k=5,m=10", 256),
    "scarce": _setting("trap:k=5,m=20", "trap:k=5,m=20", 128),
    "strangers": _setting("trap:k=5,m=10", "trap:k=5,m=10,shuffle=1,target=1", 256),
}


def spent(snapshot: Snapshot) -> float:
    """The evaluations that solved every task; infinite while one is unsolved."""
    solved = all(state.evaluations_to_optimum is not None for state in snapshot.tasks)
    return snapshot.evaluations if solved else math.inf


def _labels(comparison: Comparison) -> dict[str, str]:
    return {role: comparison.label(role) for role in comparison.runs}


def _versus(ours: float, theirs: float, rival: str) -> str:
    if math.isinf(ours):
        return (
            f"neither MT nor {rival} solved both"
            if math.isinf(theirs)
            else (f"{rival} solved both tasks and MT did not")
        )
    if math.isinf(theirs):
        return f"MT solved both tasks and {rival} did not"
    if ours == theirs:
        return f"MT and {rival} needed the same"
    share = words.percent(abs(ours / theirs - 1))
    return f"MT needed {share} {'fewer' if ours < theirs else 'more'} evaluations than {rival}"


class _Race(Step):
    playable = True

    def pictures(self) -> list[Block]:
        comparison = self.comparison
        snapshots = comparison.snapshots()
        figure = totals_figure(snapshots, _labels(comparison), comparison.spec.budget)
        totals = Panel(
            "totals", "Evaluations spent", figure, "shorter is better, if both tasks are solved"
        )
        return [
            cards(
                panels.convergence_panel(comparison, snapshots),
                totals,
                columns="1.3fr 1fr",
                spare=-40,
            )
        ]

    def finding(self) -> str:
        snapshots = self.comparison.snapshots()
        if not self.comparison.finished:
            done = [self.comparison.label(r) for r, s in snapshots.items() if spent(s) < math.inf]
            return f"Solved so far by: {'; '.join(done) or 'none of the four runs'}."
        ours = spent(snapshots[Role.MT])
        plain = _versus(ours, spent(snapshots[Role.ST]), "ST")
        control = _versus(ours, spent(snapshots["no-transfer"]), "the run with transfer off")
        return f"With this seed, {plain}. As for transfer itself, {control}."


class Twins(_Race):
    title, setting = "Twin tasks", CASES["twins"]

    def idea(self) -> str:
        size = self.comparison.spec.population
        return (
            f"Two copies of one trap. Single-tasking (ST) gives each its own {size} individuals; "
            f"multitasking (MT) shares {size}. So MT has transfer, but also half as many "
            "individuals per task. Two controls have the smaller population without the transfer."
        )

    def prompt(self) -> str:
        return "Press Run to end. Does MT beat ST? And does it beat the two controls?"


class Scarce(_Race):
    title, setting = "Too few individuals", CASES["scarce"]

    def idea(self) -> str:
        return (
            f"Twins again, but of {self.comparison.tasks[0].length} bits and with only "
            f"{self.comparison.spec.population} individuals. Half of that is often too few to keep "
            "a solved copy of every block. With transfer, a task can borrow the ones it lacks."
        )

    def prompt(self) -> str:
        return "Press Run to end. Does any run stall short of the optimum, and is it MT?"


class Strangers(_Race):
    title, setting = "Unrelated tasks", CASES["strangers"]

    def idea(self) -> str:
        first, second = (task.optimal_genes for task in self.comparison.tasks)
        assert first is not None
        return (
            "As in step 1, but the second trap has other blocks and a random optimum, which "
            f"agrees with the first on {(first == second).sum()} of {len(first)} bits. A parent "
            "from the other task has little to offer, yet its crossover costs as much as any."
        )

    def prompt(self) -> str:
        return "Press Run to end. Compare MT with the run that has transfer off."


class ManySeeds(Step):
    title, setting, pick = "Many seeds", CASES["twins"], "twins"
    _OPTIONS: ClassVar = dict(zip(CASES, (Twins.title, Scarce.title, Strangers.title), strict=True))
    _ROLES: ClassVar = ladder(setting.spec.algorithm)

    def for_explorer(self) -> Setting:
        return CASES[self.pick]

    def picks(self) -> Collection[str]:
        return CASES

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self._studies: dict[str, Study] = {}

    @property
    def study(self) -> Study:
        if self.pick not in self._studies:
            spec = CASES[self.pick].spec
            problems = [find_problem(name) for name in spec.tasks]
            self._studies[self.pick] = Study(
                shared_pool(), spec, problems, self.comparison.spec.seed
            )
        return self._studies[self.pick]

    def act(self, command: Command) -> None:
        if not many_seeds.act(self.study, command):
            super().act(command)

    def scene(self) -> Scene:
        for case, study in self._studies.items():
            if case != self.pick:
                study.watch()
        self.study.watch(self._ROLES)
        return replace(super().scene(), pending=self.study.state == "running")

    def idea(self) -> str:
        return (
            f"One seed is an anecdote. Here each race is run {SEEDS} times, with the seeds from "
            f"{self.comparison.spec.seed} on. The distance between MT and its run with transfer "
            "off is what transfer is worth."
        )

    def prompt(self) -> str:
        return "Choose each case in turn; its runs take a few seconds. Further left is better."

    def pictures(self) -> list[Block]:
        controls = [self.choice("Case", self._OPTIONS), *many_seeds.switch(self.study)]
        return [
            Row("controls", controls),
            cards(many_seeds.strip(self.study, self._ROLES), spare=40),
        ]

    def finding(self) -> str:
        study = self.study
        text = many_seeds.verdict_text(study, [Role.ST])
        if study.state != "done":
            return text
        steps = {c: study.verdict(c.after, c.before) for c in changes(study.spec.algorithm)}
        return f"{text} {explanation(study.verdict(Role.MT, Role.ST), steps)}"


LESSON = Lesson(
    "When transfer helps",
    "Is it transfer that makes multitasking faster?",
    (Twins, Scarce, Strangers, ManySeeds),
    "Only sometimes. Much of MT's lead comes from a smaller population per task. Transfer "
    "usually pays when related tasks are short of individuals, and costs when they are unrelated.",
)
