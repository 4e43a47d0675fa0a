"""Compares an experiment's algorithms on each task separately.

The results are sorted into cases, and each case has a sample of runs for each algorithm. The
plan's first algorithm is tested against each of the others, its *rivals*. `plan.py` defines a
*group* and a *setting*, and `significance.py` the tests. A run has *solved* a task if it reached
the known optimum.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.base.arrays import PENALTY, Floats
from mfltga_core.base.errors import InputError
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Outcome, Results
from mfltga_core.experiments.statistics import significance
from mfltga_core.experiments.statistics.verdict import round_float_noise
from mfltga_core.problems.register import base_of


class Case(NamedTuple):
    """One task of one group, under one setting of the parameters."""

    group: int
    setting: int
    task: int  # The task's place within its group.


@dataclass(frozen=True)
class Sample:
    """One algorithm's runs on one case."""

    facts: TaskFacts
    outcomes: Sequence[Outcome]  # One for each seed.
    budget: int  # The evaluations that each run was allowed on all its tasks together.

    def cost(self, value: float) -> float:
        """Turn a value into a cost, for which lower is always better."""
        return -value if self.facts.maximise else value

    @property
    def best(self) -> float:
        """The best value that any run found."""
        return min((outcome.best for outcome in self.outcomes), key=self.cost)

    @property
    def average(self) -> float:
        """The mean of the runs' best values."""
        values = [outcome.best for outcome in self.outcomes]
        if max(map(abs, values)) < PENALTY:
            return fmean(values)
        # Such huge values mark infeasible solutions. Their sum could overflow, so divide first.
        mean = sum(value / len(values) for value in values)
        return min(max(mean, min(values)), max(values))

    @property
    def gap(self) -> float | None:
        """How far the average falls short of the optimum, as a share of it.

        It is None if the optimum is unknown or zero, or if the average is infeasible.
        """
        optimum = self.facts.optimum
        if not optimum or self.cost(self.average) >= PENALTY:
            return None
        if self.solved == len(self.outcomes):
            return 0.0
        return self.cost(self.average - optimum) / abs(optimum)

    @property
    def _evaluations_of_solved_runs(self) -> list[int]:
        counts = (outcome.evaluations_to_optimum for outcome in self.outcomes)
        return [count for count in counts if count is not None]

    @property
    def solved(self) -> int:
        """The number of runs that reached the optimum."""
        return len(self._evaluations_of_solved_runs)

    @property
    def evaluations_to_optimum(self) -> float | None:
        """The mean evaluations that the solved runs spent on this task until they solved it."""
        return fmean(self._evaluations_of_solved_runs) if self.solved else None

    @property
    def total_to_optimum(self) -> float | None:
        """The mean evaluations that the solved runs had spent on all their tasks by then."""
        totals = [outcome.solved_at for outcome in self.outcomes if outcome.solved_at is not None]
        return fmean(totals) if totals else None

    @property
    def expected_running_time(self) -> float | None:
        """The evaluations of this task alone per success, which reports call the Own ERT."""
        wasted = [run.evaluations for run in self.outcomes if run.evaluations_to_optimum is None]
        spent = [*self._evaluations_of_solved_runs, *wasted]
        return significance.expected_running_time(spent, self.solved)

    @property
    def charged_totals(self) -> list[int]:
        """What each run counts for in `expected_total`, in evaluations on all its tasks together.

        The rules are those that iohinspector applies to the export of `iohanalyzer.py`: the count
        starts at 1, and every unsolved run costs the same, even one that ended early.
        """
        totals = []
        for outcome in self.outcomes:
            if outcome.solved_at is None:
                totals.append(self.budget)
            elif len(outcome.curve) == 1:  # The first population held the optimum.
                totals.append(1)
            else:
                totals.append(max(outcome.solved_at, 1))
        return totals

    @property
    def expected_total(self) -> float | None:
        """The evaluations of all tasks per success on this one, which reports call the ERT."""
        return significance.expected_running_time(self.charged_totals, self.solved)

    def improvement_on(self, other: Sample) -> float | None:
        """Return how much better this average is than another's, as a share of the other."""
        return significance.improvement(self.cost(self.average), self.cost(other.average))

    def sort_keys(self) -> list[tuple[int, float]]:
        """Return a key for each run, such that better runs sort first.

        Solved runs come first, the sooner the better, and then the rest by their value.
        """
        keys: list[tuple[int, float]] = []
        for outcome in self.outcomes:
            if outcome.solved_at is not None:
                keys.append((0, outcome.solved_at))
            else:
                keys.append((1, round_float_noise(self.cost(outcome.best))))
        return keys


class Contrast(NamedTuple):
    """The rank-sum test of the plan's first algorithm against one rival, on one case."""

    case: Case
    rival: str
    p_value: float
    adjusted_p_value: float  # After Holm's correction for all the tests in the experiment.
    effect: float  # The chance that a run of the first algorithm beats one of the rival.

    @property
    def sign(self) -> int:
        """1 if the first algorithm is clearly better, -1 if it is clearly worse, and else 0."""
        is_clear = self.adjusted_p_value < significance.LEVEL
        return int(np.sign(self.effect - 0.5)) if is_clear else 0


class Analysis:
    """An experiment's results as `samples[case][algorithm]`, with the tests between them.

    A case or an algorithm that has no successful run yet is absent from `samples`.
    """

    def __init__(self, results: Results) -> None:
        self.results = results
        self.plan = results.plan
        outcomes: dict[Case, dict[str, list[Outcome]]] = defaultdict(dict)
        for job, record in results.records.items():
            for task, outcome in enumerate(record.tasks):
                by_algorithm = outcomes[Case(job.group, job.setting, task)]
                by_algorithm.setdefault(job.algorithm, []).append(outcome)
        self.samples: dict[Case, dict[str, Sample]] = {}
        for case in sorted(outcomes):
            self.samples[case] = {
                algorithm: Sample(
                    self.facts(case), outcomes[case][algorithm], self._budget(case, algorithm)
                )
                for algorithm in self.plan.algorithms
                if algorithm in outcomes[case]
            }

    def _budget(self, case: Case, algorithm: str) -> int:
        return self.plan.spec(Job(case.group, case.setting, algorithm, self.plan.seed)).budget

    def facts(self, case: Case) -> TaskFacts:
        return self.results.facts(case.group)[case.task]

    def label(self, case: Case) -> str:
        """Return the task's name, with whatever tells this case from others of that name."""
        name = self.facts(case).name
        if len(self.plan.tasks) == 1 and self.family_of(0):
            name = f"task {case.task + 1}"
        names_in_group = [facts.name for facts in self.results.facts(case.group)]
        notes = []
        if len(self._groups_by_task_name.get(name, ())) > 1:
            notes.append(f"pair {case.group + 1}")
        if names_in_group.count(name) > 1:
            notes.append(f"task {case.task + 1}")
        if setting := self.plan.setting_label(case.setting):
            notes.append(setting)
        return f"{name} ({', '.join(notes)})" if notes else name

    def family_of(self, group: int) -> str | None:
        """If a group is three or more variants (altered copies) of one task, name that task."""
        names = [facts.name for facts in self.results.facts(group)]
        if len(names) < 3 or len(set(names)) == 1:
            return None
        try:
            bases = {base_of(name) for name in names}
        except InputError:  # A user's own name for a task may merely look like a variant's.
            return None
        return bases.pop() if len(bases) == 1 else None

    @cached_property
    def _groups_by_task_name(self) -> dict[str, set[int]]:
        groups = defaultdict(set)
        for group in range(len(self.plan.tasks)):
            for facts in self.results.facts(group):
                groups[facts.name].add(group)
        return groups

    @cached_property
    def contrasts(self) -> list[Contrast]:
        """A test for each case and rival where both algorithms have runs."""
        first, *rivals = self.plan.algorithms
        tests = []
        for case, samples in self.samples.items():
            for rival in rivals:
                if first in samples and rival in samples:
                    our_ranks, their_ranks = _joint_ranks([samples[first], samples[rival]])
                    p_value, effect = significance.rank_sum(our_ranks, their_ranks)
                    tests.append((case, rival, p_value, effect))
        adjusted_p_values = significance.holm([p_value for _, _, p_value, _ in tests])
        return [
            Contrast(case, rival, p_value, adjusted, effect)
            for (case, rival, p_value, effect), adjusted in zip(
                tests, adjusted_p_values, strict=True
            )
        ]

    @cached_property
    def ranking(self) -> tuple[dict[str, float], float] | None:
        """Each algorithm's mean rank, and Friedman's p-value, over the cases that all have run.

        It is None unless there are at least two algorithms and two such cases.
        """
        algorithms = self.plan.algorithms
        scores = []  # A row for each case, with the mean rank of each algorithm's runs.
        for samples in self.samples.values():
            if len(samples) == len(algorithms):
                scores.append([ranks.mean() for ranks in _joint_ranks(list(samples.values()))])
        if len(scores) < 2 or len(algorithms) < 2:
            return None
        mean_ranks, p_value = significance.friedman(np.array(scores))
        return dict(zip(algorithms, mean_ranks.tolist(), strict=True)), p_value

    @property
    def verdict(self) -> str:
        """A sentence for each rival that says on how many tasks the first algorithm is better."""
        if len(self.plan.algorithms) < 2:
            if self.plan.swept:
                return "With one algorithm, each setting is compared with the first."
            return "With one algorithm there is nothing to compare."
        sentences = filter(None, map(self._verdict_against, self.plan.algorithms[1:]))
        return " ".join(sentences) or "No two algorithms have finished a run on the same task."

    def _verdict_against(self, rival: str) -> str:
        signs = [contrast.sign for contrast in self.contrasts if contrast.rival == rival]
        if not signs:
            return ""
        ours = ALGORITHMS[self.plan.algorithms[0]].label
        theirs = ALGORITHMS[rival].label
        if not any(signs):
            unclear = f"There is no clear difference between {ours} and {theirs}."
            return unclear + self._too_few_seeds_note(rival)
        noun = "cases" if self.plan.swept else "tasks"
        clauses = [
            f"{word} than {theirs} on {count_in_words(signs.count(sign), len(signs), noun)}"
            for sign, word in ((1, "better"), (-1, "worse"))
            if sign in signs
        ]
        rest = f", with no clear difference on {signs.count(0)}" if 0 in signs else ""
        return f"{ours} is {' and '.join(clauses)}{rest}."

    def _too_few_seeds_note(self, rival: str) -> str:
        """Return a warning if no result could have been clear with so few seeds, or else ""."""

        def could_be_clear(our_runs: int, their_runs: int) -> bool:
            # Holm's correction multiplies the smallest p-value by the number of tests.
            p_value = significance.smallest_p_value(our_runs, their_runs)
            return p_value * len(self.contrasts) < significance.LEVEL

        first = self.plan.algorithms[0]
        tested = [self.samples[each.case] for each in self.contrasts if each.rival == rival]
        sizes = [(len(samples[first].outcomes), len(samples[rival].outcomes)) for samples in tested]
        if could_be_clear(*max(sizes)):
            return ""
        needed = next(seeds for seeds in count(2) if could_be_clear(seeds, seeds))
        return f" There are too few seeds to tell: it takes at least {needed}."


def count_in_words(some: int, total: int, noun: str) -> str:
    """Return a phrase such as "2 of 5 tasks" or "both tasks". `noun` is a plural."""
    if some < total:
        return f"{some} of {total} {noun}"
    return {1: "this task", 2: f"both {noun}"}.get(total, f"all {total} {noun}")


def _joint_ranks(samples: Sequence[Sample]) -> list[Floats]:
    """Rank the runs of all these samples together, 1 being best, and return each sample's ranks."""
    keys = [sample.sort_keys() for sample in samples]
    # `rankdata` cannot order pairs, so each is replaced by its place among the distinct pairs.
    _, places = np.unique(np.concatenate(keys), axis=0, return_inverse=True)
    sample_ends = np.cumsum([len(sample_keys) for sample_keys in keys])
    return np.split(rankdata(places), sample_ends[:-1])
