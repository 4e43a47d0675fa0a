"""When transfer helps, and when it does not."""

from __future__ import annotations

import functools
import math
from collections.abc import Collection
from typing import ClassVar

from mfltga_core.base.limits import MAX_SEED
from mfltga_core.engine.snapshot import Snapshot
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.comparison import CONTROLS, Comparison
from mfltga_core.figures import words
from mfltga_core.figures.races import seeds_figure, totals_figure
from mfltga_core.ui import panels
from mfltga_core.ui.board.scene import Block, Panel
from mfltga_core.ui.lessons.lesson import Lesson, Setting, Step, cards

SEEDS = 20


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


@functools.lru_cache(maxsize=256)
def race(case: str, seed: int) -> dict[str, float]:
    """What each run spends to solve both tasks."""
    runs = CASES[case].begin(seed).runs
    for run in runs.values():
        run.finish()
    return {role: spent(run.snapshot()) for role, run in runs.items()}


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
        ours = spent(snapshots["mt"])
        plain = _versus(ours, spent(snapshots["st"]), "ST")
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

    def for_explorer(self) -> Setting:
        return CASES[self.pick]

    def picks(self) -> Collection[str]:
        return CASES

    def results(self) -> dict[str, list[float]]:
        first = self.comparison.spec.seed
        races = [race(self.pick, (first + n) % (MAX_SEED + 1)) for n in range(SEEDS)]
        return {role: [result[role] for result in races] for role in races[0]}

    def idea(self) -> str:
        return (
            f"One seed is an anecdote. Here each race is run {SEEDS} times, with the seeds from "
            f"{self.comparison.spec.seed} on. The distance between MT and its run with transfer "
            "off is what transfer is worth."
        )

    def prompt(self) -> str:
        return "Choose each case in turn; its runs take a few seconds. Further left is better."

    def pictures(self) -> list[Block]:
        figure = seeds_figure(self.results(), _labels(self.comparison), self.comparison.spec.budget)
        note = "a dot for each seed · a line at the median · a cross if the budget ran out"
        return [
            self.choice("Case", self._OPTIONS),
            cards(Panel("seeds", self._OPTIONS[self.pick], figure, note), spare=40),
        ]

    def finding(self) -> str:
        results = self.results()

        def record(role: str) -> str:
            pairs = list(zip(results["mt"], results[role], strict=True))
            won, lost = sum(a < b for a, b in pairs), sum(a > b for a, b in pairs)
            return f"won {won} and lost {lost}"

        return (
            f"Of {SEEDS} races, MT {record('st')} against ST, {record('no-transfer')} against "
            f"transfer off, and {record('half')} against ST with half the population."
        )


LESSON = Lesson(
    "When transfer helps",
    "Is it transfer that makes multitasking faster?",
    (Twins, Scarce, Strangers, ManySeeds),
    "Only sometimes. Much of MT's lead comes from a smaller population per task. Transfer "
    "usually pays when related tasks are short of individuals, and costs when they are unrelated.",
)
