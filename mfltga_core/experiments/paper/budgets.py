"""How the outcome of the MF-LTGA paper's comparison on graphs depends on the budget.

The paper compares multitasking (MT: one MF-LTGA population for a pair of tasks) with single-tasking
(ST: one LTGA run for each task) on instances of the clustered shortest-path tree problem (CluSPT).
It reports only one *budget*, which is the number of evaluations allowed. Our stored runs have whole
convergence curves, so they can be compared at every budget. They also include two controls that
the paper lacks: ST with half the population, and MT without transfer of genes between tasks. Each
of these four kinds of run is called a *role*.

A *gap* is how far a cost lies above the instance's optimum, as a share of that optimum.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.experiments.execution.worker import curve_totals
from mfltga_core.experiments.live.roles import Role
from mfltga_core.experiments.paper import plans
from mfltga_core.experiments.paper.comparison_tables import exact_optima
from mfltga_core.experiments.paper.published_tables import published_cluspt

# For each role, the name of the stored results that hold its runs, and its algorithm in them.
_STORED_RUNS = {
    Role.MT: ("cluspt", "mfltga"),
    Role.ST: ("cluspt", "ltga"),
    "half": ("half", "ltga"),
    "no-transfer": ("no-transfer", "mfltga"),
}
# With fewer evaluations than this, runs on the largest instances have hardly begun.
_MIN_BUDGET = 5000
# Gaps are rounded to this many decimals, so that rounding errors in a cost decide no comparison.
_GAP_DECIMALS = 9


@dataclass(frozen=True, eq=False)
class BudgetComparison:
    """Our results at a series of budgets, with the paper's results at its one budget."""

    budgets: Ints  # ascending
    gaps: dict[str, Floats]  # for each role, the mean over the seeds, as (instances, budgets)
    paper_gap: float  # the median over the instances of the gap of the paper's MT
    paper_wins: int  # the number of instances on which the paper's MT beats its ST

    @property
    def instance_count(self) -> int:
        return len(self.gaps[Role.MT])

    def wins(self, role: str, rival: str = Role.ST) -> Ints:
        """Count, at each budget, the instances on which `role` has a smaller gap than `rival`."""
        return np.asarray((self.gaps[role] < self.gaps[rival]).sum(axis=0))

    def median_gap(self, role: str) -> Floats:
        """Return the role's median gap over the instances, at each budget."""
        return np.asarray(np.median(self.gaps[role], axis=0))

    @property
    def matching_index(self) -> int:
        """The index of the budget at which our MT's median gap is nearest to the paper's.

        The manual and the app call this budget "the paper's stage".
        """
        return int(np.argmin(abs(self.median_gap(Role.MT) - self.paper_gap)))

    @property
    def summary(self) -> str:
        """A paragraph on who is ahead at the matching budget, and how that changes afterwards."""
        index = self.matching_index
        mt_wins = self.wins(Role.MT)
        half_wins = self.wins("half", rival=Role.MT)[index]
        no_transfer_wins = self.wins("no-transfer", rival=Role.MT)[index]
        wins_under_half = 2 * mt_wins[index:] < self.instance_count
        turning_budget = self.budgets[index:][np.argmax(wins_under_half)]
        return (
            f"The paper's MT ends {self.paper_gap:.0%} from the optima, and its tables have "
            f"it ahead of ST on {self.paper_wins} of {self.instance_count} instances. "
            f"Ours gets that close after about {round(self.budgets[index], -4):,} evaluations, "
            f"and is then ahead on {mt_wins[index]}. "
            f"But ST with half the population is ahead of that MT on {half_wins}, "
            f"and MT without transfer on {no_transfer_wins}. "
            f"From about {round(turning_budget, -4):,} evaluations MT is ahead on under half, "
            f"and in the end on {mt_wins[-1]}."
        )


@functools.cache
def compare_budgets() -> BudgetComparison:
    """Compare the roles in our stored results, at each budget for which their curves are exact."""
    budgets = np.array([budget for budget in curve_totals(plans.BUDGET) if budget >= _MIN_BUDGET])
    optima = exact_optima()
    paper_mt_costs = {row.instance: row.average for row in published_cluspt("mfltga")}
    paper_st_costs = {row.instance: row.average for row in published_cluspt("ltga")}
    paper_gaps = [cost / optima[name] - 1 for name, cost in paper_mt_costs.items()]
    return BudgetComparison(
        budgets=budgets,
        gaps={role: _mean_gaps(role, budgets) for role in _STORED_RUNS},
        paper_gap=float(np.median(paper_gaps)),
        paper_wins=sum(cost < paper_st_costs[name] for name, cost in paper_mt_costs.items()),
    )


def _mean_gaps(role: str, budgets: Ints) -> Floats:
    """Return the role's gaps, averaged over the seeds, with the shape (instances, budgets)."""
    results_name, algorithm = _STORED_RUNS[role]
    results = plans.our_results(results_name)
    optima = exact_optima()
    pairs = plans.table_pairs()
    gaps_by_instance: dict[str, list[Floats]] = {name: [] for pair in pairs for name in pair}
    for job, record in results.records.items():
        names = results.plan.tasks[job.group].names
        if job.algorithm == algorithm and names in pairs:
            for name, outcome in zip(names, record.tasks, strict=True):
                gaps = outcome.at(budgets) / optima[name] - 1
                gaps_by_instance[name].append(gaps.round(_GAP_DECIMALS))
    return np.array([np.mean(seed_gaps, axis=0) for seed_gaps in gaps_by_instance.values()])
