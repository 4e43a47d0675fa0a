"""An experiment's verdict, charts and tables, and the ways onward from them."""

from __future__ import annotations

from functools import partial

import streamlit as st

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.base.errors import InputError
from mfltga_core.boards.report_blocks import chart_grid, sheet_blocks
from mfltga_core.boards.scene import Block, Command, Grid, Panel, Static, Text
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Results
from mfltga_core.experiments.statistics.findings import verdicts
from mfltga_core.figures.experiment.charts import Chart, charts, map_chart, pair_name
from mfltga_core.figures.experiment.report import FILES, Report
from mfltga_core.ui import session
from mfltga_core.ui.board import board
from mfltga_core.ui.experiments.background import BackgroundExperiment
from mfltga_core.ui.shell import page_file
from mfltga_core.ui.workspace import OWN, Workspace


class _Map(Static):
    """A click on a cell opens its first seed in the Explorer."""

    def __init__(self, results: Results, chart: Chart, subject: str) -> None:
        note = f"{chart.note} · click a cell to watch it"
        panel = Panel("map", chart.title, chart.figure, note)
        super().__init__([Grid("map", [panel], "1fr", "clamp(300px, 52vh, 520px)")], subject)
        self._results = results

    def act(self, command: Command) -> None:
        plan = self._results.plan
        for job in plan.jobs(plan.seeds[:1]):
            if command.text == f"{job.group} {job.setting}" and job.algorithm == plan.algorithms[0]:
                self.sequel = partial(self._open, job)

    def _open(self, job: Job) -> None:
        open_run(session.workspace(), self._results, job)
        st.switch_page(page_file("explorer"))


def results_section(here: BackgroundExperiment) -> None:
    report = here.report
    assert report is not None
    plan = report.results.plan
    with st.container(key="verdict"):
        waiting = here.running and not report.results.records
        st.markdown("Waiting for the first runs…" if waiting else session.as_text(report.verdict))
    st.caption(session.as_text(" ".join(n for n in report.notes if n not in report.failures)))
    for failure in report.failures[:5]:
        st.warning(session.as_text(failure))
    if drawn := map_chart(report.analysis):
        board(_Map(report.results, drawn[0], here.key), "map")
    group, setting = _chosen_case(report, "Charts for")
    together = " ".join(each.sentence for each in verdicts(report.results.judged, group, setting))
    blocks: list[Block] = [Text("together", together, "finding")] if together else []
    blocks.append(chart_grid(charts(report.analysis, group, setting)))
    for sheet in report.sheets[:3] if report.analysis.samples else ():
        blocks += [Text(f"{sheet.title} title", sheet.title, "heading"), *sheet_blocks(sheet)]
    board(Static(blocks, f"{here.key} {plan.size} {group} {setting}"), "results", here.link)


def takeaways(here: BackgroundExperiment) -> None:
    report = here.report
    assert report is not None
    row = st.container(horizontal=True, gap="small")
    for label, file in FILES.items():
        row.download_button(
            label,
            partial(lambda make: make(here.report), file.content),
            file.name,
            on_click="ignore",
            icon=":material/download:",
        )
    plan = report.results.plan
    with st.expander("Open one run in the Explorer"):
        group, setting = _chosen_case(report, "Run on")
        row = st.container(horizontal=True, vertical_alignment="bottom")
        algorithm = row.selectbox(
            "Algorithm", plan.algorithms, format_func=lambda name: ALGORITHMS[name].label
        )
        seed = row.number_input("Seed", plan.seeds[0], plan.seeds[-1])
        if row.button("Open in the Explorer"):
            with session.refusing(), session.preparing():
                open_run(session.workspace(), report.results, Job(group, setting, algorithm, seed))
                st.switch_page(page_file("explorer"))


def open_run(workspace: Workspace, results: Results, job: Job) -> None:
    keys = [_key_of(workspace, facts) for facts in results.facts(job.group)]
    workspace.open_beside_rivals(results.plan.spec(job).changed(tasks=keys))


def _key_of(workspace: Workspace, facts: TaskFacts) -> str:
    """Results hold no instances, so the very same one has to be at hand."""
    own = [key for key in workspace.own if key.startswith(OWN + facts.name)]
    for key in [*own, facts.name, f"{facts.name}-noneuclidean"]:
        try:
            if not facts.difference(TaskFacts.of(workspace.problem(key))):
                return key
        except InputError:
            continue
    raise InputError(f"This run needs {facts.name}. Upload or import it on the Instances page.")


def _chosen_case(report: Report, label: str) -> tuple[int, int]:
    plan = report.results.plan
    if len(plan.tasks) == len(plan.settings) == 1:
        return 0, 0
    row, group, setting = st.container(horizontal=True), 0, 0
    if len(plan.tasks) > 1:
        names = [f"{n + 1} · {pair_name(report.analysis, n)}" for n in range(len(plan.tasks))]
        group = names.index(row.selectbox(f"{label} the pair", names))
    if len(plan.settings) > 1:
        names = [plan.setting_label(place) for place in range(len(plan.settings))]
        setting = names.index(row.selectbox(f"{label} the setting", names))
    return group, setting
