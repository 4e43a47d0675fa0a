"""Results gathered by task and algorithm, and compared."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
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
from mfltga_core.experiments.results import Outcome, Results
from mfltga_core.experiments.statistics import significance
from mfltga_core.experiments.statistics.verdict import steadied
from mfltga_core.problems.register import base_of


class Case(NamedTuple):
    """One task of one group, under one setting of the parameters."""

    group: int
    setting: int
    task: int


@dataclass(frozen=True)
class Sample:
    """One algorithm's runs on one case."""

    facts: TaskFacts
    outcomes: Sequence[Outcome]

    def cost(self, value: float) -> float:
        return -value if self.facts.maximise else value

    @property
    def best(self) -> float:
        return min((outcome.best for outcome in self.outcomes), key=self.cost)

    @property
    def average(self) -> float:
        values = [outcome.best for outcome in self.outcomes]
        if max(map(abs, values)) >= PENALTY:  # their sum could overflow
            return min(max(sum(v / len(values) for v in values), min(values)), max(values))
        return fmean(values)

    @property
    def gap(self) -> float | None:
        if not (optimum := self.facts.optimum) or self.cost(self.average) >= PENALTY:
            return None
        if self.solved == len(self.outcomes):
            return 0.0
        return self.cost(self.average - optimum) / abs(optimum)

    @property
    def _successes(self) -> list[int]:
        counts = (outcome.evaluations_to_optimum for outcome in self.outcomes)
        return [count for count in counts if count is not None]

    @property
    def solved(self) -> int:
        return len(self._successes)

    @property
    def evaluations_to_optimum(self) -> float | None:
        return fmean(self._successes) if self.solved else None

    @property
    def total_to_optimum(self) -> float | None:
        totals = [outcome.solved_at for outcome in self.outcomes if outcome.solved_at is not None]
        return fmean(totals) if totals else None

    @property
    def expected_running_time(self) -> float | None:
        failures = [o.evaluations for o in self.outcomes if o.evaluations_to_optimum is None]
        return significance.expected_running_time([*self._successes, *failures], self.solved)

    def improvement_on(self, other: Sample) -> float | None:
        return significance.improvement(self.cost(self.average), self.cost(other.average))

    def merits(self) -> list[tuple[int, float]]:
        """Solved runs come first, the sooner the better, and then the rest by their value."""
        return [
            (1, steadied(self.cost(o.best))) if o.solved_at is None else (0, o.solved_at)
            for o in self.outcomes
        ]


class Contrast(NamedTuple):
    """The plan's first algorithm against another, on one case."""

    case: Case
    rival: str
    p_value: float
    adjusted: float
    effect: float  # the chance that a run of the first beats one of the rival

    @property
    def sign(self) -> int:
        """1 if the first is clearly better, -1 if clearly worse, and else 0."""
        return int(np.sign(self.effect - 0.5)) if self.adjusted < significance.LEVEL else 0


class Analysis:
    def __init__(self, results: Results) -> None:
        self.results, self.plan = results, results.plan
        found: dict[Case, dict[str, list[Outcome]]] = defaultdict(dict)
        for job, record in results.records.items():
            for task, outcome in enumerate(record.tasks):
                case = found[Case(job.group, job.setting, task)]
                case.setdefault(job.algorithm, []).append(outcome)
        self.samples = {
            case: {
                name: Sample(self.facts(case), found[case][name])
                for name in self.plan.algorithms
                if name in found[case]
            }
            for case in sorted(found)
        }

    def facts(self, case: Case) -> TaskFacts:
        return self.results.facts(case.group)[case.task]

    def label(self, case: Case) -> str:
        """The task's name, with what tells it from other cases of that name."""
        name, together = self.facts(case).name, self.results.facts(case.group)
        notes = [self.plan.setting_label(case.setting)]
        if len(self.plan.tasks) == 1 and self.family_of(0):
            name = f"task {case.task + 1}"
        if [facts.name for facts in together].count(name) > 1:
            notes.insert(0, f"task {case.task + 1}")
        if len(self._groups_with.get(name, ())) > 1:
            notes.insert(0, f"pair {case.group + 1}")
        return f"{name} ({', '.join(filter(None, notes))})" if any(notes) else name

    def family_of(self, group: int) -> str | None:
        """What three tasks or more are all variants of."""
        names = [facts.name for facts in self.results.facts(group)]
        with suppress(InputError):  # a user's own name may only look like a spec
            bases = set(map(base_of, names))
            return bases.pop() if len(bases) == 1 < len(set(names)) and len(names) > 2 else None
        return None

    @cached_property
    def _groups_with(self) -> dict[str, set[int]]:
        groups = defaultdict(set)
        for group in range(len(self.plan.tasks)):
            for facts in self.results.facts(group):
                groups[facts.name].add(group)
        return groups

    @cached_property
    def contrasts(self) -> list[Contrast]:
        first, *rivals = self.plan.algorithms
        tests = [
            (case, rival, *significance.rank_sum(*_ranks([samples[first], samples[rival]])))
            for case, samples in self.samples.items()
            for rival in rivals
            if first in samples and rival in samples
        ]
        adjusted = significance.holm([test[2] for test in tests])
        return [
            Contrast(case, rival, p_value, corrected, effect)
            for (case, rival, p_value, effect), corrected in zip(tests, adjusted, strict=True)
        ]

    @cached_property
    def ranking(self) -> tuple[dict[str, float], float] | None:
        """Mean ranks and Friedman's p-value, over the cases that every algorithm has run."""
        algorithms = self.plan.algorithms
        whole = [list(s.values()) for s in self.samples.values() if len(s) == len(algorithms)]
        if len(whole) < 2 or len(algorithms) < 2:
            return None
        scores = np.array([[ranks.mean() for ranks in _ranks(samples)] for samples in whole])
        means, p_value = significance.friedman(scores)
        return dict(zip(algorithms, means.tolist(), strict=True)), p_value

    @property
    def verdict(self) -> str:
        if len(self.plan.algorithms) < 2:
            if self.plan.swept:
                return "With one algorithm, each setting is compared with the first."
            return "With one algorithm there is nothing to compare."
        sentences = filter(None, map(self._against, self.plan.algorithms[1:]))
        return " ".join(sentences) or "No two algorithms have finished a run on the same task."

    def _against(self, rival: str) -> str:
        signs = [contrast.sign for contrast in self.contrasts if contrast.rival == rival]
        ours, theirs = (ALGORITHMS[name].label for name in (self.plan.algorithms[0], rival))
        noun = "cases" if self.plan.swept else "tasks"

        def share(some: int) -> str:
            if some < len(signs):
                return f"{some} of {len(signs)} {noun}"
            return {1: "this task", 2: f"both {noun}"}.get(some, f"all {some} {noun}")

        if not any(signs):
            unclear = f"There is no clear difference between {ours} and {theirs}."
            return unclear + self._too_few(rival) if signs else ""
        parts = [
            f"{word} than {theirs} on {share(signs.count(sign))}"
            for sign, word in ((1, "better"), (-1, "worse"))
            if sign in signs
        ]
        rest = f", with no clear difference on {signs.count(0)}" if 0 in signs else ""
        return f"{ours} is {' and '.join(parts)}{rest}."

    def _too_few(self, rival: str) -> str:
        first, cases = self.plan.algorithms[0], (c.case for c in self.contrasts if c.rival == rival)
        sizes = max([len(self.samples[c][name].outcomes) for name in (first, rival)] for c in cases)
        tests = len(self.contrasts)
        if significance.least_p(*sizes) * tests < significance.LEVEL:
            return ""
        needed = next(
            n for n in count(2) if significance.least_p(n, n) * tests < significance.LEVEL
        )
        return f" There are too few seeds to tell: it takes at least {needed}."


def _ranks(samples: Sequence[Sample]) -> list[Floats]:
    """Each run's rank among all these samples' runs."""
    merits = [sample.merits() for sample in samples]
    places = np.unique(np.concatenate(merits), axis=0, return_inverse=True)[1]
    return np.split(rankdata(places), np.cumsum([len(own) for own in merits])[:-1])
