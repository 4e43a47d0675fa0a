"""Judges an experiment's algorithms by whole runs, where `analysis.py` goes task by task.

This picks the runs to compare, and `verdict.py` judges them just as it does on the app's main page.
A *group* is a list of tasks that are solved together, and a *setting* is one choice of the
parameters' values. Both are given as indices into the plan.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Outcome, Results
from mfltga_core.experiments.statistics.analysis import Analysis, count_in_words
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
    our_budget, their_budget = (plan.spec(job).budget for job in contenders.values())
    planned_seeds = plan.runs - failed_seeds
    if our_budget == their_budget:
        return Verdict.of(ours, theirs, planned_seeds, our_budget)
    ours = replace(ours, budget=our_budget)
    theirs = replace(theirs, budget=their_budget)
    return Verdict.of(ours, theirs, planned_seeds, budget=None)


def conclusion(analysis: Analysis, by_title: Sequence[tuple[str, Sequence[Verdict]]]) -> str:
    """Say what holds on whole pairs of tasks, and then what holds on single tasks.

    `by_title` has a title for each combination of a group and a setting, with its `verdicts`.
    """
    plan = analysis.plan
    single_tasks = analysis.verdict
    titles, rows = zip(*by_title, strict=True)
    is_tested = any(verdict.chance for row in rows for verdict in row)
    has_clear_task = any(contrast.sign for contrast in analysis.contrasts)
    if len(plan.algorithms) < 2 or not (is_tested or has_clear_task):
        return single_tasks  # It says why there is nothing to conclude.
    noun = "pairs"
    if plan.swept:
        noun = "settings" if len(plan.tasks) == 1 else "combinations of pair and setting"
    headlines = [_headline(titles, column, noun) for column in zip(*rows, strict=True)]
    if single_tasks.startswith("There "):  # An algorithm's name would keep its capital.
        single_tasks = single_tasks.replace("There", "there", 1)
    return " ".join([*headlines, f"Task by task, {single_tasks}"])


def _headline(titles: Sequence[str], found: Sequence[Verdict], noun: str) -> str:
    """Sum up the verdicts between two algorithms, and name the first one's worst clear loss.

    A title says what its verdict is about, and `noun` is the plural for such things, as "pairs".
    """
    if len(found) == 1:
        return found[0].sentence
    ours = found[0].ours.name
    theirs = found[0].theirs.name
    signs = [verdict.sign for verdict in found if verdict.is_ready]
    if not signs:
        return f"There are too few seeds to compare {ours} and {theirs} on whole pairs."
    outcomes = [
        f"{word} than {theirs} on {count_in_words(signs.count(sign), len(found), noun)}"
        for sign, word in ((1, "better"), (-1, "worse"))
        if sign in signs
    ]
    if outcomes:
        rest = f", with no clear winner on {signs.count(0)}" if 0 in signs else ""
        sentences = [f"{ours} is {' and '.join(outcomes)}{rest}."]
    else:
        judged = count_in_words(len(signs), len(found), noun)
        sentences = [f"There is no clear winner between {ours} and {theirs} on {judged}."]
    if disagreements := sum(verdict.is_ready and verdict.measures_disagree for verdict in found):
        sentences.append(f"Expected cost disagrees with the typical result on {disagreements}.")
    if losses := [place for place, verdict in enumerate(found) if verdict.sign < 0]:
        worst = max(losses, key=lambda place: _size_of_loss(found[place]))
        clause = found[worst].comparison_clause
        sentences.append(f"The worst loss is on {titles[worst]}, where {clause}.")
    return " ".join(sentences)


def _size_of_loss(verdict: Verdict) -> tuple[float, float]:
    """Return a key by which to order losses. The worst solved too few runs to have a ratio."""
    assert verdict.chance is not None
    ratio = verdict.ratio.estimate if verdict.ratio else float("inf")
    return ratio, -verdict.chance.estimate
