"""Compares two algorithms with each at the population that suits it best.

One population for both can favour either. So each is run at several, and its best is the one with
the lowest *expected cost*: the evaluations of all runs, divided by the number of runs that solved
every task. The lowest of several noisy figures is partly luck, so the first seeds only choose the
populations, and the verdict comes from the other seeds. `verdict.py` defines a *side* and its
*gaps*, and `experiments/plan.py` defines a *group* and a *setting*.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.plan import Job, Plan
from mfltga_core.experiments.results import Results
from mfltga_core.experiments.statistics.verdict import Runs, Side, Verdict, sides

NO_POPULATION = 0  # This stands for the population of an algorithm that has none to set.

# Runs by an algorithm's name, and then by population. All have the same seeds, in the same order.
RunsByPopulation = Mapping[str, Mapping[int, Runs]]


@dataclass(frozen=True, eq=False)
class PopulationCurve:
    """How one algorithm did at each population, on the seeds that choose its best."""

    name: str
    sides: Mapping[int, Side]  # By population, from the smallest.

    @property
    def seeds(self) -> int:
        return len(self.sides[self.best].gaps)

    @property
    def is_ever_solved(self) -> bool:
        """Whether some run, at any population, solved every task."""
        return any(np.isfinite(side.expected_cost) for side in self.sides.values())

    def median_gap(self, population: int) -> float:
        return float(np.median(self.sides[population].gaps))

    @property
    def best(self) -> int:
        """The population of lowest expected cost or, if no run was solved, of the least gap."""
        return min(
            self.sides, key=lambda size: (self.sides[size].expected_cost, self.median_gap(size))
        )

    @property
    def caveats(self) -> list[str]:
        """Sentences on why `best` may not be what it seems."""
        if self.best == NO_POPULATION:
            return [f"{self.name} has no population to set."]
        caveats = []
        if not self.is_ever_solved:
            caveats.append(f"{self.name} solved no run, so its best is the one that came nearest.")
        if self.best == max(self.sides):
            caveats.append(f"{self.name}'s best is the largest tried, so a larger may be better.")
        elif self.best == min(self.sides):
            caveats.append(f"{self.name}'s best is the smallest tried, so a smaller may be better.")
        return caveats


@dataclass(frozen=True, eq=False)
class BestPopulations:
    """Each side's best population, and the verdict on the two at those populations."""

    ours: PopulationCurve
    theirs: PopulationCurve
    verdict: Verdict  # Its sides hold only the seeds that had no part in the choice.

    @property
    def sentence(self) -> str:
        """The whole finding as the user reads it."""
        choice = f"{_choice_clause([self.ours, self.theirs])} and judged on others."
        return " ".join([choice, self.verdict.sentence, *self.ours.caveats, *self.theirs.caveats])


def _choice_clause(curves: Sequence[PopulationCurve]) -> str:
    choices = [f"{each.best:,} for {each.name}" for each in curves if each.best != NO_POPULATION]
    seeds = "one seed" if curves[0].seeds == 1 else f"{curves[0].seeds} seeds"
    return f"The best population is {' and '.join(choices)}, chosen on {seeds}"


def population_curves(
    runs: RunsByPopulation, facts: Sequence[TaskFacts], seed_count: int
) -> list[PopulationCurve]:
    """Return each algorithm's curve over the first `seed_count` seeds, which must be 1 or more."""
    # All sides are made at once, so that their gaps are measured from the same best values.
    labelled_runs = {
        f"{name} at {population}": population_runs[:seed_count]
        for name, by_population in runs.items()
        for population, population_runs in by_population.items()
    }
    by_label = {side.name: side for side in sides(labelled_runs, facts)}
    return [
        PopulationCurve(name, {size: by_label[f"{name} at {size}"] for size in sorted(runs[name])})
        for name in runs
    ]


def compare_at_best_populations(
    runs: RunsByPopulation,
    facts: Sequence[TaskFacts],
    budget: int | None,
    choosing_seeds: int,
    judging_seeds: int,
) -> BestPopulations:
    """Choose the best populations of two algorithms, ours first, and judge them on other seeds.

    Every population must have its first `choosing_seeds` runs. The next `judging_seeds` are needed
    only at the best populations, and the verdict is an early one while some of them are missing.
    """
    ours, theirs = population_curves(runs, facts, choosing_seeds)
    judged = slice(choosing_seeds, choosing_seeds + judging_seeds)
    judged_runs = {curve.name: runs[curve.name][curve.best][judged] for curve in (ours, theirs)}
    if all(judged_runs.values()):
        our_side, their_side = sides(judged_runs, facts)
    else:
        our_side, their_side = map(Side.empty, judged_runs)
    return BestPopulations(ours, theirs, Verdict.of(our_side, their_side, judging_seeds, budget))


def best_population_sentences(results: Results, only_group: int | None = None) -> list[str]:
    """Return the findings of an experiment that sweeps the population. Any other has none.

    There is one for the first algorithm against each of the others, in each group and at each
    value of the other swept parameters. The first half of the seeds chooses, and the rest judge.
    `only_group` leaves out every other group.
    """
    results = results.with_optima_corrected
    plan = results.plan
    if "population" not in plan.swept:
        return []
    first, *rivals = plan.algorithms
    contests = [[first, rival] for rival in rivals] or [[first]]
    sentences = []
    groups = range(len(plan.tasks)) if only_group is None else [only_group]
    for group in groups:
        names = [facts.name for facts in results.facts(group)]
        group_label = " and ".join(names) if len(plan.tasks) > 1 else ""
        for label, settings in settings_by_other_parameters(plan).items():
            heading = ", ".join(filter(None, [group_label, label]))
            for algorithms in contests:
                if sentence := _sentence(results, group, settings, algorithms):
                    sentences.append(f"{heading}: {sentence}" if heading else sentence)
    return sentences


def settings_by_other_parameters(plan: Plan) -> dict[str, dict[int, int]]:
    """Sort the settings by a label for the other swept parameters, and then by population."""
    others = [name for name in plan.swept if name != "population"]
    settings: dict[str, dict[int, int]] = defaultdict(dict)
    for setting, values in enumerate(plan.settings):
        label = ", ".join(f"{name.replace('_', ' ')} {values[name]}" for name in others)
        settings[label][int(values["population"])] = setting
    return settings


def _sentence(
    results: Results, group: int, settings: Mapping[int, int], algorithms: Sequence[str]
) -> str:
    """Return the finding on one or two algorithms, or "" if there is nothing to choose from."""
    if not any(ALGORITHMS[algorithm].takes("population") for algorithm in algorithms):
        return ""
    plan = results.plan
    any_setting = {NO_POPULATION: min(settings.values())}
    jobs = {
        ALGORITHMS[algorithm].label: {
            population: Job(group, setting, algorithm, plan.seed)
            for population, setting in (
                settings if ALGORITHMS[algorithm].takes("population") else any_setting
            ).items()
        }
        for algorithm in algorithms
    }
    all_jobs = [job for by_population in jobs.values() for job in by_population.values()]
    seeds, failed_count = usable_seeds(results, all_jobs)
    if not seeds:
        return ""
    runs = {
        name: {
            population: [results.records[job._replace(seed=seed)].tasks for seed in seeds]
            for population, job in by_population.items()
        }
        for name, by_population in jobs.items()
    }
    facts = results.facts(group)
    if len(algorithms) == 1:  # There is no verdict, so every seed can help to choose.
        (curve,) = population_curves(runs, facts, len(seeds))
        return " ".join([f"{_choice_clause([curve])}.", *curve.caveats])
    planned_count = plan.runs - failed_count
    choosing_count = planned_count // 2
    if not 0 < choosing_count <= len(seeds):
        return ""
    budget = plan.spec(all_jobs[0]).budget
    judging_count = planned_count - choosing_count
    return compare_at_best_populations(runs, facts, budget, choosing_count, judging_count).sentence


def usable_seeds(results: Results, jobs: Sequence[Job]) -> tuple[list[int], int]:
    """Return the seeds with which all these jobs succeeded, and how many seeds had a failure.

    Seeds count up to the first that is unfinished, because quick runs finish first.
    """
    seeds = []
    failed_count = 0
    for seed in results.plan.seeds:
        seed_jobs = [job._replace(seed=seed) for job in jobs]
        if any(job not in results.records for job in seed_jobs):
            break
        if any(results.records[job].error is not None for job in seed_jobs):
            failed_count += 1
        else:
            seeds.append(seed)
    return seeds, failed_count
