"""The Paper page: its claims, tables and figures beside ours."""

from __future__ import annotations

import functools
from collections.abc import Mapping

import streamlit as st

from mfltga_core.base.errors import InputError
from mfltga_core.boards import links
from mfltga_core.boards.report_blocks import chart_grid, sheet_blocks
from mfltga_core.boards.scene import Block, Choice, Command, Presenter, Scene, Text
from mfltga_core.experiments.paper import plans, tables
from mfltga_core.experiments.paper.budgets import stages
from mfltga_core.experiments.paper.claims import claims_sheet
from mfltga_core.experiments.paper.tables import MEASURES, TABLE_OF_TYPE, Measure
from mfltga_core.experiments.statistics.analysis import Analysis
from mfltga_core.figures.experiment import charts
from mfltga_core.figures.experiment.budgets import stage_charts
from mfltga_core.files.catalogue import instance_files
from mfltga_core.files.output.result_table import Sheet
from mfltga_core.ui import session
from mfltga_core.ui.board import board
from mfltga_core.ui.experiments.background import background
from mfltga_core.ui.experiments.page import start
from mfltga_core.ui.shell import page_file

_TABS = {"claims": "Claims", "traps": "Traps", "cluspt": "CluSPT", "convergence": "Convergence"}
_INTRODUCTION = (
    "Section 5 of Binh et al., run again with this engine. Figures in tinted italics are the "
    "paper's; the others are ours. Our C-MFEA and E-MFEA are reimplementations."
)
_CLUSPT = (
    "Population 100 and 1,000,000 evaluations for a pair, with the instances paired in table "
    "order. All of them are Euclidean, so a formula gives the exact optimum."
)
_CURVES = "The paper prints its curves without their numbers, so only ours can be drawn."


class _Place(links.Place):
    tab: str = "claims"
    measure: Measure = "average"


class PaperPresenter(Presenter):
    def __init__(self) -> None:
        self.place = _Place()
        self.own: dict[plans.Part, Analysis] = {}  # the user's results, in place of ours

    def follow(self, fields: Mapping[str, str]) -> None:
        place = links.read_place(_Place, fields)
        if place.tab not in _TABS:
            raise InputError(f"tab should be one of {', '.join(_TABS)}, not {place.tab[:40]!r}.")
        self.place = place

    def act(self, command: Command) -> None:
        options: dict[str, Mapping[str, str] | Mapping[Measure, str]] = {
            "tab": _TABS,
            "measure": MEASURES,
        }
        if command.text in options.get(command.action, ()):
            self.place = self.place.model_copy(update={command.action: command.text})

    def scene(self) -> Scene:
        tabs = Choice("tab", "Part", _TABS, [self.place.tab], "tabs")
        return Scene([Text("introduction", _INTRODUCTION), tabs, *self._part()])

    def _part(self) -> list[Block]:
        if self.place.tab == "claims":
            story = Text("story", stages().story, "finding")
            return [chart_grid(stage_charts(stages())), story, *_titled(_claims())]
        if self.place.tab == "traps":
            traps = self.own.get("traps") or _ours("traps")
            return [chart_grid(charts.figure_4(traps), 3), *_titled(tables.table_2(traps))]
        trees = self.own.get("cluspt") or _ours("cluspt")
        if self.place.tab == "convergence":
            figures = charts.figures_6_and_7(trees) or charts.figures_6_and_7(_ours("cluspt"))
            return [Text("curves", _CURVES, "caption"), chart_grid(figures, 3)]
        measures = {str(key): label for key, label in MEASURES.items()}
        blocks: list[Block] = [
            Text("method", _CLUSPT, "caption"),
            Choice("measure", "Show", measures, [self.place.measure]),
        ]
        for kind in TABLE_OF_TYPE:
            blocks += _titled(tables.cluspt_table(trees, kind, self.place.measure))
        return [*blocks, *_titled(tables.table_3(trees))]


def draw() -> None:
    show: PaperPresenter = st.session_state.setdefault("paper", PaperPresenter())
    session.follow_link(show.follow)
    with st.sidebar, session.refusing():
        _run_again(show)
    with st.spinner("Reading the results…"):
        _claims()
    board(show, "paper board", lambda: links.query(None, show.place))


def _run_again(show: PaperPresenter) -> None:
    here, show.own = background(), {}
    report = here.report
    part = plans.part_of(report.results) if report else None
    if report and part and st.toggle("Show my results in place of ours", value=True):
        show.own = {part: report.analysis}
    st.subheader("Run it yourself", anchor=False)
    about = "The paper has 10 on traps and 30 on CluSPT."
    runs = st.number_input("Seeds", min_value=1, value=3, help=about)
    offered = {
        "Run the traps": plans.traps_plan(runs),
        "Run CluSPT": plans.cluspt_plan(instance_files(), runs),
    }
    for label, plan in offered.items():
        if st.button(label, width="stretch"):
            start(here, plan)
            st.switch_page(page_file("experiments"))
    if note := plans.missing_instances(instance_files()):
        st.caption(note)
        st.page_link(page_file("instances"), label="Get and import the data set")


def _titled(sheet: Sheet) -> list[Block]:
    return [Text(f"{sheet.title} title", sheet.title, "heading"), *sheet_blocks(sheet)]


@functools.cache
def _ours(part: plans.Part) -> Analysis:
    return Analysis(plans.our_results(part))


@functools.cache
def _claims() -> Sheet:
    return claims_sheet(_ours("traps"), _ours("cluspt"))
