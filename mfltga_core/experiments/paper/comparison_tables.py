"""Rebuild Tables 2 to 6 of the MF-LTGA paper, with our results beside the published ones.

The published numbers come from `published_tables.py`, and ours from an `Analysis` of one of the
experiments in `plans.py`. Table 2 is on traps, which are strings of m blocks of k bits. The others
are on instances of the clustered shortest-path tree problem (CluSPT), which the paper sorts into
Types 1, 5 and 6. LTGA solves one task at a time, MF-LTGA solves two together, and C-MFEA and E-MFEA
are baselines.

The headings use the paper's abbreviations:

- BF and Avg are the best and the mean of the runs' best costs.
- Num.Opt is the number of runs that reached the optimum, and Num.Evals their mean evaluations.
- PI is the percentage by which one algorithm improves on another.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.paper.plans import CLUSPT_ALGORITHMS, Part, our_results, table_pairs
from mfltga_core.experiments.paper.published_tables import (
    PublishedAlgorithm,
    PublishedCluSPT,
    PublishedTrap,
    published_cluspt,
    published_traps,
)
from mfltga_core.experiments.statistics import significance
from mfltga_core.experiments.statistics.analysis import Analysis, Case, Sample
from mfltga_core.files.output.result_table import (
    Column,
    ResultTable,
    format_percent,
    format_value,
    format_whole,
)
from mfltga_core.files.output.safe_csv import Cell

# What a CluSPT table shows. Each is the name of an attribute of `Sample`. The gap is how far the
# average lies above the optimum, as a share of it.
Measure = Literal["average", "best", "gap"]
MEASURES: dict[Measure, str] = {"average": "Avg", "best": "BF", "gap": "Gap of Avg"}

# For each Type of instance, the number of the paper's table that lists it.
TABLE_OF_TYPE = {1: 4, 5: 5, 6: 6}
# An improvement no larger than this is a rounding error, and counts as a tie.
_TIE_TOLERANCE = 1e-9
# This is the paper's Table 3. For each rival of MF-LTGA, and for Types 1, 5 and 6 in turn, it has
# the number of instances on which MF-LTGA is ahead, and MF-LTGA's largest PI.
_PUBLISHED_TABLE_3: dict[PublishedAlgorithm, list[tuple[int, float]]] = {
    "c-mfea": [(13, 0.363), (14, 0.259), (12, 0.321)],
    "e-mfea": [(9, 0.282), (14, 0.293), (15, 0.342)],
    "ltga": [(13, 0.025), (10, 0.027), (17, 0.033)],
}


class TrapRow(NamedTuple):
    """One algorithm's results on one trap. Each of our runs works on two copies of the trap."""

    published: PublishedTrap
    solved: int  # the number of our runs in which both copies reached the optimum
    runs: int
    evaluations: float | None  # the mean for one copy over the solved runs; None without any


class InstanceRow(NamedTuple):
    """Our runs on one CluSPT instance."""

    case: Case  # where the instance stands in the experiment's plan
    samples: dict[str, Sample]  # each algorithm's runs


def trap_rows(analysis: Analysis, algorithm: PublishedAlgorithm) -> list[TrapRow]:
    """Return the algorithm's results on each trap, in the order of the paper and of the plan."""
    rows = []
    for group, published in enumerate(published_traps(algorithm)):
        outcomes_by_copy = []
        for copy in (0, 1):
            samples = analysis.samples.get(Case(group, 0, copy), {})
            if algorithm in samples:
                outcomes_by_copy.append(samples[algorithm].outcomes)
        runs = list(zip(*outcomes_by_copy, strict=True))
        solved_totals = []
        for run in runs:
            needed = [outcome.evaluations_to_optimum for outcome in run]
            if None not in needed:
                solved_totals.append(sum(filter(None, needed)))
        mean_per_copy = sum(solved_totals) / len(solved_totals) / 2 if solved_totals else None
        rows.append(TrapRow(published, len(solved_totals), len(runs), mean_per_copy))
    return rows


def instance_rows(analysis: Analysis) -> dict[str, InstanceRow]:
    """Return our runs on those of the paper's instances that the results include, by name.

    A user may have imported a different graph under the same name. It is left out, by comparing
    the digest (a hash) of its content with that in our stored results.
    """
    genuine = our_results("cluspt").header.facts
    pairs = table_pairs()
    rows = {}
    for case, samples in analysis.samples.items():
        names = analysis.plan.tasks[case.group].names
        if names in pairs:
            name = names[case.task]
            if analysis.facts(case).digest == genuine[name].digest:
                rows[name] = InstanceRow(case, samples)
    return rows


def tables_for(part: Part, analysis: Analysis) -> list[ResultTable]:
    """Return all the tables of one of the paper's two experiments."""
    if part == "traps":
        return [table_2(analysis)]
    result_tables = [table_3(analysis)]
    for instance_type in TABLE_OF_TYPE:
        result_tables.append(cluspt_table(analysis, instance_type, "average"))
        result_tables.append(cluspt_table(analysis, instance_type, "best"))
    return result_tables


def table_2(analysis: Analysis) -> ResultTable:
    """Return the table of how often and how quickly LTGA and MF-LTGA solve each trap."""
    columns = [Column("k", format_whole), Column("m", format_whole)]
    for source in ("Paper", "Ours"):
        for label in ("LTGA", "MF-LTGA"):
            columns.append(_column(source, f"{label} Num.Opt", format_whole))
            columns.append(_column(source, f"{label} Num.Evals", format_whole))
        columns.append(_column(source, "PI", format_percent))
    rows = list(map(_table_2_row, trap_rows(analysis, "ltga"), trap_rows(analysis, "mfltga")))
    note = (
        "The paper does not name its task pairs. Ours are two copies of each trap: a run is solved "
        "when both are, and Num.Evals is for one copy. The optimum is k times m."
    )
    return ResultTable("Table 2: deceptive traps", columns, rows, note)


def _table_2_row(ltga: TrapRow, mfltga: TrapRow) -> list[Cell]:
    row: list[Cell] = [ltga.published.k, ltga.published.m]
    for published in (ltga.published, mfltga.published):
        row += [published.runs_solved, published.mean_evaluations]
    row.append(
        significance.improvement(mfltga.published.mean_evaluations, ltga.published.mean_evaluations)
    )
    for ours in (ltga, mfltga):
        row += [f"{ours.solved} of {ours.runs}", ours.evaluations]
    row.append(significance.improvement(mfltga.evaluations, ltga.evaluations))
    return row


def table_3(analysis: Analysis) -> ResultTable:
    """Return the table of how many instances of each Type MF-LTGA wins against each rival."""
    columns = [
        Column("MF-LTGA against"),
        Column("Type", format_whole),
        Column("Instances", format_whole),
        _column("Paper", "ahead", format_whole),
        _column("Paper", "largest PI", format_percent),
        _column("Ours", "ahead", format_whole),
        _column("Ours", "behind", format_whole),
        _column("Ours", "largest PI", format_percent),
    ]
    our_rows = instance_rows(analysis)
    rows = []
    for rival, published_by_type in _PUBLISHED_TABLE_3.items():
        for instance_type, paper_cells in zip(TABLE_OF_TYPE, published_by_type, strict=True):
            names = instances_of_type(instance_type)
            instances = [our_rows[name] for name in names if name in our_rows]
            our_cells: list[Cell] = [None, None, None]
            if gains := improvements(instances, "mfltga", rival):
                ahead = sum(gain > 0 for gain in gains)
                behind = sum(gain < 0 for gain in gains)
                our_cells = [ahead, behind, max(gains)]
            label = ALGORITHMS[rival].label
            rows.append([label, instance_type, len(names), *paper_cells, *our_cells])
    note = "Instances are counted by Avg, whether or not the difference is more than chance."
    return ResultTable("Table 3: instances won", columns, rows, note)


def cluspt_table(analysis: Analysis, instance_type: int, measure: Measure) -> ResultTable:
    """Return Table 4, 5 or 6: one measure of each algorithm on each instance of one Type."""
    format_number = format_percent if measure == "gap" else format_value
    columns = [Column("Instance"), Column("Exact optimum", format_value)]
    for source in ("Paper", "Ours"):
        for algorithm in CLUSPT_ALGORITHMS:
            columns.append(_column(source, ALGORITHMS[algorithm].label, format_number))
    published = {
        algorithm: {row.instance: row for row in published_cluspt(algorithm)}
        for algorithm in CLUSPT_ALGORITHMS
    }
    our_rows = instance_rows(analysis)
    optima = exact_optima()
    rows = []
    for name in instances_of_type(instance_type):
        row: list[Cell] = [name, optima[name]]
        for algorithm in CLUSPT_ALGORITHMS:
            row.append(_published_cell(published[algorithm].get(name), measure, optima[name]))
        samples = our_rows[name].samples if name in our_rows else {}
        for algorithm in CLUSPT_ALGORITHMS:
            row.append(getattr(samples[algorithm], measure) if algorithm in samples else None)
        rows.append(row)
    title = f"Table {TABLE_OF_TYPE[instance_type]}: Type {instance_type}, {MEASURES[measure]}"
    return ResultTable(title, columns, rows)


def _published_cell(row: PublishedCluSPT | None, measure: Measure, optimum: float) -> float | None:
    """Return the measure of a published result, or None where the paper has a blank."""
    if row is None:
        return None
    if measure == "gap":
        return row.average / optimum - 1
    return row.best if measure == "best" else row.average


def instances_of_type(instance_type: int) -> list[str]:
    """Return the names of the paper's instances of one Type, in the paper's order."""
    published = published_cluspt("mfltga")
    return [row.instance for row in published if row.instance_type == instance_type]


def exact_optima() -> dict[str, float]:
    """Return the least possible cost of each instance, as our stored results record it."""
    facts_by_name = our_results("cluspt").header.facts
    return {name: facts.optimum or 0 for name, facts in facts_by_name.items()}


def improvements(rows: list[InstanceRow], algorithm: str, rival: str) -> list[float]:
    """Return, for each instance that both have run, the PI of `algorithm`'s Avg over `rival`'s.

    It is a share of 1, which is positive where `algorithm` is better and 0 for a tie.
    """
    gains = []
    for row in rows:
        if algorithm in row.samples and rival in row.samples:
            gain = row.samples[algorithm].improvement_on(row.samples[rival]) or 0
            gains.append(gain if abs(gain) > _TIE_TOLERANCE else 0)
    return gains


def _column(source: str, title: str, format_number: Callable[[float], str]) -> Column:
    """Return a column headed "Paper: ..." or "Ours: ...". The paper's are styled as quotations."""
    return Column(f"{source}: {title}", format_number, is_quoted=source == "Paper")
