"""The Paper page, which sets the results that Binh et al. published beside this program's.

"Our" results are stored with the package; docs/reproduction.md discusses them. The user can also
run the paper's experiments again, and see those results instead. The experiments have two parts:
deceptive traps, which are problems on bits, and CluSPT, the clustered shortest-path tree problem on
graphs. docs/problems.md describes both. The numbers of tables and figures are the paper's.

The page's body is a scene: a list of blocks, such as texts, charts and menus, which the board
draws in the browser (see `boards/scene.py`). A `ResultTable` is one table of results.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping

import streamlit as st

from mfltga_core.base.errors import InputError
from mfltga_core.boards import links
from mfltga_core.boards.report_blocks import chart_grid, table_blocks
from mfltga_core.boards.scene import Block, Choice, Command, Presenter, Scene, Text
from mfltga_core.experiments.paper import comparison_tables, plans
from mfltga_core.experiments.paper.budgets import compare_budgets
from mfltga_core.experiments.paper.claims import claims_table
from mfltga_core.experiments.paper.comparison_tables import MEASURES, TABLE_OF_TYPE, Measure
from mfltga_core.experiments.statistics.analysis import Analysis
from mfltga_core.figures.experiment import charts
from mfltga_core.figures.experiment.budgets import budget_charts
from mfltga_core.files.catalogue import instance_files
from mfltga_core.files.output.result_table import ResultTable
from mfltga_core.ui import session
from mfltga_core.ui.board import board
from mfltga_core.ui.experiments.background import current_experiment
from mfltga_core.ui.experiments.page import start_experiment
from mfltga_core.ui.shell import page_file

_TABS = {"claims": "Claims", "traps": "Traps", "cluspt": "CluSPT", "convergence": "Convergence"}
# C-MFEA and E-MFEA are the algorithms that the paper compares with: see docs/algorithm.md.
_INTRODUCTION = (
    "Section 5 of Binh et al., run again with this engine. Figures in tinted italics are the "
    "paper's; the others are ours. Our C-MFEA and E-MFEA are reimplementations."
)
_CLUSPT_CAPTION = (
    "Population 100 and 1,000,000 evaluations for a pair, with the instances paired in table "
    "order. All of them are Euclidean, so a formula gives the exact optimum."
)
_CURVES_CAPTION = "The paper prints its curves without their numbers, so only ours can be drawn."
_CHARTS_PER_ROW = 3


class _PaperLink(links.LinkParameters):
    """The user's choices on this page, which are also the parameters of a link to it."""

    tab: str = "claims"
    measure: Measure = "average"  # what the cells of the CluSPT tables show


class PaperPresenter(Presenter):
    """The body of the page, which turns the user's choices into a scene."""

    def __init__(self) -> None:
        self.chosen = _PaperLink()
        self.user_results: dict[plans.Part, Analysis] = {}  # shown in place of ours

    def follow(self, parameters: Mapping[str, str]) -> None:
        """Take the choices from a link's parameters."""
        chosen = links.read_parameters(_PaperLink, parameters)
        if chosen.tab not in _TABS:
            raise InputError(f"tab should be one of {', '.join(_TABS)}, not {chosen.tab[:40]!r}.")
        self.chosen = chosen

    def act(self, command: Command) -> None:
        """Apply a click on a menu. The command's action names the menu, and its text the option."""
        options_of_menu: dict[str, Mapping[str, str] | Mapping[Measure, str]] = {
            "tab": _TABS,
            "measure": MEASURES,
        }
        if command.text in options_of_menu.get(command.action, ()):
            self.chosen = self.chosen.model_copy(update={command.action: command.text})

    def scene(self) -> Scene:
        tabs = Choice("tab", "Part", _TABS, [self.chosen.tab], "tabs")
        return Scene([Text("introduction", _INTRODUCTION), tabs, *self._blocks_of_open_tab()])

    def _blocks_of_open_tab(self) -> list[Block]:
        match self.chosen.tab:
            case "claims":
                return _claims_blocks()
            case "traps":
                return _traps_blocks(self._analysis_to_show("traps"))
            case "convergence":
                return _convergence_blocks(self._analysis_to_show("cluspt"))
            case _:
                return _cluspt_blocks(self._analysis_to_show("cluspt"), self.chosen.measure)

    def _analysis_to_show(self, part: plans.Part) -> Analysis:
        return self.user_results.get(part) or _our_analysis(part)


def draw() -> None:
    presenter: PaperPresenter = st.session_state.setdefault("paper", PaperPresenter())
    session.follow_link(presenter.follow)
    with st.sidebar, session.showing_errors():
        _offer_user_results(presenter)
        _offer_to_run()
    with st.spinner("Reading the results…"):
        _our_claims_table()  # This fills the caches while the spinner shows.
    board(presenter, "paper board", lambda: links.build_query(None, presenter.chosen))


def _offer_user_results(presenter: PaperPresenter) -> None:
    """If the browser tab's experiment is one of the paper's, offer to show it in place of ours."""
    presenter.user_results = {}
    report = current_experiment().report
    part = plans.part_of(report.results) if report else None
    if report and part and st.toggle("Show my results in place of ours", value=True):
        presenter.user_results = {part: report.analysis}


def _offer_to_run() -> None:
    """Draw a button for each of the paper's experiments, which starts it and goes to its page."""
    st.subheader("Run it yourself", anchor=False)
    seed_count = st.number_input(
        "Seeds", min_value=1, value=3, help="The paper has 10 on traps and 30 on CluSPT."
    )
    plan_of_button = {
        "Run the traps": plans.traps_plan(seed_count),
        "Run CluSPT": plans.cluspt_plan(instance_files(), seed_count),
    }
    for label, plan in plan_of_button.items():
        if st.button(label, width="stretch"):
            start_experiment(current_experiment(), plan)
            st.switch_page(page_file("experiments"))
    if note := plans.missing_instances_note(instance_files()):
        st.caption(note)
        st.page_link(page_file("instances"), label="Get and import the data set")


def _claims_blocks() -> list[Block]:
    """Show how our results depend on the budget, and which of the paper's claims they bear out."""
    by_budget = compare_budgets()
    summary = Text("story", by_budget.summary, "finding")
    return [chart_grid(budget_charts(by_budget)), summary, *_titled_table(_our_claims_table())]


def _traps_blocks(analysis: Analysis) -> list[Block]:
    figure = chart_grid(charts.figure_4(analysis), _CHARTS_PER_ROW)
    return [figure, *_titled_table(comparison_tables.table_2(analysis))]


def _convergence_blocks(analysis: Analysis) -> list[Block]:
    """Show the curves on CluSPT. Ours are used if the given results have none of their graphs."""
    figures = charts.figures_6_and_7(analysis) or charts.figures_6_and_7(_our_analysis("cluspt"))
    return [Text("curves", _CURVES_CAPTION, "caption"), chart_grid(figures, _CHARTS_PER_ROW)]


def _cluspt_blocks(analysis: Analysis, measure: Measure) -> list[Block]:
    """Show a table for each of the paper's types of graph, and then the count of wins."""
    measure_labels = {str(key): label for key, label in MEASURES.items()}
    blocks: list[Block] = [
        Text("method", _CLUSPT_CAPTION, "caption"),
        Choice("measure", "Show", measure_labels, [measure]),
    ]
    for graph_type in TABLE_OF_TYPE:
        blocks += _titled_table(comparison_tables.cluspt_table(analysis, graph_type, measure))
    return [*blocks, *_titled_table(comparison_tables.table_3(analysis))]


def _titled_table(table: ResultTable) -> list[Block]:
    return [Text(f"{table.title} title", table.title, "heading"), *table_blocks(table)]


@functools.cache
def _our_analysis(part: plans.Part) -> Analysis:
    return Analysis(plans.our_results(part))


@functools.cache
def _our_claims_table() -> ResultTable:
    return claims_table(_our_analysis("traps"), _our_analysis("cluspt"))
