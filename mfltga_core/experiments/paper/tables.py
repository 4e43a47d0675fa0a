"""The paper's Tables 2 to 6, with our figures and the exact optimum beside the published ones."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.paper.plans import CLUSPT_ALGORITHMS, Part, our_results, table_pairs
from mfltga_core.experiments.paper.published_tables import (
    PublishedAlgorithm,
    PublishedTrap,
    published_cluspt,
    published_traps,
)
from mfltga_core.experiments.statistics import significance
from mfltga_core.experiments.statistics.analysis import Analysis, Case, Sample
from mfltga_core.files.output.result_table import Column, Sheet, percent, value, whole
from mfltga_core.files.output.safe_csv import Cell

Measure = Literal["average", "best", "gap"]

TABLE_OF_TYPE = {1: 4, 5: 5, 6: 6}
MEASURES: dict[Measure, str] = {"average": "Avg", "best": "BF", "gap": "Gap of Avg"}
_TIE = 1e-9
# Table 3 as printed, for Types 1, 5 and 6: instances on which MF-LTGA is ahead, and its largest PI.
_TABLE_3: dict[PublishedAlgorithm, list[tuple[int, float]]] = {
    "c-mfea": [(13, 0.363), (14, 0.259), (12, 0.321)],
    "e-mfea": [(9, 0.282), (14, 0.293), (15, 0.342)],
    "ltga": [(13, 0.025), (10, 0.027), (17, 0.033)],
}


class TrapRow(NamedTuple):
    published: PublishedTrap
    solved: int  # runs in which both copies reached the optimum
    runs: int
    evaluations: float | None  # for one copy


class InstanceRow(NamedTuple):
    case: Case
    samples: dict[str, Sample]


def trap_rows(analysis: Analysis, algorithm: PublishedAlgorithm) -> list[TrapRow]:
    rows = []
    for group, published in enumerate(published_traps(algorithm)):
        samples = [analysis.samples.get(Case(group, 0, task), {}).get(algorithm) for task in (0, 1)]
        runs = list(zip(*(sample.outcomes for sample in samples if sample), strict=True))
        counts = [[outcome.evaluations_to_optimum for outcome in run] for run in runs]
        totals = [sum(filter(None, both)) for both in counts if None not in both]
        mean = sum(totals) / len(totals) / 2 if totals else None
        rows.append(TrapRow(published, len(totals), len(runs), mean))
    return rows


def instance_rows(analysis: Analysis) -> dict[str, InstanceRow]:
    """The paper's instances among these results. A namesake with other weights is left out."""
    genuine, rows = our_results("cluspt").header.facts, {}
    pairs = table_pairs()
    for case, samples in analysis.samples.items():
        names = analysis.plan.tasks[case.group].names
        if names in pairs:
            name = names[case.task]
            if analysis.facts(case).digest == genuine[name].digest:
                rows[name] = InstanceRow(case, samples)
    return rows


def tables(part: Part, analysis: Analysis) -> list[Sheet]:
    if part == "traps":
        return [table_2(analysis)]
    measures: list[Measure] = ["average", "best"]
    by_type = [cluspt_table(analysis, kind, each) for kind in TABLE_OF_TYPE for each in measures]
    return [table_3(analysis), *by_type]


def table_2(analysis: Analysis) -> Sheet:
    columns = [Column("k", whole), Column("m", whole)]
    for source in ("Paper", "Ours"):
        measures = [
            (f"{label} {measure}", whole)
            for label in ("LTGA", "MF-LTGA")
            for measure in ("Num.Opt", "Num.Evals")
        ]
        columns += [_column(source, title, show) for title, show in [*measures, ("PI", percent)]]
    rows = []
    for single, multi in zip(
        trap_rows(analysis, "ltga"), trap_rows(analysis, "mfltga"), strict=True
    ):
        row: list[Cell] = [single.published.k, single.published.m]
        for each in (single.published, multi.published):
            row += [each.runs_solved, each.mean_evaluations]
        row.append(
            significance.improvement(
                multi.published.mean_evaluations, single.published.mean_evaluations
            )
        )
        for ours in (single, multi):
            row += [f"{ours.solved} of {ours.runs}", ours.evaluations]
        rows.append([*row, significance.improvement(multi.evaluations, single.evaluations)])
    note = (
        "The paper does not name its task pairs. Ours are two copies of each trap: a run is solved "
        "when both are, and Num.Evals is for one copy. The optimum is k times m."
    )
    return Sheet("Table 2: deceptive traps", columns, rows, note)


def table_3(analysis: Analysis) -> Sheet:
    columns = [Column("MF-LTGA against"), Column("Type", whole), Column("Instances", whole)]
    columns += [_column("Paper", "ahead", whole), _column("Paper", "largest PI", percent)]
    columns += [_column("Ours", title, whole) for title in ("ahead", "behind")]
    columns.append(_column("Ours", "largest PI", percent))
    ours, rows = instance_rows(analysis), []
    for rival, printed in _TABLE_3.items():
        for kind, figures in zip(TABLE_OF_TYPE, printed, strict=True):
            names = instances_of(kind)
            gains = improvements([ours[name] for name in names if name in ours], "mfltga", rival)
            counts = sum(gain > 0 for gain in gains), sum(gain < 0 for gain in gains)
            found: list[Cell] = [*counts, max(gains)] if gains else [None] * 3
            rows.append([ALGORITHMS[rival].label, kind, len(names), *figures, *found])
    note = "Instances are counted by Avg, whether or not the difference is more than chance."
    return Sheet("Table 3: instances won", columns, rows, note)


def cluspt_table(analysis: Analysis, kind: int, measure: Measure) -> Sheet:
    show = percent if measure == "gap" else value
    columns = [Column("Instance"), Column("Exact optimum", value)]
    for source in ("Paper", "Ours"):
        columns += [_column(source, ALGORITHMS[name].label, show) for name in CLUSPT_ALGORITHMS]
    published = [{row.instance: row for row in published_cluspt(a)} for a in CLUSPT_ALGORITHMS]
    ours, rows = instance_rows(analysis), []
    for name in instances_of(kind):
        optimum = exact_optima()[name]
        row: list[Cell] = [name, optimum]
        for column in published:
            printed = getattr(column.get(name), "best" if measure == "best" else "average", None)
            row.append(printed / optimum - 1 if printed and measure == "gap" else printed)
        samples = ours[name].samples if name in ours else {}
        rows.append(row + [getattr(samples.get(a), measure, None) for a in CLUSPT_ALGORITHMS])
    return Sheet(f"Table {TABLE_OF_TYPE[kind]}: Type {kind}, {MEASURES[measure]}", columns, rows)


def instances_of(kind: int) -> list[str]:
    return [row.instance for row in published_cluspt("mfltga") if row.instance_type == kind]


def exact_optima() -> dict[str, float]:
    return {k: facts.optimum or 0 for k, facts in our_results("cluspt").header.facts.items()}


def improvements(rows: list[InstanceRow], one: str, other: str) -> list[float]:
    """PI of the averages, with rounding errors counted as ties."""
    pairs = [(s[one], s[other]) for _, s in rows if one in s and other in s]
    gains = [ours.improvement_on(theirs) or 0 for ours, theirs in pairs]
    return [gain if abs(gain) > _TIE else 0 for gain in gains]


def _column(source: str, title: str, show: Callable[[float], str]) -> Column:
    return Column(f"{source}: {title}", show, quoted=source == "Paper")
