"""Many runs' progress against total evaluations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from mfltga_core.base.arrays import PENALTY, Floats, Ints
from mfltga_core.experiments.execution.worker import curve_moments
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.statistics.analysis import Analysis, Case, Sample


def samples_of(analysis: Analysis, group: int, setting: int) -> list[dict[str, Sample]]:
    """For each task of the group. Empty if none of its runs has finished."""
    cases = (Case(group, setting, task) for task in range(len(analysis.results.facts(group))))
    return [analysis.samples[case] for case in cases if case in analysis.samples]


def moments_of(analysis: Analysis, group: int, setting: int) -> Ints:
    plan = analysis.plan
    budget = plan.spec(Job(group, setting, plan.algorithms[0], plan.seed)).budget
    return np.unique(curve_moments(budget)[1:])


def normalised_objectives(analysis: Analysis, group: int, setting: int) -> dict[str, Floats]:
    """(f - best) / (worst - best) by run, task and moment.

    A task's bounds are pooled over all runs and settings, and take in its optimum.
    """
    moments, by_task = moments_of(analysis, group, setting), []
    for task, samples in enumerate(samples_of(analysis, group, setting)):
        best, span = _bounds(analysis, group, task)
        by_task.append(
            {
                name: [
                    ((s.cost(1) * o.at(moments)).clip(max=PENALTY) - best) / span
                    for o in s.outcomes
                ]
                for name, s in samples.items()
            }
        )
    names = by_task[0] if by_task else ()
    return {
        name: np.stack([task[name] for task in by_task], axis=1).clip(0, 1).round(10)
        for name in names
    }


def solved_totals(samples: Sequence[Mapping[str, Sample]], name: str) -> Floats:
    """When each run solved each task that has a known optimum, in order; infinite for never."""
    known = [task[name] for task in samples if task[name].facts.optimum is not None]
    totals = [outcome.solved_at for sample in known for outcome in sample.outcomes]
    return np.sort([np.inf if total is None else total for total in totals])


def _bounds(analysis: Analysis, group: int, task: int) -> tuple[float, float]:
    costs = []
    for setting in range(len(analysis.plan.settings)):
        for sample in analysis.samples.get(Case(group, setting, task), {}).values():
            ends = [
                value for run in sample.outcomes for _, value in (*run.curve[:-1], (0, run.best))
            ]
            ends += [run.curve[0][1] for run in sample.outcomes]
            known = [] if sample.facts.optimum is None else [sample.facts.optimum]
            costs += [sample.cost(value) for value in (*ends, *known)]
    costs = [cost for cost in costs if cost < PENALTY] or [0.0]
    return min(costs), max(costs) - min(costs) or 1.0
