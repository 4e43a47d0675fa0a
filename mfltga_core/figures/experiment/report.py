"""What there is to read after an experiment."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.iohanalyzer import ioh_zip
from mfltga_core.experiments.paper import tables
from mfltga_core.experiments.paper.plans import part_of
from mfltga_core.experiments.plan import Plan
from mfltga_core.experiments.results import FILE_NAME, Results
from mfltga_core.experiments.statistics import summary
from mfltga_core.experiments.statistics.analysis import Analysis
from mfltga_core.experiments.statistics.findings import verdicts
from mfltga_core.figures import words
from mfltga_core.figures.experiment import charts
from mfltga_core.figures.experiment.document import html_document
from mfltga_core.files.output.latex import with_definitions
from mfltga_core.files.output.result_table import Sheet, markdown_text

_MOST_CHARTED = 30


class Report:
    """The verdict and tables of an experiment. Make one with `mfltga_core.experiment`."""

    def __init__(self, results: Results) -> None:
        self.results, self.analysis = results, Analysis(results.judged)

    @property
    def verdict(self) -> str:
        return " ".join([*summary.beaten_notes(self.results), self.analysis.verdict])

    @cached_property
    def findings(self) -> list[str]:
        """For each pair and setting, up to 30: how the algorithms compare on its tasks together."""
        cases = [] if part_of(self.results) else self._cases
        return [
            f"{self._title(group, setting)}: " * (len(cases) > 1) + verdict.sentence
            for group, setting in cases[:_MOST_CHARTED]
            for verdict in verdicts(self.results.judged, group, setting)
        ]

    @property
    def _cases(self) -> list[tuple[int, int]]:
        plan = self.results.plan
        return list(itertools.product(range(len(plan.tasks)), range(len(plan.settings))))

    def _title(self, group: int, setting: int) -> str:
        parts = charts.pair_name(self.analysis, group), self.results.plan.setting_label(setting)
        return ", ".join(filter(None, parts))

    @property
    def failures(self) -> list[str]:
        """A sentence for each reason for which runs failed."""
        return summary.failure_notes(self.results)

    def csv(self) -> str:
        return self.sheets[0].csv().decode("utf-8-sig")

    def latex(self) -> str:
        return with_definitions(
            "\n".join(f"% {s.title}\n{s.latex()}" for s in self.sheets if s.rows)
        )

    def markdown(self) -> str:
        parts = [f"{markdown_text(text)}\n" for text in (self.verdict, *self.findings, *self.notes)]
        for sheet in self.sheets:
            parts += [f"## {sheet.title}\n", sheet.markdown() if sheet.rows else "", sheet.note]
        return "\n".join(part.rstrip() + "\n" for part in parts if part)

    def ioh(self) -> bytes:
        """A zip that IOHanalyzer opens."""
        return ioh_zip(self.analysis)

    def html(self) -> str:
        analysis, cases, notes = self.analysis, self._cases, [*self.findings, *self.notes]
        sections = [("The map", drawn)] if (drawn := charts.map_chart(analysis)) else []
        if part := part_of(self.results):
            figures = charts.figure_4 if part == "traps" else charts.figures_6_and_7
            sections.append(("The paper's figures", figures(analysis)))
        if len(cases) > _MOST_CHARTED:
            notes.append(f"Charts are drawn for the first {_MOST_CHARTED} pairs and settings.")
        for group, setting in cases[:_MOST_CHARTED]:
            sections.append((self._title(group, setting), charts.charts(analysis, group, setting)))
        return html_document(self.verdict, notes, self.sheets, sections)

    @cached_property
    def sheets(self) -> list[Sheet]:
        makers = summary.criteria_sheet, summary.tests_sheet, summary.ranking_sheet
        sheets = [make(self.analysis) for make in makers]
        if part := part_of(self.results):
            sheets += tables.tables(part, self.analysis)
        return sheets

    @property
    def notes(self) -> list[str]:
        plan, done = self.results.plan, len(self.results.records)
        notes = [plan_in_words(plan), *self.failures]
        if 0 < done < plan.size:
            notes.append(f"Only {done:,} of the {plan.size:,} runs are done, so this may change.")
        return notes


class File(NamedTuple):
    name: str
    content: Callable[[Report], bytes]


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")


FILES = {
    "CSV": File("table.csv", lambda report: report.sheets[0].csv()),
    "LaTeX": File("table.tex", lambda report: _encoded(report.latex())),
    "Markdown": File("table.md", lambda report: _encoded(report.markdown())),
    "HTML report": File("report.html", lambda report: _encoded(report.html())),
    "Every run (CSV)": File("runs.csv", lambda report: summary.runs_sheet(report.results).csv()),
    "IOHanalyzer": File("ioh.zip", Report.ioh),
    "Results file": File(FILE_NAME, lambda report: report.results.as_bytes()),
}


def plan_in_words(plan: Plan) -> str:
    names = words.listed([ALGORITHMS[name].label for name in plan.algorithms])
    seeds = f"seeds {plan.seeds[0]} to {plan.seeds[-1]}" if plan.runs > 1 else f"seed {plan.seed}"
    settings = "".join(
        f"; {name.replace('_', ' ')} "
        + words.listed([f"{v:,}" if type(v) is int else str(v) for v in values])
        for name, values in plan.parameters.items()
    )
    pairs = words.count(len(plan.tasks), "pair of tasks", "pairs of tasks")
    if (most := max(len(group.names) for group in plan.tasks)) > 2:
        pairs = f"{most} tasks" if len(plan.tasks) == 1 else f"{len(plan.tasks)} groups of tasks"
    return f"{words.count(plan.size, 'run')}: {names} on {pairs}, {seeds}{settings}."
