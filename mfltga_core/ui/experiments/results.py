"""The lower part of the Experiments page: results, downloads, and ways to watch a single run.

An experiment's plan has groups and settings. A group is a set of tasks that are solved together,
usually a pair, and a setting is one combination of parameter values; both go by their index in the
plan. A `Job` is one run: a group, a setting, an algorithm and a seed. The verdict is the conclusion
in words (see docs/experiments.md). Charts and tables are handed as blocks to a board, which draws
them in the browser (see `boards/scene.py`).
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.base.errors import InputError
from mfltga_core.boards.report_blocks import chart_grid, table_blocks
from mfltga_core.boards.scene import Block, Command, Grid, Panel, StaticPresenter, Text
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Results
from mfltga_core.experiments.statistics.findings import verdicts
from mfltga_core.experiments.statistics.populations import best_population_sentences
from mfltga_core.figures.experiment.charts import Chart, charts, map_chart, pair_name
from mfltga_core.figures.experiment.report import FILES, Report
from mfltga_core.figures.experiment.scaling import scaling_charts
from mfltga_core.ui import session
from mfltga_core.ui.board import board
from mfltga_core.ui.experiments.background import BackgroundExperiment
from mfltga_core.ui.shell import page_file
from mfltga_core.ui.workspace import OWN_PREFIX, Workspace

_MAX_FAILURES_SHOWN = 5
# Every report begins with this many tables. Any further ones are the paper's, which have a page.
_GENERAL_TABLE_COUNT = 3


class _ClickableMap(StaticPresenter):
    """The heat map with a cell for each group and setting. A click opens a cell's first run."""

    def __init__(self, results: Results, chart: Chart, subject: str) -> None:
        """Wrap the chart. `subject` identifies the results, so that the board notices new ones."""
        note = f"{chart.note} · click a cell to watch it"
        panel = Panel("map", chart.title, chart.figure, note)
        super().__init__([Grid("map", [panel], "1fr", "clamp(300px, 52vh, 520px)")], subject)
        self._results = results

    def act(self, command: Command) -> None:
        plan = self._results.plan
        for job in plan.jobs(plan.seeds[:1]):
            is_in_clicked_cell = command.text == f"{job.group} {job.setting}"
            if is_in_clicked_cell and job.algorithm == plan.algorithms[0]:
                # The board calls this once it has finished with the command.
                self.page_callback = partial(_open_in_explorer, self._results, job)


def draw_results(background: BackgroundExperiment) -> None:
    """Draw the verdict, the heat map if the plan has one, and the charts and tables."""
    report = _require_report(background)
    with st.container(key="verdict"):
        if background.is_running and not report.results.records:
            st.markdown("Waiting for the first runs…")
        else:
            st.markdown(session.escape_markdown(report.verdict))
    notes = [note for note in report.notes if note not in report.failures]
    st.caption(session.escape_markdown(" ".join(notes)))
    for failure in report.failures[:_MAX_FAILURES_SHOWN]:
        st.warning(session.escape_markdown(failure))
    if panels := scaling_charts(report.analysis.results):
        picture = [chart_grid(panels, columns=min(len(panels), 2))]
        board(StaticPresenter(picture, background.folder_name), "scaling")
    elif heat_maps := map_chart(report.analysis):
        board(_ClickableMap(report.results, heat_maps[0], background.folder_name), "map")
    group, setting = _pick_group_and_setting(report, "Charts for")
    blocks = _charts_and_tables(report, group, setting)
    subject = f"{background.folder_name} {report.results.plan.size} {group} {setting}"
    board(StaticPresenter(blocks, subject), "results", background.link)


def _charts_and_tables(report: Report, group: int, setting: int) -> list[Block]:
    """Return the findings and charts of one group and setting, and the whole plan's tables."""
    blocks: list[Block] = []
    findings = verdicts(report.results.with_optima_corrected, group, setting)
    text = " ".join(finding.sentence for finding in findings)
    if text not in report.verdict:  # With one pair and one setting, the verdict opens with it.
        blocks.append(Text("together", text, "finding"))
    if best_populations := best_population_sentences(report.results, only_group=group):
        blocks.append(Text("best populations", "\n".join(best_populations), "finding"))
    blocks.append(chart_grid(charts(report.analysis, group, setting)))
    if report.analysis.samples:
        for table in report.tables[:_GENERAL_TABLE_COUNT]:
            blocks += [Text(f"{table.title} title", table.title, "heading"), *table_blocks(table)]
    return blocks


def draw_downloads(background: BackgroundExperiment) -> None:
    """Draw a button for each file that can be made from the report."""

    def from_latest_report(make_content: Callable[[Report], Any]) -> Any:
        # Streamlit calls this at the click, by when more runs may have finished.
        return make_content(_require_report(background))

    row = st.container(horizontal=True, gap="small")
    for label, file in FILES.items():
        row.download_button(
            label,
            partial(from_latest_report, file.content),
            file.name,
            on_click="ignore",
            icon=":material/download:",
        )


def draw_run_picker(background: BackgroundExperiment) -> None:
    """Let the user choose any one run of the plan, and watch it on the Explorer page."""
    report = _require_report(background)
    plan = report.results.plan
    with st.expander("Open one run in the Explorer"):
        group, setting = _pick_group_and_setting(report, "Run on")
        row = st.container(horizontal=True, vertical_alignment="bottom")
        algorithm = row.selectbox(
            "Algorithm", plan.algorithms, format_func=lambda name: ALGORITHMS[name].label
        )
        seed = row.number_input("Seed", min_value=plan.seeds[0], max_value=plan.seeds[-1])
        if row.button("Open in the Explorer"):
            with session.showing_errors(), session.preparing():
                _open_in_explorer(report.results, Job(group, setting, algorithm, seed))


def _require_report(background: BackgroundExperiment) -> Report:
    report = background.report
    assert report is not None  # The page draws this part only once there is a report.
    return report


def _open_in_explorer(results: Results, job: Job) -> None:
    workspace = session.workspace()
    keys = [_find_task_key(workspace, facts) for facts in results.facts(job.group)]
    workspace.open_in_comparison(results.plan.spec(job).changed(tasks=keys))
    st.switch_page(page_file("explorer"))


def _find_task_key(workspace: Workspace, facts: TaskFacts) -> str:
    """Return the key under which this browser tab can load the very task that `facts` describe.

    Results hold only a task's name and fingerprints, and several problems may share a name.
    """
    own_keys = [key for key in workspace.own_problems if key.startswith(OWN_PREFIX + facts.name)]
    # Importing adds this suffix to the name of a graph whose weights are not distances.
    for key in [*own_keys, facts.name, f"{facts.name}-noneuclidean"]:
        try:
            if not facts.difference(TaskFacts.of(workspace.problem(key))):
                return key
        except InputError:
            continue
    raise InputError(f"This run needs {facts.name}. Upload or import it on the Instances page.")


def _pick_group_and_setting(report: Report, label: str) -> tuple[int, int]:
    """Return the chosen group and setting. Each gets a menu only if the plan has several."""
    plan = report.results.plan
    group_count = len(plan.tasks)
    setting_count = len(plan.settings)
    if group_count == setting_count == 1:
        return 0, 0
    row = st.container(horizontal=True)
    group = setting = 0
    if group_count > 1:
        names = [
            f"{index + 1} · {pair_name(report.analysis, index)}" for index in range(group_count)
        ]
        group = names.index(row.selectbox(f"{label} the pair", names))
    if setting_count > 1:
        names = [plan.setting_label(index) for index in range(setting_count)]
        setting = names.index(row.selectbox(f"{label} the setting", names))
    return group, setting
