"""The paper's CluSPT comparison at every budget, beside the two controls that it lacks."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.experiments.execution.worker import curve_moments
from mfltga_core.experiments.live.roles import Role
from mfltga_core.experiments.paper import plans
from mfltga_core.experiments.paper.published_tables import published_cluspt
from mfltga_core.experiments.paper.tables import exact_optima

_SOURCES = {
    Role.MT: ("cluspt", "mfltga"),
    Role.ST: ("cluspt", "ltga"),
    "half": ("half", "ltga"),
    "no-transfer": ("no-transfer", "mfltga"),
}
_FROM = 5000  # evaluations: before that, the largest instances have hardly begun


@dataclass(frozen=True, eq=False)
class Stages:
    budgets: Ints
    gaps: dict[str, Floats]  # for each role, the seeds' mean by instance and budget
    paper_gap: float  # the median of its MF-LTGA
    paper_ahead: int

    @property
    def instances(self) -> int:
        return len(self.gaps[Role.MT])

    def ahead(self, role: str, rival: str = Role.ST) -> Ints:
        return np.asarray((self.gaps[role] < self.gaps[rival]).sum(axis=0))

    def median_gap(self, role: str) -> Floats:
        return np.asarray(np.median(self.gaps[role], axis=0))

    @property
    def stage(self) -> int:
        """The place in `budgets` at which our MT is about as far from the optima as the paper's."""
        return int(np.argmin(abs(self.median_gap(Role.MT) - self.paper_gap)))

    @property
    def story(self) -> str:
        at, ahead, total = self.stage, self.ahead(Role.MT), self.instances
        turn = self.budgets[at:][np.argmax(2 * ahead[at:] < total)]
        return (
            f"The paper's MT ends {self.paper_gap:.0%} from the optima, and its tables have "
            f"it ahead of ST on {self.paper_ahead} of {total} instances. Ours gets that close "
            "after about "
            f"{round(self.budgets[at], -4):,} evaluations, and is then ahead on {ahead[at]}. But "
            "ST with half the population is ahead of that MT on "
            f"{self.ahead('half', Role.MT)[at]}, "
            f"and MT without transfer on {self.ahead('no-transfer', Role.MT)[at]}. From about "
            f"{round(turn, -4):,} evaluations MT is ahead on under half, and in the end on "
            f"{ahead[-1]}."
        )


@functools.cache
def stages() -> Stages:
    budgets = np.array([total for total in curve_moments(plans.BUDGET) if total >= _FROM])
    optima = exact_optima()
    printed = [{r.instance: r.average for r in published_cluspt(a)} for a in ("mfltga", "ltga")]
    return Stages(
        budgets,
        {role: _gaps(*source, budgets) for role, source in _SOURCES.items()},
        float(np.median([cost / optima[name] - 1 for name, cost in printed[0].items()])),
        sum(cost < printed[1][name] for name, cost in printed[0].items()),
    )


def _gaps(part: str, algorithm: str, budgets: Ints) -> Floats:
    results, optima, pairs = plans.our_results(part), exact_optima(), plans.table_pairs()
    runs: dict[str, list[Floats]] = {name: [] for pair in pairs for name in pair}
    for job, record in results.records.items():
        names = results.plan.tasks[job.group].names
        if job.algorithm == algorithm and names in pairs:
            for name, outcome in zip(names, record.tasks, strict=True):
                runs[name].append((outcome.at(budgets) / optima[name] - 1).round(9))
    return np.array([np.mean(own, axis=0) for own in runs.values()])
