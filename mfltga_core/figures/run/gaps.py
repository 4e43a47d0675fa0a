"""Runs' progress on a common scale, which one huge early value cannot flatten."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import PENALTY, Floats
from mfltga_core.engine.snapshot import Curve, Snapshot
from mfltga_core.experiments.execution.worker import curve_moments
from mfltga_core.experiments.results import Outcome
from mfltga_core.problems.task import Task

_LINEAR_LEAP, _LOG_LEAP = 10, 1000


class Spread(NamedTuple):
    """Many seeds of one run."""

    evaluations: Floats
    values: Floats  # by task, seed and moment
    end: float  # by when three quarters of them had made their last gain

    @classmethod
    def of(cls, runs: Sequence[Sequence[Outcome]], budget: int) -> Spread:
        moments = np.unique(curve_moments(budget)).astype(float)
        ends = [max(outcome.curve[-1][0] for outcome in run) for run in runs]
        by_seed = np.array([[outcome.at(moments) for outcome in run] for run in runs])
        end = moments[np.searchsorted(moments[:-1], np.quantile(ends, 0.75))]
        return cls(moments, by_seed.swapaxes(0, 1), float(end))


class Ruler(NamedTuple):
    """Measures how far one task's values fall short of the best."""

    task: Task
    best: float  # a cost
    unit: float

    def __call__(self, values: Floats) -> Floats:
        costs, (floor, target) = self.task.value(values), self.task.solved_costs
        gaps = (costs.clip(max=PENALTY) - self.best) / self.unit
        solved = (costs <= target) & (self.best >= floor)
        return np.select([solved, costs < PENALTY], [0, gaps], np.inf)


def rulers(
    snapshots: Sequence[Snapshot], spreads: Sequence[Spread] = (), relative: bool = True
) -> list[Ruler]:
    """From the optimum, or else the best value seen: as a share of it, or of the whole range."""
    made = []
    for index, states in enumerate(zip(*(snapshot.tasks for snapshot in snapshots), strict=True)):
        task = states[0].task
        own = task.value(np.concatenate([state.curve.values for state in states]))
        known = [] if task.optimum is None else [task.value(task.optimum)]
        others = [task.value(spread.values[index, :, -1]).min() for spread in spreads]
        best = min([cost for cost in (own.min(), *known, *others) if cost < PENALTY], default=0.0)
        best, own = float(best), own[own < PENALTY]
        made.append(Ruler(task, best, (abs(best) if relative else ceiling(own - best)) or 1.0))
    return made


def mean_gap(snapshot: Snapshot, scales: Sequence[Ruler]) -> Curve:
    moments = np.unique(np.concatenate([state.curve.evaluations for state in snapshot.tasks]))
    gaps = [ruler(s.curve.at(moments)) for s, ruler in zip(snapshot.tasks, scales, strict=True)]
    return Curve(moments, np.mean(gaps, axis=0))


def ceiling(gaps: Floats, log: bool = False) -> float:
    """The largest gap, unless the upper half holds a leap: then the largest below it."""
    sizes = np.unique(gaps[(gaps > 0) & (gaps < PENALTY)])
    upper = sizes[max(len(sizes) - 1, 0) // 2 :]
    leaps = np.flatnonzero(upper[1:] / (_LOG_LEAP if log else _LINEAR_LEAP) > upper[:-1])
    return float(upper[leaps[0]] if len(leaps) else sizes.max(initial=0))
