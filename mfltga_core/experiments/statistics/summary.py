"""Lays out an experiment's results as tables, with notes on anything that went wrong.

A `ResultTable` is a table that can be written as CSV, Markdown, LaTeX or HTML. Each `Column` has a
title, a function that formats its numbers, and a help text. The figures come from `analysis.py`.
Short titles such as BF (best found) and PI (the share by which one algorithm improves on another)
are the MF-LTGA paper's, and docs/experiments.md defines them all under "What is measured".
"""

from __future__ import annotations

from collections import Counter

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.results import Results
from mfltga_core.experiments.statistics.analysis import Analysis
from mfltga_core.experiments.statistics.significance import improvement
from mfltga_core.files.output.result_table import (
    Column,
    ResultTable,
    format_p_value,
    format_percent,
    format_two_decimals,
    format_value,
    format_whole,
)
from mfltga_core.files.output.safe_csv import Cell
from mfltga_core.problems.task import beaten_optimum_warning

_TASK = Column("Task")
_ALGORITHM = Column("Algorithm")
_WORDS_FOR_SIGN = {1: "better", -1: "worse", 0: "no clear difference"}
_MIN_TASKS_FOR_FRIEDMAN = 10  # With fewer, the ranking warns that its p-value is only rough.


def criteria_table(analysis: Analysis) -> ResultTable:
    """Return the table of how well and how quickly each algorithm did on each task."""
    columns = [
        _TASK,
        _ALGORITHM,
        Column("Runs", format_whole),
        Column("BF", format_value, "The best value that any run found."),
        Column("Avg", format_value, "The mean of the runs' best values."),
        Column("Optimum", format_value),
        Column("Gap", format_percent, "How far Avg falls short of the optimum."),
        Column("Num.Opt", format_whole, "The runs that reached the optimum."),
        Column(
            "Num.Evals", format_whole, "This task's mean evaluations to the optimum, in those runs."
        ),
        Column(
            "ERT",
            format_whole,
            "Expected running time: Total with each unsolved run charged its whole budget.",
        ),
        Column("Total", format_whole, "Num.Evals with what the other tasks had spent by then."),
        Column(
            "Own ERT",
            format_whole,
            "Num.Evals with each unsolved run charged what it spent on this task.",
        ),
    ]
    rows = [
        (
            analysis.label(case),
            ALGORITHMS[algorithm].label,
            len(sample.outcomes),
            sample.best,
            sample.average,
            sample.facts.optimum,
            sample.gap,
            None if sample.facts.optimum is None else sample.solved,
            sample.evaluations_to_optimum,
            sample.expected_total,
            sample.total_to_optimum,
            sample.expected_running_time,
        )
        for case, samples in analysis.samples.items()
        for algorithm, sample in samples.items()
    ]
    return ResultTable("Criteria", columns, rows)


def tests_table(analysis: Analysis) -> ResultTable:
    """Return the table that tests the first algorithm against each other one, task by task."""
    first = analysis.plan.algorithms[0]
    ours = ALGORITHMS[first].label
    columns = [
        _TASK,
        Column("Against"),
        Column(f"{ours} is"),
        Column(
            "PI of Avg",
            format_percent,
            f"How much better {ours}'s Avg is, as a share of the other's.",
        ),
        Column(
            "PI of Num.Evals", format_percent, f"The share of this task's own that {ours} saves."
        ),
        Column(
            "PI of Total",
            format_percent,
            "The same over all tasks, which is what the test goes by.",
        ),
        Column(
            "Effect",
            format_two_decimals,
            f"The chance that a run of {ours} beats one of the other.",
        ),
        Column("p", format_p_value, "Two-sided rank-sum test, exact for up to 20 seeds."),
        Column("p, Holm", format_p_value, "Corrected for all the tests in this table."),
    ]
    rows: list[list[Cell]] = []
    for contrast in analysis.contrasts:
        our_sample = analysis.samples[contrast.case][first]
        their_sample = analysis.samples[contrast.case][contrast.rival]
        row: list[Cell] = [
            analysis.label(contrast.case),
            ALGORITHMS[contrast.rival].label,
            _WORDS_FOR_SIGN[contrast.sign],
            our_sample.improvement_on(their_sample),
            improvement(our_sample.evaluations_to_optimum, their_sample.evaluations_to_optimum),
            improvement(our_sample.total_to_optimum, their_sample.total_to_optimum),
            contrast.effect,
            contrast.p_value,
            contrast.adjusted_p_value,
        ]
        rows.append(row)
    note = (
        "A run that reaches the optimum beats one that does not, or does so at a higher total. "
        "Other runs compare by their best value. Clear means p < 0.05 after Holm's "
        "correction; no clear difference does not show that there is none."
    )
    return ResultTable("Tests", columns, rows, note)


def ranking_table(analysis: Analysis) -> ResultTable:
    """Return the table of the algorithms' mean ranks over all tasks, best first."""
    columns = [_ALGORITHM, Column("Mean rank", format_two_decimals, "Over the tasks. 1 is best.")]
    if analysis.ranking is None:
        return ResultTable("Ranking", columns, [], "A ranking needs two algorithms on two tasks.")
    ranks, p_value = analysis.ranking
    best_first = sorted(ranks, key=lambda algorithm: ranks[algorithm])
    rows = [(ALGORITHMS[algorithm].label, ranks[algorithm]) for algorithm in best_first]
    note = f"Friedman's test gives p = {format_p_value(p_value)}."
    if len(analysis.samples) < _MIN_TASKS_FOR_FRIEDMAN:
        note += " With so few tasks it is only rough."
    return ResultTable("Ranking", columns, rows, note)


def runs_table(results: Results) -> ResultTable:
    """Return a row for each task of each finished run, for further analysis elsewhere."""
    plan = results.plan
    run_titles = ["pair", "task", "algorithm", *plan.swept, "seed"]
    count_titles = ["evaluations", "fitness_calls", "evaluations_to_optimum"]
    titles = [*run_titles, "best", "optimum", *count_titles]
    rows = []
    for job, record in results.records.items():
        swept_values = [plan.settings[job.setting][name] for name in plan.swept]
        for facts, outcome in zip(results.facts(job.group), record.tasks, strict=False):
            run = job.group + 1, facts.name, job.algorithm, *swept_values, job.seed
            counts = outcome.evaluations, outcome.fitness_calls, outcome.evaluations_to_optimum
            rows.append([*run, outcome.best, facts.optimum, *counts])
    return ResultTable("Runs", [Column(title) for title in titles], rows)


def failure_notes(results: Results) -> list[str]:
    """Say why the experiment ended early, if it did, and how many runs failed for each cause."""
    notes = [results.interruption] if results.interruption else []
    failures = Counter((record.job.algorithm, record.error) for record in results.failures)
    for (algorithm, cause), count in failures.items():
        pronoun = "it" if count == 1 else "them"
        notes.append(
            f"{count:,} of {ALGORITHMS[algorithm].label}'s runs failed, and the figures leave "
            f"{pronoun} out. {cause}"
        )
    return notes


def beaten_notes(results: Results) -> list[str]:
    """Warn of each task on which a run did better than the optimum that the user stated."""
    notes = []
    for name, best in results.beaten_optima.items():
        facts = results.header.facts[name]
        notes.append(
            beaten_optimum_warning(facts.name, facts.optimum, best)
            + " Its runs are ranked by value."
        )
    if stopped := len(set(results.stopped_wrongly)):
        notes.append(
            f"{stopped:,} of them stopped at it. Run the experiment again to finish those."
        )
    return notes
