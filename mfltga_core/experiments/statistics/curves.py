"""Computes the data behind an experiment's charts of progress.

Progress is measured against a run's *total*, the evaluations that it has spent on all its tasks.
Each chart is for one *group* of tasks that are solved together, under one *setting* of the
parameters; both are given as indices into the plan. A *sample* is one algorithm's runs on one task.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from mfltga_core.base.arrays import PENALTY, Floats, Ints
from mfltga_core.experiments.execution.worker import curve_totals
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.statistics.analysis import Analysis, Case, Sample


def samples_of(analysis: Analysis, group: int, setting: int) -> list[dict[str, Sample]]:
    """Return each task's samples, by algorithm. The list is empty if no run has finished."""
    cases = (Case(group, setting, task) for task in range(len(analysis.results.facts(group))))
    return [analysis.samples[case] for case in cases if case in analysis.samples]


def plotted_totals(analysis: Analysis, group: int, setting: int) -> Ints:
    """Return the totals above 0 at which the stored curves are exact, in rising order."""
    plan = analysis.plan
    budget = plan.spec(Job(group, setting, plan.algorithms[0], plan.seed)).budget
    return np.unique(curve_totals(budget)[1:])


def normalised_objectives(analysis: Analysis, group: int, setting: int) -> dict[str, Floats]:
    """Return each algorithm's progress on a scale from 1, the worst cost seen, to 0, the best.

    This puts different tasks on one scale. Each array is indexed by run, by task, and by the
    totals of `plotted_totals`.
    """
    totals = plotted_totals(analysis, group, setting)
    curves: dict[str, list[Floats]] = {}  # For each algorithm, an array for each task.
    for task, samples in enumerate(samples_of(analysis, group, setting)):
        lowest_cost, span = _cost_range(analysis, group, task)
        for algorithm, sample in samples.items():
            values = np.array([outcome.at(totals) for outcome in sample.outcomes])
            costs = -values if sample.facts.maximise else values
            scaled = (costs.clip(max=PENALTY) - lowest_cost) / span
            curves.setdefault(algorithm, []).append(scaled)
    return {
        algorithm: np.stack(by_task, axis=1).clip(0, 1).round(10)
        for algorithm, by_task in curves.items()
    }


def solved_totals(samples: Sequence[Mapping[str, Sample]], algorithm: str) -> Floats:
    """Return, sorted, the total at which each run of an algorithm reached each known optimum.

    It is infinity where a run never did. `samples` is what `samples_of` returns.
    """
    own_samples = [by_algorithm[algorithm] for by_algorithm in samples]
    with_optimum = [sample for sample in own_samples if sample.facts.optimum is not None]
    totals = [outcome.solved_at for sample in with_optimum for outcome in sample.outcomes]
    return np.sort([np.inf if total is None else total for total in totals])


def _cost_range(analysis: Analysis, group: int, task: int) -> tuple[float, float]:
    """Return a task's lowest cost, and the distance from that to its highest, which is never 0.

    A cost is a value, negated if the task is maximised. The range takes in the optimum and every
    run under every setting, but no cost from `PENALTY` up, which marks an infeasible solution.
    """
    costs = []
    for setting in range(len(analysis.plan.settings)):
        for sample in analysis.samples.get(Case(group, setting, task), {}).values():
            values = []
            for outcome in sample.outcomes:
                # The curve is rounded, so the exact best value stands in for its last point.
                values += [value for _, value in outcome.curve[:-1]]
                _, first_value = outcome.curve[0]
                values += [outcome.best, first_value]
            if sample.facts.optimum is not None:
                values.append(sample.facts.optimum)
            costs += [sample.cost(value) for value in values]
    feasible_costs = [cost for cost in costs if cost < PENALTY] or [0.0]
    span = max(feasible_costs) - min(feasible_costs)
    return min(feasible_costs), span or 1.0
