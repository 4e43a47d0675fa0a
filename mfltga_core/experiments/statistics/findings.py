"""Judges an experiment's algorithms by whole runs, where `analysis.py` goes task by task.

This picks the runs to compare, and `verdict.py` judges them just as it does on the app's main page.
A *group* is a list of tasks that are solved together, and a *setting* is one choice of the
parameters' values. Both are given as indices into the plan.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Outcome, Results
from mfltga_core.experiments.statistics.verdict import Verdict, sides


def verdicts(results: Results, group: int, setting: int) -> Iterator[Verdict]:
    """Yield a verdict on the plan's first algorithm against each of the others.

    If the plan has only one algorithm, its first setting is judged against this setting instead.
    """
    plan = results.plan
    first, *rivals = (Job(group, setting, algorithm, plan.seed) for algorithm in plan.algorithms)
    label = ALGORITHMS[first.algorithm].label
    for rival in rivals:
        yield _verdict(results, {label: first, ALGORITHMS[rival.algorithm].label: rival})
    if not rivals and setting != 0:
        jobs = first._replace(setting=0), first
        contenders = {f"{label} with {plan.setting_label(job.setting)}": job for job in jobs}
        yield _verdict(results, contenders)


def _verdict(results: Results, contenders: Mapping[str, Job]) -> Verdict:
    """Judge two contenders. Each is a name, with a job that stands for its runs with every seed.

    Seeds count in order, up to the first that either has yet to finish, because quick runs would
    otherwise be over-represented. A seed on which either failed is left out for both.
    """
    plan = results.plan
    failed_seeds = 0
    runs: dict[str, list[tuple[Outcome, ...]]] = {name: [] for name in contenders}
    for seed in plan.seeds:
        jobs = [job._replace(seed=seed) for job in contenders.values()]
        if any(job not in results.records for job in jobs):
            break
        records = [results.records[job] for job in jobs]
        if any(record.error is not None for record in records):
            failed_seeds += 1
            continue
        for name, record in zip(contenders, records, strict=True):
            runs[name].append(record.tasks)
    group = next(iter(contenders.values())).group
    ours, theirs = sides(runs, results.facts(group))
    budgets = {plan.spec(job).budget for job in contenders.values()}
    common_budget = budgets.pop() if len(budgets) == 1 else None
    return Verdict.of(ours, theirs, plan.runs - failed_seeds, common_budget)
