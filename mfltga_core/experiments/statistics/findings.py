"""An experiment's verdicts on whole pairs of tasks, as the Explorer gives them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Outcome, Results
from mfltga_core.experiments.statistics.verdict import Verdict, sides


def verdicts(results: Results, group: int, setting: int) -> Iterator[Verdict]:
    """The first algorithm against each other; a lone one's first setting against this one."""
    plan = results.plan
    first, *rivals = (Job(group, setting, name, plan.seed) for name in plan.algorithms)
    for rival in rivals:
        yield _verdict(results, {ALGORITHMS[job.algorithm].label: job for job in (first, rival)})
    if setting and not rivals:
        label, jobs = ALGORITHMS[first.algorithm].label, (first._replace(setting=0), first)
        yield _verdict(results, {f"{label} with {plan.setting_label(j.setting)}": j for j in jobs})


def _verdict(results: Results, contenders: Mapping[str, Job]) -> Verdict:
    plan, failed = results.plan, 0
    runs: dict[str, list[tuple[Outcome, ...]]] = {name: [] for name in contenders}
    for seed in plan.seeds:
        found = (results.records.get(job._replace(seed=seed)) for job in contenders.values())
        records = [record for record in found if record]
        if len(records) < len(contenders):
            break
        if any(record.error is not None for record in records):
            failed += 1
            continue
        for own, record in zip(runs.values(), records, strict=True):
            own.append(record.tasks)
    first = next(iter(contenders.values()))
    ours, theirs = sides(runs, results.facts(first.group))
    budgets = {plan.spec(job).budget for job in contenders.values()}
    return Verdict.of(
        ours, theirs, plan.runs - failed, budgets.pop() if len(budgets) == 1 else None
    )
