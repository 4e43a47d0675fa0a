"""An experiment's tables."""

from __future__ import annotations

from collections import Counter

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.results import Results
from mfltga_core.experiments.statistics.analysis import Analysis
from mfltga_core.experiments.statistics.significance import improvement
from mfltga_core.files.output.result_table import (
    Column,
    Sheet,
    chance,
    percent,
    two_places,
    value,
    whole,
)
from mfltga_core.files.output.safe_csv import Cell
from mfltga_core.problems.task import beaten

_TASK, _ALGORITHM = Column("Task"), Column("Algorithm")
_SIGNS = {1: "better", -1: "worse", 0: "no clear difference"}


def criteria_sheet(analysis: Analysis) -> Sheet:
    columns = [
        _TASK,
        _ALGORITHM,
        Column("Runs", whole),
        Column("BF", value, "The best value that any run found."),
        Column("Avg", value, "The mean of the runs' best values."),
        Column("Optimum", value),
        Column("Gap", percent, "How far Avg falls short of the optimum."),
        Column("Num.Opt", whole, "The runs that reached the optimum."),
        Column("Num.Evals", whole, "This task's mean evaluations to the optimum, in those runs."),
        Column("ERT", whole, "Expected running time: Num.Evals with the failed runs charged too."),
        Column("Total", whole, "Num.Evals with what the other tasks had spent by then."),
    ]
    rows = [
        (
            *(analysis.label(case), ALGORITHMS[name].label, len(s.outcomes), s.best, s.average),
            *(s.facts.optimum, s.gap, None if s.facts.optimum is None else s.solved),
            *(s.evaluations_to_optimum, s.expected_running_time, s.total_to_optimum),
        )
        for case, samples in analysis.samples.items()
        for name, s in samples.items()
    ]
    return Sheet("Criteria", columns, rows)


def tests_sheet(analysis: Analysis) -> Sheet:
    first = analysis.plan.algorithms[0]
    ours = ALGORITHMS[first].label
    columns = [
        _TASK,
        Column("Against"),
        Column(f"{ours} is"),
        Column(
            "PI of Avg", percent, f"How much better {ours}'s Avg is, as a share of the other's."
        ),
        Column("PI of Num.Evals", percent, f"The share of this task's own that {ours} saves."),
        Column("PI of Total", percent, "The same over all tasks, which is what the test goes by."),
        Column("Effect", two_places, f"The chance that a run of {ours} beats one of the other."),
        Column("p", chance, "Two-sided rank-sum test, exact for up to 20 seeds."),
        Column("p, Holm", chance, "Corrected for all the tests in this table."),
    ]
    rows: list[list[Cell]] = []
    for contrast in analysis.contrasts:
        one, other = (analysis.samples[contrast.case][name] for name in (first, contrast.rival))
        names = analysis.label(contrast.case), ALGORITHMS[contrast.rival].label
        gains = [
            one.improvement_on(other),
            improvement(one.evaluations_to_optimum, other.evaluations_to_optimum),
            improvement(one.total_to_optimum, other.total_to_optimum),
        ]
        tests = contrast.effect, contrast.p_value, contrast.adjusted
        rows.append([*names, _SIGNS[contrast.sign], *gains, *tests])
    note = (
        "A run that reaches the optimum beats one that does not, or does so at a higher total. "
        "Other runs compare by their best value. Clear means p < 0.05 after Holm's "
        "correction; no clear difference does not show that there is none."
    )
    return Sheet("Tests", columns, rows, note)


def ranking_sheet(analysis: Analysis) -> Sheet:
    columns = [_ALGORITHM, Column("Mean rank", two_places, "Over the tasks. 1 is best.")]
    if analysis.ranking is None:
        return Sheet("Ranking", columns, [], "A ranking needs two algorithms on two tasks.")
    ranks, p_value = analysis.ranking
    rows = [(ALGORITHMS[name].label, ranks[name]) for name in sorted(ranks, key=ranks.__getitem__)]
    note = f"Friedman's test gives p = {chance(p_value)}."
    if len(analysis.samples) < 10:
        note += " With so few tasks it is only rough."
    return Sheet("Ranking", columns, rows, note)


def runs_sheet(results: Results) -> Sheet:
    """A row for each task of each finished run, for further analysis elsewhere."""
    counts = ["evaluations", "fitness_calls", "evaluations_to_optimum"]
    titles = ["pair", "task", "algorithm", *results.plan.swept, "seed", "best", "optimum", *counts]
    rows = []
    for job, record in results.records.items():
        setting = [results.plan.settings[job.setting][name] for name in results.plan.swept]
        for facts, outcome in zip(results.facts(job.group), record.tasks, strict=False):
            run = job.group + 1, facts.name, job.algorithm, *setting, job.seed
            rows.append([*run, outcome.best, facts.optimum, *(getattr(outcome, c) for c in counts)])
    return Sheet("Runs", [Column(title) for title in titles], rows)


def failure_notes(results: Results) -> list[str]:
    causes = Counter((record.job.algorithm, record.error) for record in results.failures)
    return [results.interruption] * bool(results.interruption) + [
        f"{count:,} of {ALGORITHMS[name].label}'s runs failed, and the figures leave "
        f"{'it' if count == 1 else 'them'} out. {cause}"
        for (name, cause), count in causes.items()
    ]


def beaten_notes(results: Results) -> list[str]:
    notes = [
        beaten(results.header.facts[name].name, results.header.facts[name].optimum, best)
        + " Its runs are ranked by value."
        for name, best in results.beaten.items()
    ]
    if early := len(set(results.stopped_wrongly)):
        notes.append(f"{early:,} of them stopped at it. Run the experiment again to finish those.")
    return notes
